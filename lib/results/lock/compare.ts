// Compares a judged run with the lock: what has lapsed, what is gained, and what the run cannot tell.
import type { Catalogue, Scenario } from '../../catalogue/model.ts';
import { type JudgedScenario, storiesOf } from '../../catalogue/progress.ts';
import { comparable } from '../../story/wording.ts';
import { type RunRecord, type TestResult, testFinder } from '../results.ts';
import { scopeOf } from '../scope.ts';
import type { Lock, LockEntry, TestRef } from './format.ts';
import { type Coverage, KnownTests, keyOf, mayHideTests, refOf } from './known-tests.ts';
import { isRenamed, isReworded, type Requirement, requirementsIn, successorsOf, wordingIn } from './wording.ts';

/** What became of an entry, or a pass that has none yet. */
export interface Finding {
  /** A `weaker` scenario passes, but would be guarded less well than the lock records. */
  readonly kind: 'kept' | 'gain' | 'weaker' | 'lapse' | 'not judged';
  readonly why?: string;
  readonly before?: LockEntry;
  /** The scenario as it is now, unless it is gone. */
  readonly now?: Requirement;
  /** What the lock holds once this is accepted. */
  readonly after?: LockEntry;
  /** The status that the scenario has in place of its tests'. */
  readonly status?: 'mismatch' | 'pending';
}

export interface JudgedRun extends RunRecord {
  readonly catalogue: Catalogue;
}

const REWORDED = 'it was reworded since it was accepted, and its tests meet it by name alone';

const distinctRefs = (refs: readonly TestRef[]) => [...new Map(refs.map((ref) => [keyOf(ref), ref])).values()];

const hasTitle = (refs: readonly TestRef[], { title }: TestRef) => refs.some((ref) => ref.title === title);

/** How `after` guards a scenario less well than `before`, if it does. */
export function weakeningOf(before: LockEntry, after: LockEntry): string | undefined {
  if (!before.by) return undefined;
  if (before.by !== 'name' && after.by === 'name') return 'its steps ran, and now tests meet it by name alone';

  const condition = after.conditions.find((each) => !before.conditions.includes(each));
  if (condition) return `it may now be left out by ${condition}`;

  const others = [...after.tests, ...after.links];
  const lost = after.by === 'name' && [...before.tests, ...before.links].find((ref) => !hasTitle(others, ref));
  return lost ? `the test "${lost.title}" no longer meets it` : undefined;
}

const isStronger = (before: LockEntry, after: LockEntry) =>
  before.by !== after.by ||
  before.conditions.length > after.conditions.length ||
  after.tests.some((ref) => !hasTitle(before.tests, ref));

/** The usual case, which needs no new entry: its own test meets it just as before, and nothing else is involved. */
const isAsRecorded = (before: LockEntry, now: Requirement, own: TestResult | undefined) =>
  own !== undefined &&
  before.by === (own.onLibrary ? 'library' : 'chain') &&
  before.story === now.story &&
  before.name === now.name &&
  before.links.length + before.conditions.length === 0 &&
  !own.conditions &&
  !now.tests;

/** Why a scenario that has been judged does not pass. */
export function whyNotDone(scenario: JudgedScenario): string {
  const { status, defect, failures, reason = 'not run' } = scenario;
  if (status !== 'fail') return reason;
  return defect === undefined ? `it fails: ${failures?.[0]?.cause?.split('\n', 1)[0]}` : `known defect: ${defect}`;
}

class Comparison {
  readonly #run: JudgedRun;
  readonly #known: KnownTests;
  readonly #ownTestOf: ReturnType<typeof testFinder>;
  readonly #scope: ReturnType<typeof scopeOf>;
  readonly #loadedOnly: boolean;
  readonly #unreadable: ReadonlySet<string>;
  readonly #likely: ReadonlyMap<string, TestRef>;

  constructor(lock: Lock, run: JudgedRun, coverage: Coverage) {
    this.#run = run;
    this.#known = new KnownTests(run, coverage);
    this.#ownTestOf = testFinder(run.tests);
    this.#loadedOnly = Boolean(coverage.loadedOnly);
    this.#scope = scopeOf(run, this.#loadedOnly);

    const withProblems = storiesOf(run.catalogue).filter(({ problem }) => problem !== undefined);
    this.#unreadable = new Set(withProblems.map(({ id }) => comparable(id)));
    const withTests = lock.filter(({ tests, links }) => tests.length + links.length > 0);
    const gone = withTests.flatMap(({ tests, links }) => [...tests, ...links].filter((ref) => this.#known.isGone(ref)));
    this.#likely = this.#known.likelySuccessors(gone);
  }

  ofUnrecorded(now: Requirement): Finding {
    return { kind: 'gain', now, after: this.#entryOf(now) };
  }

  ofRemoved(before: LockEntry): Finding {
    const parent = { id: before.story, title: '', steps: [], scenarios: [] };
    if (!this.#covers({ parent, scenario: before })) return { kind: 'not judged', before };

    const isUnreadable = this.#unreadable.has(comparable(before.story));
    return { kind: 'lapse', before, why: isUnreadable ? 'its criteria cannot be read' : 'it was removed' };
  }

  ofRecorded(before: LockEntry, now: Requirement): Finding {
    const own = this.#ownTestOf(now.story, now.scenario);
    const passes = now.scenario.status === 'pass';
    const reworded = isReworded(before, now);
    if (passes && !reworded && isAsRecorded(before, now, own)) return { kind: 'kept', before, now, after: before };

    const gone = before.links.find((ref) => this.#known.isGone(ref));
    const isLeftOut = !passes && before.by !== undefined && this.#isLeftOut(before, now, own);
    const after = passes ? this.#entryOf(now, before) : this.#whatRemains(before, now, isLeftOut);
    const lapse = (why: string, status?: Finding['status']): Finding => ({
      kind: 'lapse',
      why,
      before,
      now,
      after,
      status,
    });

    // 1. The requirement changed, which takes no test to see.
    const isJudged = passes || this.#covers(now, own);
    const hasOwnSteps = own !== undefined && now.steps.length > 0 && !(own.unwritten && before.by === 'name');
    const restsOnName = !hasOwnSteps && (passes || before.steps.length === 0 || !before.by || before.by === 'name');
    const isMismatch = reworded && restsOnName;
    if (isJudged && isRenamed(before, now)) {
      return lapse(`it was renamed to ${now.story} › ${now.name}`, isMismatch ? 'mismatch' : undefined);
    }
    if (isJudged && isMismatch) return lapse(REWORDED, 'mismatch');

    // 2. Its tests changed, or no longer pass.
    if (gone) return lapse(this.#goneText(gone), passes ? 'pending' : undefined);
    if (isLeftOut) return { kind: 'not judged', before, now };
    if (!passes)
      return before.by ? lapse(this.#whyLapsed(before, now, own)) : { kind: 'kept', before, now, after: before };

    // 3. It passes.
    const why = weakeningOf(before, after!);
    if (why) return { kind: 'weaker', why, before, now, after };
    return { kind: reworded || isStronger(before, after!) ? 'gain' : 'kept', before, now, after };
  }

  /** Whether the run was about this scenario, and so would have listed its test. */
  #covers({ parent, scenario }: Pick<Requirement, 'parent'> & { scenario: Scenario }, own?: TestResult): boolean {
    const { partial, selection } = this.#run;
    if (mayHideTests(this.#run)) return false;
    return !partial || (selection !== undefined && this.#scope.hasScenario(parent, scenario, own));
  }

  #otherTestsOf({ scenario }: Requirement): TestResult[] {
    return (scenario.otherTests ?? []).flatMap((test) => this.#known.find(refOf(test)));
  }

  /** Whether a scenario is pending only because the run left its tests out, in a way that the lock allows. */
  #isLeftOut(before: LockEntry, now: Requirement, own: TestResult | undefined): boolean {
    if (now.scenario.status !== 'pending') return false;

    const isExcused = ({ failing, notRun, leftOutBy }: TestResult) => {
      if (notRun && !this.#loadedOnly) return true;
      return !failing && Boolean(notRun ?? leftOutBy?.every((condition) => before.conditions.includes(condition)));
    };
    const counts = own && !(own.unwritten && before.by === 'name');
    const waiting = [...(counts ? [own] : []), ...this.#otherTestsOf(now)].filter(({ status }) => status === 'pending');
    if (waiting.length > 0) return waiting.every(isExcused);

    if (before.by !== 'name') return !own && !this.#covers(now);
    return [...before.tests, ...before.links].some((ref) => this.#known.isUnseen(ref));
  }

  #whyLapsed(before: LockEntry, { scenario }: Requirement, own: TestResult | undefined): string {
    if (own?.failing) return `it is marked as failing: ${own.failing}`;
    if (scenario.status !== 'pending' || (own?.unwritten && before.by !== 'name')) return whyNotDone(scenario);

    const gone = before.tests.find((ref) => this.#known.isGone(ref));
    if (gone && !scenario.otherTests) return this.#goneText(gone);
    return scenario.untested ? 'its test is gone' : `it is pending: ${whyNotDone(scenario)}`;
  }

  #goneText(ref: TestRef): string {
    const likely = this.#likely.get(keyOf(ref));
    const place = likely?.file && likely.file !== ref.file ? ` in ${likely.file}` : '';
    return `the test "${ref.title}" is gone${likely ? `. Is it now "${likely.title}"${place}?` : ''}`;
  }

  #linksLeftOf(before: LockEntry | undefined): TestRef[] {
    return before?.links.filter((ref) => !this.#known.isGone(ref)) ?? [];
  }

  /** The entry of a scenario that passes. It keeps those tests of `before` that the run says nothing of. */
  #entryOf(now: Requirement, before?: LockEntry): LockEntry {
    const found = this.#ownTestOf(now.story, now.scenario);
    const own = found?.status === 'pass' ? found : undefined;
    const others = this.#otherTestsOf(now);
    const links = this.#linksLeftOf(before);
    const unseen = before?.tests.filter((ref) => this.#known.isUnseen(ref)) ?? [];
    const named = own ? [] : [...others.map(refOf), ...unseen].filter((ref) => !hasTitle(links, ref));

    return {
      story: now.story,
      ...wordingIn(now),
      by: own ? (own.onLibrary ? 'library' : 'chain') : 'name',
      tests: distinctRefs(named),
      links,
      conditions: [...new Set([own, ...others].flatMap((test) => test?.conditions ?? []))],
    };
  }

  /** What is kept of a scenario that does not pass: all if its tests were only left out, and otherwise its links. */
  #whatRemains(before: LockEntry, now: Requirement, isLeftOut: boolean): LockEntry | undefined {
    const { by, tests, conditions } = before;
    const kept = { story: now.story, ...wordingIn(now), links: this.#linksLeftOf(before) };
    if (isLeftOut) return { ...kept, by, tests, conditions };
    return kept.links.length > 0 ? { ...kept, tests: [], conditions: [] } : undefined;
  }
}

/** A finding for each entry of the lock, and then one for each pass that it lacks. */
export function findingsOf(lock: Lock, run: JudgedRun, coverage: Coverage = {}): Finding[] {
  const comparison = new Comparison(lock, run, coverage);
  const requirements = requirementsIn(run.catalogue);
  const successors = successorsOf(lock, requirements);

  const ofEntries = lock.map((before) => {
    const now = successors.get(before);
    return now ? comparison.ofRecorded(before, now) : comparison.ofRemoved(before);
  });
  if (successors.size === requirements.length) return ofEntries;

  const recorded = new Set(successors.values());
  const unrecorded = requirements.filter((now) => now.scenario.status === 'pass' && !recorded.has(now));
  return [...ofEntries, ...unrecorded.map((now) => comparison.ofUnrecorded(now))];
}
