import type { Problem } from '../../results/results.ts';

/** The workers of `--watch`, which outlive a round. */
export class KeptWorkers {
  /** These modules have changed. The next runTests() reloads them. */
  forget(_files: readonly string[]): void {}

  /** Tears every layer down and ends the workers. `why` is shown in the next round. */
  async close(_why?: string): Promise<Problem[]> {
    return [];
  }
}
