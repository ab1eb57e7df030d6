// How Node and node:test use the process that tests run in.
//
// Leans on: Node sending the process's events through process.emit(); what node:test does when NODE_TEST_CONTEXT is
//   set; its `beforeExit` listener, named exitHandler; and the first byte of the events that it sends to its runner.
// Source: https://github.com/nodejs/node/tree/main/lib/internal/test_runner (harness.js, utils.js and
//   reporter/v8-serializer.js)
// Can go: when node:test keeps its listeners and its channel out of the tests' reach, and can be told to end.
// If it changes: results do not arrive, and a test without a result fails.
import { processWide } from '../base/process-wide.ts';

/** Hears of an event before any listener. If it returns true, nobody else hears of it. */
type Interceptor = (event: string, value: unknown) => boolean;

const interceptors = processWide<Interceptor[]>('interceptors', []);

/** Unlike a listener, an interceptor outlasts `process.removeAllListeners()`. The latest is asked first. */
export function interceptProcessEvents(interceptor: Interceptor): void {
  interceptors.unshift(interceptor);
  if (interceptors.length > 1) return;

  const emitter: NodeJS.EventEmitter = process;
  const { emit } = emitter;
  emitter.emit = function (event: string, ...given) {
    return interceptors.some((takes) => takes(event, given[0])) || emit.call(this, event, ...given);
  };
}

/** Whether `node --test` has started this process, or one of its ancestors. */
export const isChildOfTestRunner = (): boolean => Boolean(process.env.NODE_TEST_CONTEXT);

/**
 * From Node 22 on, node:test obeys a test's `only` without any flag, unless it runs in a child of `node --test`. It
 * decides that when it is first used.
 */
export function asChildOfTestRunner(firstUse: () => void): void {
  process.env.NODE_TEST_CONTEXT = 'corejet';
  firstUse();
  delete process.env.NODE_TEST_CONTEXT;
}

/** Whether a child of `node --test` prints this chunk as an event for its runner. No UTF-8 text has the byte 0xff. */
export const isEventForRunner = (chunk: unknown): boolean => chunk instanceof Uint8Array && chunk[0] === 0xff;

/** The `beforeExit` listeners with which node:test ends its report. */
export const testReportListeners = (): NodeJS.BeforeExitListener[] =>
  process.listeners('beforeExit').filter(({ name }) => name === 'exitHandler');

/** Has node:test report as it does when the event loop is empty. */
export function endTestReport(): void {
  process.emit('beforeExit', 0);
}
