import { AsyncResource, executionAsyncResource } from 'node:async_hooks';
import { channel } from 'node:diagnostics_channel';
import type { TestContext } from 'node:test';
import { isOwnFile } from '../../base/mistake.ts';
import { LooseEnds } from './loose-ends.ts';

/** A test, suite or hook as node:test holds it. */
interface NodeTest extends AsyncResource {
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

const newScope = () => new AsyncResource('corejet', { requireManualDestroy: true });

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
  readonly #ends = new LooseEnds();
  #turn = 0;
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

  /** Whether `isFree` must wait for a turn of the event loop. */
  get needsTurn(): boolean {
    return this.#ends.needsTurn;
  }

  /** Whether it may yet prove free. */
  get mayBeFree(): boolean {
    return !this.#isTaken && !this.#ends.mayLast && !this.#context.signal.aborted && isUnwatched(this.#test.parent);
  }

  /** Whether it can go on to stand for another test: the last did not ask for its context, and left nothing running. */
  get isFree(): boolean {
    return this.mayBeFree && this.#ends.areTied;
  }

  /** Does `work` as the test of that name. */
  standFor<Value>(name: string, work: (context: () => TestContext) => Value): Value {
    const turn = ++this.#turn;
    this.#test.name = name;
    this.#test.startTime = hrtime();

    let ended: TestContext | undefined;
    const context = () => {
      if (turn === this.#turn) return this.#take();
      ended ??= this.#endedContext(name);
      return ended;
    };

    // In a scope of its own, or what it gives to AsyncLocalStorage's enterWith() would stay for the next.
    const scope = this.#test.runInAsyncScope(newScope);
    this.#ends.follow(scope.asyncId());
    try {
      return scope.runInAsyncScope(work, undefined, context);
    } finally {
      scope.emitDestroy();
    }
  }

  /** To be called when it stands for no more tests. */
  close(): void {
    this.#ends.stop();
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

  /** For tools that were kept, and are first asked for their context when a later test has started. */
  #endedContext(name: string): TestContext {
    const { constructor: Test, parent, entryFile } = this.#test;
    const ended: NodeTest = Reflect.construct(Test, [{ name, parent }]);
    Object.assign(ended, { entryFile, passed: true, finished: true });
    ended.abortController.abort();
    return ended.getRunArgs().ctx;
  }
}
