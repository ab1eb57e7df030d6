import type { TestContext } from 'node:test';
import { watchCalls } from '../base/awaited.ts';
import { mistake } from '../base/mistake.ts';
import { drive, type Routine } from '../base/routine.ts';
import { isThenable, now, TimeLimit } from '../base/time-limit.ts';
import type { TestFacts } from '../layer/definition.ts';
import type { Executor, Obstacle, TestUnderWay } from '../layer/executor.ts';
import { asksToSkip, Scope, Skipped } from '../layer/scope.ts';
import { attachmentOf } from './attachment.ts';
import { type ContextKeeper, PlainContext, type ResourcesOf } from './context-keeper.ts';
import type { BuiltStep, Closure } from './definition.ts';
import { ambiguityOf, isAmbiguous, withDefinition } from './definition-failures.ts';
import { warnOfEarlyDefect, warnOfNoRecords, warnOfReturned } from './empty-checks.ts';
import { failureOf, failureOfHook } from './failure.ts';
import { LateErrors } from './late-errors.ts';
import { type Attachment, type Outcome, rounded, type TestFailure } from './result.ts';
import { type StepText, sentenceOf } from './step.ts';
import { StepTools, type ToolOwner } from './step-tools.ts';
import type { Test } from './test.ts';
import type { Trial } from './trial.ts';

export interface AttemptOptions {
  /** The time limit of a test that sets none. */
  readonly timeout: number;
  readonly worker: number;
  /** Makes it a try, whose steps are called through this. */
  readonly trial?: Trial;
}

/** One run of one scenario or test, on layers that are up. */
export class Attempt implements TestUnderWay, ToolOwner {
  readonly testContext: () => TestContext;
  readonly worker: number;
  readonly facts: TestFacts;
  readonly late = new LateErrors();
  /** What was thrown first, for reporters that show an assertion's own fields. */
  firstError: unknown;
  readonly #test: Test;
  readonly #milliseconds: number;
  readonly #trial?: Trial;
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
    this.#trial = options.trial;
    this.testContext = testContext;
    this.worker = options.worker;

    const { story, name, tags = [] } = test.info;
    this.facts = { story, name, tags: [...tags], timeout: this.#milliseconds };
  }

  /** Hooks are never told that a try has failed, so that they gather no evidence of it. */
  get failed(): boolean {
    return this.#failures.length > 0 && !this.#trial;
  }

  readonly attach = (name: string, content: unknown, mediaType?: string): void => {
    this.#attachments.push({ ...attachmentOf(name, content, mediaType), step: this.#step });
  };

  foundNoRecords(step: StepText): void {
    warnOfNoRecords(this.#test, step);
  }

  obstructed(obstacle: Obstacle): void {
    if (obstacle.skipReason) this.#skipReason ??= obstacle.skipReason;
    else this.#record(obstacle.error, failureOfHook(obstacle));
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
    const { surroundings, steps, row, layer, startContext } = this.#test;
    const scope = new Scope();
    const limit = new TimeLimit(this.#milliseconds);
    const started = now();
    const tearDowns: Closure[] = [];
    let stepStarted = started;
    this.#context = startContext?.(resourcesOf, row) ?? new PlainContext(layer ? resourcesOf(layer) : {}, row);
    this.#limit = limit;

    try {
      for (const { setUp, tearDown } of surroundings) {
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
    let returned = step && this.#trial ? this.#trial.call(this.#step!, context, tools) : closure(context, tools);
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
