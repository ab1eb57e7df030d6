// Counts imported tests and plain node:test tests for the scenarios that they are named after.
import { type Warning, warningAt } from '../../base/warnings.ts';
import { differenceOf, undefinedIn } from '../../catalogue/difference.ts';
import type { Catalogue, Scenario, Story, Writable } from '../../catalogue/model.ts';
import { type JudgedScenario, storiesOf } from '../../catalogue/progress.ts';
import { stepsToCompare } from '../../catalogue/requirement.ts';
import { numberOf } from '../../story/outline.ts';
import { type TestResult, testFinder, titleOf } from '../results.ts';
import { isAmbiguous, type NameMatch, scenarioFinder } from './names.ts';

const HOW_TO_NAME =
  'Name the scenario, as in "1. **Returns records**: **Given** …", and end the title of the test with that name.';

function doubtText(test: TestResult, { story: { id }, scenarios, doubt }: NameMatch): string {
  const counts = `The test "${titleOf(test)}" counts for "${scenarios[0]!.name}" of ${id}`;
  return doubt === 'bare number'
    ? `${counts} by a bare number. Write "#${id}" if it is about that story, or else reword it.`
    : `${counts}, which is only the end of its sentence. Put a colon before the name if it is that scenario, or else reword it.`;
}

function testsByScenario(catalogue: Catalogue, others: readonly TestResult[]) {
  const find = scenarioFinder(storiesOf(catalogue));
  const byScenario = new Map<Scenario, TestResult[]>();
  const warnings: Warning[] = [];

  for (const test of others) {
    for (const named of find(test)) {
      if (isAmbiguous(named)) {
        const names = named.scenarios.map(({ name }) => `"${name}"`).join(' and ');
        const reason = `The test "${test.name}" matches ${names} of ${named.story.id}, so it counts for none. Name them apart.`;
        warnings.push(warningAt(test.file, test.line, reason));
        continue;
      }
      if (named.doubt) warnings.push(warningAt(test.file, test.line, doubtText(test, named)));
      for (const scenario of named.scenarios) {
        if (!scenario.criterion && numberOf(scenario.name) !== undefined) {
          const reason = `"${test.name}" matches a scenario of ${named.story.id} by its number, which shifts. ${HOW_TO_NAME}`;
          warnings.push(warningAt(test.file, test.line, reason));
        }
        if (!byScenario.get(scenario)?.push(test)) byScenario.set(scenario, [test]);
      }
    }
  }
  return { byScenario, warnings };
}

/** Whether a scenario's own test lacks nothing but definitions. One that seems to have been reworded is a mismatch. */
function isOnlyUndefined(story: Story, scenario: Scenario, test: TestResult): boolean {
  const lacking = undefinedIn(test);
  if (test.status !== 'pending' || lacking.length === 0 || lacking.some(({ closeTo }) => closeTo)) return false;
  return scenario.status === 'pending' || !differenceOf(stepsToCompare(story, scenario, test.steps), test.steps);
}

const failuresOf = (test: TestResult) =>
  (test.failures ?? []).map(({ message, stack }) => ({ step: titleOf(test), cause: message, ...(stack && { stack }) }));

/** A scenario with the worst status among its tests. With `hasOwnTest`, the status that it has is one of them. */
function withWorstStatus(judged: JudgedScenario, others: readonly TestResult[], hasOwnTest: boolean): JudgedScenario {
  const { untested: _, reason: _reason, ...bare } = judged;
  const scenario: Writable<JudgedScenario> = hasOwnTest ? { ...judged } : { ...bare, status: 'pass', noOwnTest: true };
  scenario.otherTests = others.map((test) => ({
    title: titleOf(test),
    file: test.file,
    line: test.line,
    status: test.status,
    imported: test.imported,
    source: test.source,
  }));
  if (scenario.status === 'mismatch') return scenario;

  const failed = others.filter(({ status }) => status === 'fail');
  if (failed.length > 0) {
    const failures = [...(scenario.failures ?? []), ...failed.flatMap(failuresOf)];
    return { ...scenario, status: 'fail', reason: undefined, defect: undefined, failures };
  }

  const waiting = others.find(({ status }) => status === 'pending');
  if (!waiting || scenario.status !== 'pass') return scenario;
  return { ...scenario, status: 'pending', reason: `"${waiting.name}": ${waiting.reason ?? 'skipped'}` };
}

/** Whether a scenario would pass by its other tests, but that its own test is still to be written. */
export function isBlockedByUnwrittenTest(
  { status, otherTests }: JudgedScenario,
  own: TestResult | undefined,
): own is TestResult {
  const othersPassed = otherTests?.every((test) => test.status === 'pass') ?? false;
  return status === 'pending' && othersPassed && Boolean(own?.unwritten) && !own?.notRun;
}

/** Says where an unwritten test is, and what to do about it. A test that a step library made has only definitions. */
export function unwrittenTestAdvice(own: TestResult, path = (file: string) => file): string {
  const stubs = (own.openSteps ?? []).flatMap(({ why, definitions }) => (why === 'no closure' ? definitions : []));
  if (stubs.length === 0)
    return `write or delete the test at ${path(own.source ?? own.file)}${own.source ? '' : `:${own.line}`}`;

  const offsets = new Set(stubs.map(({ file, line }) => `${path(file)}:${line}`));
  return `write or delete the definitions without a closure at ${[...offsets].join(', ')}`;
}

/** Gives, for each scenario, those of these tests that the user has linked to it. */
export type LinkedTests = (tests: readonly TestResult[]) => ReadonlyMap<Scenario, readonly TestResult[]>;

/** Takes a reconciled catalogue. Gives it with the other tests counted, and marks the tests that they replace. */
export function withOtherTests(judged: Catalogue, all: readonly TestResult[], linkedAmong?: LinkedTests) {
  const others = withoutPassesOfFailedSuites(all.filter(({ kind }) => kind === 'node'));
  const links = linkedAmong?.([...others, ...all.filter(({ kind }) => kind === 'test')]) ?? new Map();
  if (others.length === 0 && links.size === 0) return { catalogue: judged, tests: all, warnings: [] };

  const { byScenario, warnings } = testsByScenario(judged, others);
  for (const [scenario, linked] of links) {
    byScenario.set(scenario, [...new Set([...(byScenario.get(scenario) ?? []), ...linked])]);
  }
  const ownTestOf = testFinder(all);
  const replaced = new Set<TestResult>();

  const counted = (story: Story, scenario: Scenario): Scenario => {
    const tests = byScenario.get(scenario);
    if (!tests) return scenario;

    const own = ownTestOf(story.id, scenario);
    if (own && isOnlyUndefined(story, scenario, own)) replaced.add(own);
    const result = withWorstStatus(scenario, tests, own !== undefined && !replaced.has(own));
    if (!isBlockedByUnwrittenTest(result, own)) return result;

    const reason = `its corejet test is unwritten: "${tests[0]!.name}" passed, and counts once you ${unwrittenTestAdvice(own)}`;
    return { ...result, reason };
  };
  const epics = judged.epics.map((epic) => ({
    ...epic,
    stories: epic.stories.map((story) => ({ ...story, scenarios: story.scenarios.map((it) => counted(story, it)) })),
  }));

  const tests = all.map((test) => (replaced.has(test) ? { ...test, replaced: true } : test));
  return { catalogue: { ...judged, epics }, tests, warnings };
}

/** A key for each suite around a test, from the outside in, and then one for the test. */
function keysOf(test: TestResult): string[] {
  const parts = titleOf(test).split(/ [>›] /);
  return parts.map((_, at) => [test.file, ...parts.slice(0, at + 1)].join('\n'));
}

/**
 * node:test and Vitest report a suite whose hook failed as one more test. This makes the passes inside it pending. A
 * test that has a failed test inside it has probably failed by that, and says nothing of the others.
 */
function withoutPassesOfFailedSuites(tests: readonly TestResult[]): TestResult[] {
  const failed = tests.filter(({ status }) => status === 'fail').map(keysOf);
  const explained = new Set(failed.flatMap((keys) => keys.slice(0, -1)));
  const suites = new Set(failed.map((keys) => keys.at(-1)!).filter((key) => !explained.has(key)));

  return tests.map((test) => {
    const around = suites.size > 0 && test.status === 'pass' ? keysOf(test).slice(0, -1) : [];
    return around.some((key) => suites.has(key)) ? { ...test, status: 'pending', reason: 'its suite failed' } : test;
  });
}
