// What a reader sees first: how much is done, and what needs attention.
import { timeInWords } from '../../base/words.ts';
import { isClosed, VERDICTS, type Verdict } from '../../catalogue/progress.ts';
import type { ProofVerdict } from '../../results/proof.ts';
import { earlierText, kindOfWarning, percentText, shortProofReasonOf, shortReasonOf } from '../phrases.ts';
import { entriesOf, OTHER_TESTS, type ReportData, type StoryReport, type TestReport } from '../report-data.ts';
import { changeLine } from './changes.ts';
import { type Child, card, dateText, make, many, numberText, section, sign, styled } from './element.ts';
import { titleAfterId } from './names.ts';
import { entryLink, filterLink, storyLink } from './navigation.ts';

const notice = (kind: string, ...children: Child[]) => make('p', `notice ${kind}`, children);

/** How much is done, at a glance. */
export function overview(report: ReportData): HTMLElement {
  const { summary, proofSummary, extractTime, testTime, duration, partial, errors } = report;
  const { completePoints, points, completeStories, stories, scenarios } = summary;
  const facts = [
    extractTime && `Requirements extracted ${dateText(extractTime)}`,
    testTime
      ? `Tested ${dateText(testTime)}${duration ? `, in ${timeInWords(duration)}` : ''}`
      : 'No test time recorded',
    duration !== undefined && (partial ? 'Partial run' : 'Whole run'),
    earlierText(report),
  ];
  const unproven = proofSummary?.scenarios.unproven ?? 0;
  const others = entriesOf(report).filter(({ story, entry }) => story.kind === 'suite' && entry.status === 'fail');
  return make(
    'section',
    { id: 'overview', 'aria-label': 'How much is done' },
    make(
      'div',
      'headline',
      make('p', 'percent', percentText(summary)),
      make(
        'div',
        {},
        make(
          'p',
          'points',
          make('strong', {}, `${numberText(completePoints)} of ${many(points, 'story point')}`),
          ' complete',
        ),
        proofSummary &&
          make('p', 'points', make('strong', {}, `${numberText(proofSummary.provenPoints)} of them`), ' proven'),
        make(
          'div',
          'meter',
          completePoints > 0 && styled(make('span', {}), { width: `${(completePoints / points) * 100}%` }),
        ),
        make(
          'p',
          'muted',
          `${numberText(completeStories)} of ${many(stories, 'story', 'stories')} pass in every scenario`,
        ),
      ),
    ),
    make(
      'ul',
      { class: 'counts', 'aria-label': 'Scenarios by status' },
      VERDICTS.map((status) =>
        make(
          'li',
          {},
          filterLink(
            { status },
            status,
            make('strong', {}, numberText(scenarios[status])),
            ' ',
            make('span', {}, sign(status), status),
          ),
        ),
      ),
    ),
    make(
      'p',
      'facts muted',
      facts.map((fact) => fact && make('span', {}, fact)),
    ),
    report.lapses.length > 0 &&
      notice('fail', make('strong', {}, `${many(report.lapses.length, 'lapse')}. `), 'What was done no longer is.'),
    partial && notice('mismatch', make('strong', {}, 'This run was partial. '), 'What did not run counts as pending.'),
    errors.length > 0 &&
      notice(
        'fail',
        make('strong', {}, `The run had ${many(errors.length, 'error')}. `),
        errors[0]!.message.slice(0, 200),
      ),
    unproven > 0 &&
      notice(
        'unproven',
        filterLink({ status: 'unproven' }, '', many(unproven, 'unproven scenario')),
        ': a then still passed when things were made wrong.',
      ),
    others.length > 0 &&
      notice(
        'fail',
        filterLink({ epic: OTHER_TESTS, status: 'fail' }, '', many(others.length, 'other test')),
        ' failed.',
      ),
  );
}

const why = (text: string | undefined) => text && make('span', 'why', text);

const namedLink = (story: StoryReport, entry: TestReport) =>
  entryLink(story, entry, make('span', 'id', story.id), ' ', entry.name);

export const entryLine = ({ story, entry }: { story: StoryReport; entry: TestReport }): Child => [
  namedLink(story, entry),
  why(shortReasonOf(entry)),
];

function whatIsMissing({ entries, problem }: StoryReport): string {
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
      ({ story, entry }) => [namedLink(story, entry), why(shortProofReasonOf(entry))],
      ({ entry }) => shortProofReasonOf(entry),
    );
  const ofStatus = (heading: string, status: Verdict) =>
    card(
      heading,
      entries.filter(({ story, entry }) => story.kind !== 'suite' && entry.status === status),
      entryLine,
      ({ entry }) => entry.reason ?? entry.failures?.[0]?.message,
    );
  const cards = [
    card('Lapses', report.lapses, (lapse) => [changeLine(lapse), make('code', 'why whole', lapse.command)]),
    card('Errors of the run', report.errors, ({ message, stack }) => [message, why(stack)]),
    ofStatus('Failing scenarios', 'fail'),
    ofStatus('Mismatches', 'mismatch'),
    ofProofs('Unproven scenarios', 'unproven'),
    ofStories(
      'Closed in the tracker, but not complete',
      (it) => isClosed(it) && !it.complete,
      (it) => `${it.status ?? it.resolution}, with ${whatIsMissing(it)}`,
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
