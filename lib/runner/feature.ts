// How a feature takes part in a run. The command picks the features, and the runner knows none of them.

import type { JournalRecord } from '../journal/records.ts';
import type { RunRecord } from '../results/results.ts';
import type { ProcessTracker } from './process-tracker.ts';
import type { ResultSlot } from './recorder.ts';

/** Which tests are to run, and in what order. */
export interface TestChoice {
  readonly tests: readonly ResultSlot[];
  /** A worker runs its tests of a lower rank first. */
  readonly rankOf: (slot: ResultSlot) => number;
  /** The names of the layers that the first worker has set up already. */
  readonly readyLayers?: readonly string[];
}

/** The runner uses these in this order. */
export interface RunFeature<Data = unknown> {
  /** The URL of a module that each worker loads. It exports `start`, a `StartFeature` of host/feature.ts. */
  readonly workerModule?: string;
  /** JSON data for that module. */
  readonly workerOptions?: unknown;
  /** More environment variables for the workers. */
  readonly env?: Readonly<Record<string, string>>;
  /** Hears all that the workers do. */
  record?(record: JournalRecord, tracker: ProcessTracker): void;
  /** Takes what its worker module has sent. */
  receive?(data: Data): void;
  /** Narrows the tests that the user selected. Only one feature of a run may have it. */
  choose?(selected: readonly ResultSlot[]): TestChoice;
  /** Called when the workers have ended. Gives the run with what the feature adds to it. */
  finish?(run: RunRecord, facts: { readonly ranPlainTests: boolean }): RunRecord | Promise<RunRecord>;
  /** Called last, also if the run has thrown. */
  close?(): void;
}
