import { AsyncLocalStorage } from 'node:async_hooks';
import type { TestContext } from 'node:test';
import { muteWarnings } from '../base/warnings.ts';
import type { Journal } from '../journal/journal.ts';
import type { Executor } from '../layer/executor.ts';
import type { Problem } from '../results/results.ts';
import { Attempt, type AttemptOptions } from '../story/attempt.ts';
import { failureOf } from '../story/failure.ts';
import type { Outcome } from '../story/result.ts';
import type { Test } from '../story/test.ts';
import type { Prover, Trial } from '../story/trial.ts';
import { contextForTry } from './try-context.ts';
import { isFailedAssertion } from './uncaught.ts';

const { setImmediate } = globalThis;

interface TriesOptions extends AttemptOptions {
  readonly journal: Journal;
  readonly executor: Executor;
  readonly problem: (problem: Problem) => void;
  readonly attempting?: (test: Test) => void;
  readonly isHalted: () => boolean;
}

interface Owner {
  readonly trial: Trial;
  /** A then started the work, and not a given, a when or a hook. */
  readonly isThen: boolean;
}

/** Runs the tries that a prover asks for, and keeps them out of the run's results. */
export class Tries {
  readonly #prover: Prover;
  readonly #options: TriesOptions;
  /** The try that started the code now running, however long ago. */
  readonly #owner = new AsyncLocalStorage<Owner>();
  #test?: Test;
  #running?: { readonly attempt: Attempt; readonly trial: Trial };

  constructor(prover: Prover, options: TriesOptions) {
    this.#prover = prover;
    this.#options = options;
  }

  get isUnderWay(): boolean {
    return this.#test !== undefined;
  }

  get ownsThisWork(): boolean {
    return this.#owner.getStore() !== undefined;
  }

  async prove(test: Test, context: TestContext): Promise<void> {
    const { journal, isHalted } = this.#options;
    this.#test = test;
    muteWarnings(true);
    try {
      await this.#prover(test, {
        run: (trial) => this.#run(test, context, trial),
        report: (proofs) => journal.write({ type: 'proofs', id: test.id, proofs }),
        failRun: (error) => this.#failRun(error),
        isHalted,
      });
    } finally {
      muteWarnings(false);
      this.#test = undefined;
      journal.write({ type: 'tried' });
    }
  }

  /** Gives a layer's hook its own time limit, until the function that it returns is called. */
  hook(limit: number): () => void {
    this.#allow(limit);
    return () => this.#allow();
  }

  stray(error: unknown): void {
    const owner = this.#owner.getStore();
    if (owner && this.#isExplainedBy(owner, error)) owner.trial.stray(error);
    else if (!this.#running?.trial.adopt(error)) this.#failRun(error);
  }

  interrupt(): void {
    this.#running?.attempt.interrupt('interrupted');
  }

  /** A timer that a try's when started may be working off a queue that a plain run filled, so that alone is no excuse. */
  #isExplainedBy({ trial, isThen }: Owner, error: unknown): boolean {
    if (isThen) return true;
    return !trial.isWhole && (trial === this.#running?.trial || !isFailedAssertion(error));
  }

  #failRun(error: unknown): void {
    const { message, stack } = failureOf(error);
    const info = this.#test?.info;
    const when = info ? `while "${info.name}" of ${info.story} was being tried` : 'from work that a try left running';
    this.#options.problem({
      message: `An uncaught error that belongs to no test came ${when}: ${message}`,
      stack,
    });
  }

  #allow(limit = this.#test!.timeout ?? this.#options.timeout): void {
    this.#options.journal.write({ type: 'try', id: this.#test!.id, limit });
  }

  async #run(test: Test, real: TestContext, trial: Trial): Promise<Outcome> {
    const { timeout, worker, executor, attempting } = this.#options;
    const { context, end } = contextForTry(real);
    const shortened = { ...test, steps: test.steps.slice(0, trial.lastStep + 1) };
    const call: Trial['call'] = (index, ...given) =>
      this.#owner.run({ trial, isThen: test.steps[index]!.kind === 'then' }, () => trial.call(index, ...given));
    const attempt = new Attempt(shortened, () => context, { timeout, worker, trial: { ...trial, call } });

    this.#allow();
    attempting?.(test);
    this.#running = { attempt, trial };
    await this.#owner.run({ trial, isThen: false }, async () => {
      await attempt.run(executor);
      await end();
    });
    this.#running = undefined;

    // Lets orders and signals in, and what the try left undone be heard while it still counts for nothing.
    await new Promise(setImmediate);
    return attempt.outcome;
  }
}
