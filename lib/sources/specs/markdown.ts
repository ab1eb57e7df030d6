import MarkdownIt, { type Token } from 'markdown-it';
import { decode } from '../../base/decode.ts';
import { type Warning, warningAt } from '../../base/warnings.ts';
import { isStepKeyword } from './titles.ts';

export const LARGEST_SPEC = 8 * 1024 * 1024;

/** A heading or a label (`**Notes**:`), and the lines up to the next of either. Lines are counted from 0. */
export interface Section {
  /** Without markup. It is empty for what stands above the first heading. */
  readonly title: string;
  /** That of a heading. A label is one deeper than the heading above it. */
  readonly level: number;
  readonly isLabel: boolean;
  /** What follows a label on its own line. */
  readonly rest: string;
  readonly start: number;
  /** The line after its title. */
  readonly body: number;
  readonly end: number;
}

export interface Document {
  /** As messages name it. */
  readonly file: string;
  /** Front matter and comments are blank. */
  readonly lines: readonly string[];
  /** The lines that are in code fences, other than those of Gherkin. */
  readonly fenced: ReadonlySet<number>;
  readonly sections: readonly Section[];
  readonly warnings: readonly Warning[];
}

type Title = Omit<Section, 'end'>;

const parser = new MarkdownIt({ html: true }).disable(['reference', 'table']);
parser.core.ruler.enableOnly(['block']);

const LONGEST_TITLE = 1000;
const BOLD_LABEL = /^(\*\*|__)([^*]+?)(?:([:：])\s?\1|\1\s?(?:\([^()]*\))?\s?([:：]|$))(.*)$/;
const PLAIN_LABEL = /^\p{L}[\p{L} ]{1,40}(?=[:：]$)/u;

function plainTitle(markdown: string): string {
  return markdown
    .slice(0, LONGEST_TITLE)
    .replace(/<!--.*?-->|<\/?(?:a|b|strong|span|em)\b[^<>]*>|\{#[^{}]*\}/g, '')
    .replace(/\[([^[\]]*)\]\([^()]*\)/g, '$1')
    .replace(/(?<![\w`*])(\*{1,3}|_{1,3})(?=[^\s*_])(.+?)\1(?![\w`*])/g, '$2')
    .replace(/\\([.#_*[\]()-])/g, '$1')
    .replace(/\s+/g, ' ')
    .trim();
}

function blankFrontMatter(lines: string[]): void {
  const opensIt = /^(---|\+\+\+)\s*$/.test(lines[0]!) && /^[\w-]+\s?[:=]/.test(lines[1] ?? '');
  const last = opensIt ? lines.findIndex((line, at) => at > 0 && /^(---|\+\+\+|\.\.\.)\s*$/.test(line)) : -1;
  lines.fill('', 0, last + 1);
}

/** A line as the parser should see it: no HTML but a comment hides a heading, and `#` needs no plain space after it. */
const forParser = (line: string) =>
  line.replace(/^(\s*)<(?!!--)/, '$1 <\\').replace(/^(#{2,6}(?!#)|#(?=\s))\s?/, '$1 ');

function withoutEndComment(line: string): string {
  const start = line.trimEnd().endsWith('-->') ? line.lastIndexOf(' <!--') : -1;
  return start < 0 || line.indexOf('-->', start) < line.lastIndexOf('-->') ? line : line.slice(0, start);
}

function headingOf(open: Token, text: string): Title | undefined {
  const [start, body] = open.map!;
  // A rule straight under a paragraph makes a heading of it, which its writer did not mean.
  const isAccident =
    open.markup === '-' && /\n|^\*\*.*\*\*.|[.。:>]$|^(given|when|then|and)\b/i.test(text.slice(0, 200));
  if (isAccident) return undefined;
  return { title: plainTitle(text), level: Number(open.tag.slice(1)), isLabel: false, rest: '', start, body };
}

function labelOf(line: string, start: number, level: number): Title | undefined {
  const text = line.trimEnd();
  const bold = BOLD_LABEL.exec(text);
  const title = plainTitle(bold?.[2] ?? PLAIN_LABEL.exec(text)?.[0] ?? '');
  if (!title || isStepKeyword(title)) return undefined;
  return { title, level, isLabel: true, rest: bold?.[5]?.trim() ?? '', start, body: start + 1 };
}

/** Finds the sections of a Markdown file. What stands in a code fence, a quotation or a comment starts none. */
export function parseDocument(input: string | Uint8Array, file: string): Document {
  const lines = decode(input, undefined, LARGEST_SPEC).split('\n');
  blankFrontMatter(lines);
  const tokens = parser.parse(lines.map(forParser).join('\n'), {});

  const titles: Title[] = [{ title: '', level: 0, isLabel: false, rest: '', start: 0, body: 0 }];
  const fenced = new Set<number>();
  const warnings: Warning[] = [];
  let level = 0;
  let quotations = 0;

  for (const [at, token] of tokens.entries()) {
    const [start, end] = token.map ?? [0, 0];
    if (token.tag === 'blockquote') quotations += token.nesting;

    if (token.type === 'fence') {
      const isGherkin = /^\s*(gherkin|feature|cucumber)\b/i.test(token.info);
      for (let line = start; line < end && !isGherkin; line++) fenced.add(line);
      const isClosed = end > start + 1 && lines[end - 1]!.trimEnd().endsWith(token.markup);
      const hidesHeading = !isClosed && /^#{2,6} /m.test(token.content);
      if (hidesHeading)
        warnings.push(warningAt(file, start + 1, 'This code fence is never closed, so it hides headings.'));
    }

    if (token.type === 'html_block') {
      const last = lines[end - 1]!;
      const close = last.indexOf('-->');
      if (close < 0)
        warnings.push(warningAt(file, start + 1, 'This comment is never closed, so it hides what follows.'));
      lines.fill('', start, end);
      if (close >= 0) lines[end - 1] = last.slice(close + '-->'.length).trimStart();
    }

    const heading = token.type === 'heading_open' && quotations === 0 && headingOf(token, tokens[at + 1]!.content);
    if (heading) {
      titles.push(heading);
      level = heading.level;
    } else if (token.type === 'inline' && titles.at(-1)!.body <= start) {
      for (let line = start; line < end; line++) {
        const label = labelOf(lines[line]!, line, level + 1);
        // A wrapped sentence may well end in a colon.
        if (label && (line === start || /^[*_]/.test(lines[line]!))) titles.push(label);
      }
    }
  }

  const shown = lines.map((line, at) => (fenced.has(at) ? line : withoutEndComment(line)));
  const sections = titles.map((title, at) => ({ ...title, end: titles[at + 1]?.start ?? lines.length }));
  return { file, lines: shown, fenced, sections, warnings };
}
