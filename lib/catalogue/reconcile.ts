import { groupedBy } from '../base/grouped.ts';
import type { Outcome, TestInfo } from '../story/result.ts';
import { textOf } from '../story/step.ts';
import { comparable } from '../story/wording.ts';
import { differenceOf, mismatchOfUndefined } from './difference.ts';
import type { Catalogue, Epic, Scenario, Step, Story, Writable } from './model.ts';
import { type Pair, pairsOf } from './pairing.ts';
import { isRequired, isRequirement, type JudgedScenario } from './progress.ts';
import { isCriterion, stepsToCompare } from './requirement.ts';

/** How one scenario's test went, as in `results.json`. Steps are in running order, and times in milliseconds. */
export interface ScenarioResult
  extends Pick<TestInfo, 'story' | 'title' | 'name' | 'steps' | 'openSteps'>,
    Pick<Outcome, 'status' | 'reason' | 'defect' | 'failures' | 'duration' | 'stepDurations'> {}

const SUPERFLUOUS_EPIC = 'corejet:superfluous';

const seconds = (milliseconds: number) => Math.round(milliseconds * 1000) / 1e6;

/** A step without what an earlier run left on it, and with the time that it took in this one. */
function timed(step: Step, milliseconds?: number): Step {
  const fresh: Writable<Step> = textOf(step);
  if (milliseconds !== undefined) fresh.duration = seconds(milliseconds);
  if (step.attributes) fresh.attributes = step.attributes;
  return fresh;
}

function withResult(scenario: Writable<Scenario>, test: ScenarioResult): Scenario {
  if (test.duration !== undefined) scenario.duration = seconds(test.duration);
  if (test.status !== 'fail') return scenario;
  if (test.defect !== undefined) scenario.defect = test.defect;
  scenario.failures = (test.failures ?? []).map(({ where, message, stack }) => ({
    ...(where && { step: where }),
    cause: message,
    ...(stack && { stack }),
  }));
  return scenario;
}

/** A requirement without what an earlier run left on it. `times` are those of the steps in `order`. */
function withoutResult(
  requirement: Scenario,
  order: readonly Step[] = [],
  times: readonly number[] = [],
): Writable<Scenario> {
  const { name, criterion, label, outline, file, line, tags, attributes } = requirement;
  const steps = requirement.steps.map((step) => {
    const at = order.lastIndexOf(step, times.length - 1);
    return timed(step, at < 0 ? undefined : times[at]);
  });

  const scenario: Writable<Scenario> = { name, status: 'pending', steps };
  if (criterion) scenario.criterion = criterion;
  if (label) scenario.label = label;
  if (outline) scenario.outline = outline;
  if (file) scenario.file = file;
  if (line) scenario.line = line;
  if (tags) scenario.tags = tags;
  if (attributes) scenario.attributes = attributes;
  return scenario;
}

function mismatchOf(order: readonly Step[], { requirement, test, by }: Pair<ScenarioResult>): string | undefined {
  if (isCriterion(requirement)) return by === 'likeness' ? `the test is named "${test.name}"` : undefined;
  return test.steps.length > 0 ? differenceOf(order, test.steps) : undefined;
}

function judged(story: Story, pair: Pair<ScenarioResult>): Scenario {
  const { requirement, test } = pair;
  const order = stepsToCompare(story, requirement, test.steps);
  const mismatch = mismatchOf(order, pair) ?? mismatchOfUndefined(story, test);

  const scenario = mismatch ? withoutResult(requirement) : withoutResult(requirement, order, test.stepDurations);
  // Each row of an outline that meets a criterion has a result of its own.
  if (pair.by === 'row') scenario.name = test.name;
  if (test.name !== scenario.name) scenario.testName = test.name;
  if (mismatch) return withResult({ ...scenario, status: 'mismatch', reason: mismatch }, test);

  const hasSteps = test.steps.length > 0;
  if (test.status === 'fail' || (test.status === 'pass' && hasSteps)) scenario.status = test.status;
  else scenario.reason = test.reason ?? (hasSteps ? 'not run' : 'no steps yet');
  return withResult(scenario, test);
}

function untested(requirement: Scenario): JudgedScenario {
  return { ...withoutResult(requirement), reason: 'no test', untested: true };
}

function superfluous(test: ScenarioResult): Scenario {
  const steps = test.steps.map((step, index) => timed(step, test.stepDurations?.[index]));
  return withResult({ name: test.name, status: 'superfluous', steps }, test);
}

/** A test's number may by now be that of another requirement, and reports tell scenarios apart by name. */
function withUnusedNames(extras: Scenario[], required: readonly Scenario[]): Scenario[] {
  if (extras.length === 0) return extras;
  const taken = new Set(required.map(({ name }) => comparable(name)));
  return extras.map((extra) =>
    taken.has(comparable(extra.name)) ? { ...extra, name: `${extra.name} (in code)`, testName: extra.name } : extra,
  );
}

function reconciled(story: Story, tests: readonly ScenarioResult[]): Story {
  const pairs = pairsOf(story, tests);
  const byRequirement = groupedBy(pairs, ({ requirement }) => requirement);
  const required: Scenario[] = [];
  for (const requirement of story.scenarios.filter(isRequired)) {
    const own = byRequirement.get(requirement);
    if (own) for (const pair of own) required.push(judged(story, pair));
    else required.push(untested(requirement));
  }

  const paired = new Set(pairs.map(({ test }) => test));
  const extras = tests.filter((test) => !paired.has(test)).map(superfluous);

  const { required: _, place: _place, ...rest } = story;
  const onlySuperfluous = required.length === 0 && extras.length > 0;
  return {
    ...rest,
    ...(onlySuperfluous && { required: true }),
    steps: story.steps.map((step) => timed(step)),
    scenarios: [...required, ...withUnusedNames(extras, required)],
  };
}

function failedAsDuplicate(test: ScenarioResult): ScenarioResult {
  const message = `There are two tests for the scenario "${test.name}" of ${test.story}.`;
  return { ...test, status: 'fail', defect: undefined, failures: [{ message }] };
}

function byStory(tests: readonly ScenarioResult[]): Map<string, Map<string, ScenarioResult>> {
  const stories = new Map<string, Map<string, ScenarioResult>>();
  for (const test of tests) {
    const id = comparable(test.story);
    const name = comparable(test.name);
    const scenarios = stories.get(id) ?? new Map<string, ScenarioResult>();
    stories.set(id, scenarios.set(name, scenarios.has(name) ? failedAsDuplicate(test) : test));
  }
  return stories;
}

/**
 * Gives each of the catalogue's scenarios its status by these results alone, and adds the tests that it does not ask
 * for as superfluous.
 *
 * ```ts
 * > const steps = [{ kind: 'when', text: 'I pay' }, { kind: 'then', text: 'I get a receipt' }]
 * > const story = { id: 'S1', title: 'Pay', steps: [], scenarios: [{ name: 'By card', steps }] }
 * > const catalogue = { epics: [{ id: 'E', title: 'Shop', stories: [story] }] }
 * > const results = [{ story: 's1', name: 'by  card', steps: steps.slice(0, 1), status: 'pass' }]
 * > reconcile(catalogue, results).epics[0].stories[0].scenarios[0].status
 * 'mismatch'
 * ```
 */
export function reconcile(catalogue: Catalogue, results: readonly ScenarioResult[]): Catalogue {
  const tests = byStory(results);
  const epics: Epic[] = [];
  const asked = new Set<string>();
  for (const epic of catalogue.epics) {
    const stories = epic.stories.filter(isRequirement).map((story) => {
      asked.add(comparable(story.id));
      return reconciled(story, [...(tests.get(comparable(story.id))?.values() ?? [])]);
    });
    if (stories.length > 0 || epic.stories.length === 0) epics.push({ ...epic, stories });
  }
  const notRequired = [...tests].filter(([id]) => !asked.has(id)).map(([, scenarios]) => [...scenarios.values()]);
  const stories = notRequired.map((own) => ({
    id: own[0]!.story,
    title: own[0]!.title ?? '',
    steps: [],
    scenarios: own.map(superfluous),
  }));
  if (stories.length > 0) epics.push({ id: SUPERFLUOUS_EPIC, title: 'Not in the catalogue', stories });
  const { testTime: _, ...rest } = catalogue;
  return { ...rest, epics };
}
