import { createRequire } from 'node:module';
import { dropEmphasis, emphasised, normalizeEmphasis } from './markup.ts';

/** A line as its reader sees it. One line of HTML may hold many, which then share a number. */
export interface ShownLine {
  readonly number: number;
  readonly text: string;
  readonly isComment?: boolean;
}

const BLOCKS =
  'p|div|ul|ol|li|table|thead|tbody|tfoot|tr|td|th|h[1-6]|pre|blockquote|details|summary|section|html|body';
const EMPHASES = 'b|strong|i|em|u|mark';
const OTHERS = 'br|hr|span|font|a|code|tt|kbd|s|del|ins|sub|sup|img|input|label|col|colgroup|o:p';

// Only known tags are markup, so that an outline's <amount> stays.
const TAG = `<(/?)(${BLOCKS}|${EMPHASES}|${OTHERS})(?:\\s[^<>]*|/)?>`;
const TAGS = new RegExp(TAG, 'gi');
const STARTS_WITH_TAG = new RegExp(`^\\s*(?:(?:[-*+]|\\d+[.)])\\s+(?:\\[.\\]\\s+)?)?${TAG}`, 'i');
const IS_BLOCK = new RegExp(`^(?:${BLOCKS})$`);
const IS_EMPHASIS = new RegExp(`^(?:${EMPHASES})$`);
const BREAK_BEFORE_STEP = /<br ?\/?>\s{0,9}(?:<\w+>|[-*_ ]){0,5}(?:given|when|then)\b/i;
const FENCE = /^\s*(```|~~~|""")/;

function decodeEntities(text: string): string {
  if (!text.includes('&')) return text;
  const { decodeHTMLStrict } = createRequire(import.meta.url)('entities/decode') as typeof import('entities/decode');
  return decodeHTMLStrict(text);
}

/** Writes HTML as the lists, headings, tables and code blocks of plain text. */
class HtmlWriter {
  readonly #lines: ShownLine[];
  #number = 0;
  #text = '';
  /** What stands before the next text: a bullet, or the mark of a heading. */
  #lead = '';
  #lists: string[] = [];
  #cells?: string[];
  #emphases = 0;
  #isCode = false;

  constructor(lines: ShownLine[]) {
    this.#lines = lines;
  }

  /** Whether an element is open that makes HTML of the next line too. */
  get isInside(): boolean {
    return this.#lists.length > 0 || this.#cells !== undefined || this.#isCode;
  }

  write(line: string, number: number): void {
    this.#number = number;
    let at = 0;
    for (const { 0: tag, 1: slash, 2: name, index } of line.matchAll(TAGS)) {
      this.#addText(line.slice(at, index));
      this.#addTag(name!.toLowerCase(), slash === '');
      at = index + tag.length;
    }
    this.#addText(line.slice(at));

    if (this.#cells) this.#text += ' ';
    else this.#endLine();
  }

  end(): void {
    this.#endRow();
    this.#endLine();
  }

  #addText(html: string): void {
    const text = decodeEntities(html);
    this.#text += this.#emphases > 0 && text.trim() !== '' ? emphasised(text) : text;
  }

  #addTag(name: string, opens: boolean): void {
    if (name === 's' || name === 'del') this.#text += '~~';
    else if (name === 'sup') this.#text += opens ? '^' : '';
    else if (IS_EMPHASIS.test(name)) this.#emphases = Math.max(0, this.#emphases + (opens ? 1 : -1));
    else if (name === 'tr' || name === 'table') this.#startRow(name === 'tr' && opens);
    else if (this.#cells) this.#addTagInRow(name, opens);
    else if (name === 'br' || name === 'hr') this.#endLine({ evenIfEmpty: true });
    else if (IS_BLOCK.test(name)) this.#addBlock(name, opens);
  }

  #addBlock(name: string, opens: boolean): void {
    this.#endLine();
    if (name === 'ul' || name === 'ol') {
      if (opens) this.#lists.push(name === 'ol' ? '1. ' : '- ');
      else this.#lists.pop();
    } else if (name === 'li') {
      this.#lead = opens ? (this.#lists.at(-1) ?? '- ') : '';
    } else if (/^h\d$/.test(name)) {
      this.#lead = opens ? `${name}. ` : '';
    } else if (name === 'pre') {
      this.#isCode = opens;
      this.#lines.push({ number: this.#number, text: '```' });
    }
  }

  #addTagInRow(name: string, opens: boolean): void {
    if (name === 'td' || name === 'th') {
      if (opens) this.#endCell();
      if (opens) this.#cells!.push('');
    } else if (name === 'br' || IS_BLOCK.test(name)) {
      this.#text += '\n';
    }
  }

  #endCell(): void {
    const lines = dropEmphasis(this.#text).replace(/[\\|]/g, '\\$&').split('\n');
    const cell = lines.map((line) => line.trim()).filter(Boolean);
    if (this.#cells!.length > 0) this.#cells![this.#cells!.length - 1] = cell.join('\\n');
    this.#text = '';
  }

  #startRow(opens: boolean): void {
    this.end();
    if (opens) this.#cells = [];
  }

  #endRow(): void {
    if (!this.#cells) return;
    this.#endCell();
    this.#lines.push({ number: this.#number, text: `|${this.#cells.join('|')}|` });
    this.#cells = undefined;
  }

  #endLine({ evenIfEmpty = false } = {}): void {
    const text = this.#isCode ? dropEmphasis(this.#text) : normalizeEmphasis(this.#text);
    this.#text = '';
    if (text.trim() === '') {
      if (evenIfEmpty) this.#lines.push({ number: this.#number, text: '' });
      return;
    }

    const depth = Math.min(this.#lists.length, 20) - (this.#lead ? 1 : 0);
    const isLaidOut = !this.#isCode && (this.#lists.length > 0 || this.#lead !== '');
    const shown = isLaidOut ? '  '.repeat(Math.max(0, depth)) + this.#lead + text.trim() : text;
    this.#lines.push({ number: this.#number, text: shown });
    this.#lead = '';
  }
}

/**
 * The lines of a text, with its HTML written as plain text. A line is HTML only if it starts with a tag, or breaks
 * before a step: elsewhere a tag is what a step talks about.
 */
export function shownLines(text: string): ShownLine[] {
  const lines: ShownLine[] = [];
  const writer = new HtmlWriter(lines);
  const sources = text.split('\n');
  const endsInBreak = (line: string) => /<br ?\/?>$/i.test(line.trimEnd());
  const breaksEndLines = sources.filter(endsInBreak).length > 1;
  const breaksAreSlashes = sources.filter((line) => line.endsWith('\\')).length > 1;
  const lastCommentEnd = sources.findLastIndex((line) => line.includes('-->'));
  let fence: string | undefined;
  let inComment = false;
  let followsHtml = false;

  for (const [index, source] of sources.entries()) {
    const number = index + 1;
    let line = source;

    // Comments, which hold the hints of a ticket's template.
    inComment ||= !fence && index <= lastCommentEnd && line.trimStart().startsWith('<!--');
    if (inComment) {
      const end = line.includes('-->') ? line.indexOf('-->') + 3 : line.length;
      inComment = !line.includes('-->');
      lines.push({ number, text: line.slice(0, end), isComment: true });
      line = line.slice(end);
      if (line.trim() === '') continue;
    }

    const mark = FENCE.exec(line)?.[1];
    if (mark && line.split(mark).length === 2 && (!fence || fence === mark)) fence = fence ? undefined : mark;

    const hasBreaks = !line.trimStart().startsWith('|') && BREAK_BEFORE_STEP.test(line);
    const closesElement: boolean = followsHtml && /<\/(?:p|div)>/i.test(line);
    const isHtml: boolean =
      writer.isInside ||
      closesElement ||
      STARTS_WITH_TAG.test(line) ||
      hasBreaks ||
      (breaksEndLines && endsInBreak(line));
    if (isHtml && !fence) writer.write(line, number);
    else lines.push({ number, text: breaksAreSlashes && !fence ? line.replace(/(?<!\\)\\$/, '') : line });
    followsHtml = isHtml || (followsHtml && line.trim() !== '');
  }
  writer.end();

  // A field that is one line of HTML is counted as it is shown.
  return sources.length > 1 ? lines : lines.map((line, index) => ({ ...line, number: index + 1 }));
}
