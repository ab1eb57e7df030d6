import { InputError } from '../base/input-error.ts';
import { distinctNames } from '../story/outline.ts';
import { arrowAfter, arrowExamplesIn, Scanner, withSetUp } from './arrows.ts';
import { directivesIn, type Example, type ExampleGroup, optionalDirectivesIn } from './example.ts';
import { type Block, type Line, passagesOf } from './passages.ts';

const PROMPT = /^([ \t]*)>(?:[ \t\u00a0](.*))?$/s;
const NEAR_PROMPT = /^[ \t]*(>>> |>[\w'"`[])/;
const CONTINUATION = /^[ \t]*\.\.\.(?:[ \t\u00a0](.*))?$/s;
/** Newer versions of Node's REPL use a bar. */
const BAR_CONTINUATION = /^[ \t]*\|(?:[ \t\u00a0](.*))?$/s;
const TAB = 4;

const advanced = (column: number, character: string) =>
  character === '\t' ? column + TAB - (column % TAB) : column + 1;

/** Takes off as much indentation as the prompt has, whether in tabs or in spaces. */
function dedented(text: string, indent: string): string {
  if (text.startsWith(indent)) return text.slice(indent.length);
  const width = [...indent].reduce(advanced, 0);
  let [at, column] = [0, 0];
  while (column < width && (text[at] === ' ' || text[at] === '\t')) column = advanced(column, text[at++]!);
  return text.slice(at);
}

/** The code after a prompt, with the lines that continue it. */
function sourceFrom(first: string, lines: readonly Line[], from: number): string[] {
  const source = [first];
  const scanner = new Scanner();
  for (let at = from; at < lines.length; at++) {
    scanner.read(source.at(-1)!);
    const { text } = lines[at]!;
    // After finished code, a bar starts output, such as a table.
    const found = CONTINUATION.exec(text) ?? (scanner.depth > 0 ? BAR_CONTINUATION.exec(text) : null);
    if (!found) break;
    source.push(found[1] ?? '');
  }
  return source;
}

/** The examples that have a prompt, and the stretches of other lines between them. */
function splitAtPrompts({ lines, hasProse }: Block): { examples: Example[]; stretches: Line[][] } {
  const examples: Example[] = [];
  const stretches: Line[][] = [[]];
  for (let at = 0; at < lines.length; ) {
    const current = lines[at++]!;
    const { number: line, margin, text, isOptional } = current;
    const [, indent, first = ''] = PROMPT.exec(text) ?? [];
    if (indent === undefined) {
      if (NEAR_PROMPT.test(text) && !isOptional)
        throw new InputError('This looks like an example, but its prompt must be "> ".', { line });
      if (hasProse && text.trim() === '') stretches.push([]);
      else stretches.at(-1)!.push(current);
      continue;
    }
    stretches.push([]);

    const source = sourceFrom(first, lines, at);
    at += source.length - 1;

    const expected: string[] = [];
    for (; lines[at]?.text.trim() && !PROMPT.test(lines[at]!.text); at++)
      expected.push(dedented(lines[at]!.text, indent));

    const directives = isOptional ? optionalDirectivesIn(source, line) : { options: directivesIn(source, line) };
    const isComment = source.every((each) => /^\s*(\/\/|$)/.test(each));
    if (isComment && !isOptional && Object.keys(directives.options).length > 0)
      throw new InputError('This doctest option has no example on its line.', { line });
    if ((isComment || first.trim() === '.exit') && expected.length === 0) continue;

    const arrow = arrowAfter(source, line);
    examples.push({
      line,
      margin: margin + indent,
      source,
      expected,
      ...directives,
      hasPrompt: true,
      ...arrow,
      isOptional,
    });
  }
  return { examples, stretches };
}

function examplesIn(blocks: readonly Block[]): Example[] {
  const parts = blocks.map(splitAtPrompts);
  const withArrows = withSetUp(parts.flatMap(({ stretches }) => stretches.map(arrowExamplesIn)));
  const all = [...parts.flatMap(({ examples }) => examples), ...withArrows];
  return all.sort((one, other) => one.line - other.line);
}

/** Finds the examples in the text of `file`. Throws an `InputError` that names the line. */
export function exampleGroupsOf(text: string, file: string, firstLine?: number): ExampleGroup[] {
  const found = passagesOf(text, file, firstLine)
    .map(({ name, blocks }) => ({ name, examples: examplesIn(blocks) }))
    .filter(({ examples }) => examples.length > 0);

  // Those that always run are named first, so that optional ones do not change their names.
  const isOptional = ({ examples }: ExampleGroup) => Number(examples.every((example) => example.isOptional));
  const ranked = found.toSorted((one, other) => isOptional(one) - isOptional(other));
  const names = distinctNames(ranked.map(({ name }) => name));
  for (const [at, group] of ranked.entries()) group.name = names[at]!;
  return found;
}
