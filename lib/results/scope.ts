import { parse } from '@cucumber/tag-expressions';
import { groupedBy } from '../base/grouped.ts';
import { InputError } from '../base/input-error.ts';
import { suggestion } from '../base/nearest.ts';
import type { Catalogue, Scenario, Story } from '../catalogue/model.ts';
import { storiesOf } from '../catalogue/progress.ts';
import { comparable } from '../story/wording.ts';
import type { RunRecord, TestResult } from './results.ts';

/** Tells whether tags fit a Cucumber tag expression, which may write them with or without `@`. */
export function tagMatcher(expression: string): (tags: readonly string[]) => boolean {
  const parsed = parse(expression);
  return (tags) => parsed.evaluate(tags.flatMap((tag) => [tag, `@${tag}`]));
}

/** The ids of the stories in the epic that a word names. There are none if a story has that id too. */
export function storiesOfEpic(word: string, catalogue: Catalogue): string[] {
  const isNamed = ({ id }: { id: string }) => comparable(id) === comparable(word);
  if (storiesOf(catalogue).some(isNamed)) return [];
  return catalogue.epics.filter(isNamed).flatMap(({ stories }) => stories.map(({ id }) => id));
}

/** The ids of the stories that a word stands for, as a story's id or an epic's. `others` are ids of former stories. */
export function storiesNamed(word: string, catalogue: Catalogue, others: readonly string[] = []): string[] {
  const ids = [...new Set([...storiesOf(catalogue).map(({ id }) => id), ...others])];
  const found = [...ids.filter((id) => comparable(id) === comparable(word)), ...storiesOfEpic(word, catalogue)];
  if (found.length > 0) return found;
  throw new InputError(`There is no story or epic "${word}". ${suggestion(word, ids)}`);
}

/** The tags that a new test of this story would probably have too. */
const sharedTags = (tests: readonly TestResult[]): string[] =>
  (tests[0]?.tags ?? []).filter((tag) => tests.every(({ tags }) => tags?.includes(tag)));

/** Which requirements a run's selection covers. It decides for those that have no test that ran. */
export interface Scope {
  hasStory(story: Story): boolean;
  /** `test` is the scenario's own, if it has one. */
  hasScenario(story: Story, scenario: Scenario, test?: TestResult): boolean;
}

export function scopeOf({ tests, partial, selection }: RunRecord, loadedOnly: boolean): Scope {
  let byStory: Map<string, TestResult[]> | undefined;
  const matchers = selection?.tags.map(tagMatcher) ?? [];
  const ids = selection?.stories?.map(comparable);

  const isNamed = (story: Story) => ids?.includes(comparable(story.id)) ?? true;
  const testsOf = (story: Story) => {
    byStory ??= groupedBy(
      tests.filter(({ imported }) => !imported),
      (test) => comparable(test.story),
    );
    return byStory.get(comparable(story.id)) ?? [];
  };

  return {
    hasStory(story) {
      if (selection) return isNamed(story);
      return !partial || loadedOnly || testsOf(story).some(({ notRun }) => notRun !== 'unselected');
    },

    hasScenario(story, scenario, test) {
      const own = testsOf(story);
      if (selection) {
        const tags = [...(scenario.tags ?? []), ...sharedTags(test ? [test] : own)];
        return isNamed(story) && matchers.every((fits) => fits(tags));
      }
      if (!partial) return true;

      // The tests of any other story may be in a file that was not loaded.
      return own.length > 0 && (loadedOnly || own.every(({ notRun }) => !notRun));
    },
  };
}
