import { stripVTControlCharacters } from 'node:util';
import { counted, harmless } from '../base/words.ts';
import { percentOf, VERDICTS } from '../catalogue/progress.ts';
import { NOT_COMPARED } from './other-tests.ts';
import { proofGistOf, provenPointsText } from './proof-words.ts';
import { earlierText, entriesOf, gistOf, type ReportData, type TestReport } from './report-data.ts';

const MOST_ITEMS = 10;
const LONGEST_TEXT = 200;

/** Users' text as a code span, in which nothing is markup, a link or a mention. */
function span(text: string): string {
  const line = [
    ...harmless(stripVTControlCharacters(text.slice(0, 4 * LONGEST_TEXT)))
      .replace(/\s+/g, ' ')
      .trim(),
  ];
  const shown = line.slice(0, LONGEST_TEXT).join('') + (line.length > LONGEST_TEXT ? '…' : '');
  const fence = '`'.repeat(Math.max(0, ...(shown.match(/`+/g) ?? []).map(({ length }) => length)) + 1);
  return `${fence} ${shown} ${fence}`;
}

const messageOf = ({ message }: { message: string }) => span(message);

function list<Item>(heading: string, items: readonly Item[], lineOf: (item: Item) => string): string {
  const more = items.length > MOST_ITEMS ? [`… and ${items.length - MOST_ITEMS} more`] : [];
  const lines = [...items.slice(0, MOST_ITEMS).map(lineOf), ...more];
  return lines.length > 0 ? `**${heading}**\n\n${lines.map((line) => `- ${line}`).join('\n')}` : '';
}

/** A short summary, for a pull request. */
export function markdownOf(report: ReportData): string {
  const { summary, proofSummary, partial, errors, warnings } = report;
  const listed = (heading: string, pick: (entry: TestReport) => boolean, gist = gistOf) =>
    list(heading, entriesOf(report, pick), ({ story, entry }) => {
      const line = [`${story.id} › ${entry.name}`, gist(entry) ?? []].flat().map(span).join(': ');
      return entry.earlier ? `${line} (earlier)` : line;
    });
  const row = (cells: readonly unknown[]) => `| ${cells.join(' | ')} |`;
  const headline = `${summary.completePoints} of ${counted(summary.points, 'story point')} complete (${percentOf(summary)}%)`;
  const parts = [
    proofSummary ? `### ${headline}, ${provenPointsText(proofSummary)}` : `### ${headline}`,
    partial ? 'This run was partial: what did not run counts as pending.' : '',
    earlierText(report),
    [VERDICTS, VERDICTS.map(() => '--:'), VERDICTS.map((verdict) => summary.scenarios[verdict])].map(row).join('\n'),
    list('Errors', errors, messageOf),
    listed('Failures', ({ status, outcome = status, defect }) => outcome === 'fail' && defect === undefined),
    listed('Mismatches', ({ status }) => status === 'mismatch'),
    listed('Unproven', ({ proof }) => proof?.verdict === 'unproven', proofGistOf),
    listed('Could not be tried', ({ proof }) => proof?.verdict === 'unknown', proofGistOf),
    listed('Known defects', ({ defect }) => defect !== undefined),
    listed('Steps not compared', ({ notes }) => notes?.includes(NOT_COMPARED) ?? false),
    list('Warnings', warnings, messageOf),
    listed('Broke since the last run', ({ change }) => change === 'broke'),
    listed('Fixed since the last run', ({ change }) => change === 'fixed'),
  ];
  return `${parts.filter(Boolean).join('\n\n')}\n`;
}
