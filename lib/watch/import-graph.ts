import { realpathSync } from 'node:fs';
import type { JournalRecord } from '../journal/records.ts';
import type { WorkerListener } from '../runner/workers/worker-process.ts';

export function realPath(file: string): string {
  try {
    return realpathSync(file);
  } catch {
    return file;
  }
}

/** Who imports or requires whom in a run, by real path. Installed packages are left out, and linked ones are not. */
export class ImportGraph implements WorkerListener {
  /** Each file that was loaded, with the files that import it. A story file may have none. */
  readonly importers = new Map<string, Set<string>>();
  /** The files that corejet or an installed package loaded: story files, preloads and plug-ins. */
  readonly entries = new Set<string>();
  readonly #onFile?: (file: string) => void;

  /** `onFile` hears of each file once, as soon as a worker imports it. */
  constructor(onFile?: (file: string) => void) {
    this.#onFile = onFile;
  }

  record(record: JournalRecord): void {
    if (record.type !== 'import') return;

    const file = realPath(record.file);
    if (!this.importers.has(file)) {
      this.importers.set(file, new Set());
      this.#onFile?.(file);
    }
    if (record.importer) this.importers.get(file)!.add(realPath(record.importer));
    else this.entries.add(file);
  }

  /** Forgets what these modules import. They say so again when they are loaded again. */
  dropImportsOf(modules: ReadonlySet<string>): void {
    for (const importers of this.importers.values()) {
      for (const importer of importers) if (modules.has(importer)) importers.delete(importer);
    }
  }
}
