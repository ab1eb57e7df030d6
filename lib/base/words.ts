export const counted = (count: number, one: string, many = `${one}s`): string => `${count} ${count === 1 ? one : many}`;

export function timeInWords(milliseconds: number): string {
  if (milliseconds < 999.5) return `${milliseconds.toFixed(milliseconds < 9.95 ? 1 : 0)} ms`;
  if (milliseconds < 120_000) return `${(milliseconds / 1000).toFixed(1)} s`;
  return `${Math.floor(milliseconds / 60_000)} min ${Math.floor((milliseconds % 60_000) / 1000)} s`;
}

/** Lines in which the first column is aligned left, and the others right. */
export function columns(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0]!.map((_, index) => rows.reduce((most, row) => Math.max(most, row[index]!.length), 0));
  return rows.map((row) => row.map((cell, index) => cell[index ? 'padStart' : 'padEnd'](widths[index]!)).join('  '));
}

/** Users' text without the control characters that would steer a terminal. Colour codes stay. */
export const withoutControlCodes = (text: string): string =>
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what it looks for
  text.replace(/\x1b(?!\[[\d;]*m)|[\0-\x08\x0b-\x1a\x1c-\x1f\x7f-\x9f]/g, (found) => (found === '\r' ? '' : '\ufffd'));

/** A line of the totals at the end of a run. */
export const labelled = (label: string, text: string): string => `${label.padEnd(14)} ${text}`;
