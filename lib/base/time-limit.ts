import { processWide } from './process-wide.ts';
import { areTimersFaked, clearTimeout, setTimeout } from './real.ts';

// Taken now, because a test may replace the clock.
export const now: () => number = performance.now.bind(performance);

const LONGEST_TIMER = 2 ** 31 - 1;

export const underDebugger = (): boolean =>
  process.features.inspector && process.getBuiltinModule('node:inspector').url() !== undefined;

export const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';

const waiting = new Set<TimeLimit>();

/** Whether a time limit is waiting for something, and so will end that wait itself. */
export const isWaitTimed = (): boolean => waiting.size > 0;

/** Work that was still under way when its time ran out. */
interface TimedOutWork {
  readonly work: PromiseLike<unknown>;
  readonly since: number;
}

const timedOut = new WeakMap<object, TimedOutWork>();

/** The work that was given up, if `error` is that of a time limit. It may yet throw what it was waiting for. */
export const timedOutWorkOf = (error: unknown): TimedOutWork | undefined => timedOut.get(error as object);

/** One allowance of time, spent by the closures that are called under it. */
export class TimeLimit {
  readonly #milliseconds: number;
  readonly #deadline: number;
  #controller?: AbortController;
  #stopped?: { reason: unknown };
  #abandon?: (reason: unknown) => void;

  constructor(milliseconds: number) {
    this.#milliseconds = milliseconds;
    this.#deadline = now() + milliseconds;
    announceDeadline(this.#deadline, milliseconds);
  }

  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    if (this.#stopped) this.#controller.abort(this.#stopped.reason);
    return this.#controller.signal;
  }

  /** Aborts the signal, and stops waiting for the running closure after `grace` milliseconds. */
  stop(reason: unknown, grace = 0): void {
    if (this.#stopped) return;
    this.#stopped = { reason };
    if (grace > 0) setTimeout(() => this.#abandon?.(reason), grace).unref();
    else this.#abandon?.(reason);
    this.#controller?.abort(reason);
  }

  /** Throws if time has run out, which also catches synchronous code that no timer could interrupt. */
  check(): void {
    if (now() > this.#deadline) this.#expire();
    if (this.#stopped) throw this.#stopped.reason;
  }

  /** Waits for `work` no longer than the time that is left. */
  wait(work: PromiseLike<unknown>): Promise<unknown> {
    // A query builder runs again each time that its then() is called.
    const settled = Promise.resolve(work);
    const left = this.#deadline - now();
    const timer = left < LONGEST_TIMER ? setTimeout(() => this.#expire(settled), Math.max(left, 0)) : undefined;
    waiting.add(this);
    return new Promise((resolve, reject) => {
      const settling = (settle: (value: unknown) => void) => (value: unknown) => {
        clearTimeout(timer);
        waiting.delete(this);
        settle(value);
      };
      this.#abandon = settling(reject);
      settled.then(settling(resolve), this.#abandon);
      if (this.#stopped) this.#abandon(this.#stopped.reason);
    });
  }

  #expire(work?: PromiseLike<unknown>): void {
    if (this.#stopped || underDebugger()) return;
    const advice = areTimersFaked()
      ? 'The timers are fake: advance their clock, or allow more time with .timeout(ms).'
      : 'Allow more time with .timeout(ms).';
    const error = new Error(`Timed out after ${this.#milliseconds} ms. ${advice}`);
    error.name = 'TimeoutError';
    error.stack = `${error.name}: ${error.message}`;
    if (work) timedOut.set(error, { work, since: now() });
    this.stop(error);
  }
}

/** The time limit of the scenario or hook that has just started. */
export interface Deadline {
  /** When time is up, on the clock of `now()`. */
  readonly at: number;
  readonly milliseconds: number;
}

type Listener = (deadline: Deadline) => void;

const listeners = processWide('deadlines', new Set<Listener>());

export function announceDeadline(at: number, milliseconds: number): void {
  for (const listener of listeners) listener({ at, milliseconds });
}

/** Hears of each time limit as it starts, until the function that it returns is called. */
export function onDeadline(listener: Listener): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

const limit = processWide('longestWait', { milliseconds: Infinity });

/** How long a helper may wait for a condition, whatever it was asked. It is short where the wait is meant to fail. */
export const longestWait = (): number => limit.milliseconds;

export function limitWaits(milliseconds: number): void {
  limit.milliseconds = milliseconds;
}
