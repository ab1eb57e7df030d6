import { AsyncLocalStorage } from 'node:async_hooks';
import type { TestContext } from 'node:test';
import { drive, type Routine } from '../base/routine.ts';
import { now } from '../base/time-limit.ts';
import { muteWarnings } from '../base/warnings.ts';
import { clock, type Journal } from '../journal/journal.ts';
import type { Rules } from '../journal/messages.ts';
import { chainOf } from '../layer/chain.ts';
import type { HookName, LayerDefinition } from '../layer/definition.ts';
import { Executor, type HookProblem } from '../layer/executor.ts';
import type { Problem } from '../results/results.ts';
import { Attempt, type CallStep } from '../story/attempt.ts';
import { failureOf, failureOfHook, failureText } from '../story/failure.ts';
import { type NumberedOutcome, notRun, type Outcome, outcomeOfAttempts } from '../story/result.ts';
import type { Test } from '../story/test.ts';
import type { Driver, WorkerFeature } from './feature.ts';
import { holdMarks } from './held-marks.ts';

const { setImmediate } = globalThis;

/** Tests that never wait would keep signals, timers and reporters waiting; this often, they get a turn. */
const YIELD_INTERVAL = 50;

/** An error as node:test quotes it. Not everything that can be thrown can be made into text. */
function quoted(error: unknown): string {
  try {
    return String(error);
  } catch {
    return '';
  }
}

export interface DriverOptions extends Omit<Rules, 'use'> {
  readonly journal: Journal;
  readonly problem: (problem: Problem) => void;
  readonly worker: number;
}

export interface Ending {
  readonly outcome: Outcome;
  readonly thrown?: unknown;
  /** Whether a report will hold its attachments. */
  readonly isReported?: boolean;
}

/** Runs tests on their layers, one at a time, and keeps the journal of it. */
export class TestDriver implements Driver {
  readonly #options: DriverOptions;
  readonly #executor: Executor;
  /** The test that started the code now running, however long ago. */
  readonly #owner = new AsyncLocalStorage<{ test: Test; attempt: Attempt } | undefined>();
  readonly #features: WorkerFeature[] = [];
  readonly #failed = new WeakSet<Test>();
  #queue?: Promise<unknown>;
  #attempt?: Attempt;
  /** The test that has passed, while features make extra attempts at it. */
  #passed?: Test;
  #extraAttempt?: Attempt;
  #settingUp = false;
  #halted = false;
  #interrupted = false;
  #yieldedAt = now();
  /** The test or the layer's hook that is under way, in words. */
  activity?: string;

  constructor(options: DriverOptions) {
    this.#options = options;
    this.#executor = new Executor({
      timeout: options.layerTimeout,
      worker: options.worker,
      onHook: this.onHook,
      tearDownFailed: (hookProblem) => {
        const failure = failureOfHook(hookProblem);
        options.problem({ message: failureText({ ...failure, stack: undefined }), stack: failure.stack });
      },
    });
  }

  use(feature: WorkerFeature): void {
    this.#features.push(feature);
  }

  /** Brings up the layers of the tests to come, so that node:test does not count that as their time. */
  prepare(layer: LayerDefinition | undefined): unknown {
    return this.#inTurn(async () => this.#halted || this.#enter(layer));
  }

  setUpAhead(top: LayerDefinition, suspend: () => () => void): Promise<HookProblem | undefined> {
    const [base] = chainOf(top);
    return this.#executor.setUpAhead(top, () => {
      const resume = suspend();
      // To features, what changes at that moment is the doing of the layer that will come down last.
      return () => {
        const endings = this.#features.map((feature) => feature.aroundHook?.(base!, 'setUp'));
        resume();
        for (const ended of endings) ended?.(false);
      };
    });
  }

  perform(test: Test, context: () => TestContext): Ending | Promise<Ending> {
    return this.#inTurn(() => drive(this.#perform(test, () => holdMarks(context()))));
  }

  get shouldYield(): boolean {
    return now() - this.#yieldedAt > YIELD_INTERVAL;
  }

  /** Gives the event loop a turn. */
  yieldToEventLoop(then: () => void): void {
    setImmediate(() => {
      this.#yieldedAt = now();
      then();
    });
  }

  /** For synchronous `work` that performs tests with no code of the user's between them. */
  backToBack(work: () => void): void {
    this.#options.journal.joiningEnds(work);
  }

  /** Tears down the layers that are up. */
  async close(): Promise<void> {
    const close = async () => {
      for (const feature of this.#features) await feature.betweenTests?.(false);
      await this.#executor.close();
      for (const feature of this.#features) await feature.betweenTests?.(true);
    };
    await this.#inTurn(() => this.#owner.run(undefined, close));
  }

  hasFailed(test: Test): boolean {
    return this.#failed.has(test);
  }

  get owner(): Test | undefined {
    return this.#owner.getStore()?.test;
  }

  async extraAttempt(test: Test, context: TestContext, callStep: CallStep): Promise<Outcome> {
    this.#allowExtraTime();
    for (const feature of this.#features) feature.beforeAttempt?.(test);
    const attempt = new Attempt(test, () => context, { ...this.#options, callStep });
    this.#extraAttempt = attempt;
    await attempt.run(this.#executor);
    this.#extraAttempt = undefined;
    return attempt.outcome;
  }

  get isHalted(): boolean {
    return this.#halted;
  }

  /** Starts no more tests. */
  halt(): void {
    this.#halted = true;
  }

  /** Ends the running test early, and starts no other. */
  interrupt(): void {
    this.#halted = true;
    this.#interrupted = true;
    this.#options.journal.write({ type: 'interrupted' });
    this.#attempt?.interrupt('interrupted');
    this.#extraAttempt?.interrupt('interrupted');
    this.#executor.interrupt(new Error('interrupted'));
  }

  readonly stray = (error: unknown): void => {
    const owner = this.#owner.getStore();
    const isLate = owner !== undefined && owner.attempt !== this.#attempt;
    const disturbs = !owner && (this.#attempt !== undefined || this.#settingUp);
    this.#options.journal.write({ type: 'uncaught', text: quoted(error), charged: isLate || disturbs });

    if (isLate) {
      const failure = failureOf(error, 'work that the test left running (is an await missing?)');
      this.#options.journal.write({ type: 'late', id: owner.test.id, failure });
    } else if (this.#attempt) this.#attempt.abort(error, 'an uncaught error');
    else if (this.#settingUp) this.#executor.abort(error);
  };

  #inTurn<Value>(work: () => Value | Promise<Value>): Value | Promise<Value> {
    // node:test moves on without waiting when it cancels a test, as for --test-timeout.
    if (this.#attempt && !this.#attempt.failed && !this.#halted)
      this.#attempt.abort(new Error('Cancelled by node:test.'));
    const turn = this.#queue ? this.#queue.then(work) : work();
    if (!(turn instanceof Promise)) return turn;
    const done = () => {
      if (this.#queue === queue) this.#queue = undefined;
    };
    const queue = turn.then(done, done);
    this.#queue = queue;
    return turn;
  }

  async #enter(layer: LayerDefinition | undefined): Promise<HookProblem | undefined> {
    this.#settingUp = true;
    const hookProblem = await this.#owner.run(undefined, () => this.#executor.enter(layer));
    this.#settingUp = false;
    return hookProblem;
  }

  *#perform(test: Test, context: () => TestContext): Routine<Ending> {
    const { journal, repeat = 1, retries = 0, failFast } = this.#options;
    const { id } = test;
    if (this.shouldYield) yield new Promise<void>((resolve) => this.yieldToEventLoop(resolve));
    for (const feature of this.#features) {
      const waiting = feature.betweenTests?.(false);
      if (waiting) yield waiting;
    }
    const isReady = this.#halted || this.#executor.isAt(test.layer);
    const hookProblem = isReady ? undefined : ((yield this.#enter(test.layer)) as HookProblem | undefined);
    if (this.#halted) return { outcome: notRun('stopped') };
    this.activity = `"${test.info.name}" of ${test.info.story}`;

    // The attempts that failed, and the last.
    const kept = new Map<number, Attempt>();
    for (let number = 1, passes = 0, retried = 0; ; number++, context().mock.reset()) {
      journal.write({ type: 'start', id, at: clock(), limit: test.timeout ?? this.#options.timeout });
      for (const feature of this.#features) feature.beforeAttempt?.(test);
      const attempt = new Attempt(test, context, this.#options);
      this.#attempt = attempt;
      if (hookProblem) attempt.onHookProblem(hookProblem);
      const running = !hookProblem && this.#owner.run({ test, attempt }, () => attempt.run(this.#executor));
      if (running) yield running;
      const awaited = attempt.late.soon();
      if (awaited) yield awaited;
      this.#attempt = undefined;

      const { status, defect } = attempt.outcome;
      const isFailure = status === 'fail' && defect === undefined;
      const mayGoOn = !hookProblem && !this.#halted && status !== 'pending';
      if (isFailure) kept.set(number, attempt);
      if (mayGoOn && (isFailure ? retried++ < retries : ++passes < repeat)) continue;

      kept.set(number, attempt);
      const outcome = this.#conclude(test, kept);
      if (outcome.status === 'pass' && this.#features.some(({ afterPass }) => afterPass)) {
        yield this.#owner.run(undefined, () => this.#afterPass(test, context()));
      }
      this.activity = undefined;
      if (status === 'fail') this.#failed.add(test);
      if (isFailure && failFast) this.halt();
      return { outcome, thrown: attempt.firstError, isReported: journal.isConnected };
    }
  }

  async #afterPass(test: Test, context: TestContext): Promise<void> {
    context.mock.reset();
    const endings = this.#features.map((feature) => feature.aroundExtraAttempts?.());
    this.#passed = test;
    muteWarnings(true);
    try {
      for (const feature of this.#features) await feature.afterPass?.(test, context);
    } finally {
      muteWarnings(false);
      this.#passed = undefined;
      this.#options.journal.write({ type: 'extraEnded' });
      for (const ended of endings) ended?.();
    }
  }

  #allowExtraTime(limit = this.#passed!.timeout ?? this.#options.timeout): void {
    this.#options.journal.write({ type: 'extra', id: this.#passed!.id, limit });
  }

  /** Journals how a test went, by its numbered attempts, and what their timed-out work throws from now on. */
  #conclude({ id, info }: Test, attempts: ReadonlyMap<number, Attempt>): Outcome {
    const { journal } = this.#options;
    const outcomes: NumberedOutcome[] = [];
    for (const [attempt, { outcome, late }] of attempts) {
      outcomes.push({ attempt, outcome });
      late.listener = (thrown) => {
        const failure = attempts.size > 1 ? { ...thrown, attempt } : thrown;
        if (journal.isConnected) journal.write({ type: 'overdue', id, failure });
        else process.stderr.write(`${info.story} › ${info.name}: ${failureText(failure)}\n`);
      };
    }

    let outcome = outcomeOfAttempts(outcomes);
    if (this.#interrupted && outcome.status === 'pending') outcome = { ...outcome, notRun: 'stopped' };
    journal.write({ type: 'end', id, at: clock(), outcome });
    return outcome;
  }

  /** Journals a hook, from now until the function that it returns is called. */
  readonly onHook = (layer: LayerDefinition, hook: HookName, limit: number): ((failed: boolean) => unknown) => {
    if (this.#passed) {
      this.#allowExtraTime(limit);
      return () => this.#allowExtraTime();
    }

    const { journal } = this.#options;
    const before = this.activity;
    this.activity ??= `${hook} of layer "${layer.name}"`;
    const endings = this.#features.map((feature) => feature.aroundHook?.(layer, hook));
    journal.write({ type: 'hook', layer: layer.name, hook, at: clock(), limit });
    return (failed) => {
      this.activity = before;
      journal.write({ type: 'hooked', at: clock(), failed });
      for (const ended of endings) ended?.(failed);
    };
  };
}
