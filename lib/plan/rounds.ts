// Planning for --watch, where what a worker has up at the end of one round is still up in the next.
import { chainOf } from '../layer/chain.ts';
import type { LayerNode } from '../layer/definition.ts';
import type { Costs, Layered } from './estimate.ts';
import { groupsOf } from './planner.ts';

/** Layers by name, as those of an earlier round are other objects. */
type Names = readonly string[];

const layersOf = (tests: readonly Layered[]): LayerNode[] => [
  ...new Set([...new Set(tests.map(({ layer }) => layer))].flatMap((top) => (top ? [...chainOf(top)] : []))),
];

const costOf = (layers: readonly LayerNode[], { ofLayer }: Costs<never>) =>
  layers.reduce((sum, layer) => sum + ofLayer(layer), 0);

/** Parts tests so that no two parts share a layer. Parts can change places at no cost, and each keeps its order. */
function familiesOf<Test extends Layered>(tests: readonly Test[]): Test[][] {
  let families: Set<LayerNode | undefined>[] = [];
  for (const { layer } of groupsOf(tests, (test) => test.layer)) {
    const chain = layer ? [...chainOf(layer)] : [undefined];
    const related = families.filter((family) => chain.some((each) => family.has(each)));
    const joined = new Set([...chain, ...related.flatMap((family) => [...family])]);
    families = [...families.filter((family) => !related.includes(family)), joined];
  }
  return families.map((family) => tests.filter(({ layer }) => family.has(layer)));
}

/** Orders one worker's tests: the `urgent` ones, then those on what is `up`, and the costliest layers last. */
export function inOrderForRound<Test extends Layered>(
  lane: readonly Test[],
  up: Names,
  urgent: ReadonlySet<Test>,
  costs: Costs<Test>,
): Test[] {
  const ranked = familiesOf(lane).map((tests) => {
    const layers = layersOf(tests);
    const first = tests.filter((test) => urgent.has(test));
    const isUp = layers.some(({ name }) => up.includes(name));
    const rank = first.length > 0 ? 0 : isUp ? 1 : 2;
    return { rank, cost: costOf(layers, costs), tests: [...first, ...tests.filter((test) => !urgent.has(test))] };
  });
  return ranked.sort((one, other) => one.rank - other.rank || one.cost - other.cost).flatMap(({ tests }) => tests);
}

/** The workers that an earlier round has left. */
export interface Held {
  /** What each has up, by its index. */
  readonly up: ReadonlyMap<number, Names>;
  /** Every layer that is declared now. */
  readonly layers: readonly LayerNode[];
  /** How many workers there may be. */
  readonly most: number;
}

/** Gives tests to the worker that has their layers, or else to the one that loses least by running them. */
export function splitAmongKept<Test extends Layered>(order: readonly Test[], held: Held, costs: Costs<Test>): Test[][] {
  const lanes = Array.from({ length: held.most }, (_, index) => ({
    tests: [] as Test[],
    isRunning: index === 0 || held.up.has(index),
    up: held.layers.filter(({ name }) => held.up.get(index)?.includes(name)),
  }));

  for (const tests of familiesOf(order)) {
    const needed = layersOf(tests);
    const prices = lanes.map(({ isRunning, up }) => {
      const saved = up.filter((layer) => needed.includes(layer));
      // What comes down now is paid for when it is next needed.
      const lost = saved.length > 0 ? [] : up;
      const isBound = saved.some(({ exclusive }) => exclusive);
      return isBound ? -Infinity : costOf(lost, costs) - costOf(saved, costs) + (isRunning ? 0 : costs.startUp);
    });
    const lane = lanes[prices.indexOf(Math.min(...prices))]!;
    lane.tests = lane.tests.concat(tests);
    lane.isRunning = true;
    if (costOf(needed, costs) > costOf(lane.up, costs)) lane.up = needed;
  }
  return lanes.map(({ tests }) => tests);
}

/** The workers that hold an exclusive layer which another is about to need. */
export function inTheWay(lanes: readonly (readonly Layered[])[], up: Held['up']): number[] {
  const exclusives = lanes.map((lane) => layersOf(lane).filter(({ exclusive }) => exclusive));
  const isNeededElsewhere = (index: number, names: Names) =>
    exclusives.some((layers, at) => at !== index && layers.some(({ name }) => names.includes(name)));
  return [...up].filter(([index, names]) => isNeededElsewhere(index, names)).map(([index]) => index);
}
