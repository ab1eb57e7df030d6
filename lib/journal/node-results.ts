import type { TestEvent } from 'node:test/reporters';
import { endingOf } from '../base/process-group.ts';
import { failureOf } from '../story/failure.ts';
import { type Outcome, rounded } from '../story/result.ts';
import type { NodeResult } from './records.ts';

type Ended = Extract<TestEvent, { type: 'test:pass' | 'test:fail' }>['data'] & { expectFailure?: unknown };

interface Wrapped extends Error {
  readonly failureType?: string;
  readonly exitCode?: number | null;
  readonly signal?: string | null;
}

const FILTERED_OUT = /^(test name does not match pattern|'only' option not set)$/;

function outcomeOf({ skip, todo, expectFailure, details }: Ended, error: Wrapped | undefined): Outcome {
  const duration = rounded(details.duration_ms);
  const mark = skip ?? todo;
  // A test that skips itself and then throws has failed; only a todo may fail.
  if (error && todo === undefined) {
    const how = endingOf(error.exitCode, error.signal);
    const cause = typeof error.cause === 'string' ? new Error(error.cause) : (error.cause ?? error);
    return {
      status: 'fail',
      duration,
      failures: ['exitCode' in error ? { message: `Its process ${how}.` } : failureOf(cause)],
    };
  }
  if (mark === undefined && expectFailure) return { status: 'pending', reason: 'expected to fail' };
  if (mark === undefined) return { status: 'pass', duration };
  return { status: 'pending', reason: typeof mark === 'string' && mark !== '' ? mark : skip ? 'skipped' : 'todo' };
}

/** Follows node:test's events, and gives a result for each test, and for each suite that failed by itself. */
export class NodeResults {
  readonly #path: string[] = [];
  /** For each depth, whether any test passed there under the present parent. Unset until one has ended. */
  readonly #anyPassed: (boolean | undefined)[] = [];

  resultOf(event: TestEvent): NodeResult | undefined {
    if (event.type === 'test:start') this.#path[event.data.nesting] = event.data.name;
    if (event.type !== 'test:pass' && event.type !== 'test:fail') return undefined;
    const { name, nesting, file, line, details, skip } = event.data;
    const error = event.type === 'test:fail' ? (event.data.details.error as Wrapped) : undefined;
    const reported = outcomeOf(event.data, error);

    // Subtests are reported before their parent.
    const [subtestPassed] = this.#anyPassed.splice(nesting + 1);
    const onlySkippedSubtests = reported.status === 'pass' && subtestPassed === false;
    const outcome: Outcome = onlySkippedSubtests ? { status: 'pending', reason: 'no subtest passed' } : reported;
    this.#anyPassed[nesting] ||= outcome.status === 'pass';

    if (details.type === 'suite' && (!error || error.failureType === 'subtestsFailed')) return undefined;
    if (typeof skip === 'string' && FILTERED_OUT.test(skip)) return undefined;

    const path = [...this.#path.slice(0, nesting), name];
    const killed = error?.signal ? endingOf(error.exitCode, error.signal) : undefined;
    return { path, file, line, outcome, killed, ...(onlySkippedSubtests && { onlySkippedSubtests }) };
  }
}

/** The message of an error that node:test could blame on no running test, if the event is one. */
export function strayErrorOf(event: TestEvent): string | undefined {
  if (event.type !== 'test:diagnostic') return undefined;
  return /^(?:Error|Warning): (.*generated asynchronous activity.*)/s.exec(event.data.message)?.[1];
}
