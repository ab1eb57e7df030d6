// What node:test's events do not tell of a plain test: that it has started (they come too late for one that spins),
// what its time limit is, and that it has no body.
//
// Leans on: the Test class, which async hooks see as the type "Test": its methods createSubtest(), createHook(),
//   report(), todo() and fail(), and the fields that NodeTest lists.
// Source: https://github.com/nodejs/node/blob/main/lib/internal/test_runner/test.js
// Can go: when node:test publishes each start with its options, and reports a test without a body as a todo.
// If it changes: a test that takes too long stops its worker, which fails the run. If a missing body cannot be
//   detected, Node prints a warning.
import { createHook } from 'node:async_hooks';

/** The reason of the todo that a test without a body is reported as. */
const NO_BODY = 'it has no body';

/** A test, suite or hook as node:test holds it. */
interface NodeTest {
  readonly name?: string;
  readonly fn: unknown;
  readonly hookType?: string;
  readonly timeout?: number | null;
  readonly endTime?: bigint | null;
  readonly loc?: { readonly file?: string };
  readonly parent?: NodeTest | null;
  readonly passed: boolean;
  readonly skipped: boolean;
  readonly isTodo: boolean;
  readonly abortController?: AbortController;
  createSubtest?(...given: unknown[]): unknown;
  createHook?(...given: unknown[]): unknown;
  fail?(error: Error): void;
  todo(reason: string): void;
  report(): void;
}

/** Calls `use` with Test.prototype, as node:test makes its next test or hook. */
function withTestPrototype(use: (prototype: NodeTest | null) => void): void {
  const hook = createHook({
    init(_id, type, _trigger, test) {
      if (type !== 'Test') return;
      hook.disable();

      // Suites and hooks are of subclasses.
      let prototype = Object.getPrototypeOf(test);
      while (prototype && prototype.constructor.name !== 'Test') prototype = Object.getPrototypeOf(prototype);
      use(prototype);
    },
  }).enable();
}

let hasWarned = false;

function warnOfUnknownBodies(): void {
  if (!hasWarned) process.emitWarning(`On Node ${process.version}, corejet takes a test without a body for a pass.`);
  hasWarned = true;
}

/** Makes node:test in this process report a passed test that has no body as a todo. */
export function markTestsWithoutBody(): void {
  withTestPrototype((prototype) => {
    if (typeof prototype?.report !== 'function') return warnOfUnknownBodies();

    const { report } = prototype;
    prototype.report = function (this: NodeTest) {
      if (typeof this.fn !== 'function') warnOfUnknownBodies();

      // node:test puts Function.prototype in the place of a missing body.
      const hasNoBody = this.fn === Function.prototype && Object.getPrototypeOf(this) === prototype;
      if (hasNoBody && this.passed && !this.skipped && !this.isTodo) this.todo(NO_BODY);
      report.call(this);
    };
  });
}

/** Tells `listener` of the test or hook that is about to be made: its parent, and the arguments that it was given. */
function onCreate(listener: (parent: NodeTest, given: unknown[]) => void): void {
  withTestPrototype((prototype) => {
    for (const method of ['createSubtest', 'createHook'] as const) {
      const create = prototype?.[method];
      if (!create) continue;

      prototype[method] = function (this: NodeTest, ...given) {
        listener(this, given);
        return create.apply(this, given);
      };
    }
  });
}

/** A node:test test or hook that has started. */
export interface StartedTest {
  readonly name: string | undefined;
  /** For a hook, its kind, such as `after`. */
  readonly hook: string | undefined;
  readonly file: string | undefined;
  /** Its `timeout` option, or that of its parent. It is 0 if there is none. */
  readonly timeout: number;
  /** It is never true of a hook. */
  hasEnded(): boolean;
  /** Ends a test as node:test does for an uncaught error. */
  fail(error: Error): void;
}

function describeTest(test: NodeTest, isUnlimited: boolean): StartedTest {
  return {
    name: test.name,
    hook: test.hookType,
    file: test.loc?.file,
    timeout: test.timeout ?? (isUnlimited ? Infinity : 0),
    hasEnded: () => Boolean(test.endTime),
    fail(error) {
      test.fail?.(error);
      test.abortController?.abort();
    },
  };
}

/**
 * Calls `listener` just before the body of each test or hook runs. A hook that runs again is the same object. To be
 * called before node:test is first used.
 */
export function onTestStart(listener: (test: StartedTest) => void): void {
  const waiting = new Map<number, WeakRef<NodeTest>>();
  const started = new WeakMap<NodeTest, StartedTest>();

  // node:test keeps no trace of `timeout: Infinity`, so it is noted as the test is made.
  const unlimited = new WeakSet<NodeTest>();
  let isNextUnlimited = false;
  onCreate((parent, given) => {
    isNextUnlimited = unlimited.has(parent) || given.some((argument) => Object(argument).timeout === Infinity);
  });

  createHook({
    init(id, type, _trigger, test: NodeTest) {
      if (type !== 'Test') return;
      if (isNextUnlimited) unlimited.add(test);
      isNextUnlimited = false;
      if (test.constructor.name !== 'Suite') waiting.set(id, new WeakRef(test));
    },
    before(id) {
      const test = waiting.get(id)?.deref();
      // The root, which has no parent, is no test of the user's.
      if (!test || !(test.parent || test.hookType)) return;
      if (!test.hookType) waiting.delete(id);

      if (!started.has(test)) started.set(test, describeTest(test, unlimited.has(test)));
      listener(started.get(test)!);
    },
  }).enable();
}
