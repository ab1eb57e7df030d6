import { fileURLToPath } from 'node:url';
import { warnAt } from '../base/warnings.ts';
import { interceptProcessEvents } from '../compat/test-process.ts';
import { failureOf } from '../story/failure.ts';

const EVENTS = ['uncaughtExceptionMonitor', 'unhandledRejection'];

export function isFailedAssertion(error: unknown): boolean {
  const { name, matcherResult } = Object(error);
  return /Assert(ion)?Error/.test(String(name)) || matcherResult !== undefined;
}

/**
 * Tells `stray` of each uncaught error. A test that has removed that listener may be trying a handler of its own, so
 * its errors are then only a warning. A failed assertion is never meant for such a handler.
 */
export function onUncaught(stray: (error: unknown) => void): void {
  process.on('uncaughtExceptionMonitor', stray);
  process.prependListener('unhandledRejection', stray);

  const emitter: NodeJS.EventEmitter = process;
  interceptProcessEvents((event, error) => {
    const isUnheard = EVENTS.includes(event) && !emitter.listeners(event).includes(stray);
    const isHandled = isUnheard && emitter.listenerCount(event.replace('Monitor', '')) > 0;

    if (isHandled && isFailedAssertion(error)) stray(error);
    else if (isHandled) warnOfSwallowed(error);
    return false;
  });
}

/** Keeps each uncaught error that `takes` says it has taken from all listeners, node:test's among them. */
export function interceptUncaught(takes: (error: unknown, isRepeat: boolean) => boolean): void {
  interceptProcessEvents((event, error) => {
    const isRepeat = event === 'uncaughtException';
    return (isRepeat || EVENTS.includes(event)) && takes(error, isRepeat);
  });
}

function warnOfSwallowed(error: unknown): void {
  const { message, stack } = failureOf(error);
  const [, file = process.argv[1]!, line] = /at (?:.* \()?(.+?):(\d+):\d+\)?$/m.exec(stack ?? '') ?? [];
  const place = { file: file.startsWith('file:') ? fileURLToPath(file) : file, line: line ? Number(line) : undefined };
  warnAt(place, `An uncaught error failed no test, because the process's listeners were replaced: ${message}`);
}
