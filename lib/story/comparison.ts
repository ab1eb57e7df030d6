// What an assertion compared, and how the two sides differ.
import { inspect } from 'node:util';
import { propertyOf } from './error-fields.ts';
import { lineDiff } from './line-diff.ts';
import type { TestFailure } from './result.ts';

interface Comparison {
  readonly expected: string;
  readonly actual: string;
}

/** Of longer values, only the part around their differences is kept. */
const LONGEST_WHOLE = 50_000;
const MARGIN = 1000;

const CONTEXT_LINES = 3;
const MOST_LINES = 60;
const LONGEST_LINE = 300;

/** Operators of node:assert and chai whose `expected` is not a value that `actual` should have been. */
const NO_EQUALITY = /^(not|doesNot|!=|match$|throws$|rejects$|ifError$|fail$)/;

/** The ways in which node:assert and Jest put both sides into their messages. */
const SHOWN_IN_MESSAGE = /^\+ actual - expected\b|^- Expected\b|^Expected.*: .*\n+Received|equal:\n\n.* !== /m;

const inspected = (value: unknown) =>
  inspect(value, { depth: 20, compact: false, sorted: true, maxArrayLength: 100_000, maxStringLength: null });

function commonStart(one: string, other: string): number {
  let length = 0;
  while (length < one.length && one[length] === other[length]) length++;
  return length;
}

function aroundDifferences(expected: string, actual: string): Comparison {
  if (Math.max(expected.length, actual.length) <= LONGEST_WHOLE) return { expected, actual };

  const from = Math.max(0, commonStart(expected, actual) - MARGIN);
  const mostAtEnd = Math.min(expected.length, actual.length) - from;
  let commonEnd = 0;
  while (commonEnd < mostAtEnd && expected.at(-1 - commonEnd) === actual.at(-1 - commonEnd)) commonEnd++;

  const cut = (text: string) => {
    const to = Math.min(text.length - Math.max(0, commonEnd - 2 * MARGIN), from + LONGEST_WHOLE);
    const start = from > 0 ? `… ${from} equal characters left out …\n` : '';
    return `${start}${text.slice(from, to)}${to < text.length ? '\n… the rest is left out …' : ''}`;
  };
  return { expected: cut(expected), actual: cut(actual) };
}

/** The two sides as text, if `error` says that they should have been equal. */
export function comparisonOf(error: unknown): Comparison | undefined {
  // Jest's and Playwright's `expect` keep them one level down.
  const holder = propertyOf(error, 'matcherResult') ?? error;
  const [expected, actual, operator] = ['expected', 'actual', 'operator'].map((key) => propertyOf(holder, key));
  if (expected === undefined && actual === undefined) return undefined;

  const hasBoth = 'expected' in Object(holder) && 'actual' in Object(holder);
  const isOfTruth = operator === '==' && expected === true;
  const isDeclined = propertyOf(holder, 'showDiff') === false || propertyOf(holder, 'pass') === true;
  if (!hasBoth || isOfTruth || isDeclined || NO_EQUALITY.test(String(operator))) return undefined;

  if (typeof expected === 'string' && typeof actual === 'string') return aroundDifferences(expected, actual);
  return aroundDifferences(inspected(expected), inspected(actual));
}

/** Leaves out the equal lines that are far from any change. */
function nearChanges(lines: readonly string[]): string[] {
  const isNear = (index: number) =>
    lines.slice(Math.max(0, index - CONTEXT_LINES), index + CONTEXT_LINES + 1).some((line) => line[0] !== ' ');
  return lines.flatMap((line, index) => {
    if (isNear(index)) return [line];
    return index === 0 || isNear(index - 1) ? ['  …'] : [];
  });
}

/** Keeps the start of each run of changes, so that a long expected side leaves room for the actual one. */
function shortened(lines: readonly string[]): string[] {
  if (lines.length <= MOST_LINES) return [...lines];

  let run = 0;
  const starts = lines.flatMap((line, index) => {
    run = line[0] === lines[index - 1]?.[0] ? run + 1 : 0;
    if (run === MOST_LINES / 3) return [`${line[0]} …`];
    return run < MOST_LINES / 3 ? [line] : [];
  });
  return [...starts.slice(0, MOST_LINES), `… ${lines.length} lines in all`];
}

/** A short diff for people, or nothing if the message has one already. */
export function diffText({ message, expected, actual }: TestFailure): string {
  if (expected === undefined || actual === undefined || expected === actual) return '';
  if (SHOWN_IN_MESSAGE.test(message)) return '';

  // Long lines are shown from just before the column of the first difference.
  const same = commonStart(expected, actual);
  const column = same - expected.slice(0, same).lastIndexOf('\n');
  const from = Math.max(2, column - LONGEST_LINE / 3);
  const narrowed = (line: string) => {
    if (line.length <= LONGEST_LINE) return line;
    const end = from + LONGEST_LINE;
    return `${line.slice(0, 2)}${from > 2 ? '…' : ''}${line.slice(from, end)}${end < line.length ? '…' : ''}`;
  };

  const lines = shortened(nearChanges(lineDiff(expected.split('\n'), actual.split('\n'))));
  return ['- expected, + actual', ...lines.map(narrowed)].join('\n');
}
