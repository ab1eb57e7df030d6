import { InputError } from '../base/input-error.ts';
import { suggestion } from '../base/nearest.ts';
import type { Catalogue, Step, Story } from '../catalogue/model.ts';
import { storiesOf } from '../catalogue/progress.ts';
import { type ExplainedLine, explain } from '../catalogue/text/explain.ts';
import { sentenceOf } from '../story/step.ts';
import { comparable } from '../story/wording.ts';
import { sourceTextOf } from './criteria.ts';

function storyWithId(catalogue: Catalogue, id: string): Story {
  const stories = storiesOf(catalogue);
  // A shell takes "#12" for a comment, so "12" has to do.
  const story = [id, `#${id}`].flatMap((each) =>
    stories.filter((story) => comparable(story.id) === comparable(each)),
  )[0];
  if (story) return story;
  throw new InputError(
    `There is no story "${id}". ${suggestion(
      id,
      stories.map((each) => each.id),
    )}`,
  );
}

function tableOf(lines: readonly ExplainedLine[]): string[] {
  const numberWidth = String(lines.at(-1)?.number ?? '').length;
  const useWidth = lines.reduce((widest, { use }) => Math.max(widest, use.length), 0);
  const row = (number: string, use: string, text: string) =>
    `${number.padStart(numberWidth)}  ${use.padEnd(useWidth)} | ${text}`.trimEnd();

  return lines.flatMap(({ number, use, text, notes }) => [
    row(String(number), use, text),
    ...notes.map((note) => row('', '', `^ ${note}`)),
  ]);
}

const stepLines = (steps: readonly Step[]) => steps.map((step, index) => `  ${sentenceOf(step, steps[index - 1])}`);

function outcomeOf({ problem, steps, scenarios }: Story): string[] {
  const lines = scenarios.flatMap((scenario) => [
    `${scenario.criterion ? 'Criterion' : 'Scenario'}: ${scenario.name}`,
    ...stepLines(scenario.steps),
  ]);
  if (steps.length > 0) lines.unshift('Background:', ...stepLines(steps));

  if (problem) return [...lines, `${lines.length > 0 ? 'Part of it' : 'It'} cannot be read: ${problem}`];
  return lines.length > 0 ? lines : ['It has no criteria: no steps, and no list under "Acceptance criteria".'];
}

/** A story's text line by line, with how each line was read, and then what came of it. */
export function explanationOf(catalogue: Catalogue, id: string): string {
  const story = storyWithId(catalogue, id);
  const source = sourceTextOf(story);
  const lines = source
    ? tableOf(explain(source.text, source.options))
    : ['Its source holds scenarios, and no free text. To see a ticket, name its tracker or export as the source.'];

  const field = source && (source.options.file ?? (source.options.isCriteria ? 'its criteria' : 'its description'));
  const heading = `${story.id}: ${story.title}${field ? ` (${field})` : ''}`;
  return `${[heading, '', ...lines, '', ...outcomeOf(story)].join('\n')}\n`;
}
