import type { GivenWarning } from '../base/warnings.ts';
import type { HookName } from '../layer/definition.ts';
import type { LayerCost } from '../layer/measure.ts';
import type { Problem } from '../results/results.ts';
import type { DefinitionInfo, Outcome, TestFailure, TestInfo } from '../story/result.ts';
import type { Call, Parts, Question } from './requirements.ts';

export interface DeclaredLayer {
  readonly name: string;
  /** Indexes of layers declared before it. */
  readonly bases: readonly number[];
  readonly cost?: number;
  readonly exclusive?: boolean;
  readonly isolated?: boolean;
  readonly keepWarm?: readonly string[];
}

/** A result as node:test reported it. */
export interface NodeResult {
  /** The names of its suites, and then its own. */
  readonly path: readonly string[];
  readonly file?: string;
  readonly line?: number;
  readonly outcome: Outcome;
  readonly output?: string;
  /** For a file whose process a signal killed: how, in words that complete "Its process …". */
  readonly killed?: string;
  /** Whether node:test passed it, and it is pending only because none of its subtests passed. */
  readonly onlySkippedSubtests?: boolean;
}

/** Tests are known by their index among those declared. Times are milliseconds since 1970. */
export type JournalRecord =
  | { type: 'process'; entry: string; filtered: boolean }
  | { type: 'loading'; file?: string }
  | {
      type: 'declare';
      tests: readonly TestInfo[];
      layers: readonly DeclaredLayer[];
      definitions: readonly DefinitionInfo[];
      files: readonly string[];
    }
  /** A worker needs an `answer` before it can declare its tests. */
  | { type: 'question'; question: Question }
  /** What a process of `node --test` has read, so that the reporter need not. */
  | { type: 'read'; calls: readonly Call[]; parts: Parts; refusal?: string }
  | { type: 'start'; id: number; at: number; limit: number | null }
  | { type: 'end'; id: number; at: number; outcome: Outcome }
  /** An extra attempt at a test that has passed, or a hook of it, starts. Nothing counts until `extraEnded`. */
  | { type: 'extra'; id: number; limit: number | null }
  | { type: 'extraEnded' }
  | { type: 'late'; id: number; failure: TestFailure }
  /** What the work of a test that timed out threw after the test's end. */
  | { type: 'overdue'; id: number; failure: TestFailure }
  | { type: 'hook'; layer: string; hook: HookName; at: number; limit: number | null }
  | { type: 'hooked'; at: number; failed: boolean }
  | { type: 'problem'; problem: Problem }
  | { type: 'warning'; warning: GivenWarning }
  /** What the reader must hide in all that follows. It passes this record on to nobody. */
  | { type: 'passwords'; passwords: readonly string[] }
  /** What a feature's worker side sends to its runner side. `module` is the URL of that side. */
  | { type: 'feature'; module: string; data: unknown }
  | { type: 'node'; result: NodeResult }
  | { type: 'stray'; message: string }
  /** An uncaught error, as node:test quotes it. It is `charged` if it has failed a test that node:test did not fail. */
  | { type: 'uncaught'; text: string; charged: boolean }
  | { type: 'interrupted' }
  | { type: 'measured'; measured: LayerCost }
  /** A plain test or hook starts. Its `timeout` is 0 if it sets none, and null if it asks for no limit. */
  | { type: 'plain'; what: string; file: string; timeout: number | null }
  | { type: 'beat'; debugged: boolean; timed?: boolean }
  | { type: 'done' };
