import { stripVTControlCharacters } from 'node:util';
import { counted, withoutControlCodes } from '../base/words.ts';
import { VERDICTS } from '../catalogue/progress.ts';
import type { ProofVerdict } from '../results/proof.ts';
import {
  earlierText,
  groupedByKind,
  kindOfWarning,
  NOT_COMPARED,
  percentText,
  provenPointsText,
  shortProofReasonOf,
  shortReasonOf,
} from './phrases.ts';
import { entriesOf, type ReportData, type TestReport } from './report-data.ts';

const MOST_ITEMS = 10;
const LONGEST_TEXT = 200;

/** Users' text as a code span, in which nothing is markup, a link or a mention. */
function span(text: string): string {
  const line = [
    ...withoutControlCodes(stripVTControlCharacters(text.slice(0, 4 * LONGEST_TEXT)))
      .replace(/\s+/g, ' ')
      .trim(),
  ];
  const shown = line.slice(0, LONGEST_TEXT).join('') + (line.length > LONGEST_TEXT ? '…' : '');
  const fence = '`'.repeat(Math.max(0, ...(shown.match(/`+/g) ?? []).map(({ length }) => length)) + 1);
  return `${fence} ${shown} ${fence}`;
}

const messageOf = ({ message }: { message: string }) => span(message);

function list<Item>(
  heading: string,
  items: readonly Item[],
  lineOf: (item: Item) => string,
  kindOf?: (item: Item) => unknown,
): string {
  const groups = groupedByKind(items, MOST_ITEMS, kindOf).slice(0, MOST_ITEMS);
  const lines = groups.map(
    (group) => lineOf(group[0]!) + (group.length > 1 ? `, and ${group.length - 1} more like it` : ''),
  );
  const left = items.length - groups.flat().length;
  if (left > 0) lines.push(`… and ${left} more`);
  return lines.length > 0 ? `**${heading}**\n\n${lines.map((line) => `- ${line}`).join('\n')}` : '';
}

/** A short summary, for a pull request. */
export function markdownOf(report: ReportData): string {
  const { summary, proofSummary, partial, errors, warnings } = report;
  const entryLine = ({ story, entry }: ReturnType<typeof entriesOf>[number], reason?: string) => {
    const line = [`${story.id} › ${entry.name}`, reason ?? []].flat().map(span).join(': ');
    return entry.earlier ? `${line} (earlier)` : line;
  };
  const listed = (heading: string, pick: (entry: TestReport) => boolean) =>
    list(heading, entriesOf(report, pick), (found) => entryLine(found, shortReasonOf(found.entry)));
  const proofs = (heading: string, verdict: ProofVerdict) =>
    list(
      heading,
      entriesOf(report, ({ proof }) => proof?.verdict === verdict),
      (found) => entryLine(found, shortProofReasonOf(found.entry)),
      ({ entry }) => shortProofReasonOf(entry),
    );
  const row = (cells: readonly unknown[]) => `| ${cells.join(' | ')} |`;
  const headline = `${summary.completePoints} of ${counted(summary.points, 'story point')} complete (${percentText(summary)})`;
  const parts = [
    proofSummary ? `### ${headline}, ${provenPointsText(proofSummary)}` : `### ${headline}`,
    partial ? 'This run was partial: what did not run counts as pending.' : '',
    earlierText(report),
    [VERDICTS, VERDICTS.map(() => '--:'), VERDICTS.map((verdict) => summary.scenarios[verdict])].map(row).join('\n'),
    list('Errors', errors, messageOf),
    listed('Failures', ({ status, outcome = status, defect }) => outcome === 'fail' && defect === undefined),
    listed('Mismatches', ({ status }) => status === 'mismatch'),
    proofs('Unproven', 'unproven'),
    proofs('Could not be tried', 'unknown'),
    listed('Known defects', ({ defect }) => defect !== undefined),
    listed('Steps not compared', ({ notes }) => notes?.includes(NOT_COMPARED) ?? false),
    list('Warnings', warnings, messageOf, kindOfWarning),
    listed('Broke since the last run', ({ change }) => change === 'broke'),
    listed('Fixed since the last run', ({ change }) => change === 'fixed'),
  ];
  return `${parts.filter(Boolean).join('\n\n')}\n`;
}
