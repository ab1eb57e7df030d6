import { isOwnFile } from '../../base/mistake.ts';
import { markTestsWithoutBody, onTestStart, type StartedTest } from '../../compat/plain-tests.ts';
import type { Journal } from '../../journal/journal.ts';

function timeoutError(limit: number): Error {
  const error = new Error(`Timed out after ${limit} ms. Allow more time with the test's timeout option.`);
  error.name = 'TimeoutError';
  error.stack = `${error.name}: ${error.message}`;
  return error;
}

/**
 * Writes a record as each plain node:test test or hook starts. Gives a function that fails the latest test as overdue.
 * If that has no effect, or a hook is overdue, the runner stops the worker.
 */
export function followPlainTests(journal: Journal): (limit: number) => void {
  let running: StartedTest[] = [];

  markTestsWithoutBody();
  onTestStart((test) => {
    const { name, hook, file } = test;
    if (!file || isOwnFile(file)) return;

    // A hook's end cannot be seen, so its limit holds for the rest of its file.
    const mayRun = (other: StartedTest) => (other.hook ? other.file === file : !other.hasEnded());
    running = [...running.filter((other) => other !== test && mayRun(other)), test];
    const longest = Math.max(...running.map(({ timeout }) => timeout));
    const what = hook ? `a node:test ${hook}() hook` : `the node:test test "${name}"`;
    journal.write({ type: 'plain', what, file, timeout: longest === Infinity ? null : longest });
  });

  return (limit) => {
    const latest = running.findLast((test) => !test.hasEnded());
    if (latest && !latest.hook) latest.fail(timeoutError(limit));
  };
}
