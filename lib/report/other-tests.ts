// What the reports say of a scenario that imported tests or plain node:test tests meet.
import { counted } from '../base/words.ts';
import type { Catalogue } from '../catalogue/model.ts';
import { type JudgedScenario, storiesOf } from '../catalogue/progress.ts';

const MOST_TESTS = 20;
const OUTCOMES = { pass: 'passed', fail: 'failed', pending: 'is pending' };

const isUncompared = ({ noOwnTest, steps }: JudgedScenario) => noOwnTest === true && steps.length > 0;

export const NOT_COMPARED = 'Its steps were not compared: its tests meet it by name alone.';

/** Whether its status is that of all its tests together, which its own test's outcome must not hide. */
export const isDecidedByOthers = ({ otherTests, status }: JudgedScenario): boolean =>
  otherTests !== undefined && status !== 'mismatch';

/** A sentence for each such test of a scenario, and one if nothing compared its steps. */
export function otherTestNotes(scenario: JudgedScenario): string[] | undefined {
  const tests = scenario.otherTests;
  if (!tests) return undefined;

  const notes = tests
    .slice(0, MOST_TESTS)
    .map(({ title, status, file, line }) => `The test "${title}" ${OUTCOMES[status]} (${file}:${line}).`);
  if (tests.length > MOST_TESTS) notes.push(`It has ${counted(tests.length - MOST_TESTS, 'more test')}.`);
  return isUncompared(scenario) ? [NOT_COMPARED, ...notes] : notes;
}

/** The line of the totals, if there are such scenarios. */
export function metByNameText(catalogue: Catalogue): string | undefined {
  const isMet = ({ otherTests }: JudgedScenario) => otherTests !== undefined;
  const met = storiesOf(catalogue).flatMap(({ scenarios }) => scenarios.filter(isMet));
  if (met.length === 0) return undefined;

  const uncompared = met.filter(isUncompared).length;
  const caveat = uncompared > 0 ? `; the steps of ${uncompared} were not compared` : '';
  return `${counted(met.length, 'scenario')} matched to other tests${caveat}`;
}
