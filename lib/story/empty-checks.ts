import { isDeepStrictEqual } from 'node:util';
import { groupedBy } from '../base/grouped.ts';
import type { Location } from '../base/location.ts';
import { portable } from '../base/paths.ts';
import { isPlainObject } from '../base/shape.ts';
import { warnAt } from '../base/warnings.ts';
import { counted } from '../base/words.ts';
import type { Resources } from '../layer/definition.ts';
import { asksToSkip } from '../layer/scope.ts';
import type { BuiltStep } from './definition.ts';
import { isError } from './error-fields.ts';
import { shows, unfilled } from './outline.ts';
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

/** The scenario or test that has a step, or the story if it is in the background. */
function placeOf({ parent, location }: Test, step: BuiltStep): Location {
  return parent.kind === 'story' && parent.steps.includes(step) ? parent.location : location;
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

/** A reusable step has no kind. One that its scenario also has as a given, and that adds to the context, sets up. */
function repeatsGiven({ steps }: Test, step: BuiltStep, returned: unknown): boolean {
  if (!isPlainObject(returned)) return false;
  return steps.some(({ kind, text, closure }) => kind === 'given' && text === step.text && closure === step.closure);
}

/** Looks at what a step has returned, or what its promise gave. */
export function warnOfReturned(test: Test, step: BuiltStep, returned: unknown): void {
  if (test.row && isPlainObject(returned)) warnOfReplacedValues(test, step, test.row, returned);
  if (!isCheck(step)) return;
  if (repeatsGiven(test, step, returned) && !step.origin) {
    warnOfStep(test, step, 'runs a given again, so it sets up what it should check. Use a step that checks it.');
  }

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

/** The same for the rows of an outline, although in a feature file each row has a line of its own. */
function codeOf({ info, steps, location }: Test): string {
  const places = steps.map(({ definedAt }) => definedAt ?? location);
  return JSON.stringify([info.story, places]);
}

const andOthers = (count: number) => (count > 0 ? ` The same goes for ${counted(count, 'other scenario')}.` : '');

/** Gives one warning for all of these tests that run the same code, at the first. */
export function warnOfTests(tests: readonly Test[], reasonFor: (test: Test) => string): void {
  for (const [first, ...others] of groupedBy(tests, codeOf).values()) {
    warnAt(first!.location, reasonFor(first!) + andOthers(others.length));
  }
}

export function warnOfMissingThens(tests: readonly Test[]): void {
  const lacksThen = ({ info, steps }: Test) =>
    info.kind === 'scenario' && !info.pending && !info.openSteps && !steps.some(isCheck);

  warnOfTests(tests.filter(lacksThen), ({ steps }) => {
    const missing = steps.every(({ origin }) => origin) ? 'step' : '.then()';
    return `This scenario has no then, so it passes whenever nothing throws. Add a ${missing} that checks it.`;
  });
}

/** Gives one warning for each definition, at the first of its steps that `pick` gives. */
function warnOfDefinitions(
  tests: readonly Test[],
  pick: (steps: readonly BuiltStep[]) => BuiltStep[],
  reasonFor: (definedAt: string, step: BuiltStep) => string,
): void {
  // A definition without a closure leaves its step pending.
  const uses = tests.flatMap((test) => pick(test.steps).flatMap((step) => (step.closure ? [{ test, step }] : [])));

  for (const same of groupedBy(uses, ({ step }) => step.origin!.definition).values()) {
    const { test, step } = same[0]!;
    const { file, line } = step.definedAt!;
    const scenarios = new Set(same.map((use) => use.test));
    warnOfStep(test, step, reasonFor(`${portable(file)}:${line}`, step) + andOthers(scenarios.size - 1));
  }
}

/** Warns of the steps whose definitions do not check what they say. */
export function warnOfUnfitDefinitions(all: readonly Test[]): void {
  const tests = all.filter(({ usage }) => usage);
  const thensOf = (steps: readonly BuiltStep[]) => steps.filter(({ kind }) => kind === 'then');
  const advice = 'Word the step as a check, and define that with .then().';

  warnOfDefinitions(
    tests,
    (steps) => thensOf(steps).filter(({ origin }) => origin?.definition.kind === 'given'),
    (definedAt) => `runs the .given() at ${definedAt}, so it sets up what it should check. ${advice}`,
  );
  warnOfDefinitions(
    tests,
    (steps) => {
      const thens = thensOf(steps);
      return thens.every(({ origin }) => origin?.definition.kind === 'when') ? thens.slice(0, 1) : [];
    },
    (definedAt) => `runs the .when() at ${definedAt}, and no then of its scenario checks anything. ${advice}`,
  );
  warnOfDefinitions(
    tests,
    (steps) => steps.filter(({ origin }) => origin?.unmatched?.length),
    (definedAt, { origin }) => {
      const ignored = origin!.unmatched!.map((part) => `"${part}"`).join(' and ');
      return `matches the RegExp at ${definedAt} only in part, which ignores ${ignored}. Match it all, from ^ to $.`;
    },
  );
}
