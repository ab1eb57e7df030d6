import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { groupedBy } from '../base/grouped.ts';
import { InputError } from '../base/input-error.ts';
import { portable } from '../base/paths.ts';
import { builtUrl } from '../loader/built.ts';
import { isFailure, type RunRecord } from '../results/results.ts';
import type { RunFeature } from '../runner/feature.ts';

/** The snapshots that one worker takes for the story file `source` go to `part`, and belong in `file`. */
export interface SnapshotPart {
  readonly source: string;
  readonly file: string;
  readonly part: string;
}

/** One snapshot as node:test writes it. Its name is the first group. */
const SNAPSHOT = /^exports\[`((?:[^`\\]|\\.)*)`\] = `(?:[^`\\]|\\.)*`;/gms;

function snapshotsIn(file: string): [name: string, text: string][] {
  const text = existsSync(file) ? readFileSync(file, 'utf8').replace(/^\uFEFF/, '') : '';
  return Array.from(text.matchAll(SNAPSHOT), ([whole, name]) => [name!, whole]);
}

function write(file: string, snapshots: ReadonlyMap<string, string>): void {
  const texts = [...snapshots.keys()].sort().map((name) => `${snapshots.get(name)}\n`);
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, texts.join('\n'));
  } catch (error) {
    throw new InputError(`The snapshots in ${portable(file)} cannot be written: ${(error as Error).message}`);
  }
}

/**
 * Writes the snapshot files. A snapshot that was not taken again is dropped only if `ranWhole` holds for its story file.
 * Gives the files whose snapshots were lost with a worker that ended early.
 */
function save(all: readonly SnapshotPart[], ranWhole: (storyFile: string) => boolean): string[] {
  const lost: string[] = [];
  for (const [file, parts] of groupedBy(all, ({ file }) => file)) {
    const isLost = parts.some(({ part }) => !existsSync(part));
    if (isLost) lost.push(file);

    // A file at a path of the user's choice may be shared with story files that did not run.
    const isRenewed = !isLost && parts.every(({ source }) => file === `${source}.snapshot` && ranWhole(source));
    const taken = parts.flatMap(({ part }) => snapshotsIn(part));
    if (taken.length > 0) write(file, new Map([...(isRenewed ? [] : snapshotsIn(file)), ...taken]));
  }
  return lost;
}

function passedWhole({ tests, errors }: RunRecord, storedPath: string): boolean {
  const holds = (test: RunRecord['tests'][number]) => {
    if (test.kind === 'node') return !isFailure(test);
    return (test.source ?? test.file) !== storedPath || (test.status === 'pass' && !test.earlier);
  };
  return errors.length === 0 && tests.every(holds);
}

/** Makes node:test's snapshots work in workers, and puts together those taken under --test-update-snapshots. */
export function snapshots(root: string): RunFeature<SnapshotPart> {
  const parts: SnapshotPart[] = [];
  return {
    workerModule: builtUrl('snapshots-worker.js'),
    receive: (part) => void parts.push(part),
    finish(run, { ranPlainTests }) {
      const lost = save(parts, (source) => ranPlainTests && passedWhole(run, portable(source, root)));
      const errors = lost.map((file) => ({
        message: `A worker ended before it had saved its snapshots for ${portable(file)}.`,
      }));
      return { ...run, errors: [...run.errors, ...errors] };
    },
    close() {
      for (const { part } of parts) rmSync(part, { force: true });
    },
  };
}
