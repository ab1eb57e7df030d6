// The two charts: progress over the runs, and the timeline of this run.

import { timeInWords } from '../../base/words.ts';
import type { TrendPoint } from '../../results/results.ts';
import { entriesOf, type ReportData, type TimeSpan } from '../report-data.ts';
import { card, dateText, make, makeSvg, many, numberText, section, styled, table } from './element.ts';
import { entryLine } from './overview.ts';

const runLabel = ({ time, completePoints, points }: TrendPoint) =>
  `${dateText(time)}: ${numberText(completePoints)} of ${many(points, 'point')}`;

function chart(runs: readonly TrendPoint[]): HTMLElement {
  const most = Math.max(...runs.map(({ points }) => points)) || 1;
  const x = (at: number) => (at / (runs.length - 1)) * 100;
  const line = (key: 'points' | 'completePoints') =>
    runs.map((run, at) => `${x(at)},${100 - (run[key] / most) * 98}`).join(' ');
  const [first, last] = [runs[0]!, runs.at(-1)!];
  const label = `Complete points over ${runs.length} runs. ${runLabel(first)}. ${runLabel(last)}.`;
  return make(
    'div',
    'card chart',
    make('h3', {}, `Complete points over ${runs.length} runs`),
    make('p', 'ends muted', make('span', {}, `Dashed: all points, up to ${numberText(most)}`)),
    makeSvg(
      'svg',
      { viewBox: '0 0 100 100', preserveAspectRatio: 'none', role: 'img', 'aria-label': label },
      makeSvg('polygon', { class: 'area', points: `0,100 ${line('completePoints')} 100,100` }),
      makeSvg('polyline', { class: 'all', points: line('points') }),
      makeSvg('polyline', { class: 'done', points: line('completePoints') }),
      runs.map((run, at) =>
        makeSvg('rect', { x: x(at - 0.5), width: x(1), y: 0, height: 100 }, makeSvg('title', {}, runLabel(run))),
      ),
    ),
    make('p', 'ends muted', make('span', {}, runLabel(first)), make('span', {}, runLabel(last))),
  );
}

/** Progress over the whole runs so far, and what has changed since the one before. */
export function trend(report: ReportData): HTMLElement | undefined {
  const { trend: runs, historyProblem, partial } = report;
  if (historyProblem) return section('trend', 'Trend', make('p', 'notice mismatch', historyProblem));
  if (runs.length < 2) return undefined;
  const changed = (change: string) => entriesOf(report).filter(({ entry }) => entry.change === change);
  const cards = [
    card('Broke since the last run', changed('broke'), entryLine),
    card('Fixed since the last run', changed('fixed'), entryLine),
  ];
  return section(
    'trend',
    'Trend',
    make('div', 'cards', chart(runs), cards),
    partial && make('p', 'muted hint', 'This run was partial, and is not in the trend.'),
  );
}

const WORDS = { setUp: 'setting up', tests: 'tests', tearDown: 'tearing down' };

const lengthOf = ({ start, end }: TimeSpan) => end - start;

function lane(spans: readonly TimeSpan[], total: number): HTMLElement {
  const spent = Object.entries(WORDS).map(([kind, words]) => {
    return `${words} ${timeInWords(spans.reduce((sum, it) => sum + (it.kind === kind ? lengthOf(it) : 0), 0))}`;
  });
  const bars = spans.map((span) => {
    const { kind, label, start, failed } = span;
    const share = lengthOf(span) / total;
    const title = `${kind === 'tests' ? '' : `${WORDS[kind]} `}${label}: ${timeInWords(lengthOf(span))}${failed ? ', failed' : ''}`;
    const bar = make(
      'span',
      { class: failed ? 'band fail' : `band ${kind}`, title },
      share > 0.06 && make('span', {}, label),
    );
    return styled(bar, { left: `${(start / total) * 100}%`, width: `${share * 100}%` });
  });
  return make('div', { class: 'lane', role: 'img', 'aria-label': spent.join(', ') }, bars);
}

/** What each worker did when, and what each layer cost. */
export function timing({ workers, layers }: ReportData): HTMLElement | undefined {
  if (workers.length === 0) return undefined;
  const total = workers.flatMap(({ spans }) => spans).reduce((most, { end }) => Math.max(most, end), 0.001);
  const costs = layers
    .map(({ name, setUps, setUp, tearDown, testSetUp, testTearDown }) => {
      return {
        name,
        setUps,
        times: [setUp, tearDown, testSetUp + testTearDown, setUp + tearDown + testSetUp + testTearDown],
      };
    })
    .sort((one, other) => other.times[3]! - one.times[3]!)
    .map(({ name, setUps, times }) => [name, String(setUps), ...times.map(timeInWords)]);
  const key = Object.entries({ ...WORDS, fail: 'failed' }).map(([kind, words]) =>
    make('li', {}, make('span', `band ${kind}`), words),
  );
  const ticks = [0, 0.25, 0.5, 0.75, 1].map((share) => make('span', {}, share ? timeInWords(total * share) : '0'));
  return section(
    'timing',
    'Timeline',
    make(
      'div',
      'card',
      make('ul', 'key', key),
      make(
        'div',
        'lanes',
        workers.map(({ index, spans }) => [make('span', 'muted', `Worker ${index}`), lane(spans, total)]),
        make('span', {}),
        make('p', 'ends muted', ticks),
      ),
      costs.length > 0 &&
        table('costs', [['Layer', 'Set-ups', 'Setting up', 'Tearing down', 'Around tests', 'In all'], ...costs]),
    ),
  );
}
