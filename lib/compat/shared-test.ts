// A node:test test costs several times as much as a quick scenario, so a worker runs many scenarios in one.
//
// Leans on: the Test class, with the constructor, fields and methods that NodeTest lists.
// Source: https://github.com/nodejs/node/blob/main/lib/internal/test_runner/test.js
// Can go: when a node:test test costs about as little as a scenario (`npm run bench:compare` shows both).
// If it changes: each scenario gets a test of its own, which is only slower. So it does on any untested major version.
import { AsyncResource, createHook, executionAsyncId, executionAsyncResource } from 'node:async_hooks';
import { channel } from 'node:diagnostics_channel';
import type { TestContext } from 'node:test';
import { isOwnFile } from '../base/mistake.ts';
import { type Handle, isTimerOver } from './handles.ts';

/** Following more pieces of work than this costs more than a node:test test does. */
const MOST_FOLLOWED = 500;

/**
 * Follows the asynchronous work that one scope starts, to tell whether any of it can still run. Only promises and timers
 * are known to end; anything else, such as a socket or an `it()`, is taken to last.
 */
class StartedWork {
  readonly #known = new Set<number>();
  readonly #unresolved = new Set<number>();
  #timers: Handle[] = [];
  #hasActivity = false;
  #isLasting = false;

  readonly #hook = createHook({
    init: (id, type, trigger, resource) => {
      if (!this.#known.has(executionAsyncId()) && !this.#known.has(trigger)) return;
      this.#known.add(id);
      this.#hasActivity = true;

      if (type === 'PROMISE') this.#unresolved.add(id);
      else if (type === 'Timeout' || type === 'Immediate') this.#timers.push(resource);
      else this.#giveUp();
      if (this.#known.size > MOST_FOLLOWED) this.#giveUp();
    },
    promiseResolve: (id) => {
      this.#hasActivity = true;
      this.#unresolved.delete(id);
    },
  }).enable();

  /** Goes on to the scope with this id, once the work of the last has ended. */
  follow(id: number): void {
    this.#known.clear();
    this.#known.add(id);
    this.#timers = [];
    this.#hasActivity = false;
  }

  /** Whether microtasks or unhandled rejections may be waiting, which a turn of the event loop brings out. */
  get needsTurn(): boolean {
    return this.#hasActivity;
  }

  /** Whether there is work that such a turn is not sure to end. */
  get mayLast(): boolean {
    return this.#isLasting || this.#timers.some((timer) => !isTimerOver(timer));
  }

  /** To be asked after that turn. */
  get hasEnded(): boolean {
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
function isUnobserved(suite: NodeTest): boolean {
  const cannotFail = (hook: NodeTest) => hook.passed || isOwnFile(hook.loc?.file ?? '');
  return (
    hasNoHookForEach(suite) &&
    hasNoHookForEach(suite.root) &&
    Boolean(suite.root?.hooks?.before?.every(cannotFail)) &&
    !TRACES.some((trace) => trace.hasSubscribers)
  );
}

/** The major versions of Node that .ci/run tests. */
export const TESTED_MAJORS: readonly number[] = [20, 22, 24, 26];

/** Whether the suite's tests may share one. To be called from the body of a `describe()`. */
export const suiteMayShare = (): boolean =>
  TESTED_MAJORS.includes(Number.parseInt(process.versions.node, 10)) &&
  isUnobserved(executionAsyncResource() as NodeTest);

/** A running node:test test that stands for one of our tests after another, until one of them leaves a trace on it. */
export class SharedTest {
  readonly #context: TestContext;
  readonly #test = executionAsyncResource() as NodeTest;
  readonly #work = new StartedWork();
  #count = 0;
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
    return this.#work.needsTurn;
  }

  /** Whether it may yet prove free. */
  get mayBeFree(): boolean {
    return !this.#isTaken && !this.#work.mayLast && !this.#context.signal.aborted && isUnobserved(this.#test.parent);
  }

  /** Whether it can go on to stand for another test: the last did not ask for its context, and left nothing running. */
  get isFree(): boolean {
    return this.mayBeFree && this.#work.hasEnded;
  }

  /** Does `work` as the test of that name. */
  standFor<Value>(name: string, work: (context: () => TestContext) => Value): Value {
    const number = ++this.#count;
    this.#test.name = name;
    this.#test.startTime = hrtime();

    let ended: TestContext | undefined;
    const context = () => {
      if (number === this.#count) return this.#take();
      ended ??= this.#endedContext(name);
      return ended;
    };

    // In a scope of its own, or what it gives to AsyncLocalStorage's enterWith() would stay for the next.
    const scope = this.#test.runInAsyncScope(newScope);
    this.#work.follow(scope.asyncId());
    try {
      return scope.runInAsyncScope(work, undefined, context);
    } finally {
      scope.emitDestroy();
    }
  }

  /** To be called when it stands for no more tests. */
  close(): void {
    this.#work.stop();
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
