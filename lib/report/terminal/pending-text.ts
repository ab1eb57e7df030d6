// What the terminal says of pending scenarios, and of what keeps them pending.
import { groupedBy } from '../../base/grouped.ts';
import { counted } from '../../base/words.ts';
import type { Scenario, Story } from '../../catalogue/model.ts';
import { isRequired, type JudgedScenario, storiesOf } from '../../catalogue/progress.ts';
import { isBlockedByUnwrittenTest, unwrittenTestAdvice } from '../../results/other-tests/count.ts';
import { scenarioFinder, storyFinder } from '../../results/other-tests/names.ts';
import { type Results, testFinder } from '../../results/results.ts';
import type { Fault } from '../../results/verdict.ts';
import { numberOf } from '../../story/outline.ts';
import type { TextStyle } from './requirement-text.ts';

/** Up to this many pending scenarios get a line each. More are summed up by story. */
export const MOST_PENDING = 20;
const MOST_REASONS = 3;

interface Pending {
  readonly story: Story;
  readonly scenario: Scenario;
}

/** In a partial run, a scenario may be pending only because it was left out. It counts if it fails the run. */
function pendingIn({ catalogue, partial }: Results, faults: readonly Fault[]): Pending[] {
  const failing = new Set(faults.map(({ scenario }) => scenario));
  const counts = (scenario: Scenario) => scenario.status === 'pending' && (!partial || failing.has(scenario));
  return storiesOf(catalogue).flatMap((story) =>
    story.scenarios.filter(counts).map((scenario) => ({ story, scenario })),
  );
}

const scenarioLine = ({ story, scenario }: Pending) => `○ ${story.id} › ${scenario.name}: ${scenario.reason}`;

/** The one reason that all have, or else how many have each, without the step or test that it quotes. */
function reasonsOf(pending: readonly Pending[]): string {
  const reasons = pending.map(({ scenario }) => scenario.reason ?? 'not run');
  if (new Set(reasons).size === 1) return reasons[0]!;

  const kinds = [...groupedBy(reasons, (reason) => reason.split(/(?: for|:) "/)[0]!)];
  if (kinds.length === 1) return kinds[0]![0];

  const shown = kinds.slice(0, MOST_REASONS).map(([kind, { length }]) => `${kind}: ${length}`);
  if (kinds.length > MOST_REASONS) shown.push(counted(kinds.length - MOST_REASONS, 'more reason'));
  return shown.join('; ');
}

function storyLine(pending: readonly Pending[]): string {
  if (pending.length === 1) return scenarioLine(pending[0]!);

  const { id, scenarios } = pending[0]!.story;
  const all = Math.max(pending.length, scenarios.filter(isRequired).length);
  return `○ ${id}: ${pending.length} of ${all} (${reasonsOf(pending)})`;
}

/** What is still to be done. Where it is summed up, the stories that have been begun come first. */
export function pendingLines(results: Results, faults: readonly Fault[]): string[] {
  const pending = pendingIn(results, faults);
  if (pending.length <= MOST_PENDING) return pending.map(scenarioLine);

  const byStory = [...groupedBy(pending, ({ story }) => story).values()];
  const isBegun = (own: readonly Pending[]) => own.length < own[0]!.story.scenarios.length;
  const inOrder = [...byStory.filter(isBegun), ...byStory.filter((own) => !isBegun(own))];

  const lines = inOrder.slice(0, MOST_PENDING).map(storyLine);
  const rest = inOrder.slice(MOST_PENDING);
  if (rest.length === 0) return lines;
  const left = `${counted(rest.flat().length, 'scenario')} in ${counted(rest.length, 'more story', 'more stories')}`;
  return [...lines, `… and ${left}, in the report`];
}

// Imported and plain tests that do not count toward a scenario yet.

const MOST_NAMES = 5;

/** A line for each scenario whose other tests passed, and which an unwritten test keeps pending. */
export function heldBackLines({ catalogue, tests }: Results, { path }: TextStyle): string[] {
  const ownTestOf = testFinder(tests);
  return storiesOf(catalogue).flatMap(({ id, scenarios }) =>
    scenarios.flatMap((scenario: JudgedScenario) => {
      const own = scenario.otherTests && ownTestOf(id, scenario);
      return isBlockedByUnwrittenTest(scenario, own)
        ? [`○ ${id} › ${scenario.name}: ${unwrittenTestAdvice(own, path)}`]
        : [];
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
