import { isFailure, type TestName } from '../../results/results.ts';
import type { Outcome, TestInfo } from '../../story/result.ts';
import type { ResultSlot } from '../recorder.ts';
import { realPath } from './import-graph.ts';
import type { Uses } from './uses.ts';

/** The result of a test, for as long as no change can have affected it. */
export interface Remembered {
  readonly info: TestInfo;
  /** The real paths of its story file, and of the file that it is written in. */
  readonly files: readonly string[];
  /** What it has used without importing it. */
  readonly uses: readonly ReadonlySet<string>[];
  readonly outcome: Outcome;
  readonly output?: string;
  /** When its round began, in ISO 8601. */
  readonly time: string;
}

const nameOf = ({ kind, story, name }: TestName) => JSON.stringify([kind, story, name]);

/** Tests of a suite may share a name, so they are also counted. */
function keysOf(slots: readonly ResultSlot[]): Map<ResultSlot, string> {
  const counts = new Map<string, number>();
  const keyOf = ({ info }: ResultSlot) => {
    const key = `${info.source ?? info.file} ${nameOf(info)}`;
    counts.set(key, (counts.get(key) ?? 0) + 1);
    return `${key} ${counts.get(key)}`;
  };
  return new Map(slots.map((slot) => [slot, keyOf(slot)]));
}

/** A requirement can change its test while no code changes. One that has only moved matters to a failure's stack. */
function stillHolds({ info, outcome }: Remembered, now: TestInfo): boolean {
  const textOf = (each: TestInfo) => JSON.stringify({ ...each, line: outcome.failures && each.line });
  return textOf(info) === textOf(now);
}

/** The results that a round can take over. A test that has none here is still owed a run. */
export class EarlierResults {
  readonly #results = new Map<string, Remembered>();
  /** The tests that failed when they last ran, whether or not that result still holds. */
  readonly #failed = new Set<string>();
  #ran = new Map<ResultSlot, string>();

  get all(): Set<Remembered> {
    return new Set(this.#results.values());
  }

  get hasFailures(): boolean {
    return this.#failed.size > 0;
  }

  drop(isStale: (result: Remembered) => boolean): void {
    for (const [key, result] of this.#results) if (isStale(result)) this.#results.delete(key);
  }

  /** Gives each test its earlier result, if that holds. Returns the others, of which the last failures are `first`. */
  choose(chosen: readonly ResultSlot[]): { first: ResultSlot[]; rest: ResultSlot[] } {
    this.#ran = keysOf(chosen);
    for (const [slot, key] of this.#ran) {
      const result = this.#results.get(key);
      if (result && stillHolds(result, slot.info)) {
        slot.earlier = result;
        this.#ran.delete(slot);
      } else this.#results.delete(key);
    }

    const owed = [...this.#ran.keys()];
    const hasFailed = ({ info }: ResultSlot) => this.#failed.has(nameOf(info));
    return { first: owed.filter(hasFailed), rest: owed.filter((slot) => !hasFailed(slot)) };
  }

  /** Keeps what the round that began at `time` found, and returns it. What is not among `declared` is gone. */
  remember(declared: readonly TestName[], time: string, uses: Uses): Remembered[] {
    const names = new Set(declared.map(nameOf));
    this.drop(({ info }) => !names.has(nameOf(info)));

    const paths = new Map<string, string>();
    const real = (path: string) => paths.get(path) ?? paths.set(path, realPath(path)).get(path)!;
    const fresh: Remembered[] = [];
    for (const [slot, key] of this.#ran) {
      const { info, outcome, output } = slot;
      if (!outcome || outcome.notRun) continue;
      const files = [info.source ?? info.file, info.file].map(real);
      const result = { info, files, uses: uses.ofTest(slot), outcome, output: outcome.failures && output, time };
      this.#results.set(key, result);
      fresh.push(result);
    }
    this.#ran = new Map();

    for (const { info } of fresh) this.#failed.delete(nameOf(info));
    for (const { info, outcome } of this.#results.values()) if (isFailure(outcome)) this.#failed.add(nameOf(info));
    return fresh;
  }
}
