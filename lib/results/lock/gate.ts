// What the lock adds to a run: the tests that are linked to scenarios, the lapses, and the statuses that follow.
import { type Warning, warningAt } from '../../base/warnings.ts';
import type { Catalogue, Scenario } from '../../catalogue/model.ts';
import { type JudgedScenario, verdictOf } from '../../catalogue/progress.ts';
import type { LinkedTests } from '../other-tests/count.ts';
import { type LockReport, type RunRecord, type ScenarioChange, titleOf } from '../results.ts';
import type { Finding } from './compare.ts';
import { LOCK_FILE, type Lock } from './format.ts';
import { KnownTests } from './known-tests.ts';
import { isReworded, requirementsIn, successorsOf, wordingIn } from './wording.ts';

/** Takes a reconciled catalogue. A link holds for a scenario that was reworded too, which then is a mismatch. */
export function linkedTestsIn(lock: Lock, catalogue: Catalogue, run: RunRecord): LinkedTests | undefined {
  if (!lock.some(({ links }) => links.length > 0)) return undefined;
  const pairs = [...successorsOf(lock, requirementsIn(catalogue))];

  return (tests) => {
    const known = new KnownTests({ ...run, tests });
    const linked = pairs.map(([{ links }, { scenario }]) => [scenario, links.flatMap((it) => known.find(it))] as const);
    return new Map(linked.filter(([, found]) => found.length > 0));
  };
}

/** Gives the catalogue with the statuses that the lock decides. */
export function withLockStatuses(catalogue: Catalogue, findings: readonly Finding[]): Catalogue {
  const changed = new Map<Scenario, JudgedScenario>();
  for (const { now, status, why } of findings) {
    // A mismatch of its own test stays, since that says more.
    if (!now || !status || now.scenario.status === 'mismatch') continue;
    changed.set(now.scenario, { ...now.scenario, status, reason: why, byLock: true });
  }
  if (changed.size === 0) return catalogue;

  const epics = catalogue.epics.map((epic) => ({
    ...epic,
    stories: epic.stories.map((story) => ({ ...story, scenarios: story.scenarios.map((it) => changed.get(it) ?? it) })),
  }));
  return { ...catalogue, epics };
}

/** A finding about an entry, as results store it. */
export function changeOf({ before, now, why, status }: Finding): ScenarioChange {
  const isRewording = now && isReworded(before!, now);
  return {
    story: before!.story,
    name: now?.story === before!.story ? now.name : before!.name,
    status: now ? (status ?? verdictOf(now.scenario.status)) : 'removed',
    why,
    ...((!now || isRewording) && { before: wordingIn(before!) }),
    ...(isRewording && { after: wordingIn(now) }),
  };
}

export function lockReportOf(findings: readonly Finding[]): LockReport {
  const those = (wanted: Finding['kind']) => findings.filter(({ kind }) => kind === wanted);
  return { lapses: those('lapse').map(changeOf), gains: those('gain').length, notJudged: those('not judged').length };
}

/** A scenario whose steps no longer run still passes, so nothing else would tell of it. */
export function weakeningWarnings(findings: readonly Finding[]): Warning[] {
  return findings
    .filter(({ kind, before, after }) => kind === 'weaker' && before!.by !== 'name' && after!.by === 'name')
    .map(({ now, why }) =>
      warningAt(LOCK_FILE, undefined, `${titleOf(now!)}: ${why}. Restore its test, or accept that.`),
    );
}
