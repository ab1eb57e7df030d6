import { numbered, unnumbered } from '../../story/outline.ts';
import type { Scenario, Story } from '../model.ts';
import { linesOf, read } from './read.ts';
import { UNNAMED } from './scenarios.ts';

/** Scenarios with no name go on counting where those of the story stop. */
function numberedAfter(earlier: readonly Scenario[], added: readonly Scenario[]): Scenario[] {
  const isUnnamed = ({ name }: Scenario) => name !== UNNAMED && unnumbered(name) === UNNAMED;
  let count = earlier.filter(isUnnamed).length;
  if (count === 0) return [...added];
  return added.map((scenario) => (isUnnamed(scenario) ? { ...scenario, name: numbered(UNNAMED, ++count) } : scenario));
}

/**
 * Reads acceptance criteria as they are typed into a ticket. `steps` is the background, and `warnings`, if
 * there are any, name the lines that were not used.
 * Throws an `InputError` that names the line.
 *
 * ```ts
 * > const { scenarios } = parseScenarios('Scenario: Lock\nWhen I fail 3 times\nThen I am locked out')
 * > scenarios[0].steps[1]
 * { kind: 'then', text: 'I am locked out' }
 * ```
 */
export function parseScenarios(text: string): Pick<Story, 'steps' | 'scenarios' | 'warnings'> {
  const options = { isCriteria: true };
  const { background, found, doubts, mistakes } = read(linesOf(text, options), options);
  if (mistakes[0]) throw mistakes[0];

  const scenarios = found.map(({ scenario: { outline: _, ...scenario } }) => scenario);
  const warnings = doubts.map(({ line, reason }) => ({ message: `line ${line}: ${reason}`, line }));
  return { steps: background, scenarios, ...(warnings.length > 0 && { warnings }) };
}

/**
 * Gives a copy of `story` with the background and scenarios of `text` added.
 *
 * ```ts
 * > const empty = { id: 'S1', title: 'Log in', steps: [], scenarios: [] }
 * > appendScenarios(empty, 'Scenario: Lock\nWhen I fail\nThen I wait').scenarios.length
 * 1
 * ```
 */
export function appendScenarios(story: Story, text: string): Story {
  const { steps, scenarios, warnings = [] } = parseScenarios(text);
  const named = warnings.map(({ message, line }) => ({ message: `${story.id}: ${message}`, source: story.id, line }));
  return {
    ...story,
    steps: [...story.steps, ...steps],
    scenarios: [...story.scenarios, ...numberedAfter(story.scenarios, scenarios)],
    ...(named.length > 0 && { warnings: [...(story.warnings ?? []), ...named] }),
  };
}
