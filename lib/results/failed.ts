import { storiesOf } from '../catalogue/progress.ts';
import { scenarioKey } from '../story/wording.ts';
import { isFailure, type Results, type RunRecord, type TestName } from './results.ts';

const keyOf = ({ kind, story, name }: TestName) => `${kind} ${scenarioKey(story, name)}`;

function mismatchedTests({ catalogue }: Results): TestName[] {
  return storiesOf(catalogue).flatMap(({ id, scenarios }) =>
    scenarios
      .filter(({ status }) => status === 'mismatch')
      .flatMap(({ name, testName = name, criterion }) => {
        // The test of a reworded criterion is mended by giving it the new name.
        const names = criterion ? [testName, name] : [testName];
        return names.map((each) => ({ kind: 'scenario' as const, story: id, name: each }));
      }),
  );
}

/** The tests to run again: those that failed, now or when they last ran, and those of mismatches. None is imported. */
export function failedTests(results: Results): TestName[] {
  const failed = results.tests.filter((test) => isFailure(test) && !test.imported);
  return [...failed, ...mismatchedTests(results), ...(results.failedEarlier ?? [])];
}

/** Whether the text of stored results may give `failedTests` anything. To parse and check it takes much longer. */
export const mayHoldFailures = (json: string): boolean =>
  /"status"\s*:\s*"(?:fail|mismatch)"|"failedEarlier"/.test(json) || json.includes('\0');

/** After a whole run without errors, a test that is not in it no longer exists. */
const listsAllTests = ({ partial, errors }: RunRecord) => !partial && errors.length === 0;

/** Whether every test of the project has just run, so that no earlier failure can be left. */
export const ranEverything = (run: RunRecord): boolean =>
  listsAllTests(run) && run.tests.every(({ status }) => status !== 'pending');

/** Those of the earlier failures that did not run again in this run. */
export function notRunAgain(earlier: readonly TestName[], run: RunRecord): TestName[] {
  if (earlier.length === 0) return [];

  const listed = new Set(run.tests.map(keyOf));
  const waiting = new Set(run.tests.filter(({ status }) => status === 'pending').map(keyOf));

  const left = new Map<string, TestName>();
  for (const { kind, story, name } of earlier) {
    const key = keyOf({ kind, story, name });
    const isLeft = listed.has(key) ? waiting.has(key) : !listsAllTests(run);
    if (isLeft) left.set(key, { kind, story, name });
  }
  return [...left.values()];
}
