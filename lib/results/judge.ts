// Matches the tests of a run to the requirements, and gives each scenario its status.
import { posix } from 'node:path';
import { distinctWarnings, type Warning, warningAt } from '../base/warnings.ts';
import { type UndefinedStep, undefinedIn } from '../catalogue/difference.ts';
import { type Catalogue, type Scenario, type Story, timeOf } from '../catalogue/model.ts';
import { progressOf, storiesOf, warningsOf } from '../catalogue/progress.ts';
import { reconcile } from '../catalogue/reconcile.ts';
import { closestDefinitions } from '../catalogue/rewording.ts';
import { sentenceOf } from '../story/step.ts';
import { comparable, scenarioKey } from '../story/wording.ts';
import type { PassedBefore } from './history.ts';
import { type Finding, findingsOf } from './lock/compare.ts';
import type { Lock } from './lock/format.ts';
import { linkedTestsIn, lockReportOf, weakeningWarnings, withLockStatuses } from './lock/gate.ts';
import type { Coverage } from './lock/known-tests.ts';
import { withOtherTests } from './other-tests/count.ts';
import {
  RESULTS_REVISION,
  RESULTS_VERSION,
  type Results,
  type RunRecord,
  type TestResult,
  testFinder,
  titleOf,
} from './results.ts';

/** What was done before a run. Where there is a lock, the history is not asked. */
export interface Before extends Coverage {
  readonly lock?: Lock;
  readonly passedBefore?: PassedBefore;
}

/** The tests with undefined steps whose scenarios used to pass. */
function formerPasses(tests: readonly TestResult[], judged: Catalogue, passed: PassedBefore): Set<TestResult> {
  const find = testFinder(tests);
  const all = storiesOf(judged).flatMap((story) => passed(story).flatMap((scenario) => find(story.id, scenario) ?? []));
  return new Set(all.filter((test) => undefinedIn(test).length > 0));
}

/**
 * Gives each undefined step the unused definition that it is close to, if there is one. That makes it a mismatch, since
 * a pending step would hide a changed requirement. A test for which `isCertain` is false gets a warning instead.
 */
function withRewordings(run: RunRecord, isCertain: (test: TestResult) => boolean) {
  const texts = new Set(run.tests.flatMap((test) => undefinedIn(test).map(({ step }) => test.steps[step]!.text)));
  const unused = (run.definitions ?? []).filter(({ used }) => !used);
  const closest = closestDefinitions([...texts], unused);

  const doubts: Warning[] = [];
  const marked = (test: TestResult, { closeTo: _, ...open }: UndefinedStep): UndefinedStep => {
    const step = test.steps[open.step]!;
    const found = open.why === 'undefined' && closest.get(step.text);
    if (!found) return open;

    const { file, line } = found.definition;
    if (isCertain(test)) return { ...open, closeTo: { wording: found.wording, file, line } };

    const fact = `"${sentenceOf(step)}" is undefined, and close to the definition at ${file}:${line}`;
    doubts.push(
      warningAt(test.file, test.line, `${fact}. It is a mismatch, unless a file that was not loaded uses that.`),
    );
    return open;
  };

  const tests = run.tests.map((test) =>
    test.openSteps ? { ...test, openSteps: test.openSteps.map((open) => marked(test, open)) } : test,
  );
  return { tests, doubts };
}

/** A warning for each of these former passes that is no mismatch. */
function lostStepWarnings(former: ReadonlySet<TestResult>, judged: Catalogue): Warning[] {
  const find = testFinder([...former]);
  const pending = storiesOf(judged).flatMap(({ id, scenarios }) =>
    scenarios.filter(({ status }) => status === 'pending').flatMap((scenario) => find(id, scenario) ?? []),
  );

  return pending.map((test) => {
    const step = sentenceOf(test.steps[undefinedIn(test)[0]!.step]!);
    const reason = `${titleOf(test)} used to pass, and now "${step}" is undefined. Was it reworded?`;
    return warningAt(test.file, test.line, reason);
  });
}

/** The code's own stories as a catalogue, with an epic for each folder. */
function catalogueOf(tests: readonly TestResult[]): Catalogue {
  const epics = new Map<string, Story[]>();
  const stories = new Map<string, Scenario[]>();
  const seen = new Set<string>();
  for (const { kind, story, title = '', name, steps, tags, file } of tests) {
    if (kind !== 'scenario' && kind !== 'empty') continue;
    let scenarios = stories.get(comparable(story));
    if (!scenarios) {
      scenarios = [];
      stories.set(comparable(story), scenarios);
      const own = { id: story, title, steps: [], scenarios };
      if (!epics.get(posix.dirname(file))?.push(own)) epics.set(posix.dirname(file), [own]);
    }
    const key = scenarioKey(story, name);
    if (kind === 'scenario' && !seen.has(key)) scenarios.push({ name, steps, tags });
    seen.add(key);
  }
  return { epics: Array.from(epics, ([id, own]) => ({ id, title: id === '.' ? 'Stories' : id, stories: own })) };
}

const reconciled = (required: Catalogue, tests: readonly TestResult[]) =>
  reconcile(
    required,
    tests.filter(({ kind }) => kind === 'scenario'),
  );

/** Reconciles, having first told the undefined steps that were reworded from those that are new. */
function matchTests(run: RunRecord, required: Catalogue, { passedBefore = () => [], lock = [] }: Before) {
  const counting = (judged: Catalogue, tests: readonly TestResult[]) =>
    withOtherTests(judged, tests, linkedTestsIn(lock, judged, run));

  const asDeclared = reconciled(required, run.tests);
  const hasUndefined = run.tests.some((test) => undefinedIn(test).length > 0);
  if (!hasUndefined) return counting(asDeclared, run.tests);

  // Where a file that was not loaded may use a definition, a similar wording alone must not fail the run.
  const former = formerPasses(run.tests, asDeclared, passedBefore);
  const { tests, doubts } = withRewordings(run, (test) => !run.usageIsPartial || former.has(test));
  const counted = counting(reconciled(required, tests), tests);
  return { ...counted, warnings: [...lostStepWarnings(former, counted.catalogue), ...doubts, ...counted.warnings] };
}

/** Matches what a run found to the requirements, and compares that with the lock. */
export function judgeWithFindings(
  run: RunRecord,
  required: Catalogue = catalogueOf(run.tests),
  before: Before = {},
): { results: Results; findings: Finding[] } {
  const { tests, catalogue: matched, warnings: ofMatching } = matchTests(run, required, before);
  const findings = before.lock ? findingsOf(before.lock, { ...run, tests, catalogue: matched }, before) : [];
  const catalogue = { ...withLockStatuses(matched, findings), testTime: timeOf(new Date(run.testTime)) };

  // A merge finds the catalogue's warnings among those of its shards.
  const warnings = distinctWarnings([
    ...warningsOf(required),
    ...(run.warnings ?? []),
    ...ofMatching,
    ...weakeningWarnings(findings),
  ]);

  const results: Results = {
    formatVersion: RESULTS_VERSION,
    formatRevision: RESULTS_REVISION,
    summary: progressOf(storiesOf(catalogue)),
    ...(before.lock && { lock: lockReportOf(findings) }),
    ...run,
    tests,
    ...(warnings.length > 0 && { warnings }),
    catalogue,
  };
  return { results, findings };
}

export const judge = (run: RunRecord, required?: Catalogue, before?: Before): Results =>
  judgeWithFindings(run, required, before).results;
