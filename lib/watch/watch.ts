import { InputError } from '../base/input-error.ts';
import { print, warn } from '../base/terminal.ts';
import { type Overrides, readSettings } from '../settings/settings.ts';
import { type Change, Changes } from './file-watcher.ts';
import { type Key, Keys } from './keys.ts';
import { Rounds } from './rounds.ts';

const WAITING = 'Waiting for changes. Keys: a all again, f failures only, r cold restart, q quit.';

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

  constructor(flags: Overrides) {
    const settings = readSettings(flags);
    this.#changes = new Changes(settings);
    this.#changes.onTouch = () => this.#wake?.();
    this.#rounds = new Rounds(this.#changes, settings.root);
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
        this.#changed.length = 0;
        this.#pressed.clear();
        if (!signal.aborted) status = await run(this.#rounds, signal).catch(statusOfRefusal);
      });
      if (!signal.aborted) print(`\n${WAITING}\n`);
      await this.#nextCause();
    }

    await this.#changes.close();
    return status;
  }

  #press(key: Key): void {
    if (key === 'q') this.stop(1);
    else this.#pressed.add(key);
    this.#wake?.();
  }

  /** Waits for a change or a key that calls for a round. */
  async #nextCause(): Promise<void> {
    while (!this.#stop.signal.aborted) {
      for (const change of await this.#changes.take()) this.#changed.push(change);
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
export async function watch(run: Run, flags: Overrides, signal: AbortSignal): Promise<number> {
  const watching = new Watch(flags);
  if (signal.aborted) watching.stop(signal.reason);
  signal.addEventListener('abort', () => watching.stop(signal.reason));

  const status = await watching.run(run);
  return signal.aborted ? signal.reason : status;
}
