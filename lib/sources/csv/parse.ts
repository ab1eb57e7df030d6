import { decode } from '../../base/decode.ts';
import { InputError, lineAt, quoted } from '../../base/input-error.ts';
import { type Warning, warningAt } from '../../base/warnings.ts';
import { counted } from '../../base/words.ts';
import type { Catalogue, Place } from '../../catalogue/model.ts';
import { comparable } from '../../story/wording.ts';
import { wikiToText } from '../jira/markup.ts';
import { epicsOf, type Ticket, warningsOfEpics } from '../tickets.ts';
import type { JiraSettings } from '../tracker-settings.ts';
import { Columns, EPIC_TYPE, SUBTASK_TYPE, UNRESOLVED } from './columns.ts';
import { readSheet, type SheetRow } from './sheet.ts';

type LevelAndParent = Pick<Ticket, 'level' | 'parent'>;

/** A spreadsheet may have written an issue id with thousands separators, an exponent or a decimal point. */
function digitsOf(id?: string): string | undefined {
  const bare = id?.normalize('NFKC');
  if (bare && /^\d\.\d+E\+\d+$/i.test(bare)) return String(Number(bare));
  return bare?.replace(/(?<=\d)[.,]00?$/, '').replace(/(?<=\d)[\s,.'](?=\d{3})/g, '');
}

function levelInAnyLanguage(type = ''): Ticket['level'] {
  if (EPIC_TYPE.test(type)) return 'epic';
  return SUBTASK_TYPE.test(type) ? 'subtask' : 'story';
}

function hierarchyByColumns(rows: readonly SheetRow[], columns: Columns): LevelAndParent[] {
  const byNumber = new Map(rows.map((row) => [digitsOf(columns.one(row, 'number')), columns.one(row, 'id')]));
  const groups = new Map(rows.map((row) => [columns.one(row, 'id'), columns.one(row, 'group')]));
  const hasEpics = columns.has('epic') || columns.has('epicTitle');

  return rows.map((row) => {
    const epic = columns.one(row, 'epic');
    const title = columns.one(row, 'epicTitle');
    const group = columns.one(row, 'group') ?? groups.get(columns.one(row, 'partOf'));
    const id = hasEpics ? ((epic && byNumber.get(digitsOf(epic))) ?? epic ?? title) : group;
    return { level: levelInAnyLanguage(columns.one(row, 'type')?.normalize()), parent: id ? { id, title } : undefined };
  });
}

/** In the export of a tree, a row's parent is the nearest row above it whose title has a lower number. */
function parentsByIndent(rows: readonly SheetRow[], columns: Columns): Ticket['parent'][] {
  const above: { id: string; depth: number }[] = [];
  return rows.map((row) => {
    const depth = columns.rankOf(row, 'title');
    if (depth < 0) return undefined;
    while (above.length > 0 && above.at(-1)!.depth >= depth) above.pop();
    const parent = above.at(-1);
    above.push({ id: columns.one(row, 'id')!, depth });
    return parent && { id: parent.id };
  });
}

/** Azure DevOps has features between epics and stories. Either may have criteria, and is then a story as well. */
function azureHierarchy(rows: readonly SheetRow[], columns: Columns): LevelAndParent[] {
  const indented = parentsByIndent(rows, columns);
  const parents = hierarchyByColumns(rows, columns).map(({ parent }, at) => parent ?? indented[at]);
  const parentIds = new Set(parents.map((parent) => parent?.id));

  return rows.map((row, at) => {
    const type = columns.one(row, 'type')?.replace(/\s/g, ' ') ?? '';
    const parent = parents[at];
    if (/^(task|test (case|plan|suite)|shared steps)$/i.test(type)) return { level: 'subtask', parent };
    const holdsStories = EPIC_TYPE.test(type) || (/^feature$/i.test(type) && parentIds.has(columns.one(row, 'id')));
    return { level: holdsStories && !columns.one(row, 'criteria') ? 'epic' : 'story', parent };
  });
}

/** For each row, whether it is an epic, a story or a sub-task, and what it belongs to. */
function hierarchyOf(rows: readonly SheetRow[], columns: Columns): LevelAndParent[] {
  return columns.tracker === 'azure' ? azureHierarchy(rows, columns) : hierarchyByColumns(rows, columns);
}

const NO_HEADER =
  'There is no header row that corejet knows. It reads headers in English, and those of Jira in Spanish, Portuguese, ' +
  'French and German. If these are in another language, export in English, or rename the columns: "Issue key", ' +
  '"Summary", "Issue Type", and "Acceptance Criteria" or "Description". A plain sheet has "id", "title" and "criteria".';

const NO_CRITERIA =
  'There is no column of criteria. Name it "Acceptance Criteria", "Criteria" or "Description", or export all fields.';

const TICKET_KEY = /^[A-Z\d]+-\d+$/i;
const NUMBER = /^\d+(\.\d+|,\d\d?)?(e[+-]0?\d)?$/i;

// Only at the start of a line, since "/items/{code}" is no markup.
const WIKI_MARKUP = /^[ \t]*(h[1-6]\. |\{(code|noformat|panel|quote|color)[:}])/m;

function fail(reason: string, line = 1): never {
  throw new InputError(reason, { line });
}

const hasText = (columns: Columns) => columns.has('criteria') || columns.has('description');

function isHeader(cells: readonly string[]): boolean {
  const columns = new Columns(cells);
  return columns.has('id') && (columns.has('title') || hasText(columns));
}

/** Linear leaves cells off the end of its rows. Any other short row is a piece of one that was broken in two. */
function fitsHeader(row: SheetRow, header: SheetRow, columns: Columns): boolean {
  if (row.cells.length >= header.cells.length) return !row.cells.slice(header.cells.length).some(Boolean);
  return columns.tracker === 'linear' && TICKET_KEY.test(columns.one(row, 'id') ?? '');
}

function checkRows(rows: readonly SheetRow[], header: SheetRow, columns: Columns): void {
  const lines = new Map<string, number>();
  for (const row of rows) {
    const { cells, line } = row;
    if (!fitsHeader(row, header, columns)) {
      const advice = 'A cell with a delimiter or a line break in it needs quotes.';
      fail(`This row has ${counted(cells.length, 'cell')}, and the header has ${header.cells.length}. ${advice}`, line);
    }

    const id = columns.one(row, 'id') ?? fail('This row has no id. Give it one, or delete it if it is no story.', line);
    const saysAnything = columns.one(row, 'title') ?? columns.one(row, 'criteria') ?? columns.one(row, 'description');
    if (!saysAnything) fail(`The row ${quoted(id)} has no title.`, line);

    const earlier = lines.get(comparable(id));
    if (earlier) fail(`The id ${quoted(id)} is already used on line ${earlier}.`, line);
    lines.set(comparable(id), line);
  }
}

function warningsOf(row: SheetRow, columns: Columns): Warning[] {
  const reasons: string[] = [];
  if (!columns.reaches(row, 'criteria') || !columns.reaches(row, 'description')) {
    reasons.push(`Its row, on line ${row.line}, ends before its criteria. Is the file cut short?`);
  }
  const estimate = columns.one(row, 'estimate')?.normalize('NFKC');
  if (estimate && !NUMBER.test(estimate) && !columns.one(row, 'points')) {
    reasons.push(`Its estimate ${quoted(estimate)} is not a number, so it is not taken for points.`);
  }
  return reasons.map((reason) => warningAt(columns.one(row, 'id')!, undefined, reason));
}

function ticketOf(row: SheetRow, columns: Columns, jira?: JiraSettings): Omit<Ticket, 'level' | 'parent'> {
  const isJira = columns.tracker === 'jira';
  const site = isJira && jira?.url?.replace(/\/?$/, '/browse/');
  const id = columns.one(row, 'id')!;
  const textOf = (column: 'criteria' | 'description') => {
    const text = columns.all(row, column).join('\n');
    return isJira || WIKI_MARKUP.test(text) ? wikiToText(text) : text;
  };

  return {
    id,
    title: columns.one(row, 'title') ?? '',
    points: columns.one(row, 'points') ?? columns.one(row, 'estimate')?.normalize('NFKC')?.match(NUMBER)?.[0],
    status: columns.one(row, 'status'),
    resolution: columns.one(row, 'resolution')?.normalize('NFKC').replace(UNRESOLVED, ''),
    priority: columns.one(row, 'priority'),
    link: site ? site + encodeURIComponent(id) : columns.one(row, 'link'),
    criteria: () => textOf('criteria'),
    description: () => textOf('description'),
  };
}

/** Reads the CSV export of Jira, Linear or Azure DevOps, or a plain sheet. With `file`, each story's place is its row. */
export function parseCsv(input: string | Uint8Array, jira?: JiraSettings, file?: string): Catalogue {
  const text = decode(input);
  const [header = fail(NO_HEADER), ...body] = readSheet(text, isHeader) ?? [];
  const columns = new Columns(header.cells, jira?.fields);
  if (!hasText(columns)) fail(NO_CRITERIA, header.line);

  // Exports that were joined into one file repeat their header.
  const rows = body.filter(({ cells }) => cells.some((cell, at) => cell !== header.cells[at]));
  if (rows.length === 0) fail('There is no row beneath the header.', header.line);
  checkRows(rows, header, columns);

  const hierarchy = hierarchyOf(rows, columns);
  const placeOf = ({ line }: SheetRow, next?: SheetRow): Place | undefined =>
    file ? { file, line, extents: [[line, next ? next.line - 1 : lineAt(text, text.length)]] } : undefined;
  const tickets = rows.map(
    (row, at): Ticket => ({ ...ticketOf(row, columns, jira), ...hierarchy[at]!, place: placeOf(row, rows[at + 1]) }),
  );
  const project = [...new Set(rows.flatMap((row) => columns.one(row, 'project') ?? []))].join(', ');
  const warnings = [...rows.flatMap((row) => warningsOf(row, columns)), ...warningsOfEpics(tickets)];
  return { ...(project && { project }), ...(warnings.length > 0 && { warnings }), epics: epicsOf(tickets) };
}
