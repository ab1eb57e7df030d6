import { timeInWords } from '../../base/words.ts';
import { VERDICTS } from '../../catalogue/progress.ts';
import { percentText } from '../percent.ts';
import { earlierText, entriesOf, OTHER_TESTS, type ReportData } from '../report-data.ts';
import { type Child, figure, make, many, moment, sign, styled } from './element.ts';
import { filterLink } from './links.ts';

const notice = (kind: string, ...children: Child[]) => make('p', `notice ${kind}`, children);

/** How much is done, at a glance. */
export function overview(report: ReportData): HTMLElement {
  const { summary, proofSummary, extractTime, testTime, duration, partial, errors } = report;
  const { completePoints, points, completeStories, stories, scenarios } = summary;
  const facts = [
    extractTime && `Requirements extracted ${moment(extractTime)}`,
    testTime ? `Tested ${moment(testTime)}${duration ? `, in ${timeInWords(duration)}` : ''}` : 'No test time recorded',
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
          make('strong', {}, `${figure(completePoints)} of ${many(points, 'story point')}`),
          ' complete',
        ),
        proofSummary &&
          make('p', 'points', make('strong', {}, `${figure(proofSummary.provenPoints)} of them`), ' proven'),
        make(
          'div',
          'meter',
          completePoints > 0 && styled(make('span', {}), { width: `${(completePoints / points) * 100}%` }),
        ),
        make('p', 'muted', `${figure(completeStories)} of ${many(stories, 'story', 'stories')} pass in every scenario`),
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
            make('strong', {}, figure(scenarios[status])),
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
