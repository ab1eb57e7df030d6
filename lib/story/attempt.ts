import type { TestContext } from 'node:test';
import { watchCalls } from '../base/awaited.ts';
import { mistake } from '../base/mistake.ts';
import { clearTimeout, setTimeout } from '../base/real.ts';
import { drive, type Routine } from '../base/routine.ts';
import { isPlainObject } from '../base/shape.ts';
import { isThenable, now, TimeLimit, timedOutWorkOf } from '../base/time-limit.ts';
import { overlaid, type Resources, type TestFacts } from '../layer/definition.ts';
import type { Executor, HookProblem, RunningTest } from '../layer/executor.ts';
import { asksToSkip, Scope, Skipped } from '../layer/scope.ts';
import { attachmentOf } from './attachments.ts';
import type { BuiltStep, Closure, ContextKeeper, ResourcesOf, Tools } from './definition.ts';
import { warnOfEarlyDefect, warnOfNoRecords, warnOfReturned } from './empty-checks.ts';
import { propertyOf } from './error-fields.ts';
import { ambiguityOf, failureOf, failureOfHook, isAmbiguous, withDefinition } from './failure.ts';
import { type Attachment, type Outcome, rounded, type TestFailure } from './result.ts';
import { type StepText, sentenceOf, type Table } from './step.ts';
import type { Test } from './test.ts';

export type CallStep = (index: number, context: Resources, tools: Tools) => unknown;

interface AttemptOptions {
  /** The time limit of a test that sets none. */
  readonly timeout: number;
  readonly worker: number;
  /** Called in place of each step's closure, in an extra attempt at a test that has passed. */
  readonly callStep?: CallStep;
}

/** One run of one scenario or test, on layers that are up. */
export class Attempt implements RunningTest, ToolOwner {
  readonly testContext: () => TestContext;
  readonly worker: number;
  readonly facts: TestFacts;
  readonly late = new LateErrors();
  /** What was thrown first, for reporters that show an assertion's own fields. */
  firstError: unknown;
  readonly #test: Test;
  readonly #milliseconds: number;
  readonly #callStep?: CallStep;
  readonly #failures: TestFailure[] = [];
  readonly #attachments: Attachment[] = [];
  readonly #stepDurations: number[] = [];
  #context!: ContextKeeper;
  #step?: number;
  #limit?: TimeLimit;
  #stopped = false;
  #skipReason?: string;
  #failedInStep = false;
  #completed = false;
  #duration = 0;

  constructor(test: Test, testContext: () => TestContext, options: AttemptOptions) {
    this.#test = test;
    this.#milliseconds = test.timeout ?? options.timeout;
    this.#callStep = options.callStep;
    this.testContext = testContext;
    this.worker = options.worker;

    const { story, name, tags = [] } = test.info;
    this.facts = { story, name, tags: [...tags], timeout: this.#milliseconds };
  }

  /** Hooks are never told that an extra attempt has failed, so that they gather no evidence of it. */
  get failed(): boolean {
    return this.#failures.length > 0 && !this.#callStep;
  }

  readonly attach = (name: string, content: unknown, mediaType?: string): void => {
    this.#attachments.push({ ...attachmentOf(name, content, mediaType), step: this.#step });
  };

  foundNoRecords(step: StepText): void {
    warnOfNoRecords(this.#test, step);
  }

  onHookProblem(hookProblem: HookProblem): void {
    if (hookProblem.skipReason) this.#skipReason ??= hookProblem.skipReason;
    else this.#record(hookProblem.error, failureOfHook(hookProblem));
  }

  /** Fails the test from outside, as for an uncaught error. No later step runs; tear-downs do. */
  abort(error: unknown, where?: string): void {
    this.#record(error, failureOf(error, where, this.#shownStep));
    this.#stop(new Skipped('The test has failed.', { cause: error }));
  }

  /** Ends the test early without failing it. */
  interrupt(reason: string): void {
    this.#skipReason ??= reason;
    this.#stop(new Skipped(reason));
  }

  run(executor: Executor): Promise<void> | void {
    return drive(this.#run(executor));
  }

  get outcome(): Outcome {
    const { failing } = this.#test;
    const measured = {
      duration: rounded(this.#duration),
      stepDurations: this.#test.info.kind === 'scenario' ? this.#stepDurations : undefined,
      attachments: this.#attachments.length > 0 ? this.#attachments : undefined,
    };
    if (this.#failures.length > 0) {
      // A broken fixture is no evidence of the known defect.
      const expected = failing !== undefined && this.#failedInStep && this.#failures.length === 1;
      const failures = [...this.#failures, ...this.late.failures];
      return { status: 'fail', defect: expected ? failing : undefined, failures, ...measured };
    }
    if (!this.#completed || this.#skipReason) {
      return { status: 'pending', reason: this.#skipReason ?? 'not run', ...measured };
    }
    if (failing === undefined) return { status: 'pass', ...measured };
    const message = `Expected to fail (${failing}), but it passed. If the defect is fixed, remove .failing().`;
    return { status: 'fail', failures: [{ message }], ...measured };
  }

  get #shownStep(): number | undefined {
    return this.#test.info.kind === 'scenario' ? this.#step : undefined;
  }

  #stop(reason: Skipped): void {
    this.#stopped = true;
    this.#limit?.stop(reason);
  }

  #record(error: unknown, failure: TestFailure): void {
    if (!this.failed) this.firstError = error;
    this.#failures.push(withDefinition(failure, this.#test.steps[this.#step ?? -1]));
    this.late.watch(error, failure.where);
  }

  *#run(executor: Executor): Routine<void> {
    const { layer, info, steps } = this.#test;
    for (const open of info.openSteps?.filter(isAmbiguous) ?? []) {
      const step = steps[open.step]!;
      const error = mistake(ambiguityOf(step, open));
      this.#record(error, failureOf(error, sentenceOf(step), open.step));
    }
    if (this.failed) return;

    const endWatch = watchCalls(this.testContext);
    if (layer) yield executor.around(layer, this, (resourcesOf) => drive(this.#body(resourcesOf)));
    else yield* this.#body(() => ({}));

    // A test that was cut short had no chance to wait for its helpers.
    const unawaited = endWatch();
    if (!this.#completed) return;
    for (const error of unawaited) this.#record(error, failureOf(error));
  }

  *#body(resourcesOf: ResourcesOf): Routine<void> {
    if (this.#stopped) return;
    const { testHooks, steps, row, layer, startContext } = this.#test;
    const scope = new Scope();
    const limit = new TimeLimit(this.#milliseconds);
    const started = now();
    const tearDowns: Closure[] = [];
    let stepStarted = started;
    this.#context = startContext?.(resourcesOf, row) ?? new PlainContext(layer ? resourcesOf(layer) : {}, row);
    this.#limit = limit;

    try {
      for (const { setUp, tearDown } of testHooks) {
        if (setUp) yield* this.#call(setUp, scope, limit);
        if (tearDown) tearDowns.unshift(tearDown);
        this.#checkEnd(scope, limit);
      }

      stepStarted = now();
      for (const [index, step] of steps.entries()) {
        this.#step = index;
        yield* this.#call(step.closure!, scope, limit, step);
        this.#checkEnd(scope, limit);

        const ended = now();
        this.#stepDurations.push(rounded(ended - stepStarted));
        stepStarted = ended;
      }
      this.#completed = true;
    } catch (error) {
      if (!(error instanceof Skipped)) this.#stepFailed(error, now() - stepStarted);
    }

    this.#step = undefined;
    this.#limit = undefined;
    if (tearDowns.length > 0 || scope.hasCleanups) yield this.#tearDown(tearDowns, scope);
    scope.seal();
    this.#skipReason ??= scope.skipReason;
    this.#duration = now() - started;
  }

  /** Calls a step or a `setUp`, and adds what it returns to the context. */
  *#call(closure: Closure, scope: Scope, limit: TimeLimit, step?: BuiltStep): Routine<void> {
    const context = this.#context.forStep(closure);
    const tools = new StepTools(this, scope, limit, step);
    let returned = step && this.#callStep ? this.#callStep(this.#step!, context, tools) : closure(context, tools);
    if (isThenable(returned)) returned = yield limit.wait(returned);
    if (step && returned !== undefined) warnOfReturned(this.#test, step, returned);
    if (!step) this.#noteSkip('setUp', returned, scope);
    this.#context.add(returned);
  }

  #noteSkip(hook: 'setUp' | 'tearDown', returned: unknown, scope: Scope): void {
    if (asksToSkip(returned)) scope.skipReason ??= `a ${hook} returned "${returned}"`;
  }

  /** Throws if time is up, or if the test was skipped. */
  #checkEnd(scope: Scope, limit: TimeLimit): void {
    limit.check();
    if (scope.skipReason) throw new Skipped();
  }

  /** Every tear-down runs, whatever the others do, and then the deferred cleanups. */
  async #tearDown(tearDowns: readonly Closure[], scope: Scope): Promise<void> {
    const report = (error: unknown, deferred?: boolean) => {
      if (error instanceof Skipped) return;
      const where = deferred ? 'a deferred cleanup' : `tearDown of the ${this.#test.parent.kind}`;
      this.#record(error, failureOf(error, where));
    };
    const hooks = tearDowns.map(
      (hook) => (own: TimeLimit) => hook(this.#context.forTearDown(hook), new StepTools(this, scope, own)),
    );

    const close = async (closing: Scope, hook?: (own: TimeLimit) => unknown) =>
      this.#noteSkip('tearDown', await closing.close(hook, this.#milliseconds, report), scope);

    for (const hook of hooks.slice(0, -1)) await close(new Scope(), hook);
    await close(scope, hooks.at(-1));
  }

  #stepFailed(error: unknown, duration: number): void {
    const step = this.#test.steps[this.#step ?? -1];
    if (step) {
      this.#failedInStep = true;
      warnOfEarlyDefect(this.#test, step);
      this.#stepDurations.push(rounded(duration));
    }
    const where = step ? this.#shownStep !== undefined && sentenceOf(step) : `setUp of the ${this.#test.parent.kind}`;
    this.#record(error, failureOf(error, where || undefined, this.#shownStep));
  }
}

/** The context of a test without libraries, which is the same for all its closures. */
class PlainContext implements ContextKeeper {
  #context: Resources;

  constructor(resources: Resources, row: Resources = {}) {
    this.#context = overlaid(resources, row);
  }

  forStep(): Resources {
    return this.#context;
  }

  forTearDown(): Resources {
    return this.#context;
  }

  add(returned: unknown): void {
    if (isPlainObject(returned)) this.#context = overlaid(this.#context, returned);
  }
}

interface ToolOwner extends Pick<Tools, 'attach' | 'failed' | 'worker'> {
  readonly testContext: () => TestContext;
  readonly facts: TestFacts;
  /** Told when a step reads the records of a table that has only a header. */
  foundNoRecords(step: StepText): void;
}

const TEST_CONTEXT = Symbol('testContext');

/** A getter, since a worker must know whether a test has read it. It is an own one, so that spreading keeps it. */
const TEST: PropertyDescriptor & ThisType<StepTools> = {
  enumerable: true,
  configurable: true,
  get() {
    return this[TEST_CONTEXT]();
  },
  set(value) {
    this[TEST_CONTEXT] = () => value;
  },
};

class StepTools implements Tools {
  readonly defer: Tools['defer'];
  readonly skip: Tools['skip'];
  readonly attach: Tools['attach'];
  readonly failed: boolean;
  readonly worker: number;
  declare readonly test: TestContext;
  readonly story: string;
  readonly name: string;
  readonly tags: readonly string[];
  readonly timeout: number;
  [TEST_CONTEXT]: () => TestContext;
  readonly #owner: ToolOwner;
  readonly #limit: TimeLimit;
  readonly #step?: StepText;

  constructor(owner: ToolOwner, scope: Scope, limit: TimeLimit, step?: StepText) {
    this.defer = scope.defer;
    this.skip = scope.skip;
    this.attach = owner.attach;
    this.failed = owner.failed;
    this.worker = owner.worker;
    this[TEST_CONTEXT] = owner.testContext;
    Object.defineProperty(this, 'test', TEST);
    this.story = owner.facts.story;
    this.name = owner.facts.name;
    this.tags = owner.facts.tags;
    this.timeout = owner.facts.timeout;
    this.#owner = owner;
    this.#limit = limit;
    this.#step = step;
  }

  get signal(): AbortSignal {
    return this.#limit.signal;
  }

  // These throw, because a loop over a missing table would check nothing and pass.
  get table(): Table {
    return this.#step?.table ?? this.#missing('table');
  }

  get docString(): string {
    return this.#step?.docString ?? this.#missing('docString');
  }

  get records(): Record<string, string>[] {
    const [header = [], ...rows] = this.table;
    const repeated = header.find((key, index) => header.indexOf(key) < index);
    if (repeated !== undefined) {
      const advice = 'Rename one, or use "table".';
      throw mistake(`This step's table has two columns named "${repeated}", so its records would lose one. ${advice}`);
    }

    if (rows.length === 0) this.#owner.foundNoRecords(this.#step!);
    return rows.map((row) => Object.fromEntries(header.map((key, index) => [key, row[index]!])));
  }

  #missing(what: string): never {
    throw mistake(`This step has no ${what}. Add .${what}(…) after it.`);
  }
}

/** How long after a timeout the result is held back. A library's own limit is often the same as ours. */
const GRACE = 250;

/** What closures throw after their time is up. That often says what they were waiting for, as a timeout cannot. */
class LateErrors {
  readonly failures: TestFailure[] = [];
  /** Told of those that come once the result is out. */
  listener?: (failure: TestFailure) => void;
  readonly #watched: PromiseLike<unknown>[] = [];
  #deadline = 0;

  /** If `error` is a timeout, follows the work that was given up. */
  watch(error: unknown, where = 'the test'): void {
    const timedOut = timedOutWorkOf(error);
    if (!timedOut) return;

    const threw = (late: unknown) => {
      const isSameTimeout =
        late === error || (propertyOf(late, 'name') === 'AbortError' && propertyOf(late, 'cause') === error);
      if (isSameTimeout || late instanceof Skipped) return;
      const failure = failureOf(late, `${where}, after its time was up`);
      this.failures.push(failure);
      this.listener?.(failure);
    };
    this.#watched.push(timedOut.work.then(undefined, threw));
    this.#deadline = timedOut.since + GRACE;
  }

  /** Waits a moment for the work that was given up, if there is any. */
  soon(): Promise<void> | undefined {
    if (this.#watched.length === 0) return undefined;
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, Math.max(0, this.#deadline - now()));
      void Promise.all(this.#watched).then(() => {
        clearTimeout(timer);
        resolve();
      });
    });
  }
}
