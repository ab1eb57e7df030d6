import { isAbsolute } from 'node:path';
import { isCode, portable } from '../base/paths.ts';
import { storiesOf } from '../catalogue/progress.ts';
import type { Parts } from '../journal/requirements.ts';
import { type ResultSlot, sourceOf } from '../runner/recorder.ts';
import { specLocationOf } from '../sources/specs/layout.ts';
import { comparable } from '../story/wording.ts';
import type { Difference, Differences } from './git.ts';

/** Each file that was loaded, with the files that import it. */
export type Importers = ReadonlyMap<string, ReadonlySet<string>>;

/**
 * The changed files, and all that import them, however indirectly. The story files among those are the affected ones.
 * Files must be spelled as they are in the graph.
 */
export function affectedBy(changed: Iterable<string>, importers: Importers): Set<string> {
  const affected = new Set(changed);
  // A set's iterator also visits what is added on the way.
  for (const file of affected) {
    for (const importer of importers.get(file) ?? []) affected.add(importer);
  }
  return affected;
}

const storyOf = ({ info }: ResultSlot): string => comparable(info.story);

const idsIn = (parts: Parts) => new Set(parts.flatMap(([, part]) => storiesOf(part).map(({ id }) => comparable(id))));

const isOpenSpec = (name: string) => specLocationOf(name)?.tool === 'openspec';

/** Tells whether a test is of a story that these changed files of requirements hold, or may have held. */
function heldBy(changed: readonly string[], parts: Parts): (slot: ResultSlot) => boolean {
  if (changed.length === 0) return () => false;

  // An OpenSpec change rewrites stories that another file holds.
  const rewritesOthers = changed.some(isOpenSpec) && parts.some(([name]) => specLocationOf(name)?.change);
  const held = idsIn(parts.filter(([name]) => changed.includes(name) || (rewritesOthers && isOpenSpec(name))));

  // A story that a file held is now in another changed file, or in none.
  const known = idsIn(parts);
  return (slot) => held.has(storyOf(slot)) || (slot.info.kind !== 'test' && !known.has(storyOf(slot)));
}

/** The stories that can change without git's knowing: those of a tracker, a module or an ignored file. */
function storiesBeyondGit(parts: Parts, gitSees: (file: string) => boolean): Set<string> {
  return idsIn(parts.filter(([name]) => !isAbsolute(name) || isCode(name) || !gitSees(name)));
}

/** What is known once the tests are declared. */
export interface Known {
  readonly differences: readonly Difference[];
  readonly git: Pick<Differences, 'sees'>;
  readonly importers: Importers;
  readonly storyFiles: ReadonlySet<string>;
  /** The requirements, by their file or tracker. */
  readonly parts: Parts;
}

export interface Choice {
  readonly tests: readonly ResultSlot[];
  readonly why?: string;
}

/** The tests that the differences can affect. */
export function choose(
  tests: readonly ResultSlot[],
  { differences, git, importers, storyFiles, parts }: Known,
): Choice {
  const changed = differences.map(({ file }) => file);
  const requirements = changed.filter((file) => parts.some(([name]) => name === file));
  const isNarrow = ({ file, kind }: Difference) =>
    kind === 'file' && !importers.get(file)?.size && (storyFiles.has(file) || requirements.includes(file));
  const other = differences.find((each) => !isNarrow(each));
  if (other) return { tests, why: `${portable(other.file)} differs` };

  const isHeld = heldBy(requirements, parts);
  const beyondGit = storiesBeyondGit(parts, (file) => git.sees(file));
  return {
    tests: tests.filter((slot) => changed.includes(sourceOf(slot)) || isHeld(slot) || beyondGit.has(storyOf(slot))),
  };
}
