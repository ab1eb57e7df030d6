// What the terminal says of step libraries: the steps that they leave open, and the definitions that nothing uses.
import { groupedBy } from '../../base/grouped.ts';
import { counted } from '../../base/words.ts';
import { undefinedIn } from '../../catalogue/difference.ts';
import { overlaid } from '../../layer/definition.ts';
import type { Results, TestResult } from '../../results/results.ts';
import type { OpenStep } from '../../story/result.ts';
import { snippetsFor } from '../../story/snippet.ts';
import { sentenceOf } from '../../story/step.ts';
import { locationText, type TextStyle } from './requirement-text.ts';

const MOST_SNIPPETS = 10;

const openStepsOf = (tests: readonly TestResult[], why: OpenStep['why']) =>
  tests.flatMap((test) =>
    (test.openSteps ?? [])
      .filter((open) => open.why === why)
      .map((open) => overlaid(test.steps[open.step]!, { open, test })),
  );

const others = (count: number) => (count > 1 ? ` and ${counted(count - 1, 'other place')}` : '');

/** The tests that a run would have run, but for what is still to be written. */
export const waitingTests = ({ tests }: Results): TestResult[] =>
  tests.filter(({ unwritten, notRun, replaced }) => unwritten && !notRun && !replaced);

/** A definition to paste for each kind of undefined step. A reworded one has its definition already. */
export function snippetBlocks(results: Results): string[] {
  const steps = openStepsOf(waitingTests(results), 'undefined').filter(({ open }) => !open.closeTo);
  if (steps.length === 0) return [];

  // What is pasted must not make a step that has a definition ambiguous.
  const defined = results.tests.flatMap((test) => {
    const lacking = new Set(undefinedIn(test).map(({ step }) => step));
    return test.steps.filter((_, at) => !lacking.has(at)).map(({ text }) => text);
  });
  const kinds = snippetsFor(steps, [...new Set(defined)]);

  const shown = kinds.slice(0, MOST_SNIPPETS).map(({ code }) => code);
  const left = kinds.length - shown.length;
  return left > 0 ? [...shown, `… and ${left} more. "corejet generate --steps" writes them all.`] : shown;
}

/** A line for each kind of undefined step, with the first scenario that has it. */
export function undefinedLines({ tests }: Results, style: TextStyle): string[] {
  return snippetsFor(openStepsOf(tests, 'undefined')).map(({ steps }) => {
    const places = new Set(steps.map(({ test }) => `${test.file}:${test.line}`));
    return `? ${sentenceOf(steps[0]!)} ${locationText(steps[0]!.test, style)}${others(places.size)}`;
  });
}

/** A line for each definition without a closure that these tests wait for. */
export function closurelessLines(tests: readonly TestResult[], style: TextStyle): string[] {
  const definitions = openStepsOf(tests, 'no closure').flatMap(({ open }) => open.definitions);
  return [...new Set(definitions.map((definition) => `○ ${definition.pattern} ${locationText(definition, style)}`))];
}

/** A block for each set of definitions that match one step. */
export function ambiguousBlocks({ tests }: Results, style: TextStyle): string[] {
  const byDefinitions = groupedBy(openStepsOf(tests, 'ambiguous'), ({ open }) => JSON.stringify(open.definitions));
  return Array.from(byDefinitions.values(), (steps) => {
    const first = steps[0]!;
    const places = new Set(steps.map(({ test }) => `${test.file}:${test.line}`));
    return [
      `${style.paint('red', `✖ ${sentenceOf(first)}`)} ${locationText(first.test, style)}${others(places.size)}`,
      ...first.open.definitions.map((definition) => `  ${definition.pattern} ${locationText(definition, style)}`),
    ].join('\n');
  });
}

export function unusedLines({ definitions = [] }: Results, style: TextStyle): string[] {
  return definitions
    .filter(({ used }) => !used)
    .map((each) => `- ${each.regExp ? `/${each.pattern}/` : each.pattern} ${locationText(each, style)}`);
}
