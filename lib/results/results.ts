import type { Warning } from '../base/warnings.ts';
import type { UndefinedStep } from '../catalogue/difference.ts';
import type { Catalogue } from '../catalogue/model.ts';
import { hasNoTest, type JudgedScenario, type Progress, type Verdict } from '../catalogue/progress.ts';
import type { HookName } from '../layer/definition.ts';
import type { DefinitionInfo, Outcome, TestFailure, TestInfo } from '../story/result.ts';
import { comparable } from '../story/wording.ts';
import type { Wording } from './lock/wording.ts';

export const RESULTS_VERSION = 1;

/** Goes up when keys are added that older files need a migration for. Their readers can still open the file. */
export const RESULTS_REVISION = 1;

/** Whether a then was seen to fail when something was made wrong. */
export interface ThenProof {
  /** Its index, in running order. */
  readonly step: number;
  readonly verdict: 'proven' | 'unproven' | 'unknown' | 'exempt';
  /** Where its closure is written. The path is absolute in a test process, as a test's is. */
  readonly file: string;
  readonly line: number;
  /** The changes that it passed under, in words that follow "still passed when". */
  readonly tried: readonly string[];
  /** The change that proved it, in the same words. */
  readonly by?: string;
  /** Why it is unknown or exempt, or what an unproven one never reads. */
  readonly reason?: string;
}

/** A test and how it went. Paths are relative to the project, and times are in milliseconds. */
export interface TestResult extends Omit<TestInfo, 'kind' | 'only' | 'pending'>, Outcome {
  /** `node` is a plain node:test test, or an imported one. Its `story` is its suites. */
  readonly kind: TestInfo['kind'] | 'node';
  /** It was read from JUnit XML, in which `file` and `line` place it. */
  readonly imported?: boolean;
  /** It has undefined steps, and other tests meet its scenario in its place. */
  readonly replaced?: boolean;
  readonly openSteps?: readonly UndefinedStep[];
  readonly worker?: number;
  /** When it started and ended, per-test hooks included, counted from the start of the run. */
  readonly start?: number;
  readonly end?: number;
  /** It did not run in this round of `--watch`. The result is of the round that started then, in ISO 8601. */
  readonly earlier?: string;
  /** What it printed, if it failed. */
  readonly output?: string;
  /** One for each then of a scenario that passed under `corejet prove`. */
  readonly proofs?: readonly ThenProof[];
}

export type TestName = Pick<TestResult, 'kind' | 'story' | 'name'>;

/** The time that all calls of each of a layer's hooks took together. */
export interface LayerTime extends Readonly<Record<HookName, number>> {
  readonly name: string;
  readonly setUps: number;
}

/** One set-up or tear-down of a layer. */
export interface Span {
  readonly layer: string;
  readonly hook: 'setUp' | 'tearDown';
  readonly worker: number;
  readonly start: number;
  readonly end: number;
  readonly failed?: boolean;
}

/** Something that fails the run and belongs to no one test. */
export interface Problem {
  /** Errors with one id are one error, which several processes or shards came across. Any other stands alone. */
  readonly id?: string;
  readonly message: string;
  readonly stack?: string;
}

export interface Leak {
  /** The test or layer, in words. */
  readonly culprit: string;
  readonly things: readonly string[];
}

/** What a shard ran on, as far as that is the same on all machines. */
export interface ShardInputs {
  readonly commit?: string;
  /** A digest of each of the project's source and data files. */
  readonly code: Readonly<Record<string, string>>;
  readonly settings: Readonly<Record<string, number>>;
}

export interface Shard {
  /** From 1. */
  readonly index: number;
  readonly count: number;
  /** The same for all shards that split the same tests in the same way. */
  readonly fingerprint: string;
  /** Whether all shards together still leave tests out. */
  readonly selective?: boolean;
  /** It ran under `--strict`, so the merge is strict too. */
  readonly strict?: boolean;
  readonly inputs?: ShardInputs;
}

/** What a run found, before it is matched to a catalogue. */
export interface RunRecord {
  /** When the run started, in ISO 8601. */
  readonly testTime: string;
  readonly duration: number;
  /** Whether some tests were left out: by a selection, a shard or an interruption. */
  readonly partial: boolean;
  /** Whether a signal ended it. */
  readonly interrupted?: boolean;
  /** The first test that ran under `.only()`. */
  readonly only?: Pick<TestInfo, 'file' | 'line'>;
  /** A selection that also picks requirements that have no test. With no tags, it picks them all. */
  readonly selection?: { readonly tags: readonly string[]; readonly stories?: readonly string[] };
  /** Tests that failed in an earlier run, and have not run since. */
  readonly failedEarlier?: readonly TestName[];
  readonly shard?: Shard;
  /** What `--shuffle` takes to repeat this order. */
  readonly seed?: number;
  /** It is a run of `corejet prove`, so the scenarios that passed were to get `proofs`. */
  readonly proving?: boolean;
  readonly tests: readonly TestResult[];
  /** Those of the step libraries, if there are any. */
  readonly definitions?: readonly DefinitionInfo[];
  /** Some story files were not loaded, and they may use a definition that looks unused. */
  readonly usageIsPartial?: boolean;
  readonly layers: readonly LayerTime[];
  readonly timeline: readonly Span[];
  readonly errors: readonly Problem[];
  readonly warnings?: readonly Warning[];
  readonly leaks: readonly Leak[];
}

/** What has become of a scenario, since it was recorded in the lock or since a ref. */
export interface ScenarioChange {
  readonly story: string;
  readonly name: string;
  readonly status: Verdict | 'removed';
  /** Other tests alone decide that status. */
  readonly byName?: boolean;
  readonly why?: string;
  /** What it said, if it was reworded or removed. */
  readonly before?: Wording;
  /** What it says now, if it was reworded. */
  readonly after?: Wording;
}

/** How a run compares with the lock. */
export interface LockReport {
  readonly lapses: readonly ScenarioChange[];
  /** How many scenarios `corejet accept` would record. */
  readonly gains: number;
  /** How many recorded scenarios the run says nothing of. */
  readonly notJudged: number;
}

/** The lists of `--since`. */
export const CHANGE_KINDS = ['unguarded', 'removed', 'reworded', 'exempt', 'added', 'done'] as const;

/** What a branch did, since the commit where it left `ref`. */
export interface Since<Change = ScenarioChange>
  extends Readonly<Record<(typeof CHANGE_KINDS)[number], readonly Change[]>> {
  readonly ref: string;
  readonly commit: string;
  /** What could not be compared. */
  readonly notes: readonly string[];
}

/** The content of `results.json`. */
export interface Results extends RunRecord {
  readonly formatVersion: typeof RESULTS_VERSION;
  readonly formatRevision: number;
  readonly summary: Progress;
  /** The requirements, each with its status in this run. */
  readonly catalogue: Catalogue;
  /** Only where the project has a lock. */
  readonly lock?: LockReport;
  readonly since?: Since;
}

/** How much was done at one run. */
export interface TrendPoint extends Pick<Progress, 'points' | 'completePoints'> {
  readonly time: string;
}

export const NO_RESULT: TestFailure = {
  message: 'It was to run, and no result arrived. Its process ended early, or something kept it from reporting.',
};

export const FAILED_BY_WARNINGS: Problem = {
  id: 'fail-on-warning',
  message: 'There are warnings, and --fail-on-warning or the setting failOnWarning is set.',
};

/** Leaves out the repeats of an error that has an id. */
export function distinctErrors(errors: readonly Problem[]): Problem[] {
  return [...new Map(errors.map((error) => [error.id ?? Symbol(), error])).values()];
}

/** Whether a test fails the run. A known defect does not. */
export const isFailure = (test: Outcome): boolean => test.status === 'fail' && test.defect === undefined;

export const titleOf = (test: Pick<TestResult, 'story' | 'name'>): string =>
  test.story ? `${test.story} › ${test.name}` : test.name;

/** The scenarios' tests by story and then by name, both in comparable form. */
function indexByStoryAndName(tests: readonly TestResult[]): Map<string, Map<string, TestResult>> {
  const stories = new Map<string, Map<string, TestResult>>();
  for (const test of tests) {
    if (test.kind !== 'scenario') continue;
    const id = comparable(test.story);
    if (!stories.has(id)) stories.set(id, new Map());
    stories.get(id)!.set(comparable(test.name), test);
  }
  return stories;
}

/** The lock, the verdict and the reports all look up the tests of one run. */
const indexes = new WeakMap<readonly TestResult[], ReturnType<typeof indexByStoryAndName>>();

/** Finds the test that a run paired with a scenario of the story with this id. */
export function testFinder(
  tests: readonly TestResult[],
): (id: string, scenario: JudgedScenario) => TestResult | undefined {
  return (id, scenario) => {
    // A test that has the name of a requirement without one belongs to another.
    if (hasNoTest(scenario) || scenario.noOwnTest) return undefined;

    if (!indexes.has(tests)) indexes.set(tests, indexByStoryAndName(tests));
    return indexes
      .get(tests)!
      .get(comparable(id))
      ?.get(comparable(scenario.testName ?? scenario.name));
  };
}
