import { existsSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { renameWithRetries } from '../base/atomic-files.ts';
import type { Settings } from '../settings/settings.ts';

const FILES = ['results.json', 'corejet.xml', 'index.html', 'junit.xml', 'summary.md'];

const aside = (path: string) => `${path}.previous`;

/** The file of the last results, also while they are set aside. */
export function lastResultsIn(out: string): string {
  const path = join(out, 'results.json');
  return existsSync(path) ? path : aside(path);
}

/** Keeps the last report out of the way during a run. A process that is killed could not do so afterwards. */
export class PreviousReport {
  readonly #paths: readonly string[];
  readonly #moved: string[] = [];

  constructor({ out, catalogue }: Pick<Settings, 'out' | 'catalogue'>) {
    const sources = catalogue?.sources.map((source) => resolve(catalogue.directory, source)) ?? [];
    this.#paths = FILES.map((name) => join(out, name)).filter((path) => !sources.includes(path));
  }

  setAside(): void {
    for (const path of this.#paths) {
      try {
        renameWithRetries(path, aside(path));
        this.#moved.push(path);
      } catch {
        // There is none, or the folder cannot be written, which writing the new report will say.
      }
    }
  }

  putBack(): void {
    for (const path of this.#moved) {
      if (existsSync(aside(path)) && !existsSync(path)) renameWithRetries(aside(path), path);
    }
  }

  discard(): void {
    for (const path of this.#paths) rmSync(aside(path), { force: true });
  }
}
