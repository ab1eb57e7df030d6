import { builtUrl } from '../loader/built.ts';
import type { Leak, Problem } from '../results/results.ts';
import type { RunFeature } from '../runner/feature.ts';

const FAILED_BY_LEAKS: Problem = { id: 'fail-on-leak', message: 'There are leaks, and --fail-on-leak is set.' };

/** Lists what tests and layers leave changed or open. Each worker may find the same leak of a layer. */
export function leakDetection({ failOnLeak = false }): RunFeature<Leak> {
  const found = new Map<string, Set<string>>();
  return {
    workerModule: builtUrl('leaks-worker.js'),
    receive({ culprit, things }) {
      found.set(culprit, new Set([...(found.get(culprit) ?? []), ...things]));
    },
    finish(run) {
      const leaks = Array.from(found, ([culprit, things]) => ({ culprit, things: [...things] }));
      return { ...run, leaks, errors: failOnLeak && leaks.length > 0 ? [...run.errors, FAILED_BY_LEAKS] : run.errors };
    },
  };
}
