// The parts of node:test's events that are not documented.
//
// Leans on: the fields failureType, exitCode and signal of a test's error, and the wording of two skip reasons and of
//   one diagnostic.
// Source: https://github.com/nodejs/node/tree/main/lib/internal/test_runner (test.js, runner.js and harness.js)
// Can go: each part, when https://nodejs.org/api/test.html#class-testsstream has a field for it.
// If it changes: a filtered test is listed as pending, and a failure is listed twice or with fewer details. node:test
//   gives its process a failing exit status for a stray error in any case.
import type { TestEvent } from 'node:test/reporters';

interface TestError extends Error {
  readonly failureType?: string;
  readonly exitCode?: number | null;
  readonly signal?: string | null;
}

/** Whether a test or suite has failed for no other reason than that a test in it has. */
export const onlySubtestsFailed = (error: TestError): boolean => error.failureType === 'subtestsFailed';

/** How the process ended, if this is the error of a whole test file. */
export const processEndOf = (error: TestError): Pick<TestError, 'exitCode' | 'signal'> | undefined =>
  'exitCode' in error ? { exitCode: error.exitCode, signal: error.signal } : undefined;

/** Whether this is the `skip` of a test that a filter has left out. Only Node 20 reports those. */
export const isFilteredOut = (skip: unknown): boolean =>
  skip === 'test name does not match pattern' || skip === "'only' option not set";

/** The message of an error that node:test could blame on no running test, if the event is one. */
export function strayErrorOf(event: TestEvent): string | undefined {
  if (event.type !== 'test:diagnostic') return undefined;
  return /^(?:Error|Warning): (.*generated asynchronous activity.*)/s.exec(event.data.message)?.[1];
}
