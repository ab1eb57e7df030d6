import { AsyncResource, createHook, executionAsyncResource } from 'node:async_hooks';
import { channel } from 'node:diagnostics_channel';
import type { TestContext } from 'node:test';
import { isOwnFile } from '../../base/mistake.ts';

/** A test, suite or hook as node:test holds it. */
interface NodeTest {
  name: string;
  passed: boolean;
  finished: boolean;
  startTime: bigint;
  entryFile?: string;
  readonly parent: NodeTest;
  readonly root?: NodeTest;
  readonly loc?: { readonly file?: string };
  readonly hooks?: Partial<Record<'before' | 'beforeEach' | 'afterEach', readonly NodeTest[]>>;
  readonly abortController: AbortController;
  /** What `getTestContext()` calls. */
  getCtx?(): TestContext;
  getRunArgs(): { ctx: TestContext };
}

const { bigint: hrtime } = process.hrtime;
const { getTestContext } = process.getBuiltinModule('node:test') as { getTestContext?(): unknown };
const TRACES = ['start', 'end', 'error'].map((event) => channel(`tracing:node.test:${event}`));

/** Counts each piece of asynchronous work that is begun or woken. An `it()` or a hook is such a piece too. */
let stirs = 0;
const stir = () => void stirs++;
const stirWatch = createHook({ init: stir, promiseResolve: stir });

const hasNoHookForEach = (test?: NodeTest) =>
  test?.hooks?.beforeEach?.length === 0 && test.hooks.afterEach?.length === 0;

/** Whether nothing in the process can tell how many tests the suite has. */
function isUnwatched(suite: NodeTest): boolean {
  const cannotFail = (hook: NodeTest) => hook.passed || isOwnFile(hook.loc?.file ?? '');
  return (
    hasNoHookForEach(suite) &&
    hasNoHookForEach(suite.root) &&
    Boolean(suite.root?.hooks?.before?.every(cannotFail)) &&
    !TRACES.some((trace) => trace.hasSubscribers)
  );
}

/** To be called from the body of a `describe()`. */
export const suiteMayShare = (): boolean => isUnwatched(executionAsyncResource() as NodeTest);

/** A running node:test test that stands for one of our tests after another, until one of them leaves a trace on it. */
export class SharedTest {
  readonly #context: TestContext;
  readonly #test = executionAsyncResource() as NodeTest;
  #isTaken = false;

  /** To be called from the body of the test. */
  constructor(context: TestContext) {
    this.#context = context;
    const { getCtx } = this.#test;
    if (getCtx) this.#test.getCtx = () => this.#take();

    // A Node that holds its tests in another way gets one for each of ours.
    getTestContext?.();
    const isUnderstood = this.#isTaken === Boolean(getTestContext) && this.#canBeRenamed();
    this.#isTaken = !isUnderstood;
  }

  /** Whether it can go on to stand for another test. */
  get isFree(): boolean {
    return !this.#isTaken && !this.#context.signal.aborted && isUnwatched(this.#test.parent);
  }

  /** Does `work` as the test of that name. It is taken if the work asks for its context, or may go on later. */
  standFor<Value>(name: string, work: (context: () => TestContext) => Value): Value {
    this.#test.name = name;
    this.#test.startTime = hrtime();

    let isOver = false;
    let ended: TestContext | undefined;
    const context = () => {
      if (!isOver) return this.#take();
      ended ??= this.#endedContext(name);
      return ended;
    };

    // In a scope of its own, or what it gives to AsyncLocalStorage's enterWith() would stay for the next.
    const scope = new AsyncResource('corejet', { requireManualDestroy: true });
    const before = stirs;
    try {
      return scope.runInAsyncScope(work, undefined, context);
    } finally {
      if (stirs !== before) this.#isTaken = true;
      isOver = !this.#isTaken;
      scope.emitDestroy();
    }
  }

  /** Every call of `standFor()` must be inside this. Watching slows all promises, so it lasts no longer. */
  watching<Value>(work: () => Value): Value {
    stirWatch.enable();
    try {
      return work();
    } finally {
      stirWatch.disable();
    }
  }

  #take(): TestContext {
    this.#isTaken = true;
    return this.#context;
  }

  #canBeRenamed(): boolean {
    const { name } = this.#context;
    this.#test.name = `${name}?`;
    const hasChanged = this.#context.name !== name;
    this.#test.name = name;
    return hasChanged;
  }

  /** For tools that were kept, and are first asked for their context when their test is over. */
  #endedContext(name: string): TestContext {
    const { constructor: Test, parent, entryFile } = this.#test;
    const ended: NodeTest = Reflect.construct(Test, [{ name, parent }]);
    Object.assign(ended, { entryFile, passed: true, finished: true });
    ended.abortController.abort();
    return ended.getRunArgs().ctx;
  }
}
