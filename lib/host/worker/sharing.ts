import { after, describe, it, type TestContext } from 'node:test';
import { SharedTest, suiteMayShare } from '../../compat/shared-test.ts';
import type { Rules } from '../../journal/messages.ts';
import { hasTestOptions } from '../../journal/node-flags.ts';
import { suiteNameOf } from '../../story/result.ts';
import type { Test } from '../../story/test.ts';
import { type AdapterOptions, atTopLevel, bodyOf, register, suitesOf, tell, UNLIMITED } from '../adapter.ts';
import type { WorkerFeature } from '../feature.ts';
import type { Ending, TestDriver } from '../test-driver.ts';

/** Sharing costs a suite and a hook, which fewer tests than this do not repay. */
const FEWEST = 3;

/** Where sharing has not repaid, so many tests get one each before it is tried again. */
const PAUSE = 30;

/** Neighbouring tests. If they are to share, they are of one story. */
interface Batch {
  readonly tests: Test[];
  readonly shares: boolean;
}

function batchesOf(tests: readonly Test[]): Batch[] {
  const batches: Batch[] = [];
  for (const members of suitesOf(tests)) {
    const last = batches.at(-1);
    const { source } = members[0]!.info;
    const shares = members.length >= FEWEST && members.every(({ info }) => info.source === source);
    if (shares || !last || last.shares) batches.push({ tests: members, shares });
    else for (const test of members) last.tests.push(test);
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
  #end!: (ending: Ending | Promise<Ending>) => void;

  constructor(tests: readonly Test[], driver: TestDriver, options: AdapterOptions) {
    this.#tests = tests;
    this.#driver = driver;
    this.#options = options;
  }

  /** `finishing` is called with the tests that are left. */
  register(finishing: (rest: Batch[]) => unknown): void {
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

  #rest(): Batch[] {
    const tests = this.#tests.slice(this.#given);
    const paused = tests.splice(0, this.#given < FEWEST ? PAUSE : 0);
    return [...(paused.length > 0 ? [{ tests: paused, shares: false }] : []), ...batchesOf(tests)];
  }

  async #run(context: TestContext): Promise<void> {
    const shared = new SharedTest(context);
    this.#options.starting?.(this.#current);

    const ending = await new Promise<Ending>((resolve) => {
      this.#end = resolve;
      this.#runFromCurrent(shared);
    }).finally(() => shared.close());
    tell(context, this.#current, ending);
  }

  get #current(): Test {
    return this.#tests[this.#given - 1]!;
  }

  // These use callbacks, because the promise of an `await` would count as something that the test left running.
  #runFromCurrent(shared: SharedTest): void {
    this.#driver.backToBack(() => {
      for (let goesOn = true; goesOn; ) {
        const test = this.#current;
        const ending = shared.standFor(test.info.name, (context) => this.#driver.perform(test, context));
        if (ending instanceof Promise) return this.#await(shared, ending);
        goesOn = this.#ended(shared, ending);
      }
    });
  }

  #await(shared: SharedTest, running: Promise<Ending>): void {
    running.then(
      (ending) => this.#ended(shared, ending) && this.#runFromCurrent(shared),
      () => this.#end(running),
    );
  }

  /** Says whether the next test is to run at once. If not, it runs after a turn of the event loop, or in another suite. */
  #ended(shared: SharedTest, ending: Ending): boolean {
    const mayGoOn = ending.outcome.status === 'pass' && this.#given < this.#tests.length && shared.mayBeFree;
    const moveOn = () => {
      const isFree = mayGoOn && shared.isFree;
      if (isFree) this.#given++;
      else this.#end(ending);
      return isFree;
    };

    const needsTurn = mayGoOn && (shared.needsTurn || this.#driver.shouldYield);
    if (!needsTurn) return moveOn();
    this.#driver.yieldToEventLoop(() => moveOn() && this.#runFromCurrent(shared));
    return false;
  }
}

/** node:test's options apply to each test that it has, and repeats and extra attempts always take the context. */
export const mayShareUnder = ({ repeat = 1 }: Rules, features: readonly WorkerFeature[]): boolean =>
  !hasTestOptions && repeat === 1 && !features.some(({ afterPass }) => afterPass);

/**
 * Like `register()`, but tests that cannot tell the difference share one node:test test, which costs more than a quick
 * scenario does. None of the tests may be pending.
 */
export function registerSharing(tests: readonly Test[], driver: TestDriver, options: AdapterOptions): void {
  const waiting = batchesOf(tests).reverse();

  // One batch at a time, since what a batch leaves must run before the next.
  const goOn = (rest: Batch[] = []): unknown => {
    waiting.push(...rest.reverse());
    const batch = waiting.pop();
    if (!batch) return options.finishing();
    if (batch.shares) return new SharingSuite(batch.tests, driver, options).register(goOn);
    return register(batch.tests, driver, { ...options, finishing: goOn });
  };
  if (waiting.length > 0) goOn();
}
