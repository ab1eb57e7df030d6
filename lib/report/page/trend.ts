import type { TrendPoint } from '../../results/results.ts';
import { entriesOf, type ReportData } from '../report-data.ts';
import { entryLine } from './attention.ts';
import { card } from './card.ts';
import { draw, figure, make, many, moment, section } from './element.ts';

const said = ({ time, completePoints, points }: TrendPoint) =>
  `${moment(time)}: ${figure(completePoints)} of ${many(points, 'point')}`;

function chart(runs: readonly TrendPoint[]): HTMLElement {
  const most = Math.max(...runs.map(({ points }) => points)) || 1;
  const x = (at: number) => (at / (runs.length - 1)) * 100;
  const line = (key: 'points' | 'completePoints') =>
    runs.map((run, at) => `${x(at)},${100 - (run[key] / most) * 98}`).join(' ');
  const [first, last] = [runs[0]!, runs.at(-1)!];
  const label = `Complete points over ${runs.length} runs. ${said(first)}. ${said(last)}.`;
  return make(
    'div',
    'card chart',
    make('h3', {}, `Complete points over ${runs.length} runs`),
    make('p', 'ends muted', make('span', {}, `Dashed: all points, up to ${figure(most)}`)),
    draw(
      'svg',
      { viewBox: '0 0 100 100', preserveAspectRatio: 'none', role: 'img', 'aria-label': label },
      draw('polygon', { class: 'area', points: `0,100 ${line('completePoints')} 100,100` }),
      draw('polyline', { class: 'all', points: line('points') }),
      draw('polyline', { class: 'done', points: line('completePoints') }),
      runs.map((run, at) =>
        draw('rect', { x: x(at - 0.5), width: x(1), y: 0, height: 100 }, draw('title', {}, said(run))),
      ),
    ),
    make('p', 'ends muted', make('span', {}, said(first)), make('span', {}, said(last))),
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
