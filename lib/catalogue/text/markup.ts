// The markup of one line: the bullets, numbers and heading marks before its words, and its emphasis.
/** What makes a line an item of a list. */
export type Marker = 'bullet' | 'number' | 'checkbox' | 'icon';

/** What people put before a line's words. */
export interface LinePrefix {
  readonly indent: number;
  readonly marker?: Marker;
  /** The level of a heading. */
  readonly level?: number;
  /** The heading is made with `#`, which also starts a comment in Gherkin. */
  readonly isHashed?: boolean;
  readonly isQuoted?: boolean;
  /** The marks as they are written. */
  readonly marks?: string;
  /** The words. */
  readonly text: string;
}

const STATUS = 'done|to ?do|wip|in progress|pass(?:ed)?|fail(?:ed)?|ok|new|open|blocked|pending';

const MARKERS: readonly (readonly [Marker, RegExp])[] = [
  ['bullet', /^(?:[-*+–—]+(?:\s+|$)|[•·◦▪‣⁃●○■→➢➤・\uf0b7]\s*|[-–](?=\p{Lu}|\*\*)|\*(?=\p{Lu}[^*]*$)|o\t)/u],
  ['number', /^\(?(?:\d{1,4}(?:\.\d{1,4}){0,5}|[a-zA-Z]|[ivx]{2,4})\\?[.)]{1,2}\s+/],
  ['number', /^#?\d{1,2}(?:[.)]|\s?[-–:]\s|(?:\.\d){1,5}\s)(?=[*_]*(?:\p{Lu}\p{Ll}|[AI] ))/u],
  ['checkbox', /^(?:\\?\[ ?[xX✓✔~-]? ?\\?\](?!\()|[☐☑☒□✓✗]\ufe0f?)\s*/u],
  ['icon', /^(?:(?![©®™])\p{Extended_Pictographic}(?:\ufe0f|\u200d|\p{Emoji_Modifier})*|\d\ufe0f?\u20e3){1,6}\s*/u],
  ['icon', /^(?::[a-z][\w+-]{1,40}:|\((?:[/x!?*+iyn-]|on|off|flag|\*[rgby])\))\s*/],
  // A status lozenge, as Jira writes it or as people type it.
  ['icon', /^\[ (?!(?:given|when|then|and|but) \])[^[\]]{1,30} \]\s+/i],
  ['icon', new RegExp(`^[*_]{0,2}\\[(?:${STATUS})\\][*_]{0,2}\\s+`, 'i')],
];

const HEADING = /^(?:(#{1,6})\s+|h([1-6])\.\s*)/;
const MOST_MARKS = 6;

// Before a keyword, any of these is a mark. Elsewhere it may be an amount or a sign, as in "- 2.50 EUR" or "- > 5".
const BEFORE_KEYWORD =
  /^(?:(?:[-*+•>]+|#?\(?\d{1,4}(?:\.\d{1,4}){0,5}[.):]?|[a-z][.)])\s*){1,4}?(?=[*_]{0,3}(?:given|when|then|and|but|scenario)\b)/i;

/** A line has one bullet or number. Checkboxes and icons may follow it. */
function markerAt(text: string, isListed: boolean): { marker: Marker; length: number } | undefined {
  for (const [marker, pattern] of MARKERS) {
    const found = isListed && (marker === 'bullet' || marker === 'number') ? undefined : pattern.exec(text)?.[0];
    if (found) return { marker, length: found.length };
  }

  const loose = BEFORE_KEYWORD.exec(text.slice(0, 50))?.[0];
  const isEmphasis = loose !== undefined && /^\*+$/.test(loose);
  const isAmount = loose !== undefined && /\d $/.test(loose) && /^\p{Ll}/u.test(text.slice(loose.length));
  return loose && !isEmphasis && !isAmount
    ? { marker: /\d/.test(loose) ? 'number' : 'bullet', length: loose.length }
    : undefined;
}

const widthOf = (space: string) => space.replace(/[\u200b\ufeff]/g, '').replaceAll('\t', '    ').length;

/** Parts a line's words from the bullets, numbers, checkboxes, icons and heading marks before them. */
export function splitPrefix(line: string): LinePrefix {
  const quote = /^\s*(?:>+(?: |$)){1,5}/.exec(line)?.[0] ?? '';
  const space = /^[\s\u200b\ufeff]*/.exec(line.slice(quote.length))![0];
  const written = line.slice(quote.length + space.length).trimEnd();
  let text = written;
  let marker: Marker | undefined;
  let heading: RegExpExecArray | null = null;

  for (let count = 0; count < MOST_MARKS; count++) {
    const headingMark: RegExpExecArray | null = heading ? null : HEADING.exec(text);
    const found = headingMark ? undefined : markerAt(text, marker !== undefined && marker !== 'icon');
    if (!headingMark && !found) break;

    heading ??= headingMark;
    if (found && (!marker || found.marker === 'checkbox')) marker = found.marker;
    text = text.slice(headingMark?.[0].length ?? found!.length);
  }

  // Jira nests a list by repeating its bullet.
  const nesting = /^(\*{2,6}|-{2})\s+\S/.exec(written)?.[1]?.length ?? 1;
  const indent = widthOf(space) + 2 * (nesting - 1);
  if (!heading)
    return { indent, marker, marks: written.slice(0, written.length - text.length), isQuoted: quote !== '', text };

  const level = heading[1]?.length ?? Number(heading[2]);
  return { indent, level, isHashed: line.trimStart().startsWith('#'), text };
}

// Emphasis matters in two places: on the keywords of a scenario that is all on one line, and on a whole line, which
// is then a title. Converters from rich text mark it with `emphasised`, and `normalizeEmphasis` keeps only those two.
const OPEN = '\ue002';
const CLOSE = '\ue003';
const MARKS = /[\ue002\ue003]/g;

const KEYWORD = /\ue002[\s,;]{0,3}(?:given|when|then|and|but)[\s:]{0,3}\ue003/gi;
const INNER_KEYWORD = /[^\s\ue002]\s{0,3}\ue002[\s,;]{0,3}(?:when|then)[\s:]{0,3}\ue003/i;

export const emphasised = (text: string): string => OPEN + text.replace(MARKS, '') + CLOSE;

/** Struck words keep their marks, or "can not" would read the same with its "not" struck out. */
export const struck = (text: string): string => `~~${text}~~`;

export const dropEmphasis = (text: string): string => text.replace(MARKS, '');

/** One line of rich text as plain text. Keywords keep their emphasis as capitals, which no comparison sees. */
export function normalizeEmphasis(line: string): string {
  const joined = line.replaceAll(CLOSE + OPEN, '').trim();
  const isWhole = joined.lastIndexOf(OPEN) === 0 && joined.indexOf(CLOSE) === joined.length - 1;
  const words = dropEmphasis(joined).trim();
  if (isWhole && /^[\p{L}\p{N}][^*]*$/u.test(words)) return `**${words}**`;

  return dropEmphasis(INNER_KEYWORD.test(line) ? line.replace(KEYWORD, (keyword) => keyword.toUpperCase()) : line);
}

const PAIRS = [/\*\*(?=\S)([^*]+)\*\*/g, /(?<!\w)__(?=\S)([^_]+\s[^_]+)__(?!\w)/g, /^~~([^~]+)~~$/g];
const WHOLE = /^([*_]{1,3})(?=[^\s*_])([^*]+?)\1(:?)$/;

/** Whether Markdown's emphasis covers all of a text. */
export const isEmphasised = (text: string): boolean => WHOLE.test(text);

/** A text without Markdown's emphasis. Code keeps its stars. */
export function withoutEmphasis(text: string): string {
  const code: string[] = [];
  const masked = dropEmphasis(text).replace(/`[^`]+`/g, (span) => `${OPEN}${code.push(span) - 1}${CLOSE}`);
  const plain = PAIRS.reduce((rest, pair) => rest.replace(pair, '$1'), masked.replace(WHOLE, '$2$3'));
  return plain.replace(/\ue002(\d+)\ue003/g, (_, index: string) => code[Number(index)]!).trim();
}
