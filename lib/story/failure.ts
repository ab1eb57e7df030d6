import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { inspect, stripVTControlCharacters } from 'node:util';
import { isFrame, usersStack } from '../base/mistake.ts';
import { portable } from '../base/paths.ts';
import { onRealDisk } from '../compat/real-disk.ts';
import type { HookProblem } from '../layer/executor.ts';
import { comparisonOf, diffText } from './comparison.ts';
import type { BuiltStep } from './definition.ts';
import { fieldsOf, isError, propertyOf, type SizeLimits, safeCopyOf, withoutUrlSecrets } from './error-fields.ts';
import type { OpenStep, TestFailure, TestInfo } from './result.ts';
import { sentenceOf } from './step.ts';

const LONGEST_TEXT = 100_000;
const LONGEST_FIELD = 2000;
const FIELD_LIMITS: SizeLimits = { depth: 3, entries: 30, characters: 1000 };
const DEEPEST_CAUSE = 4;
const MOST_CAUSES = 10;

/** What assertion libraries put on their errors, and have said in the message already. */
const OF_ASSERTIONS = /^(actual|expected|operator|generatedMessage|showDiff|diff|diffOptions|matcherResult)$/;

const NAME_HINT =
  'Hint: tsx wraps named functions in __name(), which is missing where this function was sent to run. ' +
  "In a browser, use the browser() layer, or call page.addInitScript('globalThis.__name = (f) => f') first. " +
  'Elsewhere, pass the code as a string.';

export function clipped(text: string, longest = LONGEST_TEXT): string {
  const plain = stripVTControlCharacters(text);
  if (plain.length <= longest) return plain;
  const half = longest / 2;
  return `${plain.slice(0, half)}\n… ${plain.length - longest} characters left out …\n${plain.slice(-half)}`;
}

export const indented = (text: string, margin: string): string => text.replace(/^(?=.)/gm, margin);

const shown = (copy: unknown) => inspect(copy, { depth: null, breakLength: 120 });

const isAssertion = (error: Error) =>
  /Assertion/.test(String(propertyOf(error, 'name'))) || propertyOf(error, 'matcherResult') !== undefined;

function framesOf(error: Error, message: string): string[] {
  const stack = String(propertyOf(error, 'stack') ?? '');
  // A message may hold lines that look like frames.
  const afterMessage = stack.slice(stack.includes(message) ? stack.indexOf(message) + message.length : 0);
  return usersStack(afterMessage).split('\n').filter(isFrame);
}

function messageOf(error: Error, message: string, frame: string | undefined): string {
  const said = clipped(falsyMessageOf(error, message, frame) ?? message);
  // An assertion's message quotes what the test chose to compare.
  const safe = isAssertion(error) ? said : withoutUrlSecrets(said);
  const whole = `${String(propertyOf(error, 'name') ?? 'Error')}: ${safe}`.trimEnd();
  return /\b__name is not defined|find variable: __name\b/.test(said) ? `${whole}\n\n${NAME_HINT}` : whole;
}

function fieldsText(error: Error, message: string, isCompared: boolean): string {
  const isQuoted = (text: unknown) => typeof text === 'string' && message.includes(text.trim());
  // With a message of the user's own, a failed assert.match() would not say what it was given.
  const hidesSides =
    propertyOf(error, 'generatedMessage') === false && /^not|match$/i.test(String(propertyOf(error, 'operator')));
  const isShown = (key: string, value: unknown) => {
    if (hidesSides && (key === 'actual' || key === 'expected')) return false;
    if (OF_ASSERTIONS.test(key) && (isCompared || isAssertion(error))) return true;
    if (key === 'errors' && error instanceof AggregateError) return true;
    // Playwright's call log is in its message too.
    return value === 'ERR_ASSERTION' || (key === 'log' && Array.isArray(value) && value.every(isQuoted));
  };
  return Object.entries(fieldsOf(error, FIELD_LIMITS, isShown))
    .map(([key, value]) => `${key}: ${clipped(shown(value), LONGEST_FIELD)}`)
    .join('\n');
}

/** `seen` has the errors that are described already, since causes may run in a circle. */
function causesOf(error: Error, seen: Set<unknown>, depth: number): string[] {
  const members = error instanceof AggregateError ? propertyOf(error, 'errors') : [];
  const all = [...(Array.isArray(members) ? members : []), propertyOf(error, 'cause')];
  const causes = all.filter((cause) => cause !== undefined && !seen.has(cause));

  const reported = causes.slice(0, depth < DEEPEST_CAUSE ? MOST_CAUSES : 0);
  const texts = reported.map((cause) => failureText(described(cause, seen, depth + 1)));
  if (causes.length > reported.length) texts.push(`${causes.length - reported.length} more, left out`);
  return texts.map((text) => indented(`Caused by ${text}`, '  '));
}

function described(error: unknown, seen: Set<unknown>, depth: number): TestFailure {
  const comparison = comparisonOf(error);
  if (!isError(error)) return { message: clipped(`Threw ${shown(safeCopyOf(error, FIELD_LIMITS))}`), ...comparison };

  seen.add(error);
  const message = String(propertyOf(error, 'message') ?? '');
  const frames = framesOf(error, message);
  const fields = fieldsText(error, message, comparison !== undefined);
  const stack = clipped([...frames, ...causesOf(error, seen, depth)].join('\n'));
  return {
    message: messageOf(error, message, frames[0]),
    ...(fields && { fields }),
    ...(stack && { stack }),
    ...comparison,
  };
}

/** Turns whatever was thrown into plain data. */
export function failureOf(error: unknown, where?: string, step?: number): TestFailure {
  const place = { ...(where && { where }), ...(step !== undefined && { step }) };
  try {
    return { ...place, ...described(error, new Set(), 0) };
  } catch {
    return { ...place, message: 'Threw a value that cannot be printed' };
  }
}

export const failureOfHook = ({ layer, hook, error }: HookProblem): TestFailure =>
  failureOf(error, `${hook} of layer "${layer}"`);

/** All of a failure. Its place is left out if it is a step of the only attempt, which the list of steps marks. */
export function failureText(failure: TestFailure): string {
  const { where, step, attempt, message, fields, stack } = failure;
  const place = [attempt && `attempt ${attempt}`, (attempt || step === undefined) && where].filter(Boolean).join(', ');
  const diff = diffText(failure);
  const parts = [
    place ? `In ${place}: ${message}` : message,
    diff && `\n${diff}\n`,
    fields && indented(fields, '  '),
    stack,
  ];
  return parts.filter(Boolean).join('\n').trimEnd();
}

/** The text of each failure. One that a later attempt repeated is only mentioned. */
export function failureTexts(failures: readonly TestFailure[]): string[] {
  const reported = new Map<string, number | undefined>();
  return failures.map((failure) => {
    const { attempt, ...content } = failure;
    const key = JSON.stringify(content);
    const other = reported.get(key);
    if (attempt && other && other !== attempt) return `In attempt ${attempt}: the same error as in attempt ${other}.`;
    reported.set(key, attempt);
    return failureText(failure);
  });
}

/** The steps of a test that failed, each marked as passed, failed or not run in its last attempt. */
export function markedSteps(steps: TestInfo['steps'], ran: number, failures: readonly TestFailure[]): string[] {
  const latest = failures.filter(({ attempt }) => attempt === failures[0]?.attempt);
  const failed = new Set(latest.map((failure) => failure.step));
  return steps.map((step, index) => {
    const mark = failed.has(index) ? '✖' : index < ran ? '✔' : '-';
    return `${mark} ${sentenceOf(step, steps[index - 1])}`;
  });
}

// To quote a failed assert.ok(), Node reads the source file at a position in the compiled code. Under tsx it finds
// another expression there. The stack is mapped to the source, so the right one can be read from its first frame.

const HEADING = 'The expression evaluated to a falsy value';
const LONGEST_CALL = 1000;

const FRAME_LOCATION = /^\s+at (?:async )?(?:[^(/]*? \()?(.+):(\d+):(\d+)\)?$/;
const TEXT_OR_BRACKET = /(["'`])(?:\\.|(?!\1)[^\\])*\1|\/\/.*|\\.|[()]/g;

function sourceOf(file: string): string {
  try {
    return onRealDisk(() => readFileSync(file.startsWith('file:') ? fileURLToPath(file) : file, 'utf8'));
  } catch {
    return '';
  }
}

function callAt(frame: string): string | undefined {
  const [, file, line, column] = FRAME_LOCATION.exec(frame) ?? [];
  if (!file) return undefined;

  const [first = '', ...later] = sourceOf(file)
    .split(/\r?\n/)
    .slice(Number(line) - 1);
  const start = first.slice(0, Number(column) - 1).replace(/[\w$.]+$/, '').length;
  const code = [first.slice(start), ...later].join('\n').slice(0, LONGEST_CALL);
  if (!/^[\w$.]+\(/.test(code)) return undefined;

  let depth = 0;
  for (const { 0: token, index } of code.matchAll(TEXT_OR_BRACKET)) {
    if (token === '(') depth++;
    if (token === ')' && --depth === 0) return code.slice(0, index + 1);
  }
  return undefined;
}

/** The message of a failed `assert.ok()` that was given none: with the right expression, or without any. */
function falsyMessageOf(error: Error, message: string, frame = ''): string | undefined {
  const isOfNode = propertyOf(error, 'generatedMessage') === true;
  const isQuoted = message.startsWith(HEADING);
  if (!isOfNode || !(isQuoted || message.endsWith(' == true'))) return undefined;

  const call = callAt(frame);
  if (call && (isQuoted || !/equal\(/.test(call))) return `${HEADING}:\n\n  ${call}`;
  return isQuoted ? `${HEADING}.` : undefined;
}

export const isAmbiguous = ({ why }: OpenStep): boolean => why === 'ambiguous';

export function ambiguityOf(step: BuiltStep, { definitions }: OpenStep): string {
  const lines = definitions.map(({ pattern, file, line }) => `  ${portable(file)}:${line}  ${pattern}`);
  return [
    `${definitions.length} definitions match "${sentenceOf(step)}". Remove or narrow all but one.`,
    ...lines,
  ].join('\n');
}

/** Adds the line of the step's definition, which the stack of a timeout or of a shared function does not have. */
export function withDefinition(failure: TestFailure, step: BuiltStep | undefined): TestFailure {
  if (!step?.definedAt) return failure;

  const { file, line, column } = step.definedAt;
  const frame = `    at the step's definition (${file}:${line}:${column})`;
  const [frames, ...causes] = failure.stack?.split(/\n?(?=^ {2}Caused by )/m) ?? [];
  return { ...failure, stack: [frames, frame, ...causes].filter(Boolean).join('\n') };
}
