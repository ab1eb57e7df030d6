// What the terminal says where the tests and the catalogue disagree, or the catalogue has a fault.
import { nearest } from '../../base/nearest.ts';
import type { Paint } from '../../base/terminal.ts';
import { isReordered, REORDERED } from '../../catalogue/difference.ts';
import type { Status, Story } from '../../catalogue/model.ts';
import { hasNoTest, isRequired, isRequirement, type JudgedScenario, storiesOf } from '../../catalogue/progress.ts';
import { stepsToCompare } from '../../catalogue/requirement.ts';
import { type Results, testFinder } from '../../results/results.ts';
import { indented } from '../../story/failure.ts';
import { numberOf } from '../../story/outline.ts';
import { comparable } from '../../story/wording.ts';
import { isOfDefinitions, type Piece, sideText, wordDiff } from '../word-diff.ts';

export interface TextStyle {
  readonly paint: Paint;
  /** Turns a path of the results into one that works where the user is. */
  readonly path: (stored: string) => string;
}

export const locationText = ({ file, line }: { file: string; line: number }, { paint, path }: TextStyle): string =>
  paint('dim', `${path(file)}:${line}`);

function firstWith(wanted: Status, stories: readonly Story[], most: number) {
  return stories
    .flatMap((story) =>
      story.scenarios
        .filter((it: JudgedScenario) => it.status === wanted && !it.byLock)
        .map((scenario) => ({ story, scenario })),
    )
    .slice(0, most);
}

/** A block for each of the first `most` mismatches, with the words that differ. The lock's are among the lapses. */
export function mismatchBlocks({ catalogue, tests }: Results, { paint, path }: TextStyle, most = Infinity): string[] {
  const find = testFinder(tests);
  const side = (label: string, pieces: readonly Piece[], mark: (text: string) => string) => {
    const text = sideText(pieces, mark);
    return `  ${label.padEnd(11)}${indented(text || paint('dim', '(no such step)'), ' '.repeat(13)).trimStart()}`;
  };
  return firstWith('mismatch', storiesOf(catalogue), most).map(({ story, scenario }) => {
    const test = find(story.id, scenario)!;
    const pairs = wordDiff(story, scenario, test);
    const advice = isReordered(stepsToCompare(story, scenario, test.steps), test.steps) ? [`  Here ${REORDERED}.`] : [];
    return [
      `${paint('magenta', `≠ ${story.id} › ${scenario.name}`)} ${paint('dim', `${path(test.file)}:${test.line}`)}`,
      ...pairs.flatMap(({ same, required, tested }) =>
        same
          ? [side('', tested, String)]
          : [
              side('catalogue', required, (text) => paint('red', `[-${text}-]`)),
              side('code', tested, (text) => paint('green', `{+${text}+}`)),
            ],
      ),
      ...advice,
      ...(isOfDefinitions(story, scenario, test) ? [`  ${scenario.reason}.`] : []),
    ].join('\n');
  });
}

const unwrittenIn = (story: Story) => story.scenarios.filter(hasNoTest);

/** A line for each test that the catalogue does not ask for, with the requirement that it may have meant. */
export function superfluousLines({ catalogue, tests }: Results, { paint, path }: TextStyle, most: number): string[] {
  const find = testFinder(tests);
  const stories = storiesOf(catalogue);
  const open = stories.flatMap((story) => unwrittenIn(story).map(({ name }) => ({ id: story.id, name })));
  const byName = new Map(open.map((each) => [comparable(each.name), each.id]));
  const meant = (story: Story, name: string) => {
    const own = nearest(
      name,
      unwrittenIn(story).map((each) => each.name),
    );
    if (own) return `"${own}"`;
    const isNamed = numberOf(name) === undefined;
    if (isNamed && byName.has(comparable(name))) return `the story ${byName.get(comparable(name))}`;
    if (isRequirement(story)) return undefined;
    return nearest(
      `${story.id} › ${name}`,
      open.map((each) => `${each.id} › ${each.name}`),
    );
  };
  return firstWith('superfluous', stories, most).map(({ story, scenario }) => {
    const test = find(story.id, scenario)!;
    const guess = meant(story, test.name);
    const place = paint('dim', `${path(test.file)}:${test.line}`);
    const lack = story.required && `Its ticket has no criteria${story.problem ? ' that can be read' : ''}.`;
    const note = guess ? `Did you mean ${guess}?` : lack;
    return `+ ${story.id} › ${test.name} ${place}${note ? `\n  ${note}` : ''}`;
  });
}

export const warningLines = ({ warnings = [] }: Results): string[] => warnings.map(({ message }) => `! ${message}`);

/** A line for each story that asks for nothing, and so can never be complete. */
export function noCriteriaLines({ catalogue }: Results): string[] {
  return storiesOf(catalogue)
    .filter((story) => isRequirement(story) && story.problem === undefined && !story.scenarios.some(isRequired))
    .map(({ id, title }) => (title ? `○ ${id}: ${title}` : `○ ${id}`));
}
