import { type Progress, percentOf } from '../catalogue/progress.ts';

/** The share of points that is complete. It is 100% only if all are, and 0% only if none is. */
export function percentText(progress: Pick<Progress, 'points' | 'completePoints'>): string {
  const { points, completePoints } = progress;
  const percent = Math.min(percentOf(progress), completePoints < points ? 99 : 100);
  return percent === 0 && completePoints > 0 ? '<1%' : `${percent}%`;
}
