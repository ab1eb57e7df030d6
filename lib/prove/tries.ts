// Runs the tries of a scenario as extra attempts, and decides whom an uncaught error during them belongs to.

import assert from 'node:assert';
import { AsyncLocalStorage } from 'node:async_hooks';
import type { TestContext } from 'node:test';
import type { FeatureHost } from '../host/feature.ts';
import { interceptUncaught, isFailedAssertion } from '../host/uncaught.ts';
import { hasNodeFlag } from '../journal/node-flags.ts';
import type { Resources } from '../layer/definition.ts';
import type { ThenProof } from '../results/results.ts';
import type { Tools } from '../story/definition.ts';
import { failureOf } from '../story/failure.ts';
import type { Outcome } from '../story/result.ts';
import type { Test } from '../story/test.ts';
import type { Verdicts } from './runner-side.ts';

const { setImmediate } = globalThis;

/** One more run of a scenario that has passed. */
export interface Try {
  /** The index of the step after which it goes on to the tear-downs. */
  readonly lastStep: number;
  /** Whether it runs all of the scenario's steps. */
  readonly isWhole: boolean;
  /** Called in place of each step's closure. */
  call(index: number, context: Resources, tools: Tools): unknown;
  /** Told of an error that nothing caught. */
  stray(error: unknown): void;
  /** Offered an uncaught error that it may not have caused. Says whether it will answer for it. */
  adopt(error: unknown): boolean;
}

export interface TryHost {
  /** Runs the scenario with its hooks and time limit, and keeps nothing of it. */
  run(current: Try): Promise<Outcome>;
  /** Takes the verdicts as they stand, in place of the earlier ones. */
  report(proofs: readonly ThenProof[]): void;
  /** Reports an uncaught error that a run without tries may have had too. */
  failRun(error: unknown): void;
  isHalted(): boolean;
}

type Body = (context: TestContext) => unknown;

const ignore = () => {};

/** Stands in for `tools.test` in a try, which must not change what node:test reports. `end` undoes what was done. */
function contextForTry(real: TestContext): { context: TestContext; end(): Promise<void> } {
  const cleanups: Body[] = [];
  const own: Record<PropertyKey, unknown> = {
    skip: ignore,
    todo: ignore,
    plan: ignore,
    diagnostic: ignore,
    after: (cleanup: Body) => void cleanups.push(cleanup),
    test: async (...given: unknown[]) =>
      void (await given.find((it): it is Body => typeof it === 'function')?.(context)),
    // The real assertions count towards the test's plan.
    assert: {
      ...Reflect.get(real, 'assert'),
      ...assert,
      ...(hasNodeFlag('test-update-snapshots') && { snapshot: ignore, fileSnapshot: ignore }),
    },
  };

  const context: TestContext = new Proxy(real, {
    get(_, key) {
      const value = Object.hasOwn(own, key) ? own[key] : Reflect.get(real, key);
      return typeof value === 'function' ? value.bind(real) : value;
    },
  });

  const end = async () => {
    for (const cleanup of cleanups) await Promise.allSettled([(async () => cleanup(context))()]);
    real.mock.reset();
  };
  return { context, end };
}

interface Owner {
  readonly current: Try;
  /** A then started the work, and not a given, a when or a hook. */
  readonly isThen: boolean;
}

export class Tries {
  readonly #host: FeatureHost<Verdicts>;
  /** The try that started the code now running, however long ago. */
  readonly #owner = new AsyncLocalStorage<Owner>();
  #test?: Test;
  #running?: Try;

  constructor(host: FeatureHost<Verdicts>) {
    this.#host = host;
    interceptUncaught((error, isRepeat) => {
      const isOfTest = host.driver.owner !== undefined;
      const isOfTry = this.#owner.getStore() !== undefined;
      if (!this.#test && (isOfTest || !isOfTry)) return false;

      // A test's late error is journalled as ever. node:test would cancel the tries for it.
      if (isRepeat) return true;
      if (isOfTest) host.driver.stray(error);
      else this.#stray(error);
      return true;
    });
  }

  /** Lets `work` make tries of a scenario that has just passed. */
  async during(test: Test, context: TestContext, work: (runner: TryHost) => Promise<void>): Promise<void> {
    this.#test = test;
    try {
      await work({
        run: (current) => this.#run(test, context, current),
        report: (proofs) => this.#host.send({ id: test.id, proofs }),
        failRun: (error) => this.#failRun(error),
        isHalted: () => this.#host.driver.isHalted,
      });
    } finally {
      this.#test = undefined;
    }
  }

  #stray(error: unknown): void {
    const owner = this.#owner.getStore();
    if (owner && this.#isExplainedBy(owner, error)) owner.current.stray(error);
    else if (!this.#running?.adopt(error)) this.#failRun(error);
  }

  /** A timer that a try's when started may be working off a queue that a plain run filled, so that alone is no excuse. */
  #isExplainedBy({ current, isThen }: Owner, error: unknown): boolean {
    if (isThen) return true;
    return !current.isWhole && (current === this.#running || !isFailedAssertion(error));
  }

  #failRun(error: unknown): void {
    const { message, stack } = failureOf(error);
    const info = this.#test?.info;
    const when = info ? `while "${info.name}" of ${info.story} was being tried` : 'from work that a try left running';
    this.#host.problem({ message: `An uncaught error that belongs to no test came ${when}: ${message}`, stack });
  }

  async #run(test: Test, real: TestContext, current: Try): Promise<Outcome> {
    const { context, end } = contextForTry(real);
    const shortened = { ...test, steps: test.steps.slice(0, current.lastStep + 1) };
    const call: Try['call'] = (index, ...given) =>
      this.#owner.run({ current, isThen: test.steps[index]!.kind === 'then' }, () => current.call(index, ...given));

    this.#running = current;
    const outcome = await this.#owner.run({ current, isThen: false }, async () => {
      const ended = await this.#host.driver.extraAttempt(shortened, context, call);
      await end();
      return ended;
    });
    this.#running = undefined;

    // Lets orders and signals in, and errors of what the try left running come while they still count for nothing.
    await new Promise(setImmediate);
    return outcome;
  }
}
