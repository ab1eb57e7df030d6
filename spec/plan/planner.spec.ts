import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import fc from 'fast-check';
import { chainOf } from '../../lib/layer/chain.ts';
import { Executor } from '../../lib/layer/executor.ts';
import { Estimate } from '../../lib/plan/estimate.ts';
import { cheapestOrder, costOfOrder, groupsOf } from '../../lib/plan/planner.ts';
import { split, workToSteal } from '../../lib/plan/split.ts';
import { check } from '../seeded.ts';

const costOf = (layer) => layer.cost;
const graphs = (minLength, maxLength) =>
  fc
    .array(fc.tuple(fc.array(fc.nat(), { maxLength: 3 }), fc.nat(1000), fc.nat(5)), { minLength, maxLength })
    .map((drafts) => {
      const layers = [];
      for (const [at, [picks, cost, odds]] of drafts.entries()) {
        const bases = at === 0 ? [] : picks.map((pick) => layers[pick % at]);
        layers.push({ name: `L${at}`, bases, cost, exclusive: odds === 0, hooks: {} });
      }
      return layers;
    });
const groupsFor = (layers) => groupsOf(layers, (layer) => layer);
const permutations = (items) =>
  items.length < 2
    ? [items]
    : items.flatMap((item) => permutations(items.filter((it) => it !== item)).map((rest) => [item, ...rest]));

describe('the planner', () => {
  it('finds the order that trying all orders finds', () =>
    check(
      fc.property(graphs(1, 6), (layers) => {
        const groups = groupsFor(layers);
        const least = Math.min(...permutations(groups).map((order) => costOfOrder(order, costOf)));
        assert.equal(costOfOrder(cheapestOrder(groups, costOf), costOf), least);
      }),
      60,
    ));

  it('predicts what the executor spends, and beats the written order on large graphs', () =>
    check(
      fc.asyncProperty(graphs(13, 40), async (layers) => {
        let spent = 0;
        for (const layer of layers) layer.hooks.setUp = () => (spent += layer.cost);
        const order = cheapestOrder(groupsFor(layers), costOf);
        const executor = new Executor({ timeout: 5000, worker: 0, tearDownFailed: assert.fail });
        for (const { layer } of order) await executor.enter(layer);
        assert.equal(spent, costOfOrder(order, costOf));
        assert.equal(new Set(order.map(({ layer }) => layer)).size, layers.length);
        assert.ok(spent <= costOfOrder(groupsFor(layers), costOf));
        assert.deepEqual(cheapestOrder(groupsFor(layers), costOf), order);
      }),
      20,
    ));
});

const testsOn = (layer, count, time) => Array.from({ length: count }, () => ({ layer, time }));
const COSTS = { ofLayer: costOf, ofTest: (test) => test.time, startUp: 300 };
const [A, B] = ['a', 'b'].map((name) => ({ name, bases: [], cost: 3000 }));
const sizes = (lanes) => lanes.map((lane) => lane.length);

describe('the split over workers', () => {
  it('keeps a costly layer with quick tests on one worker', () => {
    assert.deepEqual(sizes(split(testsOn(A, 50, 5), 4, COSTS)), [50]);
  });

  it('repeats a layer where that shortens the run, unless it is exclusive', () => {
    assert.deepEqual(sizes(split(testsOn(A, 10, 2000), 2, COSTS)), [5, 5]);
    assert.deepEqual(sizes(split(testsOn({ ...A, exclusive: true }, 10, 2000), 2, COSTS)), [10]);
  });

  it('repeats a set-up only for tests that outweigh it, where set-ups contend', () => {
    const costs = { ...COSTS, ofLayer: () => 1000, startUp: 0 };
    assert.deepEqual(sizes(split(testsOn(A, 10, 100), 2, costs)), [5, 5]);
    assert.deepEqual(sizes(split(testsOn(A, 10, 100), 2, { ...costs, contention: 1.5 })), [10]);
    assert.deepEqual(sizes(split(testsOn(A, 10, 300), 2, { ...costs, contention: 1.5 })), [5, 5]);
  });

  it('gives independent layers a worker each', () => {
    const lanes = split([...testsOn(A, 3, 5), ...testsOn(B, 4, 5)], 8, COSTS);
    assert.deepEqual(lanes.map((lane) => [...new Set(lane.map(({ layer }) => layer.name))].join()).sort(), ['a', 'b']);
  });

  it('moves tests during a run only for a gain', () => {
    const relieved = (tests) => workToSteal(tests, { last: tests[0], time: 0 }, { time: 300 }, new Estimate(COSTS)).at;
    assert.equal(relieved(testsOn(A, 10, 5)), 10);
    assert.equal(relieved(testsOn(A, 10, 2000)), 6);
    assert.equal(relieved(testsOn({ ...A, exclusive: true }, 10, 2000)), 10);
  });

  it('runs each test once, never takes longer, and keeps exclusive layers in one lane', () =>
    check(
      fc.property(graphs(1, 14), fc.integer({ min: 1, max: 5 }), fc.nat(900), (layers, most, time) => {
        const tests = layers.flatMap((layer) => testsOn(layer, 3, time));
        const lanes = split(tests, most, COSTS);
        const estimate = new Estimate(COSTS);
        assert.ok(lanes.length <= most);
        assert.deepEqual([lanes.flat().length, new Set(lanes.flat()).size], [tests.length, tests.length]);
        assert.ok(estimate.finish(lanes) <= estimate.finish(split(tests, 1, COSTS)));
        for (const layer of layers.filter(({ exclusive }) => exclusive)) {
          assert.equal(lanes.filter((lane) => lane.some((test) => chainOf(test.layer).has(layer))).length, 1);
        }
      }),
      60,
    ));
});
