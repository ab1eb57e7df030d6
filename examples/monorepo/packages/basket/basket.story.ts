import assert from 'node:assert/strict';
import { priceOf } from '@shop/prices';
import { run, story } from 'corejet';
import { totalOf } from '@/index';

run(
  story('BASKET-1')
    .scenario('Two packets')
    .when('I buy 2 packets of tea', () => ({ total: totalOf([priceOf('tea'), priceOf('tea')]) }))
    .then('the total is 8 euros', ({ total }) => assert.equal(total, 8)),
);
