import { InputError } from '../../base/input-error.ts';
import { print, warn } from '../../base/print.ts';
import { type Overrides, readSettings } from '../../settings/settings.ts';
import { reportProblems } from '../stories.ts';
import { type Change, Changes } from './changes.ts';
import { type Key, Keys } from './keys.ts';
import { type RoundFlags, Rounds } from './rounds.ts';

const WAITING = 'Waiting for changes. Keys: a all again, f failures only, r cold restart, q quit.';

const ON_KEPT = 'A set-up failed while other layers were kept. If it needs them as new, press r.';

/** Runs one round, which ends early when `signal` aborts, and gives its exit status. */
type Run = (rounds: Rounds, signal: AbortSignal) => Promise<number>;

class Watch {
  readonly #changes: Changes;
  readonly #rounds: Rounds;
  readonly #stop = new AbortController();
  readonly #keys = new Keys((key) => this.#press(key));
  readonly #pressed = new Set<Key>();
  readonly #changed: Change[] = [];
  #wake?: () => void;

  constructor(flags: Overrides & RoundFlags) {
    const settings = readSettings(flags);
    this.#changes = new Changes(settings);
    this.#changes.onTouch = () => this.#wake?.();
    this.#rounds = new Rounds(this.#changes, settings.root, flags);
  }

  /** A round that this cuts short has the exit status `status`. */
  stop(status: number): void {
    this.#keys.close();
    this.#stop.abort(status);
    this.#wake?.();
  }

  /** Gives the exit status of the last round, or 1 if a layer then fails to come down. */
  async run(run: Run): Promise<number> {
    const { signal } = this.#stop;
    let status = 1;
    await this.#changes.start();

    while (!signal.aborted) {
      await this.#changes.during(async () => {
        await this.#prepare();
        if (!signal.aborted) status = await run(this.#rounds, signal).catch(statusOfRefusal);
      });
      if (this.#rounds.hasFailedOnKept) print(`\n${ON_KEPT}\n`);
      if (!signal.aborted) print(`\n${WAITING}\n`);
      await this.#nextCause();
    }

    await this.#changes.close();
    return reportProblems({ problems: await this.#rounds.close() }) || status;
  }

  #press(key: Key): void {
    if (key === 'q') this.stop(1);
    else this.#pressed.add(key);
    this.#wake?.();
  }

  async #prepare(): Promise<void> {
    const changes = this.#changed.splice(0);
    const pressed = new Set(this.#pressed);
    this.#pressed.clear();

    if (pressed.has('r')) await this.#rounds.restart('r was pressed');
    else await this.#rounds.prepare(changes);
    if (pressed.has('a')) this.#rounds.owe('all');
    if (pressed.has('f')) this.#rounds.owe('failures');
  }

  /** Waits for a change or a key that calls for a round. */
  async #nextCause(): Promise<void> {
    while (!this.#stop.signal.aborted) {
      for (const change of await this.#changes.take()) this.#changed.push(change);
      if (!this.#rounds.hasFailures && this.#pressed.delete('f')) print('No test has failed.\n');
      if (this.#pressed.size > 0 || this.#changed.some(({ isOwn }) => !isOwn)) return;

      if (this.#changes.isTouched || this.#stop.signal.aborted) continue;
      await new Promise<void>((wake) => {
        this.#wake = wake;
      });
    }
  }
}

function statusOfRefusal(error: unknown): number {
  if (!(error instanceof InputError)) throw error;
  warn(error.message);
  return 2;
}

/** Runs now, and again after each change in the project, its imports or its requirements, until the user quits. */
export async function watch(run: Run, flags: Overrides & RoundFlags, signal: AbortSignal): Promise<number> {
  const watching = new Watch(flags);
  if (signal.aborted) watching.stop(signal.reason);
  signal.addEventListener('abort', () => watching.stop(signal.reason));

  const status = await watching.run(run);
  return signal.aborted ? signal.reason : status;
}
