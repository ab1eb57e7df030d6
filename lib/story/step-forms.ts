// The forms in which a step is matched, since tickets add closing punctuation and curly quotes.

import { withoutClosingMark } from './wording.ts';

const CURLY = /[“”„‟«»＂‘’‚‛‹›ʼ＇]/g;
const CURLY_DOUBLE = '“”„‟«»＂';

/** No-break and other special spaces, tabs and runs of spaces, which look like one space in a tracker. */
const ODD_SPACES = /\s{2,}|[^\S ]/g;

/** The source of a RegExp for text in straight quotes, as Cucumber's `{string}` has it. */
export const QUOTED = String.raw`"[^"\\]*(?:\\.[^"\\]*)*"|'[^'\\]*(?:\\.[^'\\]*)*'`;

const QUOTATION = String.raw`${QUOTED}|\x60[^\x60]*\x60|[“„][^“”„"]*[”“]|‘[^‘']*?’`;
const QUOTATION_OR_CURLY = new RegExp(`(?<![A-Za-z0-9])(?:${QUOTATION})(?![A-Za-z0-9])|${CURLY.source}`, 'g');

export const withStraightQuotes = (text: string): string =>
  text.replace(CURLY, (quote) => (CURLY_DOUBLE.includes(quote) ? '"' : "'"));

export const withPlainSpaces = (text: string): string => text.replace(ODD_SPACES, ' ');

/** What stands inside a quotation is a value, and is left as it is. */
function withStraightOuterQuotes(text: string): string {
  return text.replace(QUOTATION_OR_CURLY, (found) => {
    if (found.length === 1) return withStraightQuotes(found);
    return withStraightQuotes(found[0]!) + found.slice(1, -1) + withStraightQuotes(found.at(-1)!);
  });
}

/** The form that a new definition is written for. It is one of `formsOf(text)`. */
export const plainForm = (text: string): string => withStraightOuterQuotes(withoutClosingMark(text));

/** The text as written, and then ever plainer. The first form that any definition matches is the one that counts. */
export function formsOf(text: string): string[] {
  const written = [text, withoutClosingMark(text)];
  const isCurly = text.search(CURLY) >= 0;
  const straight = isCurly ? [...written.map(withStraightOuterQuotes), ...written.map(withStraightQuotes)] : [];
  const forms = [...written, ...straight];
  const spaced = text.search(ODD_SPACES) >= 0 ? forms.map(withPlainSpaces) : [];
  return [...new Set([...forms, ...spaced])];
}
