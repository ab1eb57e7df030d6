// What the terminal, the page and the Markdown summary say in the same words.

import { groupedBy } from '../base/grouped.ts';
import type { Warning } from '../base/warnings.ts';
import { counted } from '../base/words.ts';
import type { Catalogue } from '../catalogue/model.ts';
import { type JudgedScenario, type Progress, storiesOf } from '../catalogue/progress.ts';
import type { JudgedThen, ProofSummary } from '../results/proof.ts';
import type { ScenarioChange, Since } from '../results/results.ts';
import { entriesOf, type ReportData, type TestReport } from './report-data.ts';

/** The share of points that is complete. It is 100% only if all are, and 0% only if none is. */
export function percentText({ points, completePoints }: Pick<Progress, 'points' | 'completePoints'>): string {
  const roundedDown = points > 0 ? Math.floor((completePoints / points) * 100 + 1e-9) : 0;
  const percent = Math.min(roundedDown, completePoints < points ? 99 : 100);
  return percent === 0 && completePoints > 0 ? '<1%' : `${percent}%`;
}

export const progressText = (summary: Progress): string =>
  `${summary.completePoints} of ${counted(summary.points, 'story point')} (${percentText(summary)}), ` +
  `${summary.completeStories} of ${counted(summary.stories, 'story', 'stories')} complete`;

/** How many results are of earlier rounds of `--watch`, in words, if any are. */
export function earlierText(report: ReportData): string | undefined {
  const count = entriesOf(report, ({ earlier }) => earlier).length;
  return count > 0 ? `Results kept from earlier rounds: ${count}` : undefined;
}

/** The line that says most about why an entry is not a pass. */
export function shortReasonOf({ status, defect, reason, failures }: TestReport): string | undefined {
  if (defect !== undefined && status !== 'mismatch') return `known defect: ${defect}`;
  return reason ?? failures?.[0]?.message.split('\n', 1)[0];
}

export const provenPointsText = ({ provenPoints, completePoints }: ProofSummary): string =>
  `${provenPoints} of ${counted(completePoints, 'complete point')} proven`;

/** What led to a then's verdict, a line at a time. */
export function proofReasonsOf({ verdict, tried, by, reason }: JudgedThen): string[] {
  if (verdict === 'unproven' && !reason) return tried.map((change) => `still passed when ${change}`);
  if (verdict === 'proven') return by ? [`failed when ${by}`] : [];
  return reason ? [reason] : [];
}

/** One line on the first then that gave a scenario its verdict. */
export function shortProofReasonOf({ proof }: TestReport): string | undefined {
  const weakest = proof?.thens.find((then) => then.verdict === proof.verdict);
  return weakest ? [`Then ${weakest.text}`, ...proofReasonsOf(weakest).slice(0, 1)].join(': ') : proof?.reason;
}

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

export const statusNowOf = ({ status, byName }: ScenarioChange): string =>
  byName && status === 'pass' ? 'pass, by name' : status;

/** What a reviewer must see comes first. */
const CHANGE_HEADINGS = {
  unguarded: 'No longer guarded',
  removed: 'Removed',
  reworded: 'Reworded',
  exempt: 'Thens that are exempt from proof',
  added: 'Added',
  done: 'Newly done',
} as const;

export const sinceHeading = ({ ref, commit }: Pick<Since, 'ref' | 'commit'>): string =>
  `Since ${ref} (${commit.slice(0, 7)})`;

/** The lists of `--since` that are not empty. */
export function listsOf<Change>(since: Readonly<Record<keyof typeof CHANGE_HEADINGS, readonly Change[]>>) {
  const lists = Object.entries(CHANGE_HEADINGS).map(([kind, heading]) => ({
    heading,
    changes: since[kind as keyof typeof CHANGE_HEADINGS],
  }));
  return lists.filter(({ changes }) => changes.length > 0);
}

export const NO_CHANGE = 'No scenario was added, reworded, removed, newly done or left unguarded.';

const FEWEST_ALIKE = 3;

/**
 * The lines of a list that has room for only so many. If it has too little, items of one kind share a line, so that they
 * do not push the other kinds out of sight. An item of no kind keeps its own.
 */
export function groupedByKind<Item>(items: readonly Item[], room: number, kindOf?: (item: Item) => unknown): Item[][] {
  const apart = (some: readonly Item[]) => some.map((item) => [item]);
  if (!kindOf || items.length <= room) return apart(items);

  const groups = [...groupedBy(items, (item) => kindOf(item) ?? item).values()];
  return groups.flatMap((group) => (group.length < FEWEST_ALIKE ? apart(group) : [group]));
}

/** What is left of a warning without its quotations, places, ids and numbers. */
export const kindOfWarning = ({ message }: Warning): string =>
  message
    .replace(/"[^"]*"/g, '')
    .split(/\s+/)
    .filter((word) => !/[\d/_]|\.\w/.test(word))
    .join(' ');
