// How a feature takes part in a run. The command picks the features, and the runner knows none of them.

import type { RunRecord } from '../results/results.ts';

export interface RunFeature<Data = unknown> {
  /** The URL of a module that each worker loads. It exports `start`, a `StartFeature` of host/feature.ts. */
  readonly workerModule?: string;
  /** More environment variables for the workers. */
  readonly env?: Readonly<Record<string, string>>;
  /** Takes what its worker module has sent. */
  receive?(data: Data): void;
  /** Called when the workers have ended. Gives the run with what the feature adds to it. */
  finish?(run: RunRecord, facts: { readonly ranPlainTests: boolean }): RunRecord | Promise<RunRecord>;
  /** Called last, also if the run has thrown. */
  close?(): void;
}
