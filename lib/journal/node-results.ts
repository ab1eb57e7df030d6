import type { TestEvent } from 'node:test/reporters';
import { endingOf } from '../base/process-group.ts';
import { isFilteredOut, onlySubtestsFailed, processEndOf } from '../compat/test-events.ts';
import { failureOf } from '../story/failure.ts';
import { type Outcome, rounded } from '../story/result.ts';
import type { NodeResult } from './records.ts';

type Ended = Extract<TestEvent, { type: 'test:pass' | 'test:fail' }>['data'] & {
  expectFailure?: unknown;
  details: { passed_on_attempt?: number };
};

function outcomeOf({ skip, todo, expectFailure, details }: Ended, error: Error | undefined): Outcome {
  const duration = rounded(details.duration_ms);
  const mark = skip ?? todo;
  // A test that skips itself and then throws has failed; only a todo may fail.
  if (error && todo === undefined) {
    const end = processEndOf(error);
    const cause = typeof error.cause === 'string' ? new Error(error.cause) : (error.cause ?? error);
    return {
      status: 'fail',
      duration,
      failures: [end ? { message: `Its process ${endingOf(end.exitCode, end.signal)}.` } : failureOf(cause)],
    };
  }
  if (mark === undefined && expectFailure) return { status: 'pending', reason: 'expected to fail' };
  // --test-rerun-failures also replays a test that skipped itself, or had no body, as a pass.
  const isReplayed = details.passed_on_attempt !== undefined;
  if (mark === undefined && isReplayed) return { status: 'pending', reason: 'not run again in this attempt' };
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
    const error = event.type === 'test:fail' ? event.data.details.error : undefined;
    const reported = outcomeOf(event.data, error);

    // Subtests are reported before their parent.
    const [subtestPassed] = this.#anyPassed.splice(nesting + 1);
    const onlySkippedSubtests = reported.status === 'pass' && subtestPassed === false;
    const outcome: Outcome = onlySkippedSubtests ? { status: 'pending', reason: 'no subtest passed' } : reported;
    this.#anyPassed[nesting] ||= outcome.status === 'pass';

    if (details.type === 'suite' && (!error || onlySubtestsFailed(error))) return undefined;
    if (isFilteredOut(skip)) return undefined;

    const path = [...this.#path.slice(0, nesting), name];
    const end = error && processEndOf(error);
    const killed = end?.signal ? endingOf(end.exitCode, end.signal) : undefined;
    return { path, file, line, outcome, killed, ...(onlySkippedSubtests && { onlySkippedSubtests }) };
  }
}
