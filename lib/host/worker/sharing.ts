import { after, describe, it, type TestContext } from 'node:test';
import { isAsyncFunction } from 'node:util/types';
import type { Rules } from '../../journal/messages.ts';
import { hasTestOptions } from '../../journal/node-flags.ts';
import { suiteNameOf } from '../../story/result.ts';
import type { Test } from '../../story/test.ts';
import { type AdapterOptions, atTopLevel, bodyOf, register, tell, UNLIMITED } from '../adapter.ts';
import type { Ending, TestDriver } from '../test-driver.ts';
import { SharedTest, suiteMayShare } from './shared-test.ts';

/** Sharing costs a suite and a hook, which fewer tests than this do not repay. */
const FEWEST = 3;

/** Neighbouring tests. If they are to share, they are of one story. */
interface Batch {
  readonly tests: Test[];
  readonly shares: boolean;
}

/** Only speed depends on this. Whether a test did leave a trace is seen as it runs. */
const looksSynchronous = ({ layer, steps }: Test) => !layer && !steps.some(({ closure }) => isAsyncFunction(closure));

function batchesOf(tests: readonly Test[]): Batch[] {
  const batches: Batch[] = [];
  for (let start = 0; start < tests.length; ) {
    const first = tests[start]!;
    const fits = (test?: Test) =>
      test?.parent === first.parent && test.info.source === first.info.source && looksSynchronous(test);
    let end = start;
    while (fits(tests[end])) end++;

    const last = batches.at(-1);
    const shares = end - start >= FEWEST;
    if (shares) batches.push({ tests: tests.slice(start, end), shares });
    else if (last && !last.shares) last.tests.push(first);
    else batches.push({ tests: [first], shares });
    start = shares ? end : start + 1;
  }
  return batches;
}

/** The suite of a batch, with one node:test test that runs as many of its tests as it can. */
class SharingSuite {
  readonly #tests: readonly Test[];
  readonly #driver: TestDriver;
  readonly #options: AdapterOptions;
  /** How many of the tests node:test has been given. */
  #given = 1;

  constructor(tests: readonly Test[], driver: TestDriver, options: AdapterOptions) {
    this.#tests = tests;
    this.#driver = driver;
    this.#options = options;
  }

  /** `finishing` is called with the tests that are left. */
  register(finishing: (rest: Batch) => unknown): void {
    const tests = this.#tests;
    const first = tests[0]!;
    const marks = this.#options.isOnly(first) ? { only: true } : {};
    const define = () => {
      if (suiteMayShare()) it(first.info.name, marks, (context) => this.#run(context));
      else {
        for (const test of tests) it(test.info.name, marks, bodyOf(test, this.#driver, this.#options));
        this.#given = tests.length;
      }
      after(() => finishing(this.#rest()), UNLIMITED);
    };
    atTopLevel(() => void describe(suiteNameOf(first.info), marks, define));
  }

  #rest(): Batch {
    const tests = this.#tests.slice(this.#given);
    return { tests, shares: Math.min(this.#given, tests.length) >= FEWEST };
  }

  async #run(context: TestContext): Promise<void> {
    const shared = new SharedTest(context);
    this.#options.starting?.(this.#tests[0]!);

    for (;;) {
      const breathing = this.#driver.breathe();
      if (breathing) await breathing;
      const ending = shared.watching(() => this.#runWithoutBreath(shared));
      if (ending) return tell(context, this.#tests[this.#given - 1]!, await ending);
    }
  }

  /** Gives the ending of the last test that `shared` stands for, or nothing if the event loop needs a turn first. */
  #runWithoutBreath(shared: SharedTest): Ending | Promise<Ending> | undefined {
    do {
      const test = this.#tests[this.#given - 1]!;
      const ending = shared.standFor(test.info.name, (context) => this.#driver.perform(test, context));
      const hasPassed = !(ending instanceof Promise) && ending.outcome.status === 'pass';
      if (!hasPassed || !shared.isFree || this.#given === this.#tests.length) return ending;
      this.#given++;
    } while (!this.#driver.needsBreath);
    return undefined;
  }
}

/** node:test's options apply to each test that it has, and tries and repeats always take the context. */
export const mayShareUnder = ({ prove, repeat = 1 }: Rules): boolean => !hasTestOptions && !prove && repeat === 1;

/**
 * Like `register()`, but tests that cannot tell the difference share one node:test test, which costs more than a quick
 * scenario does. None of the tests may be pending.
 */
export function registerSharing(tests: readonly Test[], driver: TestDriver, options: AdapterOptions): void {
  const waiting = batchesOf(tests).reverse();

  // One batch at a time, since what a batch leaves must run before the next.
  const goOn = (rest?: Batch): unknown => {
    const batch = rest?.tests.length ? rest : waiting.pop();
    if (!batch) return options.finishing();
    if (batch.shares) return new SharingSuite(batch.tests, driver, options).register(goOn);
    return register(batch.tests, driver, { ...options, finishing: goOn });
  };
  if (waiting.length > 0) goOn();
}
