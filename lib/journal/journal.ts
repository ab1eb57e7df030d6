import { openSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { knownPasswords } from '../base/passwords.ts';
import { now } from '../base/time-limit.ts';
import { onRealDisk } from '../compat/real-disk.ts';
import { isChildOfTestRunner } from '../compat/test-process.ts';
import type { JournalRecord } from './records.ts';

/** Starts a record. A worker's own output goes into the same file, which keeps the two in order. */
export const MARK = '\x1ecorejet\x1e';

/** Set by the reporter for the processes that it reports on: its process id, a colon, and a folder. */
export const JOURNAL_VARIABLE = 'COREJET_JOURNAL';

const ORIGIN = performance.timeOrigin;

export const clock = (): number => Math.round((ORIGIN + now()) * 100) / 100;

function writeAll(descriptor: number, text: string): void {
  let written = writeSync(descriptor, text);
  if (written === Buffer.byteLength(text)) return;
  const bytes = Buffer.from(text);
  while (written < bytes.length) written += writeSync(descriptor, bytes, written);
}

/**
 * Tells the reporter or `corejet run` what this process does. Each record is on disk before the next thing happens,
 * so a process that is killed leaves the name of the test that it was in.
 */
export class Journal {
  #descriptor?: number;
  #backlog?: JournalRecord[];
  #passwordsTold = 0;
  #joinsEnds = false;
  #unwritten = '';

  /** Without a descriptor, records wait until `connect()`. */
  constructor(descriptor?: number) {
    this.#descriptor = descriptor;
    if (descriptor === undefined) this.#backlog = [];
  }

  /** Whether anybody reads it. */
  get isConnected(): boolean {
    return this.#descriptor !== undefined;
  }

  /** Looks for a reporter. One in this very process is known only once tests start. */
  connect(): void {
    const backlog = this.#backlog;
    if (!backlog) return;
    this.#backlog = undefined;
    const [, pid, directory] = /^(\d+):(.+)$/s.exec(process.env[JOURNAL_VARIABLE] ?? '') ?? [];
    // A test may itself start test processes, which are not part of this run.
    const ours = Number(pid) === process.pid || (Number(pid) === process.ppid && isChildOfTestRunner());
    if (!directory || !ours) return;
    this.#descriptor = onRealDisk(() => openSync(join(directory, `${Math.floor(clock())}-${process.pid}`), 'a'));
    for (const record of backlog) this.write(record);
  }

  #tellPasswords(): void {
    const passwords = knownPasswords();
    if (passwords.size === this.#passwordsTold) return;
    this.#passwordsTold = passwords.size;
    this.write({ type: 'passwords', passwords: [...passwords] });
  }

  write(record: JournalRecord): void {
    this.#tellPasswords();
    if (this.#descriptor === undefined) {
      this.#backlog?.push(record);
      return;
    }

    this.#unwritten += `${MARK}${JSON.stringify(record)}\n`;
    if (!this.#joinsEnds || record.type !== 'end') this.#flush();
  }

  /** During synchronous `work`, the end of a test is written with the next record, which halves the writes. */
  joiningEnds(work: () => void): void {
    this.#joinsEnds = true;
    try {
      work();
    } finally {
      this.#joinsEnds = false;
      this.#flush();
    }
  }

  #flush(): void {
    const text = this.#unwritten;
    this.#unwritten = '';
    if (text) onRealDisk(() => writeAll(this.#descriptor!, text));
  }
}
