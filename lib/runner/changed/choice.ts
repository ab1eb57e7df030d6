import { basename } from 'node:path';
import { isCode } from '../../base/editable.ts';
import { portable } from '../../base/paths.ts';
import type { Parts } from '../../journal/requirements.ts';
import { affectedBy, type Importers } from '../affected.ts';
import { type ResultSlot, sourceOf } from '../recorder.ts';
import { doubtsAbout } from './by-code.ts';
import { heldBy, quotedIn, storiesBeyondGit, storyOf } from './by-requirements.ts';
import type { Difference, Differences } from './differences.ts';
import { withLoadEffect } from './load-effects.ts';

/** What is known once the tests are declared. */
export interface Known {
  readonly differences: readonly Difference[];
  readonly git: Pick<Differences, 'sees' | 'removedText' | 'earlierTexts'>;
  readonly importers: Importers;
  /** The files that corejet or an installed package loaded. */
  readonly entries: ReadonlySet<string>;
  readonly storyFiles: ReadonlySet<string>;
  /** The requirements, by their file or tracker. */
  readonly parts: Parts;
  /** The files that call `requirements()`. */
  readonly callers: readonly string[];
  /** An option of Node's that loads the project's code before imports are followed. */
  readonly earlyLoader?: string;
}

export interface Choice {
  readonly tests: readonly ResultSlot[];
  /** Why these are more than the changed files are known to affect. */
  readonly why?: string;
}

const OF_KIND = {
  deleted: 'was deleted or renamed',
  link: 'is a symbolic link',
  repository: 'is a submodule, or a repository of its own',
  unwatched: 'is marked assume-unchanged or skip-worktree',
};

/** Says why any test may depend on a difference, if any may. */
function reachesAll({ file, kind }: Difference, { importers, storyFiles, parts }: Known): string | undefined {
  if (kind !== 'file') return OF_KIND[kind];
  if (storyFiles.has(file) || parts.some(([name]) => name === file)) return undefined;
  if (!isCode(file)) return 'is not a module, so any test may depend on it';
  return importers.has(file) ? undefined : 'is imported by no story file, so it may be loaded in another way';
}

/** Whether one of these files is loaded for all stories: as a package's plug-in, or by `--import` as if from package.json. */
function hasPreload(files: ReadonlySet<string>, { entries, storyFiles }: Known): boolean {
  return [...files].some((file) => basename(file) === 'package.json' || (entries.has(file) && !storyFiles.has(file)));
}

const isIn = (files: ReadonlySet<string>) => (slot: ResultSlot) =>
  files.has(sourceOf(slot)) || files.has(slot.info.file);

/** The tests that the differences can affect. */
export function choose(tests: readonly ResultSlot[], known: Known): Choice {
  const { differences, git, importers, storyFiles, parts, callers, earlyLoader } = known;
  const gitSees = (file: string) => git.sees(file);

  // What cannot be traced
  for (const difference of differences) {
    const why = reachesAll(difference, known);
    if (why) return { tests, why: `${portable(difference.file)} ${why}` };
  }

  const changed = differences.map(({ file }) => file);
  const requirements = changed.filter((file) => parts.some(([name]) => name === file));
  const others = changed.filter((file) => storyFiles.has(file) || requirements.includes(file));
  const modules = changed.filter((file) => !others.includes(file));
  if (earlyLoader && modules.length > 0) return { tests, why: `what ${earlyLoader} loads cannot be traced` };

  const affected = affectedBy(changed, importers);
  if (hasPreload(affected, known)) return { tests, why: 'a changed file is loaded by --import or by a package' };

  const meddler = withLoadEffect(changed, importers, (file) => git.earlierTexts(file));
  if (meddler) return { tests, why: `what ${portable(meddler)} does as it loads may reach any test` };

  // What is known to be affected
  const isAffected = isIn(affected);
  const isHeld = heldBy(requirements, parts);
  const chosen = new Set(tests.filter((slot) => isAffected(slot) || isHeld(slot)));

  // A scenario whose chain was taken out now runs on the libraries.
  const fromRequirements = tests.filter(isIn(affectedBy(callers, importers)));
  if (fromRequirements.length > 0 && changed.some(isCode)) {
    const stories = new Set([...tests.filter(isAffected).map(storyOf), ...quotedIn(git.removedText())]);
    for (const slot of fromRequirements) if (stories.has(storyOf(slot))) chosen.add(slot);
  }

  // What may be
  const reasons: string[] = [];
  const add = (more: readonly ResultSlot[], why: string) => {
    if (more.some((slot) => !chosen.has(slot))) reasons.push(why);
    for (const slot of more) chosen.add(slot);
  };
  for (const { file, why } of doubtsAbout({ modules, others }, importers, gitSees)) {
    if (chosen.size === tests.length) break;
    const users = affectedBy([file], importers);
    add(hasPreload(users, known) ? tests : tests.filter(isIn(users)), `${portable(file)} ${why}`);
  }
  for (const file of storyFiles) {
    if (!gitSees(file)) add(tests.filter(isIn(affectedBy([file], importers))), `${portable(file)} is not in git`);
  }
  const beyondGit = storiesBeyondGit(parts, gitSees);
  add(
    fromRequirements.filter((slot) => beyondGit.has(storyOf(slot))),
    'requirements() runs stories whose changes git cannot see',
  );

  const more = reasons.length > 1 ? ` (and ${reasons.length - 1} more such)` : '';
  return { tests: tests.filter((slot) => chosen.has(slot)), why: reasons[0] && reasons[0] + more };
}
