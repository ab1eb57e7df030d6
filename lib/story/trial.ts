// All that a test process knows of proving. The work is in prove/, which only `corejet prove` loads.

import type { Resources } from '../layer/definition.ts';
import type { Tools } from './definition.ts';
import type { Outcome, ThenProof } from './result.ts';
import type { Test } from './test.ts';

/** One more run of a scenario that has passed. */
export interface Trial {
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

export interface TrialHost {
  /** Runs the scenario with its hooks and time limit, and keeps nothing of it. */
  run(trial: Trial): Promise<Outcome>;
  /** Takes the verdicts as they stand, in place of the earlier ones. */
  report(proofs: readonly ThenProof[]): void;
  /** Reports an uncaught error that a run without tries may have had too. */
  failRun(error: unknown): void;
  isHalted(): boolean;
}

export type Prover = (test: Test, host: TrialHost) => Promise<void>;
