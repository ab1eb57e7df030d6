import { portable } from '../../base/paths.ts';
import type { Parts } from '../../journal/requirements.ts';
import type { Importers } from '../affected.ts';
import { type ResultSlot, sourceOf } from '../recorder.ts';
import { heldBy, storiesBeyondGit, storyOf } from './by-requirements.ts';
import type { Difference, Differences } from './differences.ts';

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
