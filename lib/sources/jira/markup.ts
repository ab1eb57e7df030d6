// Converts Jira's two formats to plain text: wiki markup, and Atlassian Document Format (ADF).
import { InputError } from '../../base/input-error.ts';
import { dropEmphasis, emphasised, normalizeEmphasis, struck } from '../../catalogue/text/markup.ts';

/** A code block as scenario text. After a step it is that step's doc string, unless it holds scenarios itself. */
function codeBlock(code: string): string {
  const holdsScenarios = /^(#\s*language\s*:|(scenario|feature)\b[^\n:]{0,20}:)/i.test(code.trimStart());
  const fence = '```';
  return holdsScenarios ? `\n${code}\n` : `${fence}\n${code.replaceAll(fence, '\\`\\`\\`')}\n${fence}`;
}

/** Jira's rule: a mark opens at the start of a word and closes at the end of one, so `2 * 3` and `a_b_c` have none. */
const WIKI_EMPHASES = ['\\*', '_', '\\+', '-'].map(
  (mark) =>
    new RegExp(`(?<![\\p{L}\\p{N}]|${mark})${mark}(?!\\s)([^${mark}]+)(?<!\\s)${mark}(?![\\p{L}\\p{N}]|${mark})`, 'gu'),
);

const LEAD = /^\s*(?:(h[1-6]\.)|bq\.|([*#-]+)(?=\s)(?!\s+language\s*:))\s*/i;
const STATUS_MACRO = /\{status:[^{}]*?title=([^{}|]*)[^{}]*\}/gi;
const WRAPPERS = /\{(?:color|quote|anchor|panel|expand)(?::[^{}]*)?\}|![^\s!|]+\.(?:png|jpe?g|gif|svg)(?:\|[^!]*)?!/gi;
const BRACED_EMPHASIS = /\{([*_+])\}([^{}]+)\{\1\}/g;
const LINK = /\[(?:([^[\]|]+)\|(?:https?|mailto):[^[\]]*|((?:https?|mailto):[^[\]|]*))\]/g;

// Literal text is replaced by a placeholder while the markup is converted: a number between two private-use characters.
const LITERAL = /\{\{((?:(?!\{\{|\}\}).)+\}*)\}\}|\\\\|\\([-*_+{}[\]!#|?^~])|[\ue000\ue001]/g;

const withEmphasis = (words: string) =>
  WIKI_EMPHASES.reduce((rest, emphasis) => {
    const isStruckPart = (found: string) => found.startsWith('-') && found !== rest.trim();
    return rest.replace(emphasis, (found, inner: string) => (isStruckPart(found) ? struck(inner) : emphasised(inner)));
  }, words);

/** A heading's mark stays. A list's `**` or `#` becomes an indented bullet or number, so that `#` is no comment. */
function plainPrefixOf(heading: string | undefined, bullets: string | undefined): string {
  if (heading) return `${heading.toLowerCase()} `;
  if (!bullets) return '';
  return `${'  '.repeat(bullets.length - 1)}${bullets.endsWith('#') ? '1.' : '-'} `;
}

function lineToText(line: string): string {
  const [written = '', heading, bullets] = LEAD.exec(line) ?? [];
  const isRow = line.trimStart().startsWith('|');
  const literals: string[] = [];
  let text = line
    .slice(written.length)
    .replace(STATUS_MACRO, '[ $1 ]')
    .replace(/\{panel:[^{}]*?title=([^{}|]*)[^{}]*\}/i, '$1')
    .replaceAll('{{{}', '{{')
    .replaceAll('{}}}', '}}')
    .replace(LITERAL, (whole, code: string | undefined, escaped: string | undefined, at: number, all: string) => {
      // Two backslashes inside a word are part of a path, and no line break.
      const isBreak = whole === '\\\\' && !(/\S/.test(all[at - 1] ?? ' ') && /\S/.test(all[at + 2] ?? ' '));
      const literal = isBreak ? '\n' : (code?.replace(/\\([-*_+{}[\]!])/g, '$1') ?? escaped ?? whole);
      literals.push(isRow ? literal.replaceAll('|', '\\|').replace('\n', '\\n') : literal);
      return `\ue000${literals.length - 1}\ue001`;
    })
    .replace(BRACED_EMPHASIS, (_, __, inner: string) => emphasised(inner))
    .replace(/\{[*_+-]\}/g, '')
    .replace(WRAPPERS, '')
    .replace(LINK, '$1$2');

  if (text.trimStart().startsWith('||')) text = text.replaceAll('||', '|');
  text = isRow ? dropEmphasis(text.split('|').map(withEmphasis).join('|')) : normalizeEmphasis(withEmphasis(text));
  return (plainPrefixOf(heading, bullets) + text).replace(
    /\ue000(\d+)\ue001/g,
    (_, index: string) => literals[Number(index)]!,
  );
}

/** Jira's wiki markup as plain text with its lists and headings, as far as can be with the same line numbers. */
export function wikiToText(markup: string): string {
  const text = markup.replace(/\r\n?/g, '\n');
  const prose = (part: string) => part.split('\n').map(lineToText).join('\n');
  const opener = /(?<![\\{])\{(code|noformat)(?::[^{}\n]*)?\}/g;
  let result = '';
  let at = 0;
  for (let found = opener.exec(text); found; found = opener.exec(text)) {
    const closer = `{${found[1]}}`;
    const closed = text.indexOf(closer, opener.lastIndex);
    const end = closed < 0 ? text.length : closed;
    const code = text.slice(opener.lastIndex, end);
    const before = prose(text.slice(at, found.index));
    const startsLine = (before === '' && at === 0) || /\n$/.test(before.replace(/(?<![ \t])[ \t]+$/, ''));
    const block = codeBlock(code.replace(/^\n/, '').replace(/\n$/, ''));
    at = end + closer.length;
    if (startsLine || code.includes('\n'))
      result += `${before}${startsLine ? '' : '\n'}${block}${text[at] === '\n' ? '' : '\n'}`;
    else result += before + code;
    opener.lastIndex = at;
  }
  return result + prose(text.slice(at));
}

interface AdfNode {
  readonly type?: string;
  readonly text?: unknown;
  readonly attrs?: Readonly<Record<string, unknown>>;
  readonly marks?: unknown;
  readonly content?: unknown;
}

interface AdfContext {
  readonly depth: number;
  /** A cell of a table and a block of code hold bare text, with no bullets or emphasis. */
  readonly isBare: boolean;
}

const INLINE = new Set([
  'text',
  'hardBreak',
  'mention',
  'emoji',
  'status',
  'date',
  'inlineCard',
  'inlineExtension',
  'mediaInline',
]);
const ADF_EMPHASES = new Set(['strong', 'em', 'underline']);
const BULLETS = new Map([
  ['bulletList', '- '],
  ['orderedList', '1. '],
  ['taskList', '- [ ] '],
  ['decisionList', '- '],
]);
const DEEPEST = 100;

const nodesIn = (list: unknown): AdfNode[] => (Array.isArray(list) ? list.map(Object) : []);

const isInline = ({ type }: AdfNode) => INLINE.has(type ?? '');

const firstText = (...values: unknown[]) => values.find((value): value is string => typeof value === 'string') ?? '';

/** A card has an address, or else JSON-LD `data`. An extension has a text, or else what its macro was given. */
function textInAttributes({ text, shortName, url, data, parameters }: Readonly<Record<string, unknown>>): string {
  const card = Object(data);
  const given = Object(parameters);
  const macro = Object(given.macroParams);
  const ofMacro = firstText(
    given.text,
    given.title,
    macro.title?.value,
    macro.text?.value,
    macro.key?.value,
    macro['']?.value,
  );
  return firstText(text, shortName, url, card.name, card.title, card.url, card['@id'], ofMacro);
}

function inlineText({ type, text, attrs = {}, marks }: AdfNode, startsLine: boolean): string {
  if (type === 'hardBreak') return '\n';
  if (type === 'date') return new Date(Number(attrs?.timestamp)).toJSON()?.slice(0, 10) ?? '';

  const words = firstText(text, textInAttributes(Object(attrs)));
  if (type === 'status')
    return startsLine ? `[ ${words} ] ` : /^(?:when|then)$/i.test(words) ? emphasised(words) : words;
  const isStruck = nodesIn(marks).some((mark) => mark.type === 'strike');
  if (isStruck && !startsLine) return struck(words);

  const isEmphasised = nodesIn(marks).some((mark) => ADF_EMPHASES.has(mark.type ?? ''));
  return isEmphasised && !words.includes('\n') ? emphasised(words) : words;
}

function paragraphText(children: readonly AdfNode[], context: AdfContext): string {
  const parts = children.map((child, index) => {
    const startsLine = !context.isBare && (index === 0 || children[index - 1]!.type === 'hardBreak');
    return isInline(child) ? inlineText(child, startsLine) : adfNodeText(child, context);
  });
  const text = parts.join('');
  return context.isBare ? dropEmphasis(text) : text.split('\n').map(normalizeEmphasis).join('\n');
}

/** A list of tasks holds the lists under its items beside them, and any other list holds them inside. */
function listText(items: readonly AdfNode[], bullet: string, context: AdfContext): string {
  const lines = items.map((item) => {
    const text = adfNodeText(item, context).replaceAll('\n', '\n  ');
    return BULLETS.has(item.type ?? '') ? `  ${text}` : /^(?:```|\|)/.test(text) ? `  ${text}` : bullet + text;
  });
  return lines.join('\n');
}

function adfNodeText(node: AdfNode, { depth, isBare }: AdfContext): string {
  if (depth > DEEPEST) throw new InputError(`They are nested more than ${DEEPEST} deep.`);
  const { type = '', attrs } = node;
  const children = nodesIn(node.content);
  const inner = { depth: depth + 1, isBare: isBare || type === 'tableRow' || type === 'codeBlock' };

  if (isInline(node)) return paragraphText([node], inner);
  if (type === 'blockCard' || type === 'embedCard') return textInAttributes(Object(attrs));
  if (type === 'codeBlock') return codeBlock(paragraphText(children, inner));
  if (type === 'tableRow') {
    const cells = children.map((cell) => adfNodeText(cell, inner).replace(/[\\|]/g, '\\$&').replaceAll('\n', '\\n'));
    return `|${cells.map((cell) => `${cell}|`).join('')}`;
  }

  const bullet = isBare ? undefined : BULLETS.get(type);
  if (bullet) return listText(children, bullet, inner);

  const body = children.some(isInline)
    ? paragraphText(children, inner)
    : children.map((child) => adfNodeText(child, inner)).join('\n');
  if (type === 'heading' && !isBare) return `h${/^[1-6]$/.test(String(attrs?.level)) ? attrs?.level : 3}. ${body}`;

  // People fold each scenario into a section that is titled with its first line.
  const title = firstText(attrs?.title);
  return title ? `${title}\n${body}` : body;
}

/** A document in Atlassian Document Format as plain text with its lists and headings, a line for each that Jira shows. */
export const adfToText = (document: unknown): string => adfNodeText(Object(document), { depth: 0, isBare: false });
