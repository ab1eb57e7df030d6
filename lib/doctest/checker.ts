import { mistake, refuse } from '../base/mistake.ts';
import { indented } from '../story/failure.ts';
import { lineDiff } from '../story/line-diff.ts';
import { type DoctestOption, type Options, optionsOf } from './example.ts';

export type Normalise = (text: string) => string;

const BLANKLINE = '<BLANKLINE>';
const UNCAUGHT = /^Uncaught\b/m;

/** Each piece between the dots is taken at the first place where it fits, so nothing is ever tried twice. */
function fitsEllipses(actual: string, expected: string): boolean {
  const [first = '', ...pieces] = expected.split('...');
  const last = pieces.pop();
  if (last === undefined || !actual.startsWith(first) || !actual.endsWith(last)) return false;
  let at = first.length;
  for (const piece of pieces) {
    const found = actual.indexOf(piece, at);
    if (found < 0) return false;
    at = found + piece.length;
  }
  return at <= actual.length - last.length;
}

const mapLines = (text: string, change: (line: string) => string) => text.split('\n').map(change).join('\n');

function prepared(actual: string, expected: string, options: Options, normalise: Normalise): [string, string] {
  if (options.DONT_ACCEPT_BLANKLINE) return [normalise(actual), normalise(expected)];
  const blanked = (text: string, marker: string) => mapLines(text, (line) => (line.trimEnd() === marker ? '' : line));
  return [normalise(blanked(actual, '')), normalise(blanked(blanked(expected, BLANKLINE), ''))];
}

/** Up to the name of the error. */
function withoutDetail(text: string): string {
  const at = text.search(UNCAUGHT);
  return at < 0 ? text : text.slice(0, at) + /^[^:\n]*/.exec(text.slice(at))![0];
}

export function matches(actual: string, expected: string, options: Options, normalise: Normalise): boolean {
  if (actual === expected) return true;
  let texts: string[] = prepared(actual, expected, options, normalise);
  if (options.IGNORE_EXCEPTION_DETAIL) texts = texts.map(withoutDetail);
  if (options.NORMALIZE_WHITESPACE) texts = texts.map((text) => text.trim().replace(/\s+/g, ' '));
  return texts[0] === texts[1] || (Boolean(options.ELLIPSIS) && fitsEllipses(texts[0]!, texts[1]!));
}

/** An error passes only where one is expected, whatever dots or a checker would let through. */
export const expectsError = (expected: string): boolean => UNCAUGHT.test(expected);

/** Output as it is written in a document. */
export function writtenLines(text: string): string[] {
  return text === ''
    ? []
    : text
        .replace(/\n$/, '')
        .split('\n')
        .map((line) => (line.trim() === '' ? BLANKLINE : line));
}

export function difference(actual: string, expected: string, options: Options, normalise: Normalise): string {
  if (expected === '') return `Expected nothing, but got:\n${indented(writtenLines(actual).join('\n'), '    ')}`;
  const [got, wanted] = prepared(actual, expected, options, normalise).map(writtenLines);
  const lines = lineDiff(wanted!, got!).map((line) =>
    /^[+-].*[ \t]$/.test(line) ? `${line}␣ (ends in white space)` : line,
  );
  const hint =
    options.DONT_ACCEPT_BLANKLINE && expected.includes(BLANKLINE)
      ? `\nDONT_ACCEPT_BLANKLINE is on, so ${BLANKLINE} is only text.`
      : '';
  return `Expected (-) and actual (+):\n${indented(lines.join('\n'), '  ')}${hint}`;
}

/** Compares output with what was expected, after taking out what varies. */
export interface Checker {
  /** Applies the rules in order. */
  normalise(text: string): string;
  matches(actual: string, expected: string, ...options: DoctestOption[]): boolean;
  /** Throws, with a diff, unless they match. */
  assert(actual: string, expected: string, ...options: DoctestOption[]): void;
}

/** A pattern and what replaces each match of it, a function from text to text, or another checker. */
export type CheckerRule =
  | readonly [pattern: string | RegExp, replacement: string | ((match: string, ...groups: string[]) => string)]
  | ((text: string) => string)
  | Checker;

function normaliserOf(rule: CheckerRule): Normalise {
  if (typeof rule === 'function') return rule;
  if ('normalise' in Object(rule)) return (rule as Checker).normalise;
  const [pattern, replacement] = Array.isArray(rule) ? rule : [];
  if (!(typeof pattern === 'string' || pattern instanceof RegExp) || !/^(string|function)$/.test(typeof replacement)) {
    refuse(() => 'checker()', 'a list of [pattern, replacement] pairs, functions and checkers', rule);
  }
  const everywhere =
    typeof pattern === 'string' ? pattern : new RegExp(pattern, `${pattern.flags.replace(/[gy]/g, '')}g`);
  return (text) => text.replaceAll(everywhere, replacement);
}

// A rule that forgets to return would make any two texts equal.
const asString = (what: string, value: unknown) =>
  typeof value === 'string' ? value : refuse(() => 'A checker', what, value);

/**
 * Makes a checker that applies these rules to both the expected and the actual text.
 *
 * ```ts
 * > const timeless = checker([[/\d+ ms/, 'N ms']])
 * > timeless.matches('took 12 ms', 'took 345 ms')
 * true
 * > checker([timeless, (text) => text.toLowerCase()]).normalise('TOOK 12 ms')
 * 'took n ms'
 * ```
 */
export function checker(rules: readonly CheckerRule[] = []): Checker {
  if (!Array.isArray(rules)) refuse(() => 'checker()', 'a list of rules', rules);
  const steps = rules.map(normaliserOf);
  const normalise = (text: string) =>
    steps.reduce((sofar, step) => asString('text from each function', step(sofar)), text);
  const given = (actual: string, expected: string, options: DoctestOption[]) =>
    [
      asString('texts to compare', actual),
      asString('texts to compare', expected),
      optionsOf(options),
      normalise,
    ] as const;
  return Object.freeze<Checker>({
    normalise,
    matches: (actual, expected, ...options) => matches(...given(actual, expected, options)),
    assert(actual, expected, ...options) {
      if (!matches(...given(actual, expected, options))) throw mistake(difference(...given(actual, expected, options)));
    },
  });
}
