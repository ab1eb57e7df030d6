import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { portable } from '../../base/paths.ts';
import { warn } from '../../base/terminal.ts';

/**
 * Tells the files that tests write from those that people edit, so that a round does not cause the next one for ever.
 * Workers say what they write. What other programs write shows only by changing in every round.
 */
export class OwnWork {
  /** Files and folders. */
  readonly #written = new Set<string>();
  readonly #restless = new Set<string>();
  #streaks = new Map<string, number>();
  #suspects = new Set<string>();

  noteWritten(path: string): void {
    this.#written.add(path);
  }

  /** Whether a worker has written it, or a folder around it. */
  wasWritten(path: string): boolean {
    for (let at = path; at !== dirname(at); at = dirname(at)) {
      if (this.#written.has(at)) return true;
    }
    return false;
  }

  isRestless(key: string): boolean {
    return this.#restless.has(key);
  }

  /** A person has edited it after all. */
  acquit(key: string): void {
    this.#restless.delete(key);
  }

  /** Notes a change that tests may have made, and says whether its `key` has had one in `streak` rounds in a row. */
  suspect(key: string, path: string, streak: number): boolean {
    this.#suspects.add(key);
    const isDue = (this.#streaks.get(key) ?? 0) + 1 >= streak;
    if (isDue && !this.#restless.has(key)) {
      warn(
        `${portable(path)} changes in every round, so it is taken for the tests' own work. If no test reads it, let git ignore it.`,
      );
      this.#restless.add(key);
    }
    return this.#restless.has(key);
  }

  /** `isKnown` tells the files whose removal is still to be heard of. */
  nextRound(isKnown: (path: string) => boolean): void {
    this.#streaks = new Map(Array.from(this.#suspects, (key) => [key, (this.#streaks.get(key) ?? 0) + 1]));
    this.#suspects = new Set();

    for (const path of this.#written) {
      if (!isKnown(path) && !existsSync(path)) this.#written.delete(path);
    }
  }
}
