import { isDeepStrictEqual } from 'node:util';
import { isPlainObject } from '../base/plain-object.ts';
import { warnAt } from '../base/warn.ts';
import type { Resources } from '../layer/context.ts';
import { asksToSkip } from '../layer/scope.ts';
import type { BuiltStep } from './definition.ts';
import { isError } from './failure.ts';
import type { Location } from './location.ts';
import { shows, unfilled } from './outline.ts';
import { placeOfStep } from './source-calls.ts';
import { sentenceOf } from './step.ts';
import type { Test } from './test.ts';

// Warnings about tests that run, and cannot check what they say.

/** Assertions such as chai's `assert.throws` and `rejectedWith` give back the error that they expected. */
const EXPECTS_ERROR = /\.throw\b|\b(?:throws|throwsAsync|rejects|isRejected|rejectedWith)\(|\.rejected\b/;
const THROWN_UNDER_ASSERTION = /^\s+at .*(?:\b(?:assertThrows|throws)\b.* \(|node_modules[\\/]chai[\\/])/m;
/** Those of chai-as-promised give back the value that they checked, whatever it is. */
const EXPECTS_VALUE = /\.(?:eventually|fulfilled)\b|\b(?:becomes?|doesNotBecome|isFulfilled)\(/;

const asWritten = (step: BuiltStep) => step.origin?.written ?? step;

/** A library's then checks something, whatever keyword it is used with. */
const isCheck = ({ kind, origin }: BuiltStep) => kind === 'then' || origin?.definition.kind === 'then';

export function placeOf({ parent, location, info }: Test, step: BuiltStep): Location {
  if (parent.kind === 'suite') return location;

  const scenario = parent.scenarios.find((each) => each.location === location && each.steps.includes(step));
  const { steps, location: start } = scenario ?? parent;
  return placeOfStep(start, steps.slice(0, steps.indexOf(step) + 1).map(unfilled), [info.source ?? info.file]);
}

/** The rows of an outline have the same words, and so share one warning. */
const quoted = (step: BuiltStep) => `"${sentenceOf(unfilled(asWritten(step)))}"`;

function warnOfStep(test: Test, step: BuiltStep, reason: string): void {
  const subject = test.parent.kind === 'suite' ? `The test "${step.text}"` : quoted(step);
  warnAt(placeOf(test, asWritten(step)), `${subject} ${reason}`);
}

function faultIn(returned: unknown, { origin }: BuiltStep): string | undefined {
  if (returned === false) return 'returns false, which does not fail it. Use an assertion.';
  if (asksToSkip(returned)) return `returns "${returned}", which does not skip it. Call tools.skip().`;
  if (typeof returned === 'function') return 'returns a function, which is never called. Call it.';
  if (isError(returned)) return 'returns an Error, which does not fail it. Throw it.';

  const isStep = isPlainObject(returned) && typeof returned.closure === 'function' && 'text' in returned;
  if (!isStep) return undefined;
  return `returns a step, which is never run. ${origin ? 'Call its closure.' : 'Pass the step itself to .then().'}`;
}

function comesFromAssertion(returned: unknown, { closure, origin }: BuiltStep): boolean {
  const code = String(origin?.definition.closure ?? closure);
  if (EXPECTS_VALUE.test(code)) return true;
  return isError(returned) && (EXPECTS_ERROR.test(code) || THROWN_UNDER_ASSERTION.test(String(returned.stack)));
}

/** A step that only passes a value on, or turns `'2'` into `2`, leaves the texts true. */
function readsTheSame(one: unknown, other: unknown): boolean {
  const areSimple = Object(one) !== one && Object(other) !== other;
  return areSimple ? String(one) === String(other) : isDeepStrictEqual(one, other);
}

function warnOfReplacedValues(test: Test, step: BuiltStep, row: Resources, added: Resources): void {
  for (const key of Object.keys(row)) {
    if (!Object.hasOwn(added, key) || readsTheSame(row[key], added[key])) continue;

    const later = test.steps.slice(test.steps.indexOf(step) + 1).find((each) => shows(each, key));
    if (!later) continue;

    const effect = `so ${quoted(later)} shows one value and gets another`;
    warnOfStep(test, step, `replaces the row's "${key}", ${effect}. Return it under another name.`);
  }
}

/** Looks at what a step has returned, or what its promise gave. */
export function warnOfReturned(test: Test, step: BuiltStep, returned: unknown): void {
  if (test.row && isPlainObject(returned)) warnOfReplacedValues(test, step, test.row, returned);
  if (!isCheck(step)) return;

  const fault = faultIn(returned, step);
  if (!fault || comesFromAssertion(returned, step)) return;

  // One warning for a definition, however many steps use it.
  if (step.origin && step.definedAt)
    warnAt(step.definedAt, `The definition "${step.origin.definition.pattern}" ${fault}`);
  else warnOfStep(test, step, fault);
}

export function warnOfNoRecords(test: Test, step: BuiltStep): void {
  const advice = 'The first row is the header: add one, or use "table".';
  warnOfStep(test, step, `reads the records of a table that has no rows. ${advice}`);
}

export function warnOfEarlyDefect(test: Test, failed: BuiltStep): void {
  if (test.failing === undefined || failed.kind !== 'given') return;
  warnOfStep(test, failed, `fails before the known defect (${test.failing}) is checked. Make the given work.`);
}

export function warnOfMissingThen({ info, steps, location }: Test): void {
  if (info.kind !== 'scenario' || info.pending || info.openSteps || steps.some(isCheck)) return;

  const missing = steps.every(({ origin }) => origin) ? 'step' : '.then()';
  warnAt(location, `This scenario has no then, so it passes whenever nothing throws. Add a ${missing} that checks it.`);
}
