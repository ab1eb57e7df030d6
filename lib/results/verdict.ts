import type { Scenario, Story } from '../catalogue/model.ts';
import { hasNoTest, isRequired, type JudgedScenario, storiesOf } from '../catalogue/progress.ts';
import { isFailure, type Results, type TestResult, testFinder, titleOf } from './results.ts';
import { scopeOf } from './scope.ts';

export interface VerdictRules {
  readonly strict?: boolean;
  /** The tests were only loaded, so what is asked is whether they are written, and not how they went. */
  readonly loadedOnly?: boolean;
}

/** What fails any run. */
const ALWAYS = ['lapse', 'error', 'failure', 'mismatch', 'stopped', 'ambiguous', 'unproven'] as const;

/** What `--strict` adds: faults of the code and the requirements, and then those of a run. */
const OF_CODE = ['untested', 'unwritten', 'superfluous', 'unreadable', 'nothing'] as const;
const OF_RUN = ['pending', 'defect', 'only'] as const;

type FaultKind = (typeof ALWAYS | typeof OF_CODE | typeof OF_RUN)[number];

/** Something that keeps a run from being all that could be asked. */
export interface Fault {
  readonly kind: FaultKind;
  /** The test, requirement or error, in words. Nothing is decided by them. */
  readonly subject: string;
  /** The requirement, if it is one. */
  readonly scenario?: Scenario;
}

export interface Verdict {
  /** The exit status. */
  readonly status: 0 | 1;
  /** Why it is not 0. */
  readonly faults: readonly Fault[];
}

function faultOfTest(test: TestResult): FaultKind | undefined {
  if (isFailure(test)) return 'failure';
  if (test.status === 'fail') return 'defect';
  if (test.notRun === 'stopped') return 'stopped';
  if (test.proofs?.some(({ verdict }) => verdict === 'unproven')) return 'unproven';
  // These count only through the scenarios that they meet.
  if (test.imported || test.replaced) return undefined;
  if (test.status === 'pending' && !test.notRun) return 'pending';
  return undefined;
}

function faultsOfRequirements(results: Results, { loadedOnly = false }: VerdictRules): Fault[] {
  const find = testFinder(results.tests);
  const scope = scopeOf(results, loadedOnly);

  // Imported tests are there whatever was selected. Plain ones are there because they were to run.
  const plainFiles = new Set(
    results.tests.filter((test) => test.kind === 'node' && !test.imported).map(({ file }) => file),
  );
  const hasPlainTest = ({ otherTests = [] }: JudgedScenario) => otherTests.some(({ file }) => plainFiles.has(file));

  const faultOf = (story: Story, scenario: Scenario): FaultKind | undefined => {
    if (scenario.status === 'mismatch') return 'mismatch';
    if (scenario.status !== 'pending' && scenario.status !== 'superfluous') return undefined;
    if (hasNoTest(scenario)) return scope.hasScenario(story, scenario) ? 'untested' : undefined;

    const test = find(story.id, scenario);
    const isChosen = loadedOnly || (test ? test.notRun !== 'unselected' : hasPlainTest(scenario));
    if (!isChosen && !scope.hasScenario(story, scenario, test)) return undefined;

    if (scenario.status === 'superfluous') return 'superfluous';
    if (test?.unwritten) return 'unwritten';
    return test?.notRun ? undefined : 'pending';
  };

  const faults: Fault[] = [];
  for (const story of storiesOf(results.catalogue)) {
    if (story.problem !== undefined && scope.hasStory(story)) faults.push({ kind: 'unreadable', subject: story.id });

    for (const scenario of story.scenarios) {
      const kind = faultOf(story, scenario);
      if (kind) faults.push({ kind, subject: titleOf({ story: story.id, name: scenario.name }), scenario });
    }
  }
  return faults;
}

function faultsOfRun({ lock, errors, interrupted, only, tests }: Results): Fault[] {
  const faults = (lock?.lapses ?? []).map((lapse): Fault => ({ kind: 'lapse', subject: titleOf(lapse) }));
  for (const { message } of errors) faults.push({ kind: 'error', subject: message });
  if (interrupted) faults.push({ kind: 'stopped', subject: 'the run' });
  if (only) faults.push({ kind: 'only', subject: `${only.file}:${only.line}` });

  for (const test of tests) {
    const kind = faultOfTest(test);
    if (kind) faults.push({ kind, subject: titleOf(test) });
  }
  return faults;
}

/** A run fails such a test when its turn comes. Where nothing runs, it has to be looked for. */
function ambiguousTests({ tests }: Results): Fault[] {
  return tests
    .filter(({ openSteps }) => openSteps?.some(({ why }) => why === 'ambiguous'))
    .map((test) => ({ kind: 'ambiguous', subject: titleOf(test) }));
}

/** No test and no required scenario. The tests of a partial run may be in files that it had no need to load. */
function foundNothing({ tests, catalogue, partial }: Results, { loadedOnly }: VerdictRules): boolean {
  if (partial || storiesOf(catalogue).some(({ scenarios }) => scenarios.some(isRequired))) return false;
  return tests.every(({ imported, status }) => imported && status === 'pending' && !loadedOnly);
}

/** Decides whether results pass. Every command that judges tests takes its exit status from here. */
export function verdictOn(results: Results, rules: VerdictRules = {}): Verdict {
  const failing = new Set<FaultKind>([
    ...ALWAYS,
    ...(rules.strict ? OF_CODE : []),
    ...(rules.strict && !rules.loadedOnly ? OF_RUN : []),
  ]);

  const found = [
    ...faultsOfRun(results),
    ...faultsOfRequirements(results, rules),
    ...(rules.loadedOnly ? ambiguousTests(results) : []),
  ];
  if (foundNothing(results, rules)) found.push({ kind: 'nothing', subject: 'the run' });

  const faults = found.filter(({ kind }) => failing.has(kind));
  return { status: faults.length > 0 ? 1 : 0, faults };
}
