import { now } from '../../base/time-limit.ts';
import { clock } from '../../journal/journal.ts';
import { type Costs, Estimate } from '../../plan/estimate.ts';
import { workToSteal } from '../../plan/split.ts';
import { timingKey } from '../../settings/timings.ts';
import type { Recorder, ResultSlot } from '../recorder.ts';

/** Tests are handed out in portions of about this many milliseconds, so that the rest can still go elsewhere. */
const PORTION = 60;
const LARGEST_PORTION = 250;

/** Moving tests to another worker must save at least this many milliseconds. */
const WORTH_MOVING = 100;

/** The first milliseconds of tests on a layer go on lazy loading and cold code, and say little about the rest. */
const WARM_UP = 250;

interface Lane {
  waiting: ResultSlot[];
  /** The portion that its worker is on. */
  given: ResultSlot[];
  givenAt: number;
  /** Whether its tests were moved here from another lane. */
  isRelief?: boolean;
}

/** The tests that each worker still has before it. The plan is corrected by what the run itself measures. */
export class Lanes {
  readonly #lanes: Lane[];
  readonly #costs: Costs<ResultSlot>;
  readonly #recorder: Recorder;
  readonly #estimate: Estimate<ResultSlot>;
  readonly #samples = new Map<unknown, { total: number; count: number }>();
  readonly #spent = new Map<unknown, number>();

  constructor(plan: readonly (readonly ResultSlot[])[], count: number, costs: Costs<ResultSlot>, recorder: Recorder) {
    this.#lanes = Array.from({ length: count }, (_, at) => ({ waiting: [...(plan[at] ?? [])], given: [], givenAt: 0 }));
    this.#costs = costs;
    this.#recorder = recorder;
    this.#estimate = new Estimate(costs);
  }

  waiting(index: number): readonly ResultSlot[] {
    return this.#lanes[index]!.waiting;
  }

  /** The next tests for a worker. There are none if the lane is empty, or if it goes on in a process of its own. */
  take(index: number): ResultSlot[] {
    const lane = this.#lanes[index]!;
    const { waiting, given } = lane;
    const last = given.at(-1);
    for (const slot of given) this.#sample(slot);
    const pace = Math.min(4, PORTION / (now() - lane.givenAt));
    const isAlone = this.#lanes.length === 1;
    const most = last?.layer === waiting[0]?.layer ? Math.min(LARGEST_PORTION, Math.max(1, given.length * pace)) : 1;
    const fits = (slot: ResultSlot, at: number) =>
      this.#estimate.canFollow(last ?? waiting[0]!, slot) &&
      (isAlone || (at < most && slot.layer === waiting[0]!.layer));
    const end = waiting.findIndex((slot, at) => !fits(slot, at));
    lane.given = waiting.splice(0, end < 0 ? waiting.length : end);
    lane.givenAt = now();
    return lane.given;
  }

  /** Takes back what a worker that has ended did not run, and gives all that its lane still holds. */
  takeBack(index: number): readonly ResultSlot[] {
    const lane = this.#lanes[index]!;
    lane.waiting = lane.given.concat(lane.waiting).filter((slot) => !slot.outcome);
    lane.given = [];
    return lane.waiting;
  }

  clear(): void {
    for (const lane of this.#lanes) Object.assign(lane, { waiting: [], given: [] });
  }

  /** Moves the end of another lane to this empty one, if that shortens the run. Says whether it did. */
  relieve(index: number): boolean {
    const own = this.#lanes[index]!;
    const estimate = this.#presentEstimate();
    const idle = { last: own.given.at(-1), time: own.given.length > 0 ? 0 : this.#costs.startUp };
    let best: { lane?: Lane; at: number; gain: number } = { at: 0, gain: WORTH_MOVING };
    for (const lane of this.#lanes) {
      const unfinished = lane.given.filter((slot) => !slot.outcome);
      const isStarting = unfinished[0] !== undefined && unfinished[0].start === undefined;
      const settingUp = isStarting ? Math.max(0, estimate.move(undefined, unfinished[0]!) - (now() - lane.givenAt)) : 0;
      const time = unfinished.reduce((sum, slot) => sum + estimate.costs.ofTest(slot), settingUp);
      const found = workToSteal(lane.waiting, { last: lane.given.at(-1), time }, idle, estimate);
      // A worker that is still starting keeps its first test, unless it came as relief and a running one is now free.
      const isAllowed = found.at + lane.given.length > 0 || (lane.isRelief && idle.last);
      if (found.gain > best.gain && isAllowed) best = { lane, ...found };
    }
    own.waiting = best.lane?.waiting.splice(best.at) ?? [];
    own.isRelief = own.waiting.length > 0;
    return own.isRelief;
  }

  /** How much of a test's time lies past the warm-up of its layer. */
  #pastWarmUp({ layer }: ResultSlot, time: number): number {
    return time - Math.max(0, WARM_UP - (this.#spent.get(layer) ?? 0));
  }

  #sample(slot: ResultSlot): void {
    if (slot.end === undefined) return;
    const time = this.#pastWarmUp(slot, slot.end - slot.start!);
    this.#spent.set(slot.layer, (this.#spent.get(slot.layer) ?? 0) + slot.end - slot.start!);
    if (time < 0) return;
    for (const key of [timingKey(slot.info), slot.layer]) {
      const { total = 0, count = 0 } = this.#samples.get(key) ?? {};
      this.#samples.set(key, { total: total + time, count: count + 1 });
    }
  }

  #presentEstimate(): Estimate<ResultSlot> {
    const setUps = this.#recorder.timeline.filter(({ hook }) => hook === 'setUp');
    const layers = new Map(setUps.map(({ layer, start, end }) => [layer, end - start]));
    const running = this.#lanes.flatMap(({ given }) =>
      given.filter((slot) => slot.start !== undefined && !slot.outcome),
    );
    // A test that has been running for long says something about its neighbours.
    const present = this.#recorder.since(clock());
    const soFar = new Map(running.map((slot) => [slot.layer, this.#pastWarmUp(slot, present - slot.start!)]));
    return new Estimate({
      startUp: this.#costs.startUp,
      ofLayer: (layer) => layers.get(layer.name) ?? this.#costs.ofLayer(layer),
      ofTest: (slot) => {
        const known = this.#samples.get(timingKey(slot.info)) ?? this.#samples.get(slot.layer);
        const { total, count } = known ?? { total: this.#costs.ofTest(slot), count: 1 };
        const elapsed = soFar.get(slot.layer) ?? 0;
        return Math.max(total / count, known ? (total + elapsed) / (count + 1) : elapsed);
      },
    });
  }
}
