import { groupedBy } from '../../base/grouped.ts';
import type { JournalRecord } from '../../journal/records.ts';

type Kept = Extract<JournalRecord, { type: 'kept' }>;

const listed = (names: readonly string[]) => [...new Set(names)].join(', ');

export const lineOnEnded = (why: string, areOthersKept: boolean): string =>
  `${areOthersKept ? 'One worker starts' : 'Starting'} afresh, because ${why}.`;

/** Says which layers were kept, and why others were not. Of each worker there is a report, or why it was ended. */
export function linesOn(reports: readonly (Kept | string)[]): string[] {
  const kept = reports.filter((report) => typeof report !== 'string');
  const [whyEnded] = reports.filter((report) => typeof report === 'string');
  const up = kept.flatMap((report) => report.up);
  const lost = groupedBy(
    kept.flatMap((report) => report.lost),
    ({ why }) => why,
  );

  const lines = up.length > 0 ? [`Kept: ${listed(up)}.`] : [];
  for (const [why, layers] of lost)
    lines.push(`${listed(layers.map(({ name }) => name))}: set up again, because ${why}.`);
  if (whyEnded) lines.push(lineOnEnded(whyEnded, kept.length > 0));
  return lines;
}
