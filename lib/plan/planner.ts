import { groupedBy } from '../base/grouped.ts';
import { type Placement, Placements } from '../layer/chain.ts';
import type { LayerNode } from '../layer/definition.ts';
import { shortTour } from './tour.ts';

/** The milliseconds that it takes to bring a layer up and down again, apart from its bases. */
export type CostOf = (layer: LayerNode) => number;

/** The tests that run on one layer, or on none. */
export interface Group<Test> {
  readonly layer: LayerNode | undefined;
  readonly placements: readonly Placement[];
  readonly tests: readonly Test[];
}

type Placed = Pick<Group<unknown>, 'placements'>;

/** Groups tests by layer, in order of first appearance. */
export function groupsOf<Test>(tests: readonly Test[], layerOf: (test: Test) => LayerNode | undefined): Group<Test>[] {
  const placements = new Placements<LayerNode>();
  const groups = groupedBy(tests, layerOf);
  return Array.from(groups, ([layer, members]) => ({ layer, placements: placements.of(layer), tests: members }));
}

/** What it costs to go on to `to` after `from`: the layers that must come up, which all come down again later. */
export function costOfMove(from: Placed | undefined, to: Placed, costOf: CostOf): number {
  let cost = 0;
  for (const placement of to.placements) if (!from?.placements.includes(placement)) cost += costOf(placement.layer);
  return cost;
}

export function costOfOrder(groups: readonly Group<unknown>[], costOf: CostOf): number {
  return groups.reduce((cost, group, index) => cost + costOfMove(groups[index - 1], group, costOf), 0);
}

/** The weighted difference between each two groups. Stop 0 is the start and end of a run, with nothing up. */
function distances(groups: readonly Group<unknown>[], costOf: CostOf): Float64Array {
  const size = groups.length + 1;
  const holders = new Map<Placement, number[]>();
  groups.forEach((group, index) => {
    for (const placement of group.placements) {
      if (!holders.get(placement)?.push(index + 1)) holders.set(placement, [index + 1]);
    }
  });
  const shared = new Float64Array(size * size);
  for (const [{ layer }, stops] of holders) {
    // Whole microseconds: rounding errors must not look like improvements to the search.
    const weight = Math.round(Math.min(costOf(layer), 1e8) * 1000);
    for (const one of stops)
      for (let other = 0; other < stops.length; other++) shared[one * size + stops[other]!]! += weight;
  }
  const own = Float64Array.from({ length: size }, (_, stop) => shared[stop * size + stop]!);
  for (let from = 0; from < size; from++) {
    for (let to = 0; to < size; to++) shared[from * size + to] = own[from]! + own[to]! - 2 * shared[from * size + to]!;
  }
  return shared;
}

/** Groups that may share a process have the same text here: it names their isolated placements. */
export const isolationOf = (group: Placed): string =>
  group.placements
    .filter(({ layer }) => layer.isolated)
    .map(({ id }) => id)
    .sort((a, b) => a - b)
    .join();

/** Parts groups by the process that they need, those without an isolated layer first. */
export function byIsolation<Test>(groups: readonly Group<Test>[]): Group<Test>[][] {
  const parts = groupedBy(groups, isolationOf);
  const unisolated = parts.get('');
  parts.delete('');
  return unisolated ? [unisolated, ...parts.values()] : [...parts.values()];
}

function cheapest<Test>(groups: readonly Group<Test>[], costOf: CostOf): Group<Test>[] {
  if (groups.length <= 2) return [...groups];
  return shortTour(groups.length + 1, distances(groups, costOf)).map((stop) => groups[stop - 1]!);
}

/** Orders groups so that set-ups and tear-downs cost least. Tests with no layer come first, isolated layers last. */
export function cheapestOrder<Test>(groups: readonly Group<Test>[], costOf: CostOf): Group<Test>[] {
  const layered = byIsolation(groups.filter((group) => group.layer)).flatMap((part) => cheapest(part, costOf));
  return [...groups.filter((group) => !group.layer), ...layered];
}
