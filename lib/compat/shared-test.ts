import { AsyncResource, createHook, executionAsyncId, executionAsyncResource } from 'node:async_hooks';
import { channel } from 'node:diagnostics_channel';
import type { TestContext } from 'node:test';
import { isOwnFile } from '../base/mistake.ts';

/** Following more pieces of work than this costs more than a node:test test does. */
const MOST = 500;

interface Timer {
  readonly _destroyed?: boolean;
}

/**
 * Follows the asynchronous work that one scope starts, to tell whether any of it can still run. Only promises and timers
 * are known to end; anything else, such as a socket or an `it()`, is taken to last.
 */
class LooseEnds {
  readonly #known = new Set<number>();
  readonly #unresolved = new Set<number>();
  #timers: Timer[] = [];
  #hasStirred = false;
  #isLasting = false;

  readonly #hook = createHook({
    init: (id, type, trigger, resource) => {
      if (!this.#known.has(executionAsyncId()) && !this.#known.has(trigger)) return;
      this.#known.add(id);
      this.#hasStirred = true;

      if (type === 'PROMISE') this.#unresolved.add(id);
      else if (type === 'Timeout' || type === 'Immediate') this.#timers.push(resource);
      else this.#giveUp();
      if (this.#known.size > MOST) this.#giveUp();
    },
    promiseResolve: (id) => {
      this.#hasStirred = true;
      this.#unresolved.delete(id);
    },
  }).enable();

  /** Goes on to the scope with this id, once the ends of the last are tied. */
  follow(id: number): void {
    this.#known.clear();
    this.#known.add(id);
    this.#timers = [];
    this.#hasStirred = false;
  }

  /** Whether microtasks or unhandled rejections may be waiting, which a turn of the event loop brings out. */
  get needsTurn(): boolean {
    return this.#hasStirred;
  }

  /** Whether there is work that such a turn is not sure to end. */
  get mayLast(): boolean {
    return this.#isLasting || this.#timers.some((timer) => !timer._destroyed);
  }

  /** To be asked after that turn. */
  get areTied(): boolean {
    return !this.mayLast && this.#unresolved.size === 0;
  }

  stop(): void {
    this.#hook.disable();
  }

  #giveUp(): void {
    this.#isLasting = true;
    this.stop();
  }
}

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
