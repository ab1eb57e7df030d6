import { type Arrow, type Example, optionalDirectivesIn } from './example.ts';
import type { Line } from './passages.ts';

const OPENING = '([{';
const CLOSING = ')]}';
/** After one of these, a slash starts a regular expression. */
const BEFORE_PATTERN = '([{,;:=!&|?>';

/** Where the string or regular expression that opens at `start` closes, or -1. */
function closeOf(text: string, start: number): number {
  const quote = text[start];
  let isInClass = false;
  for (let at = start + 1; at < text.length; at++) {
    if (text[at] === '\\') at++;
    else if (text[at] === quote && !isInClass) return at;
    else if (quote === '/' && '[]'.includes(text[at]!)) isInClass = text[at] === '[';
  }
  return -1;
}

/** Follows brackets, strings and comments from line to line. It takes any text, since an example may not compile. */
export class Scanner {
  /** How many brackets are open. */
  depth = 0;
  /** What will end the template or block comment that is open. */
  awaited = '';

  /** Reads the next line, and gives the place of its `//` comment, or -1. */
  read(text: string): number {
    let previous = ';';
    for (let at = 0; at < text.length; at++) {
      const character = text[at]!;
      if (this.awaited) {
        if (text.startsWith(this.awaited, at)) {
          at += this.awaited.length - 1;
          this.awaited = '';
        } else if (character === '\\' && this.awaited === '`') at++;
        continue;
      }

      if (text.startsWith('//', at)) return at;
      if (text.startsWith('/*', at)) {
        this.awaited = '*/';
        at++;
      } else if (character === '"' || character === "'" || (character === '/' && BEFORE_PATTERN.includes(previous))) {
        const close = closeOf(text, at);
        if (close < 0) return text.indexOf('//', at);
        at = close;
      } else if (character === '`') this.awaited = '`';
      else if (OPENING.includes(character)) this.depth++;
      else if (CLOSING.includes(character)) this.depth = Math.max(0, this.depth - 1);

      if (character.trim()) previous = character;
    }
    return -1;
  }
}

export const ARROW = /\/\/[ \t\u00a0]*=>/;
const ONLY_ARROW = /^\s*\/\/[ \t\u00a0]*=>/;
const COMMENT = /^\s*\/\//;
const DIRECTIVE = /\/\/ *doctest *:/;

const NESTED =
  'An arrow inside brackets, a block or an open string cannot be checked. Put it after a top-level statement.';
const ALONE = 'This arrow has no code before it.';

const withoutDirective = (text: string) => text.split(DIRECTIVE, 1)[0]!.trimEnd();
const isCode = (text: string) => text.trim() !== '' && !COMMENT.test(text);

/** What the comment at `column` says, if it is an arrow. A comment of another kind may come before it on the line. */
function arrowText(text: string, column: number): string | undefined {
  const comment = column < 0 ? '' : text.slice(column);
  const found = ARROW.exec(comment);
  const isCommentedOut = found !== null && found.index > 0 && COMMENT.test(text);
  return found && !isCommentedOut ? withoutDirective(comment.slice(found.index + found[0].length)).trim() : undefined;
}

/** The arrow on the last line of the code after a prompt. */
export function arrowAfter(source: readonly string[], line: number): Pick<Example, 'arrow' | 'fault'> {
  const scanner = new Scanner();
  const texts = source.map((each) => arrowText(each, scanner.read(each)));
  const at = texts.findIndex((text) => text !== undefined);
  if (at < 0) return {};

  const arrow = { line: line + at, text: [texts[at]!] };
  return at === source.length - 1 ? { arrow } : { arrow, fault: NESTED };
}

/** An arrow goes on over the comments below it while its value is unfinished, and over further arrows. */
function wholeText(first: string, lines: readonly Line[], from: number): string[] {
  const text = [first];
  const scanner = new Scanner();
  scanner.read(first);
  for (let at = from; COMMENT.test(lines[at]?.text ?? ''); at++) {
    const { text: next } = lines[at]!;
    const last = text.at(-1)!;
    const isUnfinished = scanner.depth > 0 || (text.length === 1 && last === '') || /['"`] \+$/.test(last);
    const isArrow = ONLY_ARROW.test(next);
    if (!isUnfinished && !isArrow) break;

    text.push(withoutDirective(next.replace(isArrow ? ONLY_ARROW : COMMENT, '').replace(/^ /, '')));
    scanner.read(text.at(-1)!);
  }
  return text;
}

function exampleOf(lines: readonly Line[], source: readonly string[], arrow?: Arrow, fault?: string): Example {
  const { number: line, margin, text } = lines[0]!;
  const directives = optionalDirectivesIn(
    lines.map((each) => each.text),
    line,
  );
  const indent = text.slice(0, text.length - text.trimStart().length);
  const reason = fault ?? directives.fault;
  const common = { line, margin: margin + indent, source, expected: [], options: directives.options };
  return { ...common, hasPrompt: false, isOptional: true, arrow, fault: reason };
}

/** Cuts code into examples that each end with an arrow. Code after the last arrow is an example without one. */
export function arrowExamplesIn(lines: readonly Line[]): Example[] {
  const examples: Example[] = [];
  const scanner = new Scanner();
  let code: Line[] = [];
  /** Arrows in a template or block comment, which are only text provided that it ends. */
  let quoted: Line[] = [];

  const addFaulty = (line: Line, fault: string) =>
    examples.push(exampleOf([line], [line.text], { line: line.number, text: [] }, fault));

  for (let at = 0; at < lines.length; at++) {
    const line = lines[at]!;
    const first = arrowText(line.text, scanner.read(line.text));
    if (code.length > 0 || isCode(line.text)) code.push(line);

    if (!scanner.awaited) quoted = [];
    else if (ARROW.test(line.text)) quoted.push(line);

    if (first === undefined) continue;
    if (scanner.depth > 0 || code.length === 0) {
      addFaulty(line, code.length > 0 ? NESTED : ALONE);
      continue;
    }

    const text = wholeText(first, lines, at + 1);
    const source = code.map((each) => each.text);
    examples.push(exampleOf(code.concat(lines.slice(at + 1, at + text.length)), source, { line: line.number, text }));
    at += text.length - 1;
    code = [];
  }

  for (const line of quoted) addFaulty(line, NESTED);
  const rest = code.map((each) => each.text);
  return code.length > 0 ? [...examples, exampleOf(code, rest)] : examples;
}

const WORD = /[\p{L}_$][\p{L}\p{N}_$]*/gu;
const DECLARATION =
  /^[ \t]*(?:export )?(?:import ([^'";]{1,500}?)\bfrom\b|(?:const|let|var|class|enum|(?:async )?function\*?) ([{[][^=;]{1,500}|[^\s=(:;<{]+))/gm;

/**
 * Keeps the blocks that have an arrow, and those that declare a name which a later one needs. Other code in a document
 * was not written to be run, and may do anything.
 */
export function withSetUp(blocks: readonly (readonly Example[])[]): Example[] {
  const needed = new Set<string>();
  const kept: (readonly Example[])[] = [];
  for (const block of blocks.toReversed()) {
    const code = block.flatMap(({ source }) => source).join('\n');
    const declared = [...code.matchAll(DECLARATION)].flatMap((found) => (found[1] ?? found[2]!).match(WORD) ?? []);
    if (!block.some(({ arrow }) => arrow) && !declared.some((name) => needed.has(name))) continue;

    kept.push(block);
    for (const name of code.match(WORD) ?? []) needed.add(name);
    for (const name of [...declared, 'as', 'type']) needed.delete(name);
  }
  return kept.reverse().flat();
}
