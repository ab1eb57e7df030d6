import { groupedBy } from '../base/grouped.ts';
import { numberOf } from '../story/outline.ts';
import type { StepKind, StepText } from '../story/step.ts';
import { comparable } from '../story/wording.ts';
import { contentKey } from './difference.ts';
import type { Scenario, Step, Story } from './model.ts';
import { isRequired } from './progress.ts';

/** Steps are never passed over, so a scenario that has some is no criterion, whatever it is marked as. */
export const isCriterion = ({ criterion, steps }: Scenario): boolean => criterion === true && steps.length === 0;

/**
 * The steps that a scenario's test must run: its own in the order written, and among them those of the story. As in
 * code, a story's givens come first, its whens before the scenario's first when, and its thens last.
 */
export function requiredSteps(story: Pick<Story, 'steps'>, { steps }: Pick<Scenario, 'steps'>): readonly Step[] {
  if (steps.length === 0 || story.steps.length === 0) return steps;

  // Placing such a background by kind would move its given ahead of a when.
  const firstWhen = story.steps.findIndex(({ kind }) => kind === 'when');
  const hasLateGiven = firstWhen >= 0 && story.steps.slice(firstWhen).some(({ kind }) => kind === 'given');
  if (hasLateGiven) return [...story.steps, ...steps];

  const shared = (kind: StepKind) => story.steps.filter((step) => step.kind === kind);
  const first = (kind: StepKind) => steps.findIndex((step) => step.kind === kind);
  const action = [first('when'), first('then')].find((at) => at >= 0) ?? steps.length;
  return [...shared('given'), ...steps.slice(0, action), ...shared('when'), ...steps.slice(action), ...shared('then')];
}

/** Whether a test starts with all of a background that has more than givens, as it does under `.asWritten()`. */
export function hasBackgroundFirst({ steps }: Pick<Story, 'steps'>, tested: readonly StepText[]): boolean {
  return steps.some(({ kind }) => kind !== 'given') && contentKey(tested.slice(0, steps.length)) === contentKey(steps);
}

/** The steps that this test must have. It may also run the whole background first, which is the order written. */
export function stepsToCompare(story: Story, scenario: Scenario, tested: readonly StepText[]): readonly Step[] {
  const usual = requiredSteps(story, scenario);
  const isAsWritten = usual.length > 0 && hasBackgroundFirst(story, tested) && contentKey(usual) !== contentKey(tested);
  return isAsWritten ? [...story.steps, ...scenario.steps] : usual;
}

/** The scenarios that have no name of their own: those that were numbered, and those that share a name. */
export function namelessIn(story: Story): Set<Scenario> {
  const scenarios = story.scenarios.filter((scenario) => isRequired(scenario) && !isCriterion(scenario));

  // A number that counting these scenarios cannot have given is part of a name, as in "Regression #4711".
  const highest = Math.max(9, scenarios.length);
  const isNumbered = ({ name }: Scenario) => (numberOf(name) ?? Infinity) <= highest;

  const nameless = new Set<Scenario>();
  for (const sameName of groupedBy(scenarios, ({ name }) => comparable(name)).values()) {
    for (const scenario of sameName) if (sameName.length > 1 || isNumbered(scenario)) nameless.add(scenario);
  }
  return nameless;
}
