// What the terminal says of imported and plain tests that do not count toward a scenario yet.
import { groupedBy } from '../../base/grouped.ts';
import { counted } from '../../base/words.ts';
import type { Story } from '../../catalogue/model.ts';
import { type JudgedScenario, storiesOf } from '../../catalogue/progress.ts';
import { isHeldBack, remedyFor } from '../../results/other-tests/count.ts';
import { scenarioFinder, storyFinder } from '../../results/other-tests/names.ts';
import type { Results } from '../../results/results.ts';
import { testFinder } from '../../results/test-finder.ts';
import { numberOf } from '../../story/outline.ts';
import type { TextStyle } from './requirement-text.ts';

const MOST_NAMES = 5;

/** A line for each scenario whose other tests passed, and which an unwritten test keeps pending. */
export function heldBackLines({ catalogue, tests }: Results, { path }: TextStyle): string[] {
  const ownTestOf = testFinder(tests);
  return storiesOf(catalogue).flatMap(({ id, scenarios }) =>
    scenarios.flatMap((scenario: JudgedScenario) => {
      const own = scenario.otherTests && ownTestOf(id, scenario);
      return isHeldBack(scenario, own) ? [`○ ${id} › ${scenario.name}: ${remedyFor(own, path)}`] : [];
    }),
  );
}

const unmetIn = ({ scenarios }: Story) =>
  scenarios.filter(({ status, otherTests }: JudgedScenario) => status === 'pending' && !otherTests);

function storyOnlyLine(story: Story, count: number): string {
  const unmet = unmetIn(story);
  const names = unmet.slice(0, MOST_NAMES).map(({ name }) => `"${name}"`);
  if (unmet.length > MOST_NAMES) names.push(`or one of ${unmet.length - MOST_NAMES} more`);

  const hasUnnamed = unmet.some(({ name, criterion }) => !criterion && numberOf(name) !== undefined);
  const advice = hasUnnamed ? '. Numbers shift, so name the scenarios first: 1. **A name**: **Given** …' : '';
  return `? ${story.id}, ${counted(count, 'test')}: end a title with ${names.join(', ')}${advice}`;
}

/** A line for each story that tests name without naming a scenario, while it has scenarios left for them to meet. */
export function storyOnlyLines({ catalogue, tests }: Results): string[] {
  const others = tests.filter(({ kind }) => kind === 'node');
  const stories = storiesOf(catalogue);
  const open = new Set(stories.filter((story) => unmetIn(story).length > 0));
  if (others.length === 0 || open.size === 0) return [];

  const scenariosNamedBy = scenarioFinder(stories);
  const named = others.filter((test) => scenariosNamedBy(test).length === 0).flatMap(storyFinder(stories));
  const byStory = groupedBy(
    named.filter((story) => open.has(story)),
    (story) => story,
  );
  return Array.from(byStory, ([story, { length }]) => storyOnlyLine(story, length));
}
