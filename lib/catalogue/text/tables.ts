import type { Recogniser } from './keywords.ts';
import { splitPrefix } from './markup.ts';
import { clausesOf, isStepWord } from './one-liner.ts';
import { headingWords, labelOf } from './vocabulary.ts';

const HEADING = 'Acceptance criteria';

const CELL_ESCAPES: Record<string, string> = { n: '\n', '|': '|', '\\': '\\' };

export function cellsOf(row: string): string[] {
  const cells = [''];
  for (const [piece] of row.slice(1).matchAll(/\\.?|\||[^\\|]+/gs)) {
    if (piece === '|') cells.push('');
    else cells[cells.length - 1] += piece;
  }
  if (cells.length > 1 && cells.at(-1) === '') cells.pop();
  return cells.map((cell) => cell.trim().replace(/\\([n|\\])/g, (_, character: string) => CELL_ESCAPES[character]!));
}

export const isRuler = (cells: readonly string[]): boolean => cells.every((cell) => /^:?-{3,}:?$/.test(cell));

/** A row's number or status, which says nothing about what is required. */
const isNumberOrStatus = (cell: string) =>
  /^(?:#?\d*\.?|done|to ?do|pass(?:ed)?|fail(?:ed)?|ok)$/i.test(splitPrefix(cell).text) || labelOf(cell)?.rest === '';

const linesIn = (cell: string) => cell.split(/\n|<br ?\/?>/i);

class StepTable {
  readonly #recognise: Recogniser;

  constructor(recognise: Recogniser) {
    this.#recognise = recognise;
  }

  stepIn(cell: string) {
    const found = this.#recognise(splitPrefix(cell).text);
    return found && isStepWord(found.keyword) ? { ...found, keyword: found.keyword } : undefined;
  }

  isBare = (cell: string): boolean => this.stepIn(cell)?.rest === '';

  reachesThen = (line: string): boolean => {
    const step = this.stepIn(line);
    if (!step) return false;
    return clausesOf(step.keyword, splitPrefix(line).text, step.rest, this.#recognise).some(
      ({ keyword }) => keyword === 'then',
    );
  };

  /** A row under the columns Given, When and Then is a scenario. */
  linesUnder(header: readonly string[], cells: readonly string[]): string[] {
    const withKeywords = cells.map((cell, index) => {
      const column = header[index] ?? '';
      const needsKeyword =
        cell !== '' && this.isBare(column) && this.stepIn(cell)?.keyword !== this.stepIn(column)?.keyword;
      return needsKeyword ? `${headingWords(column)} ${cell}` : cell;
    });
    return this.linesOf(withKeywords);
  }

  linesOf(cells: readonly string[]): string[] {
    const first = cells.findIndex((cell) => linesIn(cell).some((line) => this.stepIn(line)));
    if (first < 0) return [cells.filter((cell) => !isNumberOrStatus(cell)).join(' ')];

    const title = cells.slice(0, first).filter((cell) => !isNumberOrStatus(cell));
    const lines: string[] = [];
    for (const cell of cells.slice(first)) {
      const keyword = lines.length > 0 && this.isBare(lines.at(-1)!) ? lines.pop() : undefined;
      if (keyword) lines.push(`${keyword} ${cell}`);
      else if (lines.length === 0 || this.stepIn(linesIn(cell)[0]!)) lines.push(cell);
      else if (!isNumberOrStatus(cell) || /\d/.test(cell)) lines.push(`${lines.pop()}: ${cell}`);
    }

    const steps = lines.flatMap(linesIn);
    const isWholeScenario = this.stepIn(steps[0]!)?.keyword !== 'then' && steps.some(this.reachesThen);
    const header = isWholeScenario ? [`Scenario 1 - ${title.join(': ')}`] : title;
    return [...header, ...steps];
  }
}

/**
 * If a table holds steps or numbered criteria, gives for each row the lines that say the same. Otherwise it is data,
 * and this gives nothing.
 */
export function tableAsLines(rows: readonly (readonly string[])[], recognise: Recogniser): string[][] | undefined {
  const table = new StepTable(recognise);
  const [header = []] = rows;
  const hasStepColumns = header.filter(table.isBare).length > 1 && rows.length > 1;
  const hasRuler = rows.length > 1 && isRuler(rows[1]!);
  const holdsStep = (cells: readonly string[]) => cells.flatMap(linesIn).some((line) => table.stepIn(line));

  const lines = rows.map((cells, index) => {
    const isHeader = index === 0 && (hasStepColumns || (hasRuler && !holdsStep(cells)));
    if (isHeader || isRuler(cells)) return [];
    return hasStepColumns ? table.linesUnder(header, cells) : table.linesOf(cells);
  });
  if (lines.flat().some(table.reachesThen)) return lines;

  // A column of criteria, or a row of them in a table that is a form.
  const isHeading = (cell = '') => /^(?:acceptance )?criteri(?:on|a)$/i.test(headingWords(cell));
  const itemsIn = (cell = '') =>
    linesIn(cell.replace(/<\/?(?:ul|ol|li)>/gi, '\n'))
      .map((line) => splitPrefix(line).text)
      .filter(Boolean)
      .map((line) => `- ${line}`);
  const column = header.findIndex((cell) => isHeading(cell));
  if (column >= 0 && rows.length > 1 && (column > 0 || hasRuler)) {
    return rows.map((cells, index) => (index === 0 ? [HEADING] : isRuler(cells) ? [] : itemsIn(cells[column])));
  }
  if (rows.some(([first]) => isHeading(first))) {
    return rows.map(([first, second]) => (isHeading(first) ? [HEADING, ...itemsIn(second)] : []));
  }

  const isCriterion = (cells: readonly string[]) => labelOf(cells[0] ?? '') !== undefined;
  if (!rows.some(isCriterion)) return undefined;
  return rows.map((cells, index) =>
    index === 0 && !isCriterion(cells) ? [] : lines[index]!.map((line) => `- ${line}`),
  );
}
