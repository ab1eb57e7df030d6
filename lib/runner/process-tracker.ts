import type { JournalListener } from '../journal/reader.ts';
import type { JournalRecord, NodeResult } from '../journal/records.ts';
import type { LayerNode } from '../layer/definition.ts';
import { clipped } from '../story/failure.ts';
import { failSlot, type Recorder, type ResultSlot, slotsOf, standsOn } from './recorder.ts';

type Of<Type> = Extract<JournalRecord, { type: Type }>;

const MOST_OUTPUT = 200_000;

/** A test that has passed may still fail, by work that it left running. */
const OUTPUT_OF_A_PASS = 2000;

const CUT_OFF = 'Tear-downs and work that tests left running were cut off; "corejet run" shows whether they fail.';

/** Keeps up with one process by its journal. */
export class ProcessTracker implements JournalListener {
  readonly slots: ResultSlot[];
  readonly files = new Set<string>();
  readonly nodeResults: NodeResult[] = [];
  readonly strayErrors: string[] = [];
  readonly uncaught: Of<'uncaught'>[] = [];
  readonly read: Of<'read'>[] = [];
  wasInterrupted = false;
  /** Whether it has run all that it was given, and torn its layers down. */
  isDone = false;
  process?: Of<'process'>;
  loading?: string;
  running?: { readonly slot: ResultSlot; readonly limit: number | null };
  hook?: Of<'hook'>;
  hasProblems = false;
  /** Whether `running` has its result already, and a feature is running it again. */
  isInExtraAttempt = false;
  readonly worker: number;
  readonly #recorder: Recorder;
  readonly #layers: LayerNode[] = [];
  /** What was printed since the last test ended, which takes in the set-up of the next one's layers. */
  #output = '';
  /** The problems found in loading, and how often. There are no more once a test or hook has started. */
  #ofLoading?: Map<string, number> = new Map();

  /** `slots` are given if another process declared the tests that this one runs. */
  constructor(recorder: Recorder, worker: number, slots: ResultSlot[] = []) {
    this.#recorder = recorder;
    this.worker = worker;
    this.slots = slots;
  }

  output(text: string): void {
    this.#output += text;
    if (this.#output.length > MOST_OUTPUT) this.#output = clipped(this.#output);
  }

  record(record: JournalRecord): void {
    const recorder = this.#recorder;
    switch (record.type) {
      case 'process':
        this.process = record;
        break;
      case 'loading':
        this.loading = record.file;
        break;
      case 'read':
        this.read.push(record);
        break;
      case 'declare':
        for (const slot of slotsOf(record.tests, record.layers, this.#layers)) this.slots.push(slot);
        for (const file of record.files) this.files.add(file);
        recorder.warnOfOnly(record.tests);
        recorder.definitions.add(record.definitions);
        this.#output = '';
        break;
      case 'start': {
        const slot = this.slots[record.id]!;
        slot.start ??= recorder.since(record.at);
        slot.worker = this.worker;
        this.#ofLoading = undefined;
        this.running = { slot, limit: record.limit };
        break;
      }
      case 'end': {
        const slot = this.slots[record.id]!;
        // An earlier attempt may have left work running that has failed since.
        const late = slot.outcome?.failures ?? [];
        const output = this.#takeOutput(record.outcome.failures ? undefined : OUTPUT_OF_A_PASS);
        Object.assign(slot, { outcome: record.outcome, end: recorder.since(record.at), output });
        for (const failure of late) failSlot(slot, failure);
        this.running = undefined;
        break;
      }
      case 'extra':
        this.running = { slot: this.slots[record.id]!, limit: record.limit };
        this.isInExtraAttempt = true;
        break;
      case 'extraEnded':
        this.#endExtraAttempts();
        break;
      case 'late':
        failSlot(this.slots[record.id]!, record.failure);
        break;
      case 'overdue': {
        // It explains a timeout that has been judged already, so the status stays.
        const slot = this.slots[record.id]!;
        slot.outcome &&= { ...slot.outcome, failures: [...(slot.outcome.failures ?? []), record.failure] };
        break;
      }
      case 'hook':
        this.hook = record;
        this.#ofLoading = undefined;
        break;
      case 'hooked':
        this.#hookEnded(record.at, record.failed);
        break;
      case 'problem':
        this.#problem(record.problem);
        break;
      case 'warning':
        recorder.warning(record.warning);
        break;
      case 'node':
        this.nodeResults.push(this.running || this.hook ? record.result : { ...record.result, output: this.#output });
        break;
      case 'stray':
        this.strayErrors.push(record.message);
        break;
      case 'uncaught':
        this.uncaught.push(record);
        break;
      case 'interrupted':
        this.wasInterrupted = true;
        break;
      case 'done':
        this.isDone = true;
        break;
    }
  }

  /**
   * Fails what the process was in the middle of when it ended, and says whether there was anything. `how` completes
   * "Its process …". A layer that ends its process in `setUp` fails all the `candidates` that stand on it.
   */
  ended(how: string, at: number, candidates: readonly ResultSlot[] = this.slots): boolean {
    if (this.isInExtraAttempt) {
      const reason = `When it was run again after it had passed, its process ${how}. ${CUT_OFF}`;
      this.#recorder.warning({ ...this.running!.slot.info, reason });
      this.#endExtraAttempts();
      return true;
    }

    const { running, hook } = this;
    const where = hook && `${hook.hook} of layer "${hook.layer}"`;
    const output = this.#takeOutput();
    const victims = running
      ? [running.slot]
      : candidates.filter(
          (slot) => hook?.hook === 'setUp' && !slot.outcome && !slot.info.pending && standsOn(slot, hook.layer),
        );
    for (const slot of victims) {
      failSlot(slot, { where, message: `Its process ${how}.` });
      Object.assign(slot, { output, end: running && this.#recorder.since(at) });
    }
    if (hook && victims.length === 0)
      this.#recorder.problem({ message: `In ${where}: Its process ${how}.`, stack: output });
    if (!hook && !running) this.#output = output;
    this.#hookEnded(at, true);
    this.running = undefined;
    return Boolean(running ?? hook);
  }

  /** What was printed that belongs to no test. */
  get looseOutput(): string {
    return clipped(this.#output).trim();
  }

  /** The uncaught errors that it has blamed on tests. */
  get chargedErrors(): string[] {
    return this.uncaught.filter(({ charged }) => charged).map(({ text }) => text);
  }

  #endExtraAttempts(): void {
    this.running = undefined;
    this.isInExtraAttempt = false;
  }

  #problem(problem: Of<'problem'>['problem']): void {
    this.hasProblems = true;
    if (!this.#ofLoading) {
      this.#recorder.problem(problem);
      return;
    }

    const nth = (this.#ofLoading.get(problem.message) ?? 0) + 1;
    this.#ofLoading.set(problem.message, nth);
    this.#recorder.problemOfLoading(problem, nth);
  }

  #takeOutput(most = Infinity): string {
    // Copied, because a slice would keep the whole of what was read alive.
    const output = this.#output && Buffer.from(clipped(this.#output.slice(-most))).toString();
    this.#output = '';
    return output;
  }

  #hookEnded(at: number, failed: boolean): void {
    if (!this.hook) return;
    const { layer, hook, at: began } = this.hook;
    const [start, end] = [this.#recorder.since(began), this.#recorder.since(at)];
    this.#recorder.hookRan(layer, hook, { worker: this.worker, start, end, failed: failed || undefined });
    this.hook = undefined;
  }
}
