import { runningOrder } from '../story/order.ts';
import type { Outcome, TestInfo } from '../story/result.ts';
import { textOf } from '../story/step.ts';
import { comparable } from '../story/wording.ts';
import { firstDifference } from './difference.ts';
import type { Catalogue, Epic, Scenario, Step, Story, Writable } from './model.ts';
import { isRequired, isRequirement, NO_TEST } from './progress.ts';

/** How one scenario's test went, as in `results.json`. Steps are in running order, and times in milliseconds. */
export interface ScenarioResult
  extends Pick<TestInfo, 'story' | 'title' | 'name' | 'steps'>,
    Pick<Outcome, 'status' | 'reason' | 'defect' | 'failures' | 'duration' | 'stepDurations'> {}

const UNASKED = 'corejet:superfluous';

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

function judged(background: readonly Step[], required: Scenario, test: ScenarioResult | undefined): Scenario {
  const order = required.steps.length > 0 ? runningOrder(background, required.steps) : [];
  const difference = test?.steps.length ? firstDifference(order, test.steps) : undefined;
  const durations = new Map(difference ? [] : test?.stepDurations?.map((time, index) => [order[index], time]));
  const scenario: Writable<Scenario> = {
    name: required.name,
    status: 'pending',
    steps: required.steps.map((step) => timed(step, durations.get(step))),
  };
  if (required.tags) scenario.tags = required.tags;
  if (required.attributes) scenario.attributes = required.attributes;
  if (!test) return Object.assign(scenario, { reason: NO_TEST });
  if (difference) Object.assign(scenario, { status: 'mismatch', reason: difference });
  else if (test.status === 'fail' || (test.status === 'pass' && test.steps.length > 0)) scenario.status = test.status;
  else scenario.reason = test.reason ?? (test.steps.length > 0 ? 'not run' : 'no steps yet');
  return withResult(scenario, test);
}

function superfluous(test: ScenarioResult): Scenario {
  const steps = test.steps.map((step, index) => timed(step, test.stepDurations?.[index]));
  return withResult({ name: test.name, status: 'superfluous', steps }, test);
}

function reconciled(story: Story, tests: Map<string, ScenarioResult> = new Map()): Story {
  const required = story.scenarios.filter(isRequired);
  const names = required.map((scenario) => comparable(scenario.name));
  const scenarios = required.map((scenario, index) => judged(story.steps, scenario, tests.get(names[index]!)));
  const asked = new Set(names);
  for (const [name, test] of tests) if (!asked.has(name)) scenarios.push(superfluous(test));
  const { required: _, ...rest } = story;
  const onlySuperfluous = required.length === 0 && scenarios.length > 0;
  return {
    ...rest,
    ...(onlySuperfluous && { required: true }),
    steps: story.steps.map((step) => timed(step)),
    scenarios,
  };
}

function byStory(tests: readonly ScenarioResult[]): Map<string, Map<string, ScenarioResult>> {
  const stories = new Map<string, Map<string, ScenarioResult>>();
  for (const test of tests) {
    const id = comparable(test.story);
    const name = comparable(test.name);
    const scenarios = stories.get(id) ?? new Map<string, ScenarioResult>();
    const message = `There are two tests for the scenario "${test.name}" of ${test.story}.`;
    const twice = { status: 'fail', defect: undefined, failures: [{ message }] } as const;
    stories.set(id, scenarios.set(name, scenarios.has(name) ? { ...test, ...twice } : test));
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
      return reconciled(story, tests.get(comparable(story.id)));
    });
    if (stories.length > 0 || epic.stories.length === 0) epics.push({ ...epic, stories });
  }
  const unasked = [...tests].filter(([id]) => !asked.has(id)).map(([, scenarios]) => [...scenarios.values()]);
  const stories = unasked.map((own) => ({
    id: own[0]!.story,
    title: own[0]!.title ?? '',
    steps: [],
    scenarios: own.map(superfluous),
  }));
  if (stories.length > 0) epics.push({ id: UNASKED, title: 'Not in the catalogue', stories });
  const { testTime: _, ...rest } = catalogue;
  return { ...rest, epics };
}
