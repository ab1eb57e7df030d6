import type { OpenStep } from '../story/result.ts';
import { type StepText, sentenceOf } from '../story/step.ts';
import { wordingOf } from '../story/wording.ts';
import type { Story } from './model.ts';
import { isClosed } from './progress.ts';

// Tables and doc strings are data, so their letter case and quotes count.
const cell = (text: string) => text.normalize('NFC').replace(/\s+/g, ' ').trim();

const tableOf = (step: StepText) => step.table && JSON.stringify(step.table.map((row) => row.map(cell)));

const docStringOf = (step: StepText) =>
  step.docString
    ?.normalize('NFC')
    .split(/\r\n?|\n/)
    .map((line) => line.trimEnd())
    .join('\n')
    .trimEnd();

/** What makes two steps differ, if anything does. */
export function stepDifference(one: StepText, other: StepText): string | undefined {
  if (one.kind !== other.kind) return 'kind';
  if (one.text !== other.text && wordingOf(one.text) !== wordingOf(other.text)) return 'text';
  if (tableOf(one) !== tableOf(other)) return 'table';
  return one.docString === other.docString || docStringOf(one) === docStringOf(other) ? undefined : 'doc string';
}

const stepKey = (step: StepText) => JSON.stringify([step.kind, wordingOf(step.text), tableOf(step), docStringOf(step)]);

/** The same for two lists of steps exactly if they do not differ. */
export const contentKey = (steps: readonly StepText[]): string => steps.map(stepKey).join('\n');

/** Whether a test has just the steps of a requirement, in another order. */
export function isReordered(required: readonly StepText[], tested: readonly StepText[]): boolean {
  const sorted = (steps: readonly StepText[]) => steps.map(stepKey).sort().join('\n');
  return contentKey(required) !== contentKey(tested) && sorted(required) === sorted(tested);
}

export const REORDERED =
  "the test runs the steps in another order: write them in the catalogue's, and add .asWritten() to turn sorting off";

/** How a test's steps depart from a requirement's, in words, if they do. Both are in running order. */
export function differenceOf(required: readonly StepText[], tested: readonly StepText[]): string | undefined {
  const first = firstDifference(required, tested);
  return first && isReordered(required, tested) ? REORDERED : first;
}

function firstDifference(required: readonly StepText[], tested: readonly StepText[]): string | undefined {
  for (let index = 0; index < Math.max(required.length, tested.length); index++) {
    const wanted = required[index];
    const found = tested[index];
    if (!found) return `the test lacks the step "${sentenceOf(wanted!)}"`;
    if (!wanted) return `the test has the extra step "${sentenceOf(found)}"`;
    const difference = stepDifference(wanted, found);
    if (difference === 'kind' || difference === 'text') {
      return `step ${index + 1} is "${sentenceOf(wanted)}" in the catalogue and "${sentenceOf(found)}" in the test`;
    }
    if (difference) return `the ${difference} of "${sentenceOf(wanted)}" differs`;
  }
  return undefined;
}

/** An open step, once the run has been judged. */
export interface UndefinedStep extends OpenStep {
  /** The unused definition that it seems to be a rewording of, and how that would say it. */
  readonly closeTo?: { readonly wording: string; readonly file: string; readonly line: number };
}

export interface WithOpenSteps {
  readonly steps: readonly StepText[];
  readonly openSteps?: readonly UndefinedStep[];
}

export const undefinedIn = ({ openSteps = [] }: WithOpenSteps): UndefinedStep[] =>
  openSteps.filter(({ why }) => why === 'undefined');

/** Why a test's undefined steps are a mismatch, if they are more than work still to do. */
export function mismatchOfUndefined(story: Story, test: WithOpenSteps): string | undefined {
  const all = undefinedIn(test);
  const open = all.find(({ closeTo }) => closeTo) ?? all[0];
  if (!open) return undefined;

  const fact = `"${sentenceOf(test.steps[open.step]!)}" is undefined`;
  const { closeTo } = open;
  if (closeTo) return `${fact}, and close to the unused definition at ${closeTo.file}:${closeTo.line}`;
  return isClosed(story) ? `${fact}, and its story is closed` : undefined;
}
