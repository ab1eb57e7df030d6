import { type StepText, sentenceOf } from '../story/step.ts';
import { comparable } from '../story/wording.ts';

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
  if (one.text !== other.text && comparable(one.text) !== comparable(other.text)) return 'text';
  if (tableOf(one) !== tableOf(other)) return 'table';
  return docStringOf(one) === docStringOf(other) ? undefined : 'doc string';
}

/** The first way in which a test's steps depart from a requirement's, in words. Both are in running order. */
export function firstDifference(required: readonly StepText[], tested: readonly StepText[]): string | undefined {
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
