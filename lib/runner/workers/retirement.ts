import type { JournalRecord } from '../../journal/records.ts';

/** Finds in a worker's journal why it is not fit for another round of `--watch`. */
export class Retirement {
  /** Completes "because …". */
  why?: string;
  #hook?: Extract<JournalRecord, { type: 'hook' }>;
  /** The layer whose `testSetUp` has failed the running test, or skipped it. */
  #obstacle?: string;

  hear(record: JournalRecord): void {
    const why = this.#reasonIn(record);
    this.why ??= why;
  }

  #reasonIn(record: JournalRecord): string | undefined {
    switch (record.type) {
      case 'retire':
        return record.why;
      case 'leak':
        return `${record.leak.culprit.replace(/^The/, 'the')} left ${record.leak.things[0]}`;
      case 'uncaught':
        return `there was an uncaught error (${record.text.split('\n')[0]})`;
      case 'interrupted':
        return 'the last round was interrupted';
      case 'hook':
        this.#hook = record;
        return undefined;
      case 'hooked':
        return record.failed ? this.#hookFailed() : undefined;
      case 'end': {
        const layer = record.outcome.status === 'fail' ? this.#obstacle : undefined;
        this.#obstacle = undefined;
        return layer && `testSetUp of layer "${layer}" failed`;
      }
      default:
        return undefined;
    }
  }

  /** A set-up that fails has cleaned up after itself. Any other hook may have left its layer in any state. */
  #hookFailed(): string | undefined {
    const { hook, layer } = this.#hook!;
    if (hook === 'testSetUp') this.#obstacle = layer;
    return hook === 'tearDown' || hook === 'testTearDown' ? `${hook} of layer "${layer}" failed` : undefined;
  }
}
