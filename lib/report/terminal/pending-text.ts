import { groupedBy } from '../../base/grouped.ts';
import { counted } from '../../base/words.ts';
import type { Scenario, Story } from '../../catalogue/model.ts';
import { isRequired, storiesOf } from '../../catalogue/progress.ts';
import type { Results } from '../../results/results.ts';
import type { Fault } from '../../results/verdict.ts';

/** Up to this many pending scenarios get a line each. More are summed up by story. */
export const MOST_PENDING = 20;

interface Pending {
  readonly story: Story;
  readonly scenario: Scenario;
}

/** In a partial run, a scenario without a test may only be in a file that was not loaded. It counts if it fails the run. */
function pendingIn({ catalogue, partial }: Results, faults: readonly Fault[]): Pending[] {
  const untested = new Set(faults.filter(({ kind }) => kind === 'untested').map(({ scenario }) => scenario));
  const counts = (scenario: Scenario) => (partial ? untested.has(scenario) : scenario.status === 'pending');
  return storiesOf(catalogue).flatMap((story) =>
    story.scenarios.filter(counts).map((scenario) => ({ story, scenario })),
  );
}

const scenarioLine = ({ story, scenario }: Pending) => `○ ${story.id} › ${scenario.name}: ${scenario.reason}`;

function storyLine(pending: readonly Pending[]): string {
  if (pending.length === 1) return scenarioLine(pending[0]!);

  const { id, scenarios } = pending[0]!.story;
  const [reason, ...others] = new Set(pending.map(({ scenario }) => scenario.reason));
  const all = Math.max(pending.length, scenarios.filter(isRequired).length);
  const more = others.length > 0 ? `, and ${counted(others.length, 'other reason')}` : '';
  return `○ ${id}: ${pending.length} of ${all} (${reason}${more})`;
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
