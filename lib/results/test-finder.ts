import { hasNoTest, type JudgedScenario } from '../catalogue/progress.ts';
import { comparable } from '../story/wording.ts';
import type { TestResult } from './results.ts';

/** The scenarios' tests by story and then by name, both in comparable form. */
function indexOf(tests: readonly TestResult[]): Map<string, Map<string, TestResult>> {
  const stories = new Map<string, Map<string, TestResult>>();
  for (const test of tests) {
    if (test.kind !== 'scenario') continue;
    const id = comparable(test.story);
    if (!stories.has(id)) stories.set(id, new Map());
    stories.get(id)!.set(comparable(test.name), test);
  }
  return stories;
}

/** Finds the test that a run paired with a scenario of the story with this id. */
export function testFinder(
  tests: readonly TestResult[],
): (id: string, scenario: JudgedScenario) => TestResult | undefined {
  let known: ReturnType<typeof indexOf> | undefined;

  return (id, scenario) => {
    // A test that has the name of a requirement without one belongs to another.
    if (hasNoTest(scenario) || scenario.noOwnTest) return undefined;

    known ??= indexOf(tests);
    return known.get(comparable(id))?.get(comparable(scenario.testName ?? scenario.name));
  };
}
