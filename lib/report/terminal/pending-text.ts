import { groupedBy } from '../../base/grouped.ts';
import { counted } from '../../base/words.ts';
import type { Scenario, Story } from '../../catalogue/model.ts';
import { isRequired, storiesOf } from '../../catalogue/progress.ts';
import type { Results } from '../../results/results.ts';
import type { Fault } from '../../results/verdict.ts';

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
