import type { Progress } from '../catalogue/progress.ts';

/** The share of points that is complete. It is 100% only if all are, and 0% only if none is. */
export function percentText({ points, completePoints }: Pick<Progress, 'points' | 'completePoints'>): string {
  const roundedDown = points > 0 ? Math.floor((completePoints / points) * 100 + 1e-9) : 0;
  const percent = Math.min(roundedDown, completePoints < points ? 99 : 100);
  return percent === 0 && completePoints > 0 ? '<1%' : `${percent}%`;
}
