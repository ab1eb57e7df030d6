import { paintFor } from '../../base/paint.ts';
import { print } from '../../base/print.ts';
import { harmless } from '../../base/words.ts';
import { clock } from '../../journal/journal.ts';
import type { JournalRecord } from '../../journal/records.ts';
import type { Problem } from '../../results/results.ts';
import { ProcessTracker } from '../process-tracker.ts';
import { Recorder } from '../recorder.ts';
import { lineOnEnded, linesOn } from './kept-lines.ts';
import { isDebugged } from './node-arguments.ts';
import type { WorkerOptions, WorkerProcess } from './worker-process.ts';

type Kept = Extract<JournalRecord, { type: 'kept' }>;

const sameness = ({ rules, node, env }: WorkerOptions) => JSON.stringify([rules, node, env]);

function whyNoneIsKept({ node, env, rules }: WorkerOptions): string | undefined {
  const flags = `${node.map(({ name }) => name).join(' ')} ${process.env.NODE_OPTIONS}`;
  if (isDebugged(node)) return 'the inspector is on';
  if (flags.includes('--test-update-snapshots')) return 'snapshots are being updated';
  if (env?.NODE_V8_COVERAGE) return 'coverage is counted';
  return rules.prove ? 'scenarios are being proved' : undefined;
}

function show(lines: readonly string[]): void {
  for (const line of lines) print(`${paintFor(process.stdout)('dim', harmless(line))}\n`);
}

/** Tears its layers down, and waits for its end. */
async function stop(worker: WorkerProcess, recorder: Recorder): Promise<void> {
  while (await worker.ready()) worker.send({ type: 'stop' });
  const { tracker, ending = '' } = worker;
  tracker.ended(ending, clock());
  for (const message of tracker.strayErrors) recorder.problem({ message });
}

/** The workers of `--watch`, which outlive a round. */
export class KeptWorkers {
  /** The names of the layers that each worker has up as the round starts, by its index. */
  readonly layersUp = new Map<number, readonly string[]>();
  readonly #workers = new Map<number, WorkerProcess>();
  readonly #changed = new Set<string>();
  #options?: WorkerOptions;
  #whyAfresh?: string;
  #startUp = 0;

  /** The next runTests() reloads these modules. Any change to where an import leads calls for `close()`. */
  forget(files: readonly string[]): void {
    for (const file of files) this.#changed.add(file);
  }

  /** Tears every layer down and ends the workers. `why` is shown in the next round. */
  async close(why?: string): Promise<Problem[]> {
    const recorder = new Recorder(clock(), process.cwd());
    await Promise.all([...this.#workers.keys()].map((index) => this.release(index, recorder)));
    this.#whyAfresh = why;
    return recorder.problems;
  }

  /** Starts a round: workers drop what is stale, and those that cannot are ended. Says whether workers may be kept. */
  async prepare(options: WorkerOptions, recorder: Recorder): Promise<boolean> {
    const isFirst = this.#options === undefined;
    const never = whyNoneIsKept(options);
    const isAltered = !isFirst && sameness(options) !== sameness(this.#options!);
    const why = this.#whyAfresh ?? never ?? (isAltered ? 'a setting changed' : undefined);
    const changed = [...this.#changed];
    this.#changed.clear();
    this.#options = options;
    this.#whyAfresh = undefined;

    const workers = [...this.#workers];
    const reports = await Promise.all(
      workers.map(async ([index, worker]) => {
        const report = why ? undefined : await this.#update(index, changed, recorder);
        if (report) return report;
        const reason = why ?? worker.whyRetired ?? `a worker ${worker.ending}`;
        await this.release(index, recorder);
        return reason;
      }),
    );

    if (!isFirst) show(linesOn(why ? [why] : reports));
    return !never;
  }

  /** Whether the round has no worker from an earlier one. */
  get isAfresh(): boolean {
    return this.layersUp.size === 0;
  }

  /** Gives up a worker that has found, in the middle of a round, that it cannot go on. */
  async replace(worker: WorkerProcess, recorder: Recorder): Promise<void> {
    await this.release(worker.tracker.worker, recorder);
    show([lineOnEnded(worker.whyRetired!, !this.isAfresh)]);
  }

  /** How long a new worker takes to get ready. `time` is what this one took, which says nothing if it was kept. */
  startUp(worker: WorkerProcess, time: number): number {
    if (!worker.isReused) this.#startUp = time;
    return this.#startUp;
  }

  /** The worker with this index, if it is waiting for a round. */
  waiting(index: number): WorkerProcess | undefined {
    const worker = this.#workers.get(index);
    return worker?.isWaiting ? worker : undefined;
  }

  add(worker: WorkerProcess): void {
    this.#workers.set(worker.tracker.worker, worker);
  }

  /** Ends a worker. What goes wrong as its layers come down goes to `recorder`. */
  async release(index: number, recorder: Recorder): Promise<void> {
    const worker = this.#workers.get(index);
    this.#workers.delete(index);
    this.layersUp.delete(index);
    if (!(await worker?.ready())) return;
    worker!.handOver({ ...this.#options!, listeners: [] }, new ProcessTracker(recorder, index));
    await stop(worker!, recorder);
  }

  /** Gives nothing if the worker cannot go on. */
  async #update(index: number, changed: readonly string[], recorder: Recorder): Promise<Kept | undefined> {
    const worker = this.#workers.get(index)!;
    const options = this.#options!;
    if (!(await worker.ready())) return undefined;

    let report: Kept | undefined;
    const record = (each: JournalRecord) => {
      if (each.type === 'kept') report = each;
    };
    const tracker = new ProcessTracker(recorder, index);
    worker.handOver({ ...options, listeners: [...options.listeners, { record }] }, tracker);
    if (worker.whyRetired) return undefined;

    worker.send({ type: 'forget', changed, files: options.files });
    if (!(await worker.ready())) tracker.ended(worker.ending!, clock());
    if (!worker.isWaiting || worker.whyRetired) return undefined;
    this.layersUp.set(index, report!.up);
    return report;
  }
}
