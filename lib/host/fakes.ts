import { createHook } from 'node:async_hooks';
import {
  interceptProcessEvents,
  isChildOfTestRunner,
  isEventForRunner,
  testReportListeners,
} from '../compat/test-process.ts';

type Callable = (...given: unknown[]) => unknown;

const nextTick = process.nextTick as Callable;
const guards = new WeakSet<object>();

function isCalledByNode(callee: Callable): boolean {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const holder: { stack?: NodeJS.CallSite[] } = {};
  Error.prepareStackTrace = (_, sites) => sites;
  Error.stackTraceLimit = 1;
  Error.captureStackTrace(holder, callee);
  const file = holder.stack?.[0]?.getFileName();
  Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  return file?.startsWith('node:') ?? false;
}

/** Node's streams carry the results, and stop for good if a tick is lost. Theirs run on whichever queue is first. */
function tickOnBoth(fake: Callable, self: unknown, given: unknown[]): unknown {
  if (!isCalledByNode(tickOnBoth as Callable)) return Reflect.apply(fake, self, given);

  const [callback, ...values] = given;
  let hasRun = false;
  const once = () => {
    if (hasRun) return;
    hasRun = true;
    (callback as Callable)(...values);
  };
  nextTick(once);
  return Reflect.apply(fake, self, [once]);
}

/** Gives a function that puts `apply` in front of a fake of this method. The fake's own properties show through. */
function guardOf(owner: object, name: string, apply: ProxyHandler<Callable>['apply']): () => void {
  const methods = owner as Record<string, Callable>;
  const real = methods[name];
  return () => {
    const method = methods[name];
    if (method === real || typeof method !== 'function' || guards.has(method)) return;
    const guard = new Proxy(method, { apply });
    guards.add(guard);
    Reflect.set(owner, name, guard);
  };
}

function guardOfReport(): () => void {
  const { stdout } = process;
  const write = stdout.write as Callable;
  return guardOf(stdout, 'write', (fake, self, given) =>
    isEventForRunner(given[0]) ? Reflect.apply(write, stdout, given) : Reflect.apply(fake, self, given),
  );
}

/** node:test ends its report at `beforeExit`, and `exit` is where a process that ends early is failed. */
function keepLastListeners(ours: readonly NodeJS.ExitListener[]): void {
  const kept = new Map<unknown, readonly unknown[]>([
    ['beforeExit', testReportListeners()],
    ['exit', ours],
  ]);
  const emitter: NodeJS.EventEmitter = process;

  // They return only at the last moment, so that a test which counts listeners finds what it expects.
  interceptProcessEvents((event) => {
    for (const listener of (kept.get(event) ?? []) as Callable[]) {
      if (!emitter.listeners(event).includes(listener)) emitter.on(event, listener);
    }
    kept.delete(event);
    return false;
  });
}

const exitListeners: NodeJS.ExitListener[] = [];

/** Listens for the end of the process in a way that outlasts `process.removeAllListeners()`. */
export function onExit(listener: NodeJS.ExitListener): void {
  exitListeners.push(listener);
  process.on('exit', listener);
}

// Made now, because a story file may fake things before it calls run().
const guardTicks = guardOf(process, 'nextTick', tickOnBoth);
const guardReport = isChildOfTestRunner() ? guardOfReport() : undefined;

function guardAll(): void {
  guardTicks();
  guardReport?.();
}

/** Keeps node:test reporting, whatever tests replace. `begin` must give node:test a test or a hook. */
export function withstandFakes(begin: () => void): void {
  guardAll();
  // An accessor would notice a fake sooner, but mocking libraries refuse to replace one.
  createHook({ before: guardAll }).enable();

  begin();
  keepLastListeners(exitListeners);
}
