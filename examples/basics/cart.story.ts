import assert from 'node:assert/strict';
import { layer, run, story } from 'corejet';

// A layer is a fixture that is set up as rarely as possible. Put a database here.
const prices = layer('prices').setUp(() => ({ prices: { tea: 4 } }));

run(
  story('SHOP-5', 'As a customer, I can see what my basket costs')
    .layer(prices)
    .scenario('Two packets')
    .given('2 packets of tea', () => ({ packets: 2 }))
    .when('I open my basket', ({ prices, packets }) => ({ total: prices.tea * packets }))
    .then('the total is €8', ({ total }) => assert.equal(total, 8))

    .scenario('A voucher')
    .when('I enter a voucher') // No closure yet, so this scenario is pending.
    .then('the total goes down'),
);
