// Works out the data of the reports from a catalogue and a run.

import { groupedBy } from '../base/grouped.ts';
import { counted } from '../base/words.ts';
import type { Catalogue, Scenario, Story, Writable } from '../catalogue/model.ts';
import {
  isComplete,
  isRequired,
  isRequirement,
  type JudgedScenario,
  progressOf,
  storiesOf,
  verdictOf,
  warningsOf,
} from '../catalogue/progress.ts';
import { requiredSteps } from '../catalogue/requirement.ts';
import type { Trend } from '../results/history.ts';
import { countedProofOf, proofSummaryOf } from '../results/proof.ts';
import {
  CHANGE_KINDS,
  isFailure,
  type Results,
  type RunRecord,
  type ScenarioChange,
  type Since,
  type TestResult,
  testFinder,
  titleOf,
} from '../results/results.ts';
import { lineDiff } from '../story/line-diff.ts';
import type { TestFailure } from '../story/result.ts';
import { textOf } from '../story/step.ts';
import { scenarioKey } from '../story/wording.ts';
import { isDecidedByOthers, otherTestNotes } from './phrases.ts';
import {
  OTHER_TESTS,
  type ReportData,
  type ShownChange,
  type ShownFailure,
  type StoryReport,
  type TestReport,
  type TimeSpan,
} from './report-data.ts';
import { acceptCommand } from './rerun.ts';
import { changeDiff, wordDiff } from './word-diff.ts';

/** The timeline has this many parts, each about two pixels wide. Tests shorter than one part are drawn as one. */
const RESOLUTION = 500;

function workersOf({ tests, timeline, duration }: RunRecord): ReportData['workers'] {
  const lanes = new Map<number, TimeSpan[]>();
  const add = (worker: number, span: TimeSpan) => lanes.get(worker)?.push(span) ?? lanes.set(worker, [span]);
  const shortestSpan = duration / RESOLUTION;
  const ran = tests.filter(({ start, end }) => start !== undefined && end !== undefined);
  ran.sort((one, other) => (one.worker ?? 0) - (other.worker ?? 0) || one.start! - other.start!);
  for (let first = 0, next = 1; first < ran.length; first = next++) {
    const { worker, start = 0 } = ran[first]!;
    while (next < ran.length && ran[next]!.worker === worker && ran[next]!.end! - start < shortestSpan) next++;
    const joined = ran.slice(first, next);
    const label = joined.length > 1 ? counted(joined.length, 'test') : titleOf(joined[0]!);
    add(worker ?? 0, {
      kind: 'tests',
      label,
      start,
      end: joined.at(-1)!.end!,
      failed: joined.some(isFailure) || undefined,
    });
  }
  for (const { worker, layer, hook, start, end, failed } of timeline)
    add(worker, { kind: hook, label: layer, start, end, failed });
  return Array.from(lanes, ([index, spans]) => ({ index, spans })).sort((one, other) => one.index - other.index);
}

const JAVA_REASONS: Record<string, string> = { todo: 'still to do', na: 'not applicable', empty: 'no steps yet' };

function shownFailure(failure: TestFailure): ShownFailure {
  const { expected, actual } = failure;
  if (expected === undefined || actual === undefined || expected === actual) return failure;
  return { ...failure, diff: lineDiff(expected.split('\n'), actual.split('\n')) };
}

function entryOfTest(test: TestResult, usualFile?: string): TestReport {
  const { name, status, steps, stepDurations, duration, tags, reason, defect, flaky, line, attachments, output } = test;
  const file = test.file === usualFile ? undefined : test.file;
  const failures = test.failures?.map(shownFailure);
  return {
    name,
    status,
    steps,
    stepDurations,
    duration,
    tags,
    reason,
    defect,
    flaky,
    earlier: test.earlier,
    file,
    line,
    failures,
    attachments,
    output,
  };
}

const shownSteps = (story: Story, scenario: Scenario) =>
  isRequired(scenario) ? requiredSteps(story, scenario) : scenario.steps;

/** A scenario that has no test result, as the catalogue has it. */
function entryOfScenario(story: Story, scenario: Scenario): TestReport {
  const { name, status, tags, reason, defect, duration } = scenario;
  const steps = shownSteps(story, scenario);
  const failures = scenario.failures?.map(({ step: where, cause = 'Failed', stack }) => {
    const said = where?.trim().replace(/^(given|when|then|and) /i, '');
    const step = steps.findIndex(({ text }) => text.trim() === said);
    return { where, step: step < 0 ? undefined : step, message: cause, stack };
  });
  const isTimed = steps.some((step) => step.duration !== undefined);
  return {
    name,
    status: verdictOf(status),
    steps: steps.map(textOf),
    stepDurations: isTimed
      ? steps.map((step) => (step.duration === undefined ? null : step.duration * 1000))
      : undefined,
    duration: duration === undefined ? undefined : duration * 1000,
    tags,
    reason: reason ?? (status ? JAVA_REASONS[status] : 'not run'),
    defect: defect || (status === 'defect' ? 'unnamed' : undefined),
    failures,
  };
}

function storyReportOf(
  story: Story,
  find: ReturnType<typeof testFinder>,
  proving: boolean,
  changeOf: Trend['changeOf'],
): StoryReport {
  const { id, title, points, status, resolution, priority, link, problem } = story;
  const tests = story.scenarios.map((scenario) => find(id, scenario));
  const files = [...new Set(tests.map((test) => test?.file))].filter((file) => file !== undefined);
  const entries = story.scenarios.map((scenario: JudgedScenario, at): TestReport => {
    const test = tests[at];
    const verdict = verdictOf(scenario.status);
    const entry: Writable<TestReport> = test ? entryOfTest(test, files[0]) : entryOfScenario(story, scenario);

    entry.name = scenario.name;
    entry.status = verdict;
    entry.reason = scenario.reason ?? entry.reason;
    if (scenario.tags) entry.tags = entry.tags ? [...new Set([...scenario.tags, ...entry.tags])] : scenario.tags;
    if (test?.steps.length === 0) entry.steps = shownSteps(story, scenario).map(textOf);
    if (test && test.status !== verdict && !isDecidedByOthers(scenario)) entry.outcome = test.status;
    if (test && verdict === 'mismatch' && !scenario.byLock) entry.pairs = wordDiff(story, scenario, test);
    entry.notes = otherTestNotes(scenario);
    entry.change = changeOf(id, scenario.name);
    if (proving) entry.proof = countedProofOf(scenario, test);
    return entry;
  });
  const kind = isRequirement(story) ? 'requirement' : 'unasked';
  return {
    kind,
    id,
    title,
    points,
    status,
    resolution,
    priority,
    link,
    problem,
    complete: isComplete(story),
    files,
    entries,
  };
}

function suitesOf(tests: readonly TestResult[]): StoryReport[] {
  const plain = tests.filter(({ kind }) => kind === 'test' || kind === 'node');
  const suites = groupedBy(plain, ({ story, file }) => story || file);
  return Array.from(suites, ([id, own]) => ({
    kind: 'suite',
    id,
    title: '',
    complete: false,
    files: [...new Set(own.map(({ file }) => file))],
    entries: own.map((test) => entryOfTest(test, own[0]!.file)),
  }));
}

const shownChange = ({ before, after, ...rest }: ScenarioChange): ShownChange => ({
  ...rest,
  pairs: changeDiff({ before, after }).filter(({ same }) => !same),
});

function shownSince(since: Since): Since<ShownChange> {
  const lists = CHANGE_KINDS.map((kind) => [kind, since[kind].map(shownChange)]);
  return { ...since, ...Object.fromEntries(lists) };
}

/** What the history says of a scenario, unless the lock or `--since` has said more. */
function changesInHistory({ lock, since }: Partial<Results>, trend: Trend | undefined): Trend['changeOf'] {
  const told = new Set(
    [...(lock?.lapses ?? []), ...(since?.reworded ?? [])].map((it) => scenarioKey(it.story, it.name)),
  );
  return (story, name) => {
    const change = trend?.changeOf(story, name);
    return change && !told.has(scenarioKey(story, name)) ? change : undefined;
  };
}

/** `catalogue` holds the statuses. Without a `run`, as for another tool's XML, it is all that there is to show. */
export function reportDataOf(catalogue: Catalogue, run?: Results, trend?: Trend): ReportData {
  const { tests = [], errors = [], leaks = [], layers = [], partial = false, proving = false, duration } = run ?? {};
  const find = testFinder(tests);
  const changeOf = changesInHistory(run ?? {}, trend);
  const epics = catalogue.epics.map(({ id, title, stories }) => ({
    id,
    title,
    stories: stories.map((it) => storyReportOf(it, find, proving, changeOf)),
  }));
  const suites = suitesOf(tests);
  return {
    project: catalogue.project,
    extractTime: catalogue.extractTime,
    testTime: catalogue.testTime,
    duration,
    partial,
    summary: progressOf(storiesOf(catalogue)),
    proofSummary: proving ? proofSummaryOf({ catalogue, tests }) : undefined,
    epics: suites.length > 0 ? [...epics, { id: OTHER_TESTS, title: 'Other tests', stories: suites }] : epics,
    lapses: run?.lock?.lapses.map((lapse) => ({ ...shownChange(lapse), command: acceptCommand(lapse) })) ?? [],
    since: run?.since && shownSince(run.since),
    errors,
    warnings: run?.warnings ?? warningsOf(catalogue),
    leaks,
    layers,
    workers: run ? workersOf(run) : [],
    trend: trend?.points ?? [],
    historyProblem: trend?.problem,
  };
}
