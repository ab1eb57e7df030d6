import { isClosed } from '../../catalogue/closed.ts';
import type { Verdict } from '../../catalogue/progress.ts';
import type { ProofVerdict } from '../../results/proof.ts';
import { kindOfWarning } from '../alike.ts';
import { proofGistOf } from '../proof-words.ts';
import { entriesOf, gistOf, type ReportData, type StoryReport, type TestReport } from '../report-data.ts';
import { card } from './card.ts';
import { type Child, make, section } from './element.ts';
import { entryLink, storyLink } from './links.ts';
import { titleAfterId } from './names.ts';

const why = (text: string | undefined) => text && make('span', 'why', text);

const namedLink = (story: StoryReport, entry: TestReport) =>
  entryLink(story, entry, make('span', 'id', story.id), ' ', entry.name);

export const entryLine = ({ story, entry }: { story: StoryReport; entry: TestReport }): Child => [
  namedLink(story, entry),
  why(gistOf(entry)),
];

function shortfall({ entries, problem }: StoryReport): string {
  const counts = (['fail', 'mismatch', 'pending'] as const).flatMap((status) => {
    const count = entries.filter((entry) => entry.status === status).length;
    return count > 0 ? [`${count} ${status}`] : [];
  });
  return counts.join(', ') || (problem ? 'unreadable criteria' : 'no criteria');
}

/** Where the tracker and the tests disagree, and what else a person should look at. */
export function attention(report: ReportData): HTMLElement {
  const stories = report.epics.flatMap(({ stories }) => stories).filter(({ kind }) => kind === 'requirement');
  const entries = entriesOf(report);
  const ofStories = (
    heading: string,
    pick: (story: StoryReport) => unknown,
    note: (story: StoryReport) => string | undefined,
  ) =>
    card(heading, stories.filter(pick), (story) => [
      storyLink(story, make('span', 'id', story.id), ' ', titleAfterId(story)),
      why(note(story)),
    ]);
  const ofEntries = (heading: string, pick: (entry: TestReport) => unknown) =>
    card(
      heading,
      entries.filter(({ entry }) => pick(entry)),
      entryLine,
    );
  const ofProofs = (heading: string, verdict: ProofVerdict) =>
    card(
      heading,
      entries.filter(({ entry }) => entry.proof?.verdict === verdict),
      ({ story, entry }) => [namedLink(story, entry), why(proofGistOf(entry))],
      ({ entry }) => proofGistOf(entry),
    );
  const ofStatus = (heading: string, status: Verdict) =>
    card(
      heading,
      entries.filter(({ story, entry }) => story.kind !== 'suite' && entry.status === status),
      entryLine,
      ({ entry }) => entry.reason ?? entry.failures?.[0]?.message,
    );
  const cards = [
    card('Errors of the run', report.errors, ({ message, stack }) => [message, why(stack)]),
    ofStatus('Failing scenarios', 'fail'),
    ofStatus('Mismatches', 'mismatch'),
    ofProofs('Unproven scenarios', 'unproven'),
    ofStories(
      'Closed in the tracker, but not complete',
      (it) => isClosed(it) && !it.complete,
      (it) => `${it.status ?? it.resolution}, with ${shortfall(it)}`,
    ),
    ofStories(
      'Complete, but still open',
      (it) => it.complete && it.status && !isClosed(it),
      (it) => it.status,
    ),
    ofStories(
      'Unreadable criteria',
      (it) => it.problem !== undefined,
      (it) => it.problem,
    ),
    ofStories(
      'No criteria',
      (it) => it.problem === undefined && it.entries.every(({ status }) => status === 'superfluous'),
      () => undefined,
    ),
    ofProofs('Scenarios that could not be tried', 'unknown'),
    ofEntries('Superfluous tests', ({ status }) => status === 'superfluous'),
    ofEntries('Flaky scenarios', ({ flaky }) => flaky),
    card('Warnings', report.warnings, ({ message }) => message, kindOfWarning),
    card('Leaks', report.leaks, ({ culprit, things }) => [culprit, why(things.join('; '))]),
  ];
  return section(
    'attention',
    'Needs attention',
    cards.some(Boolean) ? make('div', 'cards', cards) : make('p', 'muted', 'Nothing.'),
  );
}
