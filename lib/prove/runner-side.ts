import { portable } from '../base/paths.ts';
import { builtUrl } from '../loader/built.ts';
import type { TestResult, ThenProof } from '../results/results.ts';
import type { RunFeature } from '../runner/feature.ts';

/** The verdicts on a test's thens as they stand. A later message for that test replaces them. */
export interface Verdicts {
  /** The test's index in the run. */
  readonly id: number;
  readonly proofs: readonly ThenProof[];
}

/** Has each scenario that passes tried again, and adds the verdicts to its result. Paths count from `root`. */
export function proving(root: string): RunFeature<Verdicts> {
  const latest = new Map<number, readonly ThenProof[]>();

  // Work that a test left running may have failed it since it was tried.
  const withProofs = (test: TestResult, id: number): TestResult => {
    const proofs = test.status === 'pass' ? latest.get(id) : undefined;
    return proofs ? { ...test, proofs: proofs.map((it) => ({ ...it, file: portable(it.file, root) })) } : test;
  };

  return {
    workerModule: builtUrl('prove-worker.js'),
    receive: ({ id, proofs }) => void latest.set(id, proofs),
    finish: (run) => ({ ...run, tests: run.tests.map(withProofs), proving: true }),
  };
}
