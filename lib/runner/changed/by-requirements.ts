import { isAbsolute } from 'node:path';
import { isCode } from '../../base/paths.ts';
import { storiesOf } from '../../catalogue/progress.ts';
import type { Parts } from '../../journal/requirements.ts';
import { specLocationOf } from '../../sources/specs/layout.ts';
import { comparable } from '../../story/wording.ts';
import type { ResultSlot } from '../recorder.ts';

export const storyOf = ({ info }: ResultSlot): string => comparable(info.story);

const idsIn = (parts: Parts) => new Set(parts.flatMap(([, part]) => storiesOf(part).map(({ id }) => comparable(id))));

const isOpenSpec = (name: string) => specLocationOf(name)?.tool === 'openspec';

/** Tells whether a test is of a story that these changed files of requirements hold, or may have held. */
export function heldBy(changed: readonly string[], parts: Parts): (slot: ResultSlot) => boolean {
  if (changed.length === 0) return () => false;

  // An OpenSpec change rewrites stories that another file holds.
  const rewritesOthers = changed.some(isOpenSpec) && parts.some(([name]) => specLocationOf(name)?.change);
  const held = idsIn(parts.filter(([name]) => changed.includes(name) || (rewritesOthers && isOpenSpec(name))));

  // A story that a file held is now in another changed file, or in none.
  const known = idsIn(parts);
  return (slot) => held.has(storyOf(slot)) || (slot.info.kind !== 'test' && !known.has(storyOf(slot)));
}

/** The stories that can change without git's knowing: those of a tracker, a module or an ignored file. */
export function storiesBeyondGit(parts: Parts, gitSees: (file: string) => boolean): Set<string> {
  return idsIn(parts.filter(([name]) => !isAbsolute(name) || isCode(name) || !gitSees(name)));
}
