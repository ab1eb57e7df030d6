import { InputError } from '../../base/input-error.ts';
import { type Entry, isHeading } from './entries.ts';
import type { ShownLine } from './html.ts';
import { classify, type Line } from './lines.ts';
import { linesOf, type Reading, type ReadingOptions, read } from './read.ts';

/** A line of a ticket, and how it was read. */
export interface ExplainedLine extends ShownLine {
  readonly use: string;
  readonly notes: readonly string[];
}

const USES: Partial<Record<Line['kind'], string>> = {
  row: 'table',
  block: 'doc string',
  comment: 'comment',
  tags: 'tags',
};

function usesOfEntries({ parts, lineWarnings }: Reading): Map<Entry, string> {
  const warnedLines = new Set(lineWarnings.map(({ line }) => line));
  const unused = (entry: Entry) =>
    isHeading(entry) ? 'heading' : warnedLines.has(entry.line.number) ? 'not used' : 'prose';
  const uses = new Map(parts.entries.map((entry) => [entry, unused(entry)]));

  const kinds = new Map<Entry, string[]>();
  const steps = new Set([...parts.background, ...parts.drafts.flatMap(({ shared, pieces }) => [...shared, ...pieces])]);
  for (const { entry, kind } of steps) kinds.set(entry, [...(kinds.get(entry) ?? []), kind!]);
  for (const [entry, list] of kinds) uses.set(entry, [...new Set(list)].join(', '));
  for (const { entry } of parts.background) uses.set(entry, `background ${kinds.get(entry)![0]}`);

  for (const { header, title, examples } of new Set(parts.drafts.map(({ passage }) => passage))) {
    for (const entry of [header, title]) if (entry && entry.line.kind !== 'background') uses.set(entry, 'name');
    for (const entry of examples) uses.set(entry, 'examples');
  }
  for (const { header, steps } of parts.refused.keys()) {
    if (header) uses.set(header, 'name');
    for (const entry of steps) uses.set(entry, entry.line.keyword!.keyword);
  }
  for (const { entries } of parts.criteria) {
    for (const [index, entry] of entries.entries()) uses.set(entry, index === 0 ? 'criterion' : 'continues');
  }
  return uses;
}

function explained(shown: readonly ShownLine[], reading: Reading): ExplainedLine[] {
  const uses = new Map<ShownLine, string[]>();
  const notes = new Map<ShownLine, string[]>();
  const add = (to: typeof uses, line: ShownLine, text: string) => to.set(line, [...(to.get(line) ?? []), text]);

  for (const line of reading.parts.lines) {
    if (line.kind === 'comment' || line.kind === 'tags') add(uses, line.shown[0]!, USES[line.kind]!);
  }
  for (const [entry, use] of usesOfEntries(reading)) {
    const isUsed = use !== 'prose' && use !== 'not used';
    for (const line of entry.lines) {
      const own = line === entry.line || !isUsed ? use : (USES[line.kind] ?? 'continues');
      for (const each of line.shown) add(uses, each, own);
    }
  }

  const byNumber = new Map(shown.toReversed().map((line) => [line.number, line]));
  for (const { scenario, start } of reading.found) {
    if (!scenario.criterion) add(notes, start.line.shown[0]!, `scenario ${JSON.stringify(scenario.name)}`);
  }
  for (const { line, reason } of reading.lineWarnings) add(notes, byNumber.get(line)!, `warning: ${reason}`);
  for (const { line, reason } of reading.mistakes) add(notes, byNumber.get(line!)!, `error: ${reason}`);

  return shown.map((line) => ({ ...line, use: [...new Set(uses.get(line))].join(', '), notes: notes.get(line) ?? [] }));
}

/** Where reading stopped at an error, each line is classified only by itself. */
function refused(shown: readonly ShownLine[], error: InputError): ExplainedLine[] {
  const uses = new Map<ShownLine, string>();
  const before = shown.filter(({ number }) => number < (error.line ?? 0));
  for (const lines of [before, shown]) {
    try {
      for (const line of classify(lines, () => false)) {
        const use = line.kind === 'step' ? line.keyword!.keyword : (USES[line.kind] ?? line.kind);
        for (const each of line.shown) uses.set(each, line.kind === 'blank' ? '' : use);
      }
    } catch (again) {
      if (!(again instanceof InputError)) throw again;
    }
  }
  return shown.map((line) => ({
    ...line,
    use: uses.get(line) ?? '',
    notes: line.number === error.line ? [`error: ${error.reason}`] : [],
  }));
}

/** Says for each line of a text how it is read. */
export function explain(text: string, options: ReadingOptions): ExplainedLine[] {
  const shown = linesOf(text, options);
  try {
    return explained(shown, read(shown, options));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return refused(shown, error);
  }
}
