import { inspect, types } from 'node:util';
import { divertPrinting } from '../compat/printed.ts';
import type { Tools } from '../story/definition.ts';
import { isError } from '../story/error-fields.ts';
import type { Example } from './example.ts';
import { headingOf } from './notation.ts';
import type { Scope } from './scope.ts';

/** What an example did. */
export interface Outcome {
  printed: string;
  /** The arguments of each call of `console.log`. */
  logged: unknown[][];
  value?: unknown;
  thrown?: { readonly error: unknown; readonly frames: readonly string[] };
  /** Whether it got as far as the statement that its arrow is about. */
  isReached: boolean;
  /** Whether that statement gave a promise, whose result `value` or `thrown` is. */
  isPromised: boolean;
}

function shown(value: unknown): string {
  // node:test marks every promise with symbols of its own.
  for (const key of types.isPromise(value) ? Object.getOwnPropertySymbols(value) : []) {
    Object.defineProperty(value, key, { enumerable: false });
  }
  return inspect(value);
}

export const uncaught = (error: unknown): string => `Uncaught ${isError(error) ? headingOf(error) : inspect(error)}`;

/** The lines that belong under a prompt. */
export function transcriptOf({ printed, value, thrown }: Outcome): string {
  const lines = printed.replace(/(?<=[^\n])$/, '\n');
  const result = value === undefined ? '' : `${shown(value)}\n`;
  return (lines + (thrown ? `${uncaught(thrown.error)}\n` : result)).replace(/\r\n/g, '\n');
}

export async function outcomeOf(example: Example, scope: Scope, { defer }: Tools): Promise<Outcome> {
  const outcome: Outcome = { printed: '', logged: [], isReached: false, isPromised: false };
  const restore = divertPrinting((stream, text) => {
    if (stream === 'stdout' || !text.startsWith(`(node:${process.pid}) `)) outcome.printed += text;
  });
  defer(restore);

  // `restore` undoes this too.
  const { log } = console;
  console.log = (...values) => {
    outcome.logged.push(values);
    log(...values);
  };

  const onLastStatement = () => {
    outcome.isReached = true;
    if (!example.hasPrompt) Object.assign(outcome, { printed: '', logged: [] });
  };

  try {
    const [value] = await scope.evaluate(example, onLastStatement);
    outcome.isPromised = example.arrow !== undefined && typeof Object(value).then === 'function';
    outcome.value = outcome.isPromised ? await value : value;
  } catch (error) {
    outcome.thrown = { error, frames: scope.framesOf(String(Object(error).stack ?? '')) };
  } finally {
    restore();
  }
  return outcome;
}
