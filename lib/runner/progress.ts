import { type Paint, print } from '../base/terminal.ts';
import { timeInWords, withoutControlCodes } from '../base/words.ts';
import type { JournalRecord, NodeResult } from '../journal/records.ts';
import { MOST_PENDING } from '../report/terminal/pending-text.ts';
import { outcomeLine } from '../report/terminal/summary.ts';
import { isFailure, titleOf } from '../results/results.ts';
import { type Outcome, suiteNameOf } from '../story/result.ts';
import type { ProcessTracker } from './process-tracker.ts';
import type { WorkerListener } from './workers/worker-process.ts';

const REFRESH = 80;

/** Shows a run as it goes: one live line on a terminal, and a plain line for each event elsewhere. */
export class Progress implements WorkerListener {
  /** How many tests are to run, once that is known. */
  total?: number;
  readonly #paint: Paint;
  readonly #verbose: boolean;
  readonly #isLive = Boolean(process.stdout.isTTY) && !process.env.CI && process.env.TERM !== 'dumb';
  readonly #timer = setInterval(() => this.#flush(true), REFRESH);
  /** The layer that each worker is bringing up or down. */
  readonly #hooks = new Map<number, { text: string; layer?: string; at: number }>();
  /** The tests that were shown as other than passed, by their suite and name. */
  readonly #notPassed = new Set<string>();
  #lines = '';
  #unfinishedOutput = '';
  #done = 0;
  #failed = 0;
  #pending = 0;

  constructor(paint: Paint, verbose: boolean) {
    this.#paint = paint;
    this.#verbose = verbose;
  }

  record(record: JournalRecord, { slots, worker }: ProcessTracker): void {
    if (record.type === 'end') {
      this.#done++;
      const { info } = slots[record.id]!;
      if (record.outcome.status !== 'pass') this.#notPassed.add(`${suiteNameOf(info)} › ${info.name}`);
      this.#show(titleOf(info), record.outcome);
    } else if (record.type === 'node') {
      this.#showVerdict(record.result);
    } else if (record.type === 'late') {
      this.#show(titleOf(slots[record.id]!.info), { status: 'fail', reason: 'failed after it had ended' });
    } else if (record.type === 'hook' && (record.hook === 'setUp' || record.hook === 'tearDown')) {
      const isUp = record.hook === 'setUp';
      const text = `${isUp ? 'setting up' : 'tearing down'} ${record.layer}`;
      this.#hooks.set(worker, { text, layer: isUp ? record.layer : undefined, at: record.at });
    } else if (record.type === 'hooked') {
      const { layer, at = 0 } = this.#hooks.get(worker) ?? {};
      this.#hooks.delete(worker);
      const text = () => `↑ ${layer} ${record.failed ? 'did not come' : 'is'} up (${timeInWords(record.at - at)})`;
      if (layer) this.#line(false, () => `${this.#paint('dim', withoutControlCodes(text()))}\n`);
    }
  }

  output(text: string): void {
    if (!this.#verbose) return;
    const end = text.lastIndexOf('\n') + 1;
    if (end > 0) this.#lines += this.#unfinishedOutput + text.slice(0, end);
    this.#unfinishedOutput = (end > 0 ? '' : this.#unfinishedOutput) + text.slice(end);
  }

  stop(): void {
    clearInterval(this.#timer);
    if (this.#unfinishedOutput) this.output('\n');
    this.#flush(false);
  }

  /** node:test knows of plain tests, and of the hooks, plans and subtests that overrule a pass of ours. */
  #showVerdict({ path, outcome }: NodeResult): void {
    const title = path.join(' › ');
    if (outcome.status !== 'pass' && !this.#notPassed.has(title)) this.#show(title, outcome);
  }

  /** Beyond the first few, pending tests are left to the summary. */
  #show(title: string, outcome: Outcome): void {
    const failed = isFailure(outcome);
    if (failed) this.#failed++;
    if (outcome.status === 'pending') this.#pending++;

    const isSummedUp = outcome.status === 'pending' && this.#pending > MOST_PENDING && !this.#verbose;
    if (!isSummedUp) this.#line(failed, () => outcomeLine(title, outcome, this.#paint));
  }

  #line(isUrgent: boolean, text: () => string): void {
    if (this.#unfinishedOutput) this.output('\n');
    if (isUrgent || this.#verbose || !this.#isLive) this.#lines += text();
  }

  #flush(withStatus: boolean): void {
    if (this.#isLive) print(`\r\x1b[K${this.#lines}${withStatus ? this.#status() : ''}`);
    else if (this.#lines) print(this.#lines);
    this.#lines = '';
  }

  #status(): string {
    const parts = [
      this.total === undefined ? 'loading stories' : `${this.#done}/${this.total} tests`,
      ...(this.#failed > 0 ? [`${this.#failed} failed`] : []),
      ...Array.from(this.#hooks.values(), ({ text }) => text),
    ];
    // A line that wraps cannot be wiped, and a character beyond Latin may take two columns.
    let room = (process.stdout.columns || 80) - 1;
    const fits = (character: string) => {
      room -= character > '\u10ff' ? 2 : 1;
      return room >= 0;
    };
    return [...withoutControlCodes(parts.join(' · ')).replace(/\s/g, ' ')].filter(fits).join('');
  }
}
