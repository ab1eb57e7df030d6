import { type Placement, Placements } from '../layer/chain.ts';
import type { LayerNode } from '../layer/definition.ts';
import { type CostOf, costOfMove, isolationOf } from './planner.ts';

/** Anything that runs on a layer, or on none. */
export interface Layered {
  readonly layer?: LayerNode;
}

/** What things are expected to take, in milliseconds. */
export interface Costs<Test> {
  readonly ofLayer: CostOf;
  readonly ofTest: (test: Test) => number;
  /** Of starting a process and loading the stories in it. */
  readonly startUp: number;
  /** The share of each repeated set-up that counts as a cost of splitting, if it is not the usual one. */
  readonly contention?: number;
}

/** Works out how long tests take in a given order. */
export class Estimate<Test extends Layered> {
  readonly costs: Costs<Test>;
  readonly #placements = new Placements<LayerNode>();

  constructor(costs: Costs<Test>) {
    this.costs = costs;
  }

  placements({ layer }: Test): readonly Placement[] {
    return this.#placements.of(layer);
  }

  /** Whether one process may run both. */
  canFollow(before: Test, test: Test): boolean {
    if (before.layer === test.layer) return true;
    return isolationOf({ placements: this.placements(before) }) === isolationOf({ placements: this.placements(test) });
  }

  /** The time to get from `before`, or from a fresh process, to where `test` can start. */
  move(before: Test | undefined, test: Test): number {
    if (before && before.layer === test.layer) return 0;
    if (before && !this.canFollow(before, test)) return this.costs.startUp + this.move(undefined, test);
    const from = before && { placements: this.placements(before) };
    return costOfMove(from, { placements: this.placements(test) }, this.costs.ofLayer);
  }

  time(tests: readonly Test[]): number {
    return tests.reduce((time, test, at) => time + this.move(tests[at - 1], test) + this.costs.ofTest(test), 0);
  }

  /** When the last of several workers finishes. The first is running already. */
  finish(lanes: readonly (readonly Test[])[]): number {
    return Math.max(0, ...lanes.map((lane, at) => this.time(lane) + (at > 0 ? this.costs.startUp : 0)));
  }
}
