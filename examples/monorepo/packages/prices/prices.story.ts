import assert from 'node:assert/strict';
import { run, story } from 'corejet';
import { priceOf } from '@/index';

run(
  story('PRICE-1')
    .scenario('Tea')
    .when('I look up tea', () => ({ price: priceOf('tea') }))
    .then('it costs 4 euros', ({ price }) => assert.equal(price, 4)),
);
