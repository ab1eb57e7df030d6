// What a branch did to the requirements, and to the lock.
import type { Catalogue, Story } from '../../catalogue/model.ts';
import { storiesOf, verdictOf } from '../../catalogue/progress.ts';
import { comparable, scenarioKey } from '../../story/wording.ts';
import { scenarioProofs } from '../proof.ts';
import type { Results, ScenarioChange, Since } from '../results.ts';
import { weakeningOf } from './compare.ts';
import { LOCK_FILE, type Lock, type LockEntry } from './format.ts';
import {
  isRenamed,
  isReworded,
  type Requirement,
  requirementsIn,
  type StoryWording,
  successorsOf,
  wordingIn,
} from './wording.ts';

/** A project as it was where a branch left a ref. */
export interface MergeBase extends Pick<Since, 'ref' | 'commit' | 'notes'> {
  readonly lock?: Lock;
  /** The requirements that git held then. */
  readonly catalogue: Catalogue;
  /** Whether a story of today would be in `catalogue`, had it been there then. A tracker's would not. */
  readonly wouldHold: (story: Story) => boolean;
}

function changeTo(now: Requirement, more: Partial<ScenarioChange> = {}): ScenarioChange {
  const { status, noOwnTest } = now.scenario;
  return { story: now.story, name: now.name, status: verdictOf(status), ...(noOwnTest && { byName: true }), ...more };
}

const removal = (before: StoryWording, more: Partial<ScenarioChange>): ScenarioChange => ({
  story: before.story,
  name: before.name,
  status: 'removed',
  ...more,
});

/** Where the files do not say what a story asked for, the lock is all that there is. */
function wordingsAt({ catalogue, lock = [] }: MergeBase): StoryWording[] {
  const inFiles = new Set(storiesOf(catalogue).map(({ id }) => comparable(id)));
  return [...requirementsIn(catalogue), ...lock.filter(({ story }) => !inFiles.has(comparable(story)))];
}

function requirementChanges(base: MergeBase, requirements: readonly Requirement[]) {
  const befores = wordingsAt(base);
  const successors = successorsOf(befores, requirements);
  const old = new Set(successors.values());

  const reworded = [...successors].flatMap(([before, now]) => {
    const why = isRenamed(before, now) ? `it was ${before.story} › ${before.name}` : undefined;
    if (isReworded(before, now)) return changeTo(now, { why, before: wordingIn(before), after: wordingIn(now) });
    return why ? changeTo(now, { why }) : [];
  });

  return {
    added: requirements.filter((now) => !old.has(now) && base.wouldHold(now.parent)).map((now) => changeTo(now)),
    reworded,
    removed: befores.filter((it) => !successors.has(it)).map((it) => removal(it, { before: wordingIn(it) })),
  };
}

const doneIn = (lock: Lock | undefined) => lock?.filter(({ by }) => by) ?? [];

function lockChanges(base: MergeBase, lock: Lock | undefined, requirements: readonly Requirement[]) {
  const wereDone = doneIn(base.lock);
  const areDone = doneIn(lock);
  const scenarioOf = successorsOf(wereDone, requirements);
  const entryOf = successorsOf(wereDone, areDone);

  const whyUnguarded = (before: LockEntry): string | undefined => {
    const after = entryOf.get(before);
    if (!after) return lock ? 'its loss was accepted' : `${LOCK_FILE} was deleted`;
    // A move from steps to a name is no lapse, so the lock need not show it.
    const isByName = scenarioOf.get(before)?.scenario.noOwnTest;
    return weakeningOf(before, isByName && after.by !== 'name' ? { ...after, by: 'name' } : after);
  };
  const unguarded = wereDone.flatMap((before) => {
    const why = whyUnguarded(before);
    const now = scenarioOf.get(before);
    if (!why) return [];
    return now ? changeTo(now, { why }) : removal(before, { why });
  });

  // With no lock then, nothing says what passed. The present one says what is guarded from now on.
  const old = new Set(scenarioOf.values());
  const recorded = new Set(successorsOf(areDone, requirements).values());
  const isDone = (now: Requirement) => recorded.has(now) || (base.lock && now.scenario.status === 'pass');
  return { unguarded, done: requirements.filter((now) => isDone(now) && !old.has(now)).map((now) => changeTo(now)) };
}

function exemptThens(results: Results): ScenarioChange[] {
  return scenarioProofs(results).flatMap(({ story, name, status, thens }) =>
    thens
      .filter(({ verdict }) => verdict === 'exempt')
      .map(({ text, reason }) => ({ story, name, status: verdictOf(status), why: `Then ${text}: ${reason}` })),
  );
}

export function changesSince(base: MergeBase, lock: Lock | undefined, results: Results): Since {
  const { ref, commit } = base;
  const requirements = requirementsIn(results.catalogue);
  const noLock = base.lock || lock ? [] : [`There is no ${LOCK_FILE}, so nothing says what was done before.`];
  const { added, reworded, removed } = requirementChanges(base, requirements);
  const { unguarded, done } = lockChanges(base, lock, requirements);

  // A test that was deleted or turned off changes neither the requirements nor, until it is accepted, the lock.
  const keyOf = ({ story, name }: ScenarioChange) => scenarioKey(story, name);
  const listed = new Set([...reworded, ...removed, ...unguarded].map(keyOf));
  const untested =
    results.lock?.lapses.filter((lapse) => lapse.status === 'pending' && !listed.has(keyOf(lapse))) ?? [];

  return {
    ref,
    commit,
    notes: [...base.notes, ...noLock],
    unguarded: [...unguarded, ...untested],
    removed,
    reworded,
    added,
    done,
    exempt: results.proving ? exemptThens(results) : [],
  };
}
