import { stripVTControlCharacters } from 'node:util';
import { counted, withoutControlCodes } from '../base/words.ts';
import { VERDICTS } from '../catalogue/progress.ts';
import type { ProofVerdict } from '../results/proof.ts';
import { titleOf } from '../results/results.ts';
import {
  earlierText,
  groupedByKind,
  kindOfWarning,
  listsOf,
  NO_CHANGE,
  NOT_COMPARED,
  percentText,
  provenPointsText,
  shortProofReasonOf,
  shortReasonOf,
  statusNowOf,
} from './phrases.ts';
import { entriesOf, type ReportData, type ShownChange, type TestReport } from './report-data.ts';
import { type Piece, sideText } from './word-diff.ts';

const MOST_ITEMS = 10;
const LONGEST_TEXT = 200;

/** Users' text as a code span, in which nothing is markup, a link or a mention. */
function span(text: string, longest = LONGEST_TEXT): string {
  const line = [
    ...withoutControlCodes(stripVTControlCharacters(text.slice(0, 4 * longest)))
      .replace(/\s+/g, ' ')
      .trim(),
  ];
  const shown = line.slice(0, longest).join('') + (line.length > longest ? '…' : '');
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

/** A reviewer must see these, so there is room for more of them. */
const MOST_CHANGES = 30;
const MOST_PAIRS = 5;
const WORDS_AROUND = 8;

/** One side of a diff. Long runs of words that are the same are cut, so that the change is within the span's length. */
function diffSpan(pieces: readonly Piece[], opening: string, closing: string): string {
  const cut = pieces.map((piece) => {
    const words = piece.text.split(' ');
    const isLong = !piece.changed && words.length > 2 * WORDS_AROUND + 1;
    return isLong
      ? { ...piece, text: [...words.slice(0, WORDS_AROUND), '…', ...words.slice(-WORDS_AROUND)].join(' ') }
      : piece;
  });
  return span(
    sideText(cut, (text) => opening + text + closing),
    4 * LONGEST_TEXT,
  );
}

function diffLines({ pairs }: ShownChange): string[] {
  const lines = pairs
    .slice(0, MOST_PAIRS)
    .flatMap(({ required, tested }) => [
      ...(required.length > 0 ? [`was ${diffSpan(required, '[-', '-]')}`] : []),
      ...(tested.length > 0 ? [`now ${diffSpan(tested, '{+', '+}')}`] : []),
    ]);
  return pairs.length > MOST_PAIRS ? [...lines, `… and ${counted(pairs.length - MOST_PAIRS, 'more step')}`] : lines;
}

/** The lapses, and the lists of `--since`. */
function changeParts({ lapses, since }: ReportData): string[] {
  // A change to a background or to a requirement's own sentence is one to each of its scenarios.
  const shownDiffs = new Set<string>();
  const itemOf = (change: ShownChange & { command?: string }) => {
    const { why, status, command } = change;
    const diff = status === 'removed' ? [] : diffLines(change);
    const isRepeated = diff.length > 0 && shownDiffs.has(diff.join());
    shownDiffs.add(diff.join());

    const heading = `- ${span(titleOf(change))} (${statusNowOf(change)})${why ? `: ${span(why)}` : ''}`;
    const details = [...(isRepeated ? [] : diff), ...(command ? [`If that is meant: ${span(command, Infinity)}`] : [])];
    return [isRepeated ? `${heading}, reworded as above` : heading, ...details].join('\n  - ');
  };

  const listOf = (heading: string, changes: readonly ShownChange[]) => {
    const items = changes.slice(0, MOST_CHANGES).map(itemOf);
    if (changes.length > MOST_CHANGES) items.push(`- … and ${changes.length - MOST_CHANGES} more, in the report`);
    return items.length > 0 ? `**${heading}: ${changes.length}**\n\n${items.join('\n')}` : '';
  };

  const ofLapses = listOf('Lapses', lapses);
  if (!since) return [ofLapses];

  const lists = listsOf(since).map(({ heading, changes }) => listOf(heading, changes));
  const heading = `### Since ${span(since.ref)} (${span(since.commit.slice(0, 7))})`;
  return [ofLapses, heading, ...(lists.length > 0 ? lists : [NO_CHANGE]), ...since.notes.map((note) => span(note))];
}

/** A short summary, for a pull request. */
export function markdownOf(report: ReportData): string {
  const { summary, proofSummary, partial, errors, warnings } = report;
  const entryLine = ({ story, entry }: ReturnType<typeof entriesOf>[number], reason?: string) => {
    const line = [`${story.id} › ${entry.name}`, reason ?? []]
      .flat()
      .map((text) => span(text))
      .join(': ');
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
    ...changeParts(report),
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
