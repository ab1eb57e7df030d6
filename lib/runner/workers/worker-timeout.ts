import { type ChildProcess, spawn } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { portable } from '../../base/paths.ts';
import { OWN_GROUP } from '../../base/process-group.ts';
import { now } from '../../base/time-limit.ts';
import { HEARTBEAT, type Rules } from '../../journal/messages.ts';
import type { JournalRecord } from '../../journal/records.ts';
import type { ProcessTracker } from '../process-tracker.ts';

/** How far past its limit a worker may get. */
const SLACK = 3 * HEARTBEAT;

/** After an interruption: how long one hook or clean-up may take, and how long anything else. */
const TO_TEAR_DOWN = 30_000;
const TO_END = 3000;

const pathOf = (file: string) => (file.startsWith('file:') ? fileURLToPath(file) : file);

/** Decides when a worker has been waited for long enough. */
export class WorkerTimeout {
  readonly #rules: Rules;
  readonly #tracker: ProcessTracker;
  readonly #onOverdue: (limit: number) => void;
  #isOverdue = false;
  #heardAt = now();
  #progressAt = now();
  /** When it was interrupted, or since then has begun or ended a scenario or a layer's hook. */
  #windingDownAt?: number;
  #isDebugged: boolean;
  /** The plain test or hook that started last, unless something of ours has since. */
  #plain?: { what: string; file: string; timeout: number };

  /** `onOverdue` asks the worker to fail a plain test itself, which lets those after it run. */
  constructor(rules: Rules, tracker: ProcessTracker, onOverdue: (limit: number) => void, isDebugged = false) {
    this.#isDebugged = isDebugged;
    this.#onOverdue = onOverdue;
    this.#rules = rules;
    this.#tracker = tracker;
  }

  hear(record: JournalRecord): void {
    const { type } = record;
    this.#heardAt = now();

    // A heartbeat is no progress, unless a time limit in the worker is sure to end the wait.
    if (type === 'beat') {
      this.#isDebugged = record.debugged;
      if (record.timed && !this.#tracker.loading) this.renew();
      return;
    }

    const isOurs = ['start', 'end', 'extra', 'extraEnded', 'hook', 'hooked', 'done'].includes(type);
    if (isOurs || ['loading', 'declare', 'plain', 'node', 'measured'].includes(type)) this.renew();
    if (isOurs && this.#windingDownAt) this.#windingDownAt = now();
    if (isOurs) this.#plain = undefined;
    if (type === 'plain') this.#plain = { ...record, timeout: record.timeout ?? Infinity };
  }

  /** Starts the wait afresh. */
  renew(): void {
    this.#progressAt = now();
    this.#isOverdue = false;
  }

  interrupt(): void {
    this.#windingDownAt ??= now();
  }

  /** Why the worker must be stopped now, if it must, in words that complete "Its process …". */
  reasonToStop(): string | undefined {
    if (!this.#isDebugged) return this.#lateToEnd() ?? this.#stalled();
    this.renew();
    return undefined;
  }

  #lateToEnd(): string | undefined {
    if (this.#windingDownAt === undefined) return undefined;
    const { hook, running, isDone } = this.#tracker;
    if (!hook && now() - this.#heardAt > SLACK) return 'was stopped: synchronous code kept it from ending';

    const limit = hook || running || isDone ? TO_TEAR_DOWN : TO_END;
    if (now() - this.#windingDownAt < limit) return undefined;
    return `was stopped: it had not ended ${limit} ms after the interruption`;
  }

  #stalled(): string | undefined {
    const { hook, running, loading } = this.#tracker;
    const own = hook ?? running;
    const plain = own ? undefined : this.#plain;
    const { timeout, layerTimeout } = this.#rules;
    const usual = plain ? Math.max(plain.timeout, timeout, layerTimeout) : layerTimeout;
    const limit = own ? (own.limit ?? Infinity) : usual;
    const excess = now() - this.#progressAt - limit;
    if (excess <= 0) return undefined;

    if (loading) return `was stopped after ${limit} ms`;

    if (plain && !this.#isOverdue) this.#onOverdue(limit);
    this.#isOverdue = true;
    if (excess <= SLACK) return undefined;

    if (plain) {
      const place = portable(pathOf(plain.file));
      return `was stopped: ${plain.what} in ${place} did not end in ${limit} ms (its timeout option allows more)`;
    }
    return now() - this.#heardAt > SLACK
      ? `was stopped: synchronous code ran past the time limit of ${limit} ms`
      : `was stopped: it made no progress for ${limit} ms (is a fake of a timer or of a part of Node still in place?)`;
  }
}

/**
 * Its input closes when this process dies, however that happens. The worker then has two seconds, or thirty if it
 * shows by SIGUSR1 that it has noticed and is tearing down. A shell starts far sooner than Node or a thread would.
 */
const SCRIPT = `
left=2
trap 'left=30' USR1
read -r line
while [ "$left" -gt 0 ] && kill -0 "$1"; do sleep 1; left=$((left - 1)); done
kill -s KILL -- "-$1"
`;

/** Starts what ends a worker's process group if this process cannot. Windows ends children with their parent itself. */
export function startWatchdog(pid: number | undefined): ChildProcess | undefined {
  if (pid === undefined || !OWN_GROUP.detached) return undefined;
  const words = ['-c', SCRIPT, 'corejet-watchdog', String(pid)];
  // A system without a shell still runs tests.
  return spawn('/bin/sh', words, { ...OWN_GROUP, stdio: ['pipe', 'ignore', 'ignore'] }).on('error', () => {});
}
