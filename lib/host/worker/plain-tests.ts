import { createHook } from 'node:async_hooks';
import { isOwnFile } from '../../base/mistake.ts';
import type { Journal } from '../../journal/journal.ts';
import { markTestsWithoutBody } from '../../journal/no-body.ts';

/** A test, suite or hook as node:test holds it. Its events come too late for one that spins, and lack its timeout. */
interface NodeTest {
  readonly name?: string;
  readonly hookType?: string;
  readonly timeout?: number | null;
  readonly endTime?: bigint | null;
  readonly loc?: { readonly file?: string };
  readonly abortController?: AbortController;
  fail?(error: Error): void;
}

/** Ends a test as node:test does for an uncaught error. If that has no effect, the worker is stopped. */
function timeOut(test: NodeTest | undefined, limit: number): void {
  if (!test || test.hookType) return;
  const error = new Error(`Timed out after ${limit} ms. Allow more time with the test's timeout option.`);
  error.name = 'TimeoutError';
  error.stack = `${error.name}: ${error.message}`;
  test.fail?.(error);
  test.abortController?.abort();
}

/** Writes a record as each plain node:test test or hook starts. Gives a function that fails the latest as overdue. */
export function followPlainTests(journal: Journal): (limit: number) => void {
  const known = new Map<number, WeakRef<NodeTest>>();
  let underWay: NodeTest[] = [];

  markTestsWithoutBody();
  createHook({
    init(id, type, _trigger, test: NodeTest) {
      if (type === 'Test' && test.constructor.name !== 'Suite') known.set(id, new WeakRef(test));
    },
    before(id) {
      const test = known.get(id)?.deref();
      if (!test) return;
      // A hook may run again.
      if (!test.hookType) known.delete(id);
      const file = test.loc?.file;
      if (!file || isOwnFile(file)) return;

      underWay = [...underWay.filter((other) => !other.endTime && other !== test), test];
      const timeout = underWay.reduce((longest, each) => Math.max(longest, each.timeout ?? 0), 0);
      const what = test.hookType ? `a node:test ${test.hookType}() hook` : `the node:test test "${test.name}"`;
      journal.write({ type: 'plain', what, file, timeout });
    },
  }).enable();

  return (limit) =>
    timeOut(
      underWay.findLast((test) => !test.endTime),
      limit,
    );
}
