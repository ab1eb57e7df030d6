import { CsvError, parse } from 'csv-parse/sync';
import { InputError } from '../../base/input-error.ts';

export interface SheetRow {
  readonly cells: readonly string[];
  /** The line on which it starts. */
  readonly line: number;
}

const DELIMITERS = [',', ';', '\t', '|'];
const MOST_LINES_ABOVE_HEADER = 50;

const QUOTE_ERRORS: Record<string, string> = {
  CSV_QUOTE_NOT_CLOSED: 'A quote in this row is never closed. Is the file cut short?',
  CSV_INVALID_CLOSING_QUOTE: 'A quoted cell in this row has a single quote mark in it. Write it twice: "".',
};

function rowsOf(text: string, delimiter: string, firstLine: number, relaxed = false): SheetRow[] {
  const rows: SheetRow[] = [];
  let [ended, skipped] = [0, 0];
  const lineAfter = (emptyLines: unknown) => firstLine + ended + Number(emptyLines) - skipped;
  try {
    parse(text, {
      delimiter,
      record_delimiter: '\n',
      skip_empty_lines: true,
      relax_column_count: true,
      relax_quotes: relaxed,
      trim: delimiter !== '\t',
      on_record: (cells: string[], { lines, empty_lines }) => {
        rows.push({ cells: cells.map((cell) => cell.trim()), line: lineAfter(empty_lines) });
        [ended, skipped] = [lines, empty_lines];
        return null;
      },
    });
    return rows;
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    // A quote inside a cell that is not quoted, as in 5" disk, can only be text.
    if (error.code === 'INVALID_OPENING_QUOTE' && !relaxed) return rowsOf(text, delimiter, firstLine, true);
    throw new InputError(QUOTE_ERRORS[error.code] ?? QUOTE_ERRORS.CSV_INVALID_CLOSING_QUOTE!, {
      line: lineAfter(error.empty_lines),
    });
  }
}

function cellsOf(line: string, delimiter: string): readonly string[] {
  try {
    return rowsOf(line, delimiter, 1)[0]?.cells ?? [];
  } catch {
    return [];
  }
}

/** The rows of a sheet from its header on, without the empty ones. The delimiter is detected from the header. */
export function readSheet(text: string, isHeader: (cells: readonly string[]) => boolean): SheetRow[] | undefined {
  let offset = 0;
  for (const [index, line] of text.split('\n', MOST_LINES_ABOVE_HEADER).entries()) {
    const delimiter = DELIMITERS.find((each) => line.includes(each) && isHeader(cellsOf(line, each)));
    if (delimiter) return rowsOf(text.slice(offset), delimiter, index + 1).filter(({ cells }) => cells.some(Boolean));
    offset += line.length + 1;
  }
  return undefined;
}
