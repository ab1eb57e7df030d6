import { InputError } from '../../base/input-error.ts';
import { portable } from '../../base/paths.ts';
import { now } from '../../base/time-limit.ts';
import { argumentOf } from '../../settings/node-options.ts';
import { ProcessTracker } from '../process-tracker.ts';
import type { Recorder, ResultSlot } from '../recorder.ts';
import { isDebugged } from './launch-options.ts';
import { type WorkerOptions, WorkerProcess } from './worker-process.ts';

/** The tests that the story files define. */
export interface LoadedTests {
  readonly slots: ResultSlot[];
  /** The workers that were started, which have run nothing yet. The first has found the tests. */
  readonly started: readonly WorkerProcess[];
  /** Without the files that end the process which loads them. */
  readonly workerOptions: WorkerOptions;
  /** How long a worker takes to get ready. */
  readonly startUp: number;
  /** Whether the first worker runs the plain node:test tests. */
  readonly plain?: boolean;
}

export interface LoadOptions {
  /** Whether the first worker is to run the plain node:test tests. */
  readonly plain?: boolean;
  /** How many workers to start at once. */
  readonly workers?: number;
  readonly signal?: AbortSignal;
  /** An early worker that is ready, and was started with the same options. It becomes the first. */
  readonly early?: WorkerProcess;
}

export function stopWorkers(workers: readonly WorkerProcess[]): void {
  for (const worker of workers) worker.dismiss('was no longer needed');
}

export async function loadTests(
  workerOptions: WorkerOptions,
  recorder: Recorder,
  options: LoadOptions = {},
): Promise<LoadedTests> {
  const { plain = false, signal, early } = options;
  const workers = isDebugged(workerOptions.node) ? 1 : (options.workers ?? 1);
  const began = now();
  const tracker = new ProcessTracker(recorder, 0);
  early?.join(workerOptions, tracker);
  const first = early ?? new WorkerProcess(workerOptions, tracker, { declare: true, plain });
  const { slots } = tracker;
  const others = Array.from(
    { length: workers - 1 },
    (_, at) => new WorkerProcess(workerOptions, new ProcessTracker(recorder, at + 1, slots)),
  );
  const stop = () => first.dismiss('was interrupted');
  signal?.addEventListener('abort', stop);
  if (signal?.aborted) stop();
  const isReady = await first.ready();
  signal?.removeEventListener('abort', stop);
  if (isReady) {
    const startUp = now() - began;
    return { slots, started: [first, ...others], workerOptions, plain, startUp };
  }
  stopWorkers(others);
  if (first.refusal) throw first.refusal;

  const { loading, looseOutput } = first.tracker;
  if (!first.hasBegunLoading && workerOptions.node.length > 0 && !signal?.aborted) {
    const given = workerOptions.node.map(argumentOf).join(' ');
    throw new InputError(
      `A worker cannot start on Node ${process.versions.node} with ${given}. It ${first.ending}. ` +
        `Check the setting "node" and --node-option.\n${looseOutput}`,
    );
  }

  const how = first.status === 0 ? 'ended (by process.exit(), or by an await that nothing can settle)' : first.ending;
  const message = `A worker ${how} while loading ${loading ? portable(loading) : 'the story files'}.`;
  recorder.problemOfLoading({ message, stack: looseOutput || undefined });
  const files = workerOptions.files.filter((file) => file !== loading);
  const isHopeless = signal?.aborted || files.length === workerOptions.files.length;
  return isHopeless
    ? { slots: [], started: [], workerOptions, startUp: 0 }
    : loadTests({ ...workerOptions, files }, recorder, { ...options, early: undefined });
}
