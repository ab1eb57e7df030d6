import assert from 'node:assert/strict';
import { Before, Then, When } from '@cucumber/cucumber';
import { Basket } from '../basket.js';

Before(function () {
  this.basket = new Basket();
});
When('I add {int} packet(s)', function (count) {
  this.basket.add(count);
});
Then('I pay {int} euros', function (euros) {
  assert.equal(this.basket.total, euros);
});
