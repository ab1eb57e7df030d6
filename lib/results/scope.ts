import { parse } from '@cucumber/tag-expressions';
import { groupedBy } from '../base/grouped.ts';
import type { Scenario, Story } from '../catalogue/model.ts';
import { comparable } from '../story/wording.ts';
import type { RunRecord, TestResult } from './results.ts';

/** Tells whether tags fit a Cucumber tag expression, which may write them with or without `@`. */
export function tagMatcher(expression: string): (tags: readonly string[]) => boolean {
  const parsed = parse(expression);
  return (tags) => parsed.evaluate(tags.flatMap((tag) => [tag, `@${tag}`]));
}

/** The tags that a new test of this story would probably have too. */
const sharedTags = (tests: readonly TestResult[]): string[] =>
  (tests[0]?.tags ?? []).filter((tag) => tests.every(({ tags }) => tags?.includes(tag)));

/** Tells whether a run was asked about a requirement that has no test. */
export function scopeOf(
  { tests, partial, selection }: RunRecord,
  loadedOnly: boolean,
): (story: Story, scenario: Scenario) => boolean {
  let byStory: Map<string, TestResult[]> | undefined;
  const matchers = selection?.tags.map(tagMatcher) ?? [];
  const ids = selection?.stories?.map(comparable);

  return (story, scenario) => {
    byStory ??= groupedBy(
      tests.filter(({ imported }) => !imported),
      (test) => comparable(test.story),
    );
    const id = comparable(story.id);
    const own = byStory.get(id) ?? [];

    if (selection) {
      const tags = [...(scenario.tags ?? []), ...sharedTags(own)];
      return (ids?.includes(id) ?? true) && matchers.every((fits) => fits(tags));
    }
    if (!partial) return true;

    // The tests of any other story may be in a file that was not loaded.
    return own.length > 0 && (loadedOnly || own.every(({ notRun }) => !notRun));
  };
}
