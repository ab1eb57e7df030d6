// The one rule by which --watch and --changed choose tests.
import { realpathSync } from 'node:fs';
import { storiesOf } from '../catalogue/progress.ts';
import type { Parts } from '../journal/requirements.ts';
import type { TestName } from '../results/results.ts';
import type { TestChoice } from '../runner/feature.ts';
import { type ResultSlot, sourceOf } from '../runner/recorder.ts';
import { specLocationOf } from '../sources/specs/layout.ts';
import { comparable, scenarioKey } from '../story/wording.ts';
import type { Import } from './import-hooks.ts';

function realPath(file: string): string {
  try {
    return realpathSync(file);
  } catch {
    return file;
  }
}

/** Who imports or requires whom in a run, by real path. Installed packages are left out, and linked ones are not. */
export class ImportGraph {
  readonly #importers = new Map<string, Set<string>>();

  add({ file, importer }: Import): void {
    const path = realPath(file);
    const importers = this.#importers.get(path) ?? new Set();
    this.#importers.set(path, importer ? importers.add(realPath(importer)) : importers);
  }

  has(file: string): boolean {
    return this.#importers.has(realPath(file));
  }

  isImported(file: string): boolean {
    return Boolean(this.#importers.get(realPath(file))?.size);
  }

  /** These files, and all that import them, however indirectly. */
  withImporters(files: readonly string[]): Set<string> {
    const found = new Set(files.map(realPath));
    // A set's iterator also visits what is added on the way.
    for (const file of found) {
      for (const importer of this.#importers.get(file) ?? []) found.add(importer);
    }
    return found;
  }
}

export const storyOf = ({ info }: ResultSlot): string => comparable(info.story);

export const storyIdsIn = (parts: Parts): Set<string> =>
  new Set(parts.flatMap(([, part]) => storiesOf(part).map(({ id }) => comparable(id))));

const isOpenSpec = (name: string) => specLocationOf(name)?.tool === 'openspec';

/** Tells whether a test is of a story that these changed files of requirements hold, or may have held. */
function heldBy(changed: readonly string[], parts: Parts): (slot: ResultSlot) => boolean {
  if (changed.length === 0) return () => false;

  // An OpenSpec change rewrites stories that another file holds.
  const rewritesOthers = changed.some(isOpenSpec) && parts.some(([name]) => specLocationOf(name)?.change);
  const held = storyIdsIn(parts.filter(([name]) => changed.includes(name) || (rewritesOthers && isOpenSpec(name))));

  // A story that a file held is now in another changed file, or in none.
  const known = storyIdsIn(parts);
  return (slot) => held.has(storyOf(slot)) || (slot.info.kind !== 'test' && !known.has(storyOf(slot)));
}

export interface ChangedFile {
  /** An absolute path. */
  readonly file: string;
  /** Whether it is an ordinary file that exists now. */
  readonly isFile: boolean;
}

/** What is known once the tests are declared. */
export interface Circumstances {
  readonly changes: readonly ChangedFile[];
  readonly imports: ImportGraph;
  readonly storyFiles: readonly string[];
  /** The requirements, by their file or tracker. */
  readonly parts: Parts;
  readonly lastFailures: readonly TestName[];
  /** Whether a test is to run even if no change reaches it. */
  isDueAnyway(slot: ResultSlot): boolean;
}

/**
 * A change to a requirement, or to a story file that nothing else imports, runs its tests. Any other change runs all,
 * and is given as the `cause`. The last failures come first, and then the tests that import a change.
 */
export function chooseTests(
  selected: readonly ResultSlot[],
  { changes, imports, storyFiles, parts, lastFailures, isDueAnyway }: Circumstances,
): TestChoice & { readonly cause?: string } {
  const changed = changes.map(({ file }) => file);
  const requirements = changed.filter((file) => parts.some(([name]) => name === file));
  const narrow = new Set([...storyFiles, ...requirements]);
  const cause = changes.find(({ file, isFile }) => !isFile || !narrow.has(file) || imports.isImported(file))?.file;

  const importers = imports.withImporters(changed);
  const reached = new Set([...new Set(selected.map(sourceOf))].filter((file) => importers.has(realPath(file))));
  const isHeld = heldBy(requirements, parts);
  const isAffected = (slot: ResultSlot) => reached.has(sourceOf(slot)) || isHeld(slot);

  const failed = new Set(lastFailures.map(({ story, name }) => scenarioKey(story, name)));
  const rankOf = (slot: ResultSlot) => {
    if (failed.has(scenarioKey(slot.info.story, slot.info.name))) return 0;
    return isAffected(slot) ? 1 : 2;
  };
  return { tests: cause ? selected : selected.filter((it) => isAffected(it) || isDueAnyway(it)), rankOf, cause };
}
