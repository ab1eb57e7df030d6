import assert from 'node:assert/strict';
import { run } from 'corejet';
import { requirements, steps } from 'corejet/steps';
import { fineFor } from './fines.ts';

const loans = steps()
  .given('a loan of {int} days', (_, allowed) => ({ allowed }))
  .when('I return the book after {int} days', ({ allowed }, kept) => ({ fine: fineFor(allowed, kept) }))
  .then('I owe {int} cents', ({ fine }, cents) => assert.equal(fine, cents));

run(requirements().steps(loans));
