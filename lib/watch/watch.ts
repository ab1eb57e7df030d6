// --watch: decides when a round starts, and when one is cut short.
import { dirname, extname, join } from 'node:path';
import { InputError } from '../base/input-error.ts';
import { portable } from '../base/paths.ts';
import { print, warn } from '../base/terminal.ts';
import type { Results } from '../results/results.ts';
import { isStoryFile, type Overrides, readSettings } from '../settings/settings.ts';
import { type Change, FileWatcher } from './file-watcher.ts';
import { type Key, Keys } from './keys.ts';
import { Round, WatchState } from './rounds.ts';

const WAITING = 'Waiting for changes. Keys: a all again, f failures only, r cold restart, q quit.';

/** A file that changes during this many rounds in a row is taken to be written by tests. People save code more often. */
const ROUNDS_IN_A_ROW = { ofCode: 8, ofOtherFiles: 3 };

/** Runs one round, which ends early when `signal` aborts. */
type Run = (round: Round, signal: AbortSignal) => Promise<{ status: number; results: Results }>;

/** Tells the files that tests write, so that a round does not cause the next one for ever. */
class TestOutput {
  readonly #streaks = new Map<string, number>();
  readonly #counted = new Set<string>();
  readonly #seen = new Set<string>();

  /** After a round of all tests, a file that has not changed since that round began is the user's again. */
  nextRound(lastRanAll: boolean): void {
    for (const key of this.#streaks.keys()) if (lastRanAll && !this.#seen.has(key)) this.#streaks.delete(key);
    this.#counted.clear();
    this.#seen.clear();
  }

  /** `when` says what was going on: a round, only the layers of a spare worker, or nothing. */
  includes({ file, isFile, isNew }: Change, isCode: boolean, when: 'round' | 'layers' | 'idle'): boolean {
    // Files that tests make may have a new name each time, so they are also counted by their folder and extension.
    const keys = isFile && !isNew ? [file] : [file, join(dirname(file), `*${extname(file)}`)];
    const limit = isCode ? ROUNDS_IN_A_ROW.ofCode : ROUNDS_IN_A_ROW.ofOtherFiles;
    const isOutput = () => keys.some((key) => (this.#streaks.get(key) ?? 0) >= limit);
    const wasOutput = isOutput();

    for (const key of keys) {
      if (when === 'round' && !this.#counted.has(key)) this.#streaks.set(key, (this.#streaks.get(key) ?? 0) + 1);
      if (when === 'round') this.#counted.add(key);
      if (when === 'idle' || (when === 'layers' && !wasOutput)) this.#streaks.delete(key);
      else this.#seen.add(key);
    }
    if (isOutput() && !wasOutput) {
      const advice = 'If that was you, press a. If not, let git ignore it.';
      warn(`${portable(file)} changed during ${limit} rounds in a row, so it starts no more of them. ${advice}`);
    }
    return isOutput();
  }
}

class Watch {
  readonly #state: WatchState;
  readonly #isShard: boolean;
  readonly #stop = new AbortController();
  readonly #keys = new Keys((key) => this.#press(key));
  readonly #pressed = new Set<Key>();
  readonly #output = new TestOutput();
  #round?: Round;
  #roundEnded = Infinity;
  #isRoundDue = true;
  #wake?: () => void;

  constructor(flags: Overrides & { readonly shard?: unknown }) {
    this.#isShard = Boolean(flags.shard);
    this.#state = new WatchState(new FileWatcher(readSettings(flags), (changes) => this.#hear(changes)));
  }

  /** A round that this interrupts has the exit status `status`. */
  stop(status: number): void {
    this.#keys.close();
    this.#stop.abort(status);
    this.#state.spare?.worker.dismiss('was no longer needed');
    this.#wake?.();
  }

  /** Gives the exit status of the last round, or 1 if a layer then fails to come down. */
  async run(run: Run): Promise<number> {
    let status = 1;
    await this.#state.watcher.start();

    while (!this.#stop.signal.aborted) {
      if (this.#isRoundDue) status = (await this.#runRound(run)) ?? status;
      else await this.#nextEvent();
    }

    await this.#state.watcher.close();
    return (await this.#state.closeSpare()) || status;
  }

  /** Gives no status if the round was cut short. */
  async #runRound(run: Run): Promise<number | undefined> {
    const state = this.#state;
    if (this.#pressed.has('r')) await state.closeSpare();
    if (this.#pressed.size > 0)
      state.forgetResults(this.#pressed.has('a') || this.#pressed.has('r') ? 'all' : 'failures');
    this.#pressed.clear();
    this.#output.nextRound(Boolean(this.#round?.ranAll && !this.#round.signal.aborted));
    this.#isRoundDue = false;

    const round = new Round(state, this.#isShard);
    this.#round = round;
    this.#roundEnded = Infinity;
    const ending = await run(round, AbortSignal.any([this.#stop.signal, round.signal])).catch((error) => {
      if (round.signal.aborted) return undefined;
      if (!(error instanceof InputError)) throw error;
      warn(error.message);
      return { status: 2, results: undefined };
    });
    await round.end(ending?.results);
    this.#roundEnded = Date.now();

    if (!ending) this.#isRoundDue = true;
    if (ending && !this.#stop.signal.aborted) {
      round.startSpare();
      print(`\n${WAITING}\n`);
    }
    return ending?.status;
  }

  #nextEvent(): Promise<void> {
    return new Promise((wake) => {
      this.#wake = wake;
    });
  }

  #hear(changes: readonly Change[]): void {
    const state = this.#state;
    for (const change of changes) {
      const isCode = state.watcher.isFollowed(change.file) || isStoryFile(change.file);
      const between = state.spare?.hasLayers ? 'layers' : 'idle';
      if (this.#output.includes(change, isCode, change.time < this.#roundEnded ? 'round' : between)) continue;

      const isNew = change.isNew || Boolean(state.changes.get(change.file)?.isNew);
      state.changes.set(change.file, { ...change, isNew });
      this.#isRoundDue = true;
      if (isCode && this.#roundEnded === Infinity) this.#round?.cutShort(`${portable(change.file)} changed`);
    }
    this.#wake?.();
  }

  #press(key: Key): void {
    const isIdle = this.#roundEnded !== Infinity;
    if (key === 'q') this.stop(1);
    else if (key === 'f' && isIdle && !this.#state.lastFailures?.length) print('No test has failed.\n');
    else {
      this.#pressed.add(key);
      this.#isRoundDue = true;
      this.#wake?.();
    }
  }
}

/** Runs now, and again after each change in the project, its imports or its requirements, until the user quits. */
export async function watch(
  run: Run,
  flags: Overrides & { readonly shard?: unknown },
  signal: AbortSignal,
): Promise<number> {
  const watching = new Watch(flags);
  if (signal.aborted) watching.stop(signal.reason);
  signal.addEventListener('abort', () => watching.stop(signal.reason));

  const status = await watching.run(run);
  return signal.aborted ? signal.reason : status;
}
