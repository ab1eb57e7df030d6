import assert from 'node:assert/strict';
import { run } from 'corejet';
import { requirements, steps } from 'corejet/steps';
import { totalFor } from '../basket.ts';

const library = steps()
  .when('I buy {int} packets of tea', (_, packets) => ({ total: totalFor(packets) }))
  .then('the total is €{int}', ({ total }, euros) => assert.equal(total, euros));

run(requirements().steps(library));
