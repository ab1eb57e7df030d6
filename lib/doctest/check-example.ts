import { inspect } from 'node:util';
import { isError } from '../story/error-fields.ts';
import { difference, expectsError, matches, type Normalise, writtenLines } from './checker.ts';
import type { Arrow, Example, Options } from './example.ts';
import { equalsWritten, headingOf, readValue } from './notation.ts';
import { type Outcome, transcriptOf, uncaught } from './outcome.ts';

/** How an example failed. */
export interface Mismatch {
  readonly message: string;
  /** What `--update` writes in place of the expected lines, if it may. */
  readonly output?: readonly string[];
  readonly isArrow?: boolean;
}

const STACK_LINES = /(?:\n[ \t]+(?:at .*?|\.\.\..*?)(?= \{\n|\n))+/g;

/** Node's REPL adds the code, the stack and the fields of an error. The fields must be right if they are there. */
function asPasted(actual: string, expected: string, error: unknown): [actual: string, expected: string] {
  const start = expected.search(/^Uncaught\b/m);
  let errorText = expected.slice(start).replace('Uncaught:\n', 'Uncaught ').replace(STACK_LINES, '');
  errorText = errorText.replace(` [${Object(error).code}]:`, ':');

  const brace = errorText.indexOf(' {\n');
  const fields = brace < 0 ? undefined : readValue(errorText.slice(brace).trim());
  if (fields && equalsWritten(fields.value, { ...Object(error) })) errorText = `${errorText.slice(0, brace)}\n`;
  return [actual, expected.slice(0, start) + errorText];
}

/** Compares what an example did with the lines under its prompt. */
export function checkPrompt(
  example: Example,
  outcome: Outcome,
  options: Options,
  normalise: Normalise,
): Mismatch | undefined {
  const { thrown, value } = outcome;
  const actual = transcriptOf(outcome);
  const expected = example.expected.map((line) => `${line}\n`).join('');
  const isUnexpectedError = thrown !== undefined && !expectsError(expected);

  const readings: [actual: string, expected: string][] = isUnexpectedError ? [] : [[actual, expected]];
  if (thrown && !isUnexpectedError) readings.push(asPasted(actual, expected, thrown.error));
  if (!thrown && value === undefined && example.expected.at(-1) === 'undefined')
    readings.push([`${actual}undefined\n`, expected]);
  if (readings.some(([got, wanted]) => matches(got, wanted, options, normalise))) return undefined;

  const wouldLoseValue = isUnexpectedError && expected !== '';
  return {
    message: difference(actual, expected, options, normalise),
    output: wouldLoseValue ? undefined : writtenLines(actual),
  };
}

type SameText = (actual: string, expected: string) => boolean;

const WHOLE = { depth: null, maxArrayLength: null, maxStringLength: null };
const THROWS = /^(?:throws?|uncaught|rejects)\b:?(?: with\b)?(?: an?\b)?\s*/i;
const ERROR_NAME = /^(?:[A-Z]\w*)?(?:Error|Exception)(?:$|:|\()/;
const CALL = /^(?:new )?(\w+)\((.*)\)$/s;
const NOT_UNDERSTOOD = 'The arrow is not a value that can be compared. Put a remark in brackets after the value.';

function shown(value: unknown, isOneLine = true): string {
  if (isError(value)) return `[${headingOf(value)}]`;
  return inspect(value, isOneLine ? { ...WHOLE, breakLength: Infinity, compact: true } : WHOLE);
}

/** `text` is a name, a name and a message, or the value or message that is thrown. */
function matchesError(text: string, error: unknown, options: Options, same: SameText): boolean {
  // A misspelt name in the example is not the error that was meant.
  if (/^(error)?$/i.test(text) && !(error instanceof ReferenceError)) return true;

  const written = readValue(text)?.value;
  if (!isError(error)) return written !== undefined && equalsWritten(written, error);
  if (written) return equalsWritten(written, error) || equalsWritten(written, error.message);

  const names = [error.name, error.constructor.name];
  const [, called, argument = ''] = CALL.exec(text) ?? [];
  const message = readValue(argument)?.value;
  if (called && message) return names.includes(called) && equalsWritten(message, error.message);

  const name = options.IGNORE_EXCEPTION_DETAIL ? text.split(':', 1)[0]! : text;
  return names.some((each) => each === name || same(`${each}: ${error.message}`, text));
}

function matchesValue(text: string, value: unknown, same: SameText): boolean {
  const read = readValue(text);
  if (read && equalsWritten(read.value, value)) return true;

  // A string needs no quotes, unless it would then be another value.
  const isBare = typeof value === 'string' && text !== '' && read?.remark !== '';
  return same(shown(value), text) || (isBare && same(value, text));
}

function matchesOutput(text: string, { printed, logged }: Outcome, same: SameText): boolean {
  if (same(printed.trimEnd(), text)) return true;

  const parts = logged.length === 1 ? [text] : text.split('\n');
  const matchesCall = (values: unknown[], at: number) =>
    values.length === 1 ? matchesValue(parts[at]!, values[0], same) : matchesValue(`[${parts[at]}]`, values, same);
  return parts.length === logged.length && logged.every(matchesCall);
}

const isOnlyOutput = ({ value, printed }: Outcome) => value === undefined && printed !== '';

function matchesOutcome(text: string, outcome: Outcome, options: Options, same: SameText): boolean {
  const { thrown, value, isPromised } = outcome;
  if (thrown) {
    const isExpected = outcome.isReached && (THROWS.test(text) || ERROR_NAME.test(text));
    return isExpected && matchesError(text.replace(THROWS, ''), thrown.error, options, same);
  }

  if (isOnlyOutput(outcome)) return matchesOutput(text, outcome, same);
  if (isError(value) && ERROR_NAME.test(text)) return matchesError(text, value, options, same);
  if (THROWS.test(text)) return false;

  const promised = isPromised ? /^Promise ?[{<(](.*)[}>)]$/s.exec(text)?.[1]?.trim() : undefined;
  return matchesValue(promised ?? text, value, same);
}

function resultOf(outcome: Outcome, isOneLine: boolean): string {
  const { thrown, value, logged, printed } = outcome;
  if (thrown) return uncaught(thrown.error).replace('Uncaught', 'throws');
  if (!isOnlyOutput(outcome)) return shown(value, isOneLine);
  return logged.length === 1 && logged[0]!.length === 1 ? shown(logged[0]![0], isOneLine) : printed.trimEnd();
}

/** Compares what an example did with what its arrow says. */
export function checkArrow(
  arrow: Arrow,
  outcome: Outcome,
  options: Options,
  normalise: Normalise,
): Mismatch | undefined {
  const same: SameText = (actual, expected) => matches(actual, expected, options, normalise);
  const text = arrow.text.join('\n').trim();
  if (text !== '' && matchesOutcome(text, outcome, options, same)) return undefined;

  const actual = resultOf(outcome, arrow.text.length === 1);
  const read = readValue(text);
  const isAboutError = THROWS.test(text) || ERROR_NAME.test(text);
  const isUnderstood = read !== undefined || isAboutError || text === '';
  const diff = difference(`${actual}\n`, text && `${text}\n`, options, normalise);
  const hint = outcome.thrown && !outcome.isReached ? '\nThe code failed before the statement that has the arrow.' : '';

  const wouldLoseValue = outcome.thrown !== undefined && !(outcome.isReached && (isAboutError || text === ''));
  const withRemark = actual + (read?.remark ?? '');
  const written = [withRemark, actual].find((each) => matchesOutcome(each, outcome, options, same));
  return {
    message: isUnderstood || outcome.thrown ? diff + hint : `${NOT_UNDERSTOOD}\n${diff}`,
    output: wouldLoseValue ? undefined : written?.split('\n'),
    isArrow: true,
  };
}
