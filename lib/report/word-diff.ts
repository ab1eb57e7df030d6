import { diffArrays } from 'diff';
import { mismatchOfUndefined, stepDifference, undefinedIn, type WithOpenSteps } from '../catalogue/difference.ts';
import type { Scenario, Story } from '../catalogue/model.ts';
import { isCriterion, stepsToCompare } from '../catalogue/requirement.ts';
import type { Wording } from '../results/lock/wording.ts';
import type { ScenarioChange } from '../results/results.ts';
import { type StepText, sentenceOf } from '../story/step.ts';
import { comparable, wordingOf } from '../story/wording.ts';

export interface Piece {
  readonly text: string;
  readonly changed: boolean;
}

/** A step as the catalogue has it, beside the step as the code has it. A side that lacks the step is empty. */
export interface StepPair {
  readonly same: boolean;
  readonly required: readonly Piece[];
  readonly tested: readonly Piece[];
}

// Past this many edits, two texts have too little in common for a diff to help.
const MOST_EDITS = 400;

interface Word {
  readonly text: string;
  readonly key: string;
}

const split = (text: string) => text.match(/\s+|\S+/g) ?? [];

function wordsOfSentence(sentence: string): Word[] {
  const words = split(sentence.trim());
  return words.map((text, at) => ({
    text,
    key: (at === words.length - 1 ? wordingOf(text) : comparable(text)) || ' ',
  }));
}

function wordsOf(step: StepText | undefined): Word[] {
  if (!step) return [];
  const table = step.table?.map((row) => `\n| ${row.join(' | ')} |`).join('') ?? '';
  const docString = step.docString === undefined ? '' : `\n"""\n${step.docString}\n"""`;
  return [...wordsOfSentence(sentenceOf(step)), ...split(table + docString).map((text) => ({ text, key: text }))];
}

function pairOf(left: Word[], right: Word[], same: boolean): StepPair {
  const keys = (words: Word[]) => words.map((word) => word.key);
  const changes = same ? undefined : diffArrays(keys(left), keys(right), { maxEditLength: MOST_EDITS });
  const pieces = (words: Word[], skipped: 'added' | 'removed'): Piece[] => {
    const runs = changes?.filter((change) => !change[skipped]) ?? [
      { count: words.length, added: !same, removed: false },
    ];
    let at = 0;
    const taken = runs.map(({ count, added, removed }) => {
      at += count;
      return {
        text: words
          .slice(at - count, at)
          .map((word) => word.text)
          .join(''),
        changed: added || removed,
      };
    });
    const joined: Piece[] = [];
    for (const [index, piece] of taken.entries()) {
      // A space between two changed words reads better as part of one change.
      const changed =
        piece.changed || (piece.text === ' ' && Boolean(taken[index - 1]?.changed && taken[index + 1]?.changed));
      if (joined.at(-1)?.changed === changed) joined.push({ text: joined.pop()!.text + piece.text, changed });
      else if (piece.text !== '') joined.push({ text: piece.text, changed });
    }
    return joined;
  };
  return { same, required: pieces(left, 'added'), tested: pieces(right, 'removed') };
}

/** Lines up the steps of a requirement and of its test, both in running order, and marks the words that differ. */
function stepPairs(required: readonly StepText[], tested: readonly StepText[]): StepPair[] {
  const comparator = (one: StepText, other: StepText) => !stepDifference(one, other);
  const changes = diffArrays([...required], [...tested], { comparator, maxEditLength: MOST_EDITS }) ?? [];
  const pairs: StepPair[] = [];
  let [left, right, leftEnd, rightEnd] = [0, 0, 0, 0];
  const pairUp = (same: boolean) => {
    while (left < leftEnd || right < rightEnd) {
      const one = left < leftEnd ? required[left++] : undefined;
      const other = right < rightEnd ? tested[right++] : undefined;
      pairs.push(pairOf(wordsOf(one), wordsOf(other), same));
    }
  };
  for (const { added, removed, count } of changes) {
    if (!added && !removed) pairUp(false);
    if (!added) leftEnd += count;
    if (!removed) rightEnd += count;
    if (!added && !removed) pairUp(true);
  }
  [leftEnd, rightEnd] = [required.length, tested.length];
  pairUp(false);
  return pairs;
}

/** A test's steps, with each undefined one beside the definition that it is close to, or beside nothing. */
function definitionPairs(test: WithOpenSteps): StepPair[] {
  const lacking = new Map(undefinedIn(test).map((open) => [open.step, open]));
  // To a definition, letter case counts.
  const exactly = (step: StepText) => split(sentenceOf(step)).map((text) => ({ text, key: text }));

  return test.steps.map((step, at) => {
    const open = lacking.get(at);
    if (!open) return pairOf(wordsOf(step), wordsOf(step), true);
    return pairOf(exactly(step), open.closeTo ? exactly({ ...step, text: open.closeTo.wording }) : [], false);
  });
}

/** Whether a mismatch is one of undefined steps, and so not of the test's own wording. */
export const isOfDefinitions = (story: Story, scenario: Scenario, test: WithOpenSteps): boolean =>
  undefinedIn(test).length > 0 && scenario.reason === mismatchOfUndefined(story, test);

/** What a mismatch shows: the steps of both sides, or the two sentences of a reworded criterion. */
export function wordDiff(story: Story, scenario: Scenario, test: Pick<Scenario, 'name'> & WithOpenSteps): StepPair[] {
  if (isOfDefinitions(story, scenario, test)) return definitionPairs(test);
  if (isCriterion(scenario)) return [pairOf(wordsOfSentence(scenario.name), wordsOfSentence(test.name), false)];
  return stepPairs(stepsToCompare(story, scenario, test.steps), test.steps);
}

/** The old wording of a scenario as `required`, beside the new as `tested`. A removed one has only the old. */
export function changeDiff({ before, after }: Pick<ScenarioChange, 'before' | 'after'>): StepPair[] {
  if (!before) return [];
  const sentences = (textOf: (wording: Wording) => string | undefined) => {
    const [old = '', fresh = ''] = [textOf(before), after && textOf(after)];
    return old || fresh
      ? [pairOf(wordsOfSentence(old), wordsOfSentence(fresh), wordingOf(old) === wordingOf(fresh))]
      : [];
  };

  return [
    ...sentences(({ statement }) => statement).filter(({ same }) => !same),
    ...sentences(({ name, steps }) => (steps.length === 0 ? name : undefined)),
    ...stepPairs(before.steps, after?.steps ?? []),
  ];
}

/** One side of a pair as text, with `mark` around what the other side lacks. */
export const sideText = (pieces: readonly Piece[], mark: (text: string) => string): string =>
  pieces.map(({ text, changed }) => (changed ? mark(text) : text)).join('');
