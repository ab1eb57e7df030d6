import { setTimeout as sleep } from 'node:timers/promises';
import { now } from '../../base/time-limit.ts';
import { clock } from '../../journal/journal.ts';
import type { JournalRecord, NodeResult } from '../../journal/records.ts';
import { isFailure } from '../../results/results.ts';
import { ProcessTracker } from '../process-tracker.ts';
import { failSlot, type Recorder, type ResultSlot } from '../recorder.ts';
import { applyNodeVerdicts, type RunEnd } from '../settle.ts';
import { Lanes } from './lanes.ts';
import { type LoadedTests, stopWorkers } from './load-tests.ts';
import type { Schedule } from './schedule.ts';
import { WorkerProcess } from './worker-process.ts';

/** How often an idle worker's place looks for tests to take over, in milliseconds. */
const LOOK_AGAIN = 100;

/** Runs lanes of tests on workers, and replaces a worker that dies. */
class Dispatcher {
  /** The results of the plain node:test tests in story files. */
  readonly plain: NodeResult[] = [];
  readonly #loaded: LoadedTests;
  readonly #lanes: Lanes;
  readonly #recorder: Recorder;
  readonly #ids: Map<ResultSlot, number>;
  readonly #workers = new Map<number, WorkerProcess>();
  readonly #finished = new AbortController();
  #isHalted = false;

  constructor(loaded: LoadedTests, lanes: Lanes, recorder: Recorder) {
    this.#loaded = loaded;
    this.#lanes = lanes;
    this.#recorder = recorder;
    this.#ids = new Map(loaded.slots.map((slot, id) => [slot, id]));
  }

  async run(count: number): Promise<void> {
    stopWorkers(this.#loaded.started.slice(count));
    await Promise.all(Array.from({ length: count }, (_, index) => this.#runLane(index)));
  }

  get isHalted(): boolean {
    return this.#isHalted;
  }

  /** Starts no more tests. With `interrupt`, those that are running end too. */
  halt(interrupt: boolean): void {
    this.#isHalted = true;
    this.#lanes.clear();
    for (const worker of this.#workers.values()) worker.send({ type: 'halt', interrupt });
  }

  /** Keeps one lane going for as long as any has work. */
  async #runLane(index: number): Promise<void> {
    const { started, workerOptions, slots } = this.#loaded;
    const { signal } = this.#finished;
    if (started[index]) await this.#feed(started[index]);
    while (!signal.aborted) {
      const began = now();
      if (this.#lanes.waiting(index).length > 0 || this.#lanes.relieve(index)) {
        await this.#feed(new WorkerProcess(workerOptions, new ProcessTracker(this.#recorder, index, slots)));
      } else if (this.#workers.size === 0) this.#finished.abort();
      else await sleep(LOOK_AGAIN + 20 * (now() - began), undefined, { signal }).catch(() => {});
    }
  }

  async #feed(worker: WorkerProcess): Promise<void> {
    const index = worker.tracker.worker;
    const given: ResultSlot[][] = [];
    this.#workers.set(index, worker);

    while (await worker.ready()) {
      if (this.#lanes.waiting(index).length === 0) this.#lanes.relieve(index);
      const portion = this.#lanes.take(index);
      const refs = portion.map((slot) => [this.#ids.get(slot)!, slot.info.name] as const);
      given.push(portion);
      worker.send(portion.length > 0 ? { type: 'run', refs } : { type: 'stop' });
    }

    this.#account(worker, given.flat());
    this.#workers.delete(index);
  }

  /** Makes sure that whatever went wrong in a worker fails a test or the run. */
  #account(worker: WorkerProcess, given: readonly ResultSlot[]): void {
    const { tracker, status, ending = '' } = worker;
    const isFirst = worker === this.#loaded.started[0];
    const wasBusy = tracker.ended(ending, clock(), this.#lanes.takeBack(tracker.worker));
    const [next] = this.#lanes.takeBack(tracker.worker);
    const others = applyNodeVerdicts(given, tracker.nodeResults);
    for (const result of others) if (isFirst || isFailure(result.outcome)) this.plain.push(result);
    this.#recorder.strayErrors(tracker.strayErrors, tracker.chargedErrors, given);
    const hasFailures =
      [...given, ...others].some(({ outcome }) => outcome && isFailure(outcome)) || tracker.strayErrors.length > 0;
    const stack = tracker.looseOutput || undefined;
    if (!isFirst && next && !given.some((slot) => slot.outcome)) {
      // Without this, a worker that cannot get to its first test would be started again for ever.
      failSlot(next, { message: `Its process ${ending} before it could start.`, stack });
      this.#lanes.takeBack(tracker.worker);
    } else if (!wasBusy && (!tracker.isDone || (status !== 0 && !hasFailures))) {
      this.#recorder.problem({ message: `A worker ${ending}, outside any scenario.`, stack });
    }
    if (wasBusy && this.#loaded.workerOptions.rules.failFast && !this.#isHalted) this.halt(false);
  }
}

const failsTheRun = (record: JournalRecord) =>
  record.type === 'late' || (record.type === 'end' && isFailure(record.outcome));

/** Runs a schedule to its end, or until it is halted. `signal` aborts when the user interrupts the run. */
export async function execute(
  loaded: LoadedTests,
  { lanes, workers, costs }: Schedule,
  recorder: Recorder,
  signal: AbortSignal,
): Promise<Pick<RunEnd, 'plain' | 'stoppedBy'>> {
  const dispatcher = new Dispatcher(loaded, new Lanes(lanes, workers, costs, recorder), recorder);
  const { rules, listeners } = loaded.workerOptions;
  if (rules.failFast) listeners.push({ record: (record) => failsTheRun(record) && dispatcher.halt(false) });

  const interrupt = () => dispatcher.halt(true);
  signal.addEventListener('abort', interrupt);
  if (signal.aborted) interrupt();
  await dispatcher.run(workers);
  signal.removeEventListener('abort', interrupt);

  const { plain, isHalted } = dispatcher;
  if (signal.aborted) return { plain, stoppedBy: 'signal' };
  return { plain, stoppedBy: isHalted ? 'fail-fast' : undefined };
}
