// node:test passes `it('name')`, and its events do not tell it from a test that ran. So its private Test class is asked:
// https://github.com/nodejs/node/blob/main/lib/internal/test_runner/test.js
import { createHook, executionAsyncResource } from 'node:async_hooks';

/** The reason of the todo that a test without a body is reported as. */
const NO_BODY = 'it has no body';

interface NodeTest {
  readonly fn: unknown;
  readonly passed: boolean;
  readonly skipped: boolean;
  readonly isTodo: boolean;
  /** Set where --test-rerun-failures replays a pass, whose subtests then have no bodies. */
  readonly passedAttempt?: number;
  readonly parent?: NodeTest | null;
  todo(reason: string): void;
  report(): void;
}

function markOnReport(prototype: NodeTest): void {
  const { report } = prototype;
  prototype.report = function (this: NodeTest) {
    // node:test stands Function.prototype in for a missing body. Suites and hooks are of subclasses.
    const hasNoBody = this.fn === Function.prototype && Object.getPrototypeOf(this) === prototype;
    const isFreshPass = this.passed && !this.skipped && !this.isTodo && this.parent?.passedAttempt === undefined;
    if (hasNoBody && isFreshPass) this.todo(NO_BODY);
    report.call(this);
  };
}

/** Makes node:test in this process report a passed test that has no body as a todo. */
export function markTestsWithoutBody(): void {
  const hook = createHook({
    before() {
      const prototype = Object.getPrototypeOf(executionAsyncResource());
      if (prototype?.constructor?.name !== 'Test' || typeof prototype.report !== 'function') return;
      hook.disable();
      markOnReport(prototype);
    },
  }).enable();
}

/** What to add to NODE_OPTIONS to load a file. `--import` would change how Node loads a CommonJS test file. */
export const preloadOption = (file: string): string => ` --require ${JSON.stringify(file)}`;
