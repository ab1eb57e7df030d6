// How a feature takes part in a worker. Its runner side (runner/feature.ts) names a module that exports `start`.

import type { TestContext } from 'node:test';
import type { HookName, LayerDefinition } from '../layer/definition.ts';
import type { HookProblem } from '../layer/executor.ts';
import type { Problem } from '../results/results.ts';
import type { CallStep } from '../story/attempt.ts';
import type { Outcome } from '../story/result.ts';
import type { Test } from '../story/test.ts';

/** What a feature may ask of the code that runs the tests. */
export interface Driver {
  /** The test that started the code now running, however long ago. */
  readonly owner: Test | undefined;
  /** Whether no more tests are to start. */
  readonly isHalted: boolean;
  hasFailed(test: Test): boolean;
  /** Blames an uncaught error on the test that caused it, or else on the one that it disturbs. */
  stray(error: unknown): void;
  /** For `beforeStories`: see `Executor.setUpAhead`. */
  setUpAhead(top: LayerDefinition, suspend: () => () => void): Promise<HookProblem | undefined>;
  /** For `afterPass`: runs the test once more, with its hooks and time limit. It changes no result. */
  extraAttempt(test: Test, context: TestContext, callStep: CallStep): Promise<Outcome>;
}

/** What a worker offers to a feature. */
export interface FeatureHost<Data> {
  readonly driver: Driver;
  /** The `workerOptions` of its runner side. */
  readonly options: unknown;
  /** Passes JSON data to the feature's runner side. It arrives even if the process is killed straight afterwards. */
  send(data: Data): void;
  /** Fails the run, and no test. */
  problem(problem: Problem): void;
  /** The story file that is being imported. */
  importing(): string | undefined;
}

/** What a worker calls on a feature, in this order. */
export interface WorkerFeature {
  /** Called after the user's preloads, and before any story file is imported. */
  beforeStories?(): Promise<void>;
  /** Called when the story files have loaded. */
  afterStories?(): void;
  /** Called first in the body of the node:test test, or of the hook, that stands for `test`. */
  enterNodeTest?(test: Test): void;
  /** Called before each test, and before and after the last tear-downs. It gives a promise only if it has to wait. */
  betweenTests?(isLast: boolean): Promise<void> | undefined;
  /** Called as a layer's hook starts. The function that it returns is called when the hook has ended. */
  aroundHook?(layer: LayerDefinition, hook: HookName): ((failed: boolean) => void) | undefined;
  /** Called before each attempt at a test, also an extra one. */
  beforeAttempt?(test: Test): void;
  /** Called when a test has passed, with its layers still up. It may call `driver.extraAttempt()`. */
  afterPass?(test: Test, context: TestContext): Promise<void>;
  /** Called before any feature's `afterPass`. The function that it returns is called after the last. */
  aroundExtraAttempts?(): () => void;
  /** Called when the worker gives up waiting for what is still running, and ends the process. */
  beforeForcedExit?(): void;
}

/** Called before the story files and the user's preloads are imported. */
export type StartFeature<Data> = (host: FeatureHost<Data>) => WorkerFeature | Promise<WorkerFeature>;
