// What a scenario says, and how to find it again after the requirements have changed.
import { groupedBy } from '../../base/grouped.ts';
import { contentKey, stepDifference } from '../../catalogue/difference.ts';
import type { Catalogue, Scenario, Story } from '../../catalogue/model.ts';
import { pairsOf } from '../../catalogue/pairing.ts';
import { isRequired, type JudgedScenario, storiesOf } from '../../catalogue/progress.ts';
import { requiredSteps } from '../../catalogue/requirement.ts';
import { unnumbered } from '../../story/outline.ts';
import { type StepText, textOf } from '../../story/step.ts';
import { comparable, wordingOf } from '../../story/wording.ts';

export interface Wording {
  readonly name: string;
  /** Its story's own sentence. */
  readonly statement?: string;
  /** With those of the background. A criterion has none, and its name is what it says. */
  readonly steps: readonly StepText[];
}

export interface StoryWording extends Wording {
  readonly story: string;
  /** The tests that are named after it. */
  readonly tests?: readonly { readonly title: string }[];
}

/** A required scenario of a catalogue. */
export interface Requirement extends StoryWording {
  readonly parent: Story;
  readonly scenario: JudgedScenario;
}

export function requirementsIn(catalogue: Catalogue): Requirement[] {
  const requirements: Requirement[] = [];
  for (const parent of storiesOf(catalogue)) {
    const { id: story, statement } = parent;
    for (const scenario of parent.scenarios.filter(isRequired) as JudgedScenario[]) {
      const { name, otherTests: tests } = scenario;
      requirements.push({ story, name, statement, steps: requiredSteps(parent, scenario), tests, parent, scenario });
    }
  }
  return requirements;
}

/** Copies what a scenario says, and nothing else that it carries. */
export function wordingIn({ name, statement, steps }: Wording): Wording {
  return { name, ...(statement !== undefined && { statement }), steps: steps.map(textOf) };
}

/** A name without its number, which shifts when a scenario is inserted. */
const stemOf = ({ name }: Wording) => wordingOf(unnumbered(name));

const isCriterion = ({ steps }: Wording) => steps.length === 0;

const hasOtherName = (one: Wording, other: Wording) => one.name !== other.name && stemOf(one) !== stemOf(other);

export function isReworded(before: Wording, after: Wording): boolean {
  const { steps, statement = '' } = before;
  if (steps.length !== after.steps.length) return true;
  for (let at = 0; at < steps.length; at++) if (stepDifference(steps[at]!, after.steps[at]!)) return true;
  if (before.statement !== after.statement && wordingOf(statement) !== wordingOf(after.statement ?? '')) return true;
  return isCriterion(after) && hasOtherName(before, after);
}

/** Whether it has another name or story. A criterion with another name is reworded. */
export function isRenamed(before: StoryWording, after: StoryWording): boolean {
  if (before.story !== after.story && comparable(before.story) !== comparable(after.story)) return true;
  return !isCriterion(after) && hasOtherName(before, after);
}

/** The same for two scenarios that are neither renamed nor reworded. */
export const wordingKey = (wording: Wording): string =>
  [stemOf(wording), wordingOf(wording.statement ?? ''), contentKey(wording.steps)].join('\n');

/** Adds the pairs to `pairs` if every scenario is there as it was. That is so of nearly every story, and is quick. */
function pairUnchanged<Before extends Wording, After extends Wording>(
  befores: readonly Before[],
  afters: readonly After[],
  pairs: Map<Before, After>,
): boolean {
  const byName = new Map<string, After>();
  for (const after of afters) byName.set(after.name, after);

  const found = befores.map((before) => {
    const after = byName.get(before.name);
    return after && !isReworded(before, after) && byName.delete(before.name) ? after : undefined;
  });
  if (found.includes(undefined)) return false;

  for (let at = 0; at < befores.length; at++) pairs.set(befores[at]!, found[at]!);
  return true;
}

/** Pairs the scenarios of one story by the rules that pair requirements with tests. */
function pairsInStory<Before extends StoryWording, After extends StoryWording>(
  befores: readonly Before[],
  afters: readonly After[],
): (readonly [Before, After])[] {
  const asScenario = (after: After): Scenario => ({
    name: after.name,
    steps: after.steps,
    criterion: isCriterion(after),
  });
  const scenarios = new Map(afters.map((after) => [asScenario(after), after]));
  const story = { id: befores[0]!.story, title: '', steps: [], scenarios: [...scenarios.keys()] };
  return pairsOf(story, befores).map(({ requirement, test }) => [test, scenarios.get(requirement)!]);
}

/** What a scenario may still be known by, once its name is gone. The surest comes first. */
const LAST_RESORTS: ((each: StoryWording) => string[])[] = [
  ({ story, steps }) => (steps.length > 0 ? [`${comparable(story)}\n${contentKey(steps)}`] : []),
  (each) => [wordingKey(each)],
  ({ story, tests = [] }) => tests.map(({ title }) => `${comparable(story)}\n${title}`),
];

/** By the story's id in comparable form, which is worked out once for each story. */
function byStory<Each extends StoryWording>(all: readonly Each[]): Map<string, Each[]> {
  const stories = new Map<string, Each[]>();
  for (const [id, own] of groupedBy(all, ({ story }) => story)) {
    stories.set(comparable(id), stories.get(comparable(id))?.concat(own) ?? own);
  }
  return stories;
}

/** What each of `befores` has become. One that is missing from the map is gone. */
export function successorsOf<Before extends StoryWording, After extends StoryWording>(
  befores: readonly Before[],
  afters: readonly After[],
): Map<Before, After> {
  const stories = byStory(afters);
  const pairs = new Map<Before, After>();
  for (const [id, own] of byStory(befores)) {
    const candidates = stories.get(id) ?? [];
    if (pairUnchanged(own, candidates, pairs)) continue;
    for (const [before, after] of pairsInStory(own, candidates)) pairs.set(before, after);
  }

  for (const keysOf of LAST_RESORTS) {
    if (pairs.size === befores.length) break;
    const taken = new Set(pairs.values());
    const keyed = afters.flatMap((after) => (taken.has(after) ? [] : keysOf(after).map((key) => ({ key, after }))));
    const free = groupedBy(keyed, ({ key }) => key);

    for (const before of befores.filter((each) => !pairs.has(each))) {
      const candidates = keysOf(before).flatMap((key) => free.get(key) ?? []);
      const found = candidates.find(({ after }) => !taken.has(after))?.after;
      if (!found) continue;
      pairs.set(before, found);
      taken.add(found);
    }
  }
  return pairs;
}
