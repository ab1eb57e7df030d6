import assert from 'node:assert/strict';
import { run } from 'corejet';
import { requirements, steps } from 'corejet/steps';
import { Basket } from './basket.js';

const shop = steps()
  .setUp(() => ({ basket: new Basket() }))
  .when('I add {int} packet(s)', ({ basket }, count) => basket.add(count))
  .then('I pay {int} euros', ({ basket }, euros) => assert.equal(basket.total, euros));

run(requirements().steps(shop));
