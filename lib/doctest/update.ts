import { isUtf8 } from 'node:buffer';
import { isDeepStrictEqual } from 'node:util';
import { replaceFiles } from '../base/atomic-files.ts';
import { decode } from '../base/decode.ts';
import { InputError } from '../base/input-error.ts';
import { readFile } from '../base/input-files.ts';
import { portable } from '../base/paths.ts';
import { ARROW } from './arrows.ts';
import type { Example } from './example.ts';
import { exampleGroupsOf } from './find-examples.ts';
import { isSource } from './passages.ts';

/** The name of the attachment in which a failed doctest hands over its corrections. */
export const CORRECTIONS = 'Corrections';

export interface Correction {
  readonly example: Example;
  /** Absent where there is nothing to write, as for an error in place of a value. */
  readonly output?: readonly string[];
  /** Whether the output is for the example's arrow. */
  readonly isArrow?: boolean;
}

/** A file's text with its byte-order mark and line ends, and the way back to its bytes. */
function opened(bytes: Buffer): { text: string; encode: (text: string) => Buffer } {
  if (bytes[0] === 0xff && bytes[1] === 0xfe)
    return { text: bytes.toString('utf16le'), encode: (text) => Buffer.from(text, 'utf16le') };
  if (isUtf8(bytes) && !bytes.includes(0)) return { text: bytes.toString(), encode: (text) => Buffer.from(text) };
  throw new InputError('Its encoding cannot be written back. Save it as UTF-8.');
}

const endOf = (line: string) => /(\r\n|\r|\n)?$/.exec(line.slice(-2))![0];

/** The line of an arrow with other text, and all else on it kept. */
function withArrowText(line: string, old: string, fresh: string): string {
  const arrows = [...line.matchAll(new RegExp(ARROW, 'g'))].map((found) => found.index + found[0].length);
  const start = arrows.findLast((at) => line.slice(at).trimStart().startsWith(old)) ?? line.length;
  if (old === '') return `${line.slice(0, start)} ${fresh}${line.slice(start)}`;
  return line.slice(0, start) + line.slice(start).replace(old, () => fresh);
}

function corrected(text: string, corrections: readonly Correction[]): string {
  const lines = text.split(/(?<=\n|\r(?!\n))/);
  const usualEnd = /\r\n|\r|\n/.exec(text)?.[0] ?? '\n';
  const lastFirst = corrections.toSorted((one, other) => other.example.line - one.example.line);
  for (const { example, output = [], isArrow } of lastFirst) {
    const arrow = isArrow ? example.arrow : undefined;
    const last = example.line + example.source.length - 2;
    const below = arrow ? arrow.text.length - 1 : example.expected.length;
    const [kept, ...old] = lines.slice(last, last + 1 + below) as [string, ...string[]];
    const code = kept.slice(0, kept.length - endOf(kept).length);
    const margin = example.margin.replace('/**', ' *');

    const fresh = arrow
      ? [withArrowText(code, arrow.text[0]!, output[0]!), ...output.slice(1).map((line) => `${margin}// ${line}`)]
      : [code, ...output.map((line) => margin + line)];
    lines.splice(last, 1 + old.length, fresh.join(endOf(kept) || usualEnd) + endOf(old.at(-1) ?? kept));
  }
  return lines.join('');
}

/** What an example says, as it would after a correction. The line of an arrow is told by the arrow's text. */
function contentOf({ source, expected, arrow, options }: Example, correction?: Correction): unknown[] {
  const code = arrow ? source.slice(0, -1) : source;
  if (correction?.isArrow) return [code, options, expected, correction.output];
  return [code, options, correction?.output ?? expected, arrow?.text];
}

/**
 * Rewrites the expected output of these examples, and nothing else. Gives the corrections that it had to leave out:
 * those without output, and output that would not read back, such as a line that is a prompt or ends the comment.
 */
export function update(file: string, corrections: readonly Correction[]): Correction[] {
  const { text, encode } = readFile(file, opened);
  const examplesIn = (content: string) => exampleGroupsOf(decode(content), file).flatMap(({ examples }) => examples);
  const before = examplesIn(text);

  const isSame = (one: Example, other: Example) =>
    one.line === other.line && isDeepStrictEqual([one.source, one.expected], [other.source, other.expected]);
  const isCurrent = ({ example, isArrow }: Correction) =>
    before.some((each) => isSame(each, example) && (!isArrow || isDeepStrictEqual(each.arrow, example.arrow)));
  if (!corrections.every(isCurrent)) {
    throw new InputError('It changed during the run, and is left as it is.', { source: portable(file) });
  }

  // Where a comment ends on an example's last line, that line is not the example's alone.
  const lines = decode(text).split('\n');
  const endsComment = ({ example: { line, source, expected, arrow }, isArrow, output }: Correction) => {
    const below = isArrow ? arrow!.text.length - 1 : expected.length;
    const staysOnItsLine = isArrow && below === 0 && output!.length === 1;
    return isSource(file) && !staysOnItsLine && lines[line + source.length + below - 2]!.includes('*/');
  };

  const readsBack = (some: readonly Correction[]) => {
    const byLine = new Map(some.map((each) => [each.example.line, each]));
    const wanted = before.map((example) => contentOf(example, byLine.get(example.line)));
    try {
      const after = examplesIn(corrected(text, some)).map((example) => contentOf(example));
      return !some.some(endsComment) && isDeepStrictEqual(after, wanted);
    } catch {
      return false;
    }
  };

  const offered = corrections.filter(({ output }) => output);
  const possible = readsBack(offered) ? offered : offered.filter((each) => readsBack([each]));
  if (possible.length > 0) replaceFiles([[file, encode(corrected(text, possible))]]);
  return corrections.filter((each) => !possible.includes(each));
}
