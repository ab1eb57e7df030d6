import type { Placement } from '../layer/chain.ts';
import type { LayerNode } from '../layer/definition.ts';
import { type Costs, Estimate, type Layered } from './estimate.ts';
import { cheapestOrder, groupsOf } from './planner.ts';

/** Set-ups that run side by side slow each other down; this share of each repeated one counts as a cost of splitting. */
const CONTENTION = 0.25;

/** Estimates are rough, so one more worker has to promise at least this share of the time. */
const LEAST_GAIN = 0.03;

export const inCheapestOrder = <Test extends Layered>(tests: readonly Test[], { ofLayer }: Costs<Test>): Test[] =>
  cheapestOrder(
    groupsOf(tests, (test) => test.layer),
    ofLayer,
  ).flatMap((group) => group.tests);

/** Parts tests so that those which share a layer that `binds` stay together. */
function bundles<Test extends Layered>(
  tests: readonly Test[],
  estimate: Estimate<Test>,
  binds: (layer: LayerNode) => boolean,
): Test[][] {
  const leaders = new Map<LayerNode | undefined, LayerNode | undefined>();
  const leaderOf = (layer: LayerNode | undefined): LayerNode | undefined =>
    leaders.has(layer) ? leaderOf(leaders.get(layer)) : layer;
  for (const { layer: top, placements } of groupsOf(tests, (test) => test.layer)) {
    for (const { layer } of placements) {
      if (binds(layer) && leaderOf(layer) !== leaderOf(top)) leaders.set(leaderOf(top), leaderOf(layer));
    }
  }
  const parts = groupsOf(tests, (test) => leaderOf(test.layer)).map((group) => [...group.tests]);
  const times = new Map(parts.map((part) => [part, estimate.time(part)]));
  return parts.sort((one, other) => times.get(other)! - times.get(one)!);
}

/** Assigns whole bundles, longest first, each to the lane in which it ends soonest. */
function assignedToLanes<Test extends Layered>(parts: Test[][], count: number, estimate: Estimate<Test>): Set<Test>[] {
  const { ofLayer, ofTest, startUp } = estimate.costs;
  const lanes = Array.from({ length: count }, (_, at) => ({
    time: at > 0 ? startUp : 0,
    up: new Set<Placement>(),
    tests: new Set<Test>(),
  }));
  for (const part of parts) {
    const needed = [
      ...new Set(groupsOf(part, (test) => test.layer).flatMap(({ tests }) => estimate.placements(tests[0]!))),
    ];
    const ends = lanes.map(({ time, up }) =>
      needed.reduce((sum, it) => sum + (up.has(it) ? 0 : ofLayer(it.layer)), time),
    );
    const lane = lanes[ends.indexOf(Math.min(...ends))]!;
    lane.time = part.reduce((sum, test) => sum + ofTest(test), Math.min(...ends));
    for (const placement of needed) lane.up.add(placement);
    for (const test of part) lane.tests.add(test);
  }
  return lanes.map((lane) => lane.tests);
}

/** Gives a function that cuts an order into so many stretches, of which the longest is as short as can be. */
function cutter<Test extends Layered>(order: readonly Test[], estimate: Estimate<Test>): (count: number) => Test[][] {
  const { ofTest, startUp } = estimate.costs;
  const exclusivesOf = (test: Test) => estimate.placements(test).filter(({ layer }) => layer.exclusive);
  const lastUses = new Map(order.flatMap((test, at) => exclusivesOf(test).map(({ layer }) => [layer, at] as const)));
  // No cut may fall between two uses of an exclusive layer.
  const pieces: { start: number; move: number; fresh: number; time: number }[] = [];
  let boundUntil = -1;
  order.forEach((test, at) => {
    const move = estimate.move(order[at - 1], test);
    if (at > boundUntil) pieces.push({ start: at, move, fresh: estimate.move(undefined, test), time: ofTest(test) });
    else pieces.at(-1)!.time += move + ofTest(test);
    for (const { layer } of exclusivesOf(test)) boundUntil = Math.max(boundUntil, lastUses.get(layer)!);
  });
  const startsWithin = (limit: number, count: number) => {
    const starts = [0];
    let used = 0;
    for (const { start, move, fresh, time } of pieces) {
      used += move + time;
      if (used > limit && start > 0) {
        starts.push(start);
        used = startUp + fresh + time;
      }
      if (used > limit || starts.length > count) return undefined;
    }
    return starts;
  };
  return (count) => {
    let [low, high, best] = [0, estimate.time(order), [0]];
    for (let round = 0; round < 24; round++) {
      const middle = (low + high) / 2;
      const starts = startsWithin(middle, count);
      if (starts) [high, best] = [middle, starts];
      else low = middle;
    }
    return best.map((start, at) => order.slice(start, best[at + 1]));
  };
}

/** Splits tests over at most `most` workers so that the last finishes soonest. Each lane is in its cheapest order. */
export function split<Test extends Layered>(tests: readonly Test[], most: number, costs: Costs<Test>): Test[][] {
  const order = inCheapestOrder(tests, costs);
  if (most === 1 || order.length < 2) return [order];
  const estimate = new Estimate(costs);
  const alone = estimate.time(order);
  const { contention = CONTENTION } = costs;
  const scoreOf = (lanes: Test[][]) => {
    const repeated = lanes.reduce((sum, lane) => sum + estimate.time(lane), -alone);
    return estimate.finish(lanes) + (contention * Math.max(0, repeated)) / lanes.length;
  };
  const bundlings = [
    bundles(order, estimate, (layer) => Boolean(layer.exclusive) || costs.ofLayer(layer) > 0),
    bundles(order, estimate, (layer) => Boolean(layer.exclusive)),
  ];
  const cut = cutter(order, estimate);
  let [best, least] = [[order], alone];
  for (let count = 2; count <= Math.min(most, order.length); count++) {
    const assignments = bundlings
      .filter((parts) => parts.length >= count)
      .map((parts) => assignedToLanes(parts, count, estimate).map((lane) => order.filter((test) => lane.has(test))));
    for (const candidate of [...assignments, cut(count)]) {
      const lanes = candidate.filter((lane) => lane.length > 0);
      const score = scoreOf(lanes);
      if (score < least * (1 - LEAST_GAIN)) [best, least] = [lanes, score];
    }
  }
  return best.length === 1 ? best : best.map((lane) => inCheapestOrder(lane, costs));
}

/**
 * Where to cut the `waiting` tests of a busy worker so that an idle one takes the rest, and the time that this saves.
 * The busy one has just been given `busy.last`, and needs `busy.time` more for what it was given.
 */
export function workToSteal<Test extends Layered>(
  waiting: readonly Test[],
  busy: { readonly last?: Test; readonly time: number },
  idle: { readonly last?: Test; readonly time: number },
  estimate: Estimate<Test>,
): { at: number; gain: number } {
  const stepAt = (at: number) => estimate.move(waiting[at - 1] ?? busy.last, waiting[at]!);
  const total = waiting.reduce((time, test, at) => time + stepAt(at) + estimate.costs.ofTest(test), busy.time);
  const { contention = CONTENTION } = estimate.costs;
  let best = { at: waiting.length, gain: 0 };
  for (let at = waiting.length - 1, tail = 0; at >= 0; tail += stepAt(at--)) {
    const test = waiting[at]!;
    if (estimate.placements(test).some(({ layer }) => layer.exclusive)) break;
    tail += estimate.costs.ofTest(test);
    const entry = estimate.move(idle.last, test);
    const end = Math.max(total - tail - stepAt(at), idle.time + entry + tail);
    const gain = total - end - contention * Math.max(0, idle.time + entry - stepAt(at));
    if (gain > best.gain) best = { at, gain };
  }
  return best;
}
