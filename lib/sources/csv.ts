import { decode } from '../catalogue/decode.ts';
import { InputError, quoted } from '../catalogue/input-error.ts';
import type { Catalogue } from '../catalogue/model.ts';
import { comparable } from '../story/wording.ts';
import type { JiraSettings } from './jira/settings.ts';
import { wikiToText } from './jira/wiki.ts';
import { readSheet, type SheetRow } from './sheet.ts';
import { epicsOf, levelOf, type Ticket } from './tickets.ts';

/** The headers that each thing may stand under, the likeliest first. */
const HEADERS = {
  id: ['issue key', 'work item key', 'key', 'id', 'story id'],
  number: ['issue id', 'work item id'],
  title: ['summary', 'title', 'story title'],
  type: ['issue type', 'work type', 'type'],
  epic: ['parent key', 'epic link', 'epic', 'parent', 'parent id'],
  epicTitle: ['parent summary', 'epic link summary', 'epic title'],
  points: ['story points', 'story point estimate', 'points'],
  criteria: ['acceptance criteria', 'criteria', 'description'],
  status: ['status'],
  resolution: ['resolution'],
  priority: ['priority'],
  link: ['link', 'url'],
  project: ['project name', 'space name'],
};
type Column = keyof typeof HEADERS;

const keyOf = (header: string) =>
  comparable(header.normalize('NFKC'))
    .replace(/^custom field ?\((.*)\)$/, '$1')
    .replace(/[^\p{L}\p{N}]/gu, '');

function isHeader(cells: readonly string[]): boolean {
  const keys = new Set(cells.map(keyOf));
  const has = (column: Column) => HEADERS[column].some((header) => keys.has(keyOf(header)));
  return has('id') && (has('title') || has('criteria'));
}

/** A spreadsheet may have put thousands separators into an issue id. */
const digitsOf = (id?: string) => id?.replace(/(?<=\d)[\s,.'](?=\d{3})/g, '');

function fail(reason: string, line = 1): never {
  throw new InputError(reason, { line });
}

class Columns {
  readonly isJira: boolean;
  /** For each header that a column may have, the places where it stands: Jira repeats a header for each value. */
  readonly #places = new Map<Column, number[][]>();

  constructor({ cells, line }: SheetRow, chosen: Partial<Record<Column, string>>) {
    const keys = cells.map(keyOf);
    this.isJira = keys.includes('issuekey') || keys.includes('workitemkey');
    for (const column of Object.keys(HEADERS) as Column[]) {
      const placesOf = (wanted: string) => keys.flatMap((key, at) => (key === wanted ? [at] : []));
      const own = chosen[column] ? placesOf(keyOf(chosen[column])) : [];
      this.#places.set(column, own.length > 0 ? [own] : HEADERS[column].map(keyOf).map(placesOf));
    }
    if (this.#places.get('criteria')!.flat().length === 0) {
      fail('There is no column of criteria. Name it "Acceptance Criteria" or "Criteria", or export all fields.', line);
    }
  }

  /** The different values under the first of the column's headers that has any. */
  all({ cells }: SheetRow, column: Column): string[] {
    // Jira puts an apostrophe before what a spreadsheet would take for a formula.
    const cell = (at: number) => (this.isJira ? cells[at]?.replace(/^'(?=[=+@-])/, '') : cells[at]) || [];
    const values = this.#places.get(column)!.map((places) => places.flatMap(cell));
    return [...new Set(values.find((some) => some.length > 0))];
  }

  one(row: SheetRow, column: Column): string | undefined {
    return this.all(row, column)[0];
  }
}

function checkRows(rows: readonly SheetRow[], header: SheetRow, columns: Columns): void {
  const lines = new Map<string, number>();
  for (const row of rows) {
    const { cells, line } = row;
    const id = columns.one(row, 'id');
    if (cells.slice(header.cells.length).some(Boolean) || cells.length < header.cells.length) {
      const advice = 'A cell with a delimiter or a line break in it needs quotes.';
      fail(`This row has ${cells.length} cells, and the header has ${header.cells.length}. ${advice}`, line);
    }
    if (!id) fail('This row has no id.', line);
    if (!columns.one(row, 'title') && !columns.one(row, 'criteria')) fail(`The row ${quoted(id)} has no title.`, line);
    if (lines.has(comparable(id)))
      fail(`The id ${quoted(id)} is already used on line ${lines.get(comparable(id))}.`, line);
    lines.set(comparable(id), line);
  }
}

/** Reads Jira's CSV export, or a plain sheet. */
export function parseCsv(input: string | Uint8Array, jira?: JiraSettings): Catalogue {
  const sheet = readSheet(decode(input), isHeader);
  const [header, ...body] =
    sheet ?? fail('There is no header row with "Issue key" and "Summary", or with "id", "title" and "criteria".');
  const columns = new Columns(header!, jira?.fields ?? {});
  // Exports that were joined into one file repeat their header.
  const rows = body.filter(({ cells }) => cells.some((cell, at) => cell !== header!.cells[at]));
  if (rows.length === 0) fail('There is no row beneath the header.', header!.line);
  checkRows(rows, header!, columns);
  const keys = new Map(rows.map((row) => [digitsOf(columns.one(row, 'number')), columns.one(row, 'id')!]));
  const site = columns.isJira && jira?.url?.replace(/\/?$/, '/browse/');
  const tickets = rows.map((row): Ticket => {
    const cell = (column: Column) => columns.one(row, column);
    const [epic, title] = [cell('epic'), cell('epicTitle')];
    const parent = (epic && keys.get(digitsOf(epic))) ?? epic ?? title;
    const criteria = columns.all(row, 'criteria').join('\n');
    return {
      id: cell('id')!,
      title: cell('title') ?? '',
      level: levelOf(cell('type')),
      parent: parent ? { id: parent, title } : undefined,
      points: cell('points'),
      status: cell('status'),
      resolution: cell('resolution')?.replace(/^unresolved$/i, ''),
      priority: cell('priority'),
      link: site ? site + encodeURIComponent(cell('id')!) : cell('link'),
      criteria: () => (columns.isJira ? wikiToText(criteria) : criteria),
    };
  });
  const project = [...new Set(rows.flatMap((row) => columns.one(row, 'project') ?? []))].join(', ');
  return { ...(project && { project }), epics: epicsOf(tickets) };
}
