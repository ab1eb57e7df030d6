import { InputError } from '../../catalogue/input-error.ts';
import { codeBlock } from './code-block.ts';

interface Node {
  readonly type?: string;
  readonly text?: unknown;
  readonly attrs?: Readonly<Record<string, unknown>>;
  readonly content?: unknown;
}

const INLINE = new Set(['text', 'hardBreak', 'mention', 'emoji', 'status', 'date', 'inlineCard', 'mediaInline']);
const DEEPEST = 100;

const childrenOf = ({ content }: Node): Node[] => (Array.isArray(content) ? content.map(Object) : []);

const plain = (value: unknown) => (typeof value === 'string' ? value : '');

function inlineText({ type, text, attrs }: Node): string {
  if (type === 'hardBreak') return '\n';
  if (type === 'date') return new Date(Number(attrs?.timestamp)).toJSON()?.slice(0, 10) ?? '';
  return plain(text ?? attrs?.text ?? attrs?.shortName ?? attrs?.url);
}

function textOf(node: Node, depth: number): string {
  if (depth > DEEPEST) throw new InputError(`They are nested more than ${DEEPEST} deep.`);
  if (INLINE.has(node.type ?? '')) return inlineText(node);
  const children = childrenOf(node);
  const parts = children.map((child) => textOf(child, depth + 1));
  if (node.type === 'codeBlock') return codeBlock(parts.join(''));
  if (node.type === 'tableRow') {
    return `|${parts.map((cell) => `${cell.replace(/[\\|]/g, '\\$&').replaceAll('\n', '\\n')}|`).join('')}`;
  }
  // People fold each scenario into a section that is titled with its first line.
  const title = plain(node.attrs?.title);
  const body = parts.join(children.some((child) => INLINE.has(child.type ?? '')) ? '' : '\n');
  return title ? `${title}\n${body}` : body;
}

/** The plain text of a document in Atlassian Document Format, with a line for each line that Jira shows. */
export const adfToText = (document: unknown): string => textOf(Object(document), 0);
