import { groupedBy } from '../base/grouped.ts';
import { portable } from '../base/paths.ts';
import type { NodeResult } from '../journal/records.ts';
import { isFailure, NO_RESULT, type RunRecord, type Shard, type TestResult } from '../results/results.ts';
import { clipped } from '../story/failure.ts';
import { type NotRun, notRun, suiteNameOf } from '../story/result.ts';
import { failSlot, type Recorder, type ResultSlot, resultMaker } from './recorder.ts';

/** Whether a test of ours already shows what node:test says. node:test never takes a known defect for a failure. */
function shows({ info, outcome }: ResultSlot, { status }: NodeResult['outcome'], isSubtest: boolean): boolean {
  if (!outcome) return status === 'pending' && info.pending !== undefined;
  return status === 'fail' && !isSubtest ? isFailure(outcome) : outcome.status === status;
}

function overrule(namesakes: readonly ResultSlot[], { path, outcome, onlySkippedSubtests }: NodeResult): void {
  const isSubtest = path.length > 2;
  // A scenario's steps have run, whatever became of the subtests that they made.
  const changesNothing =
    outcome.status === 'pass' || onlySkippedSubtests || (isSubtest && outcome.status === 'pending');
  if (changesNothing || namesakes.some((slot) => shows(slot, outcome, isSubtest))) return;

  for (const slot of namesakes) {
    if (outcome.status === 'fail') failSlot(slot, outcome.failures![0]!);
    else if (slot.outcome?.status === 'pass') slot.outcome = { ...slot.outcome, ...outcome };
  }
}

/**
 * Lets node:test overrule a pass: it knows of hooks, plans and subtests that we do not see. Returns the results that
 * are not of our own tests.
 */
export function applyNodeVerdicts(slots: readonly ResultSlot[], results: readonly NodeResult[]): NodeResult[] {
  if (results.length === 0) return [];
  const bySuite = groupedBy(slots, (slot) => suiteNameOf(slot.info));
  const suites = new Map(Array.from(bySuite, ([suite, own]) => [suite, groupedBy(own, (slot) => slot.info.name)]));

  const others: NodeResult[] = [];
  for (const result of results) {
    const [suite = '', name = ''] = result.path;
    const namesakes = suites.get(suite)?.get(name);
    // A test of ours that cannot run never passes, so that is a plain test with the same names.
    const hasRun = result.outcome.status === 'pass' || result.onlySkippedSubtests;
    const isPlain = hasRun && namesakes?.every(({ info }) => info.pending !== undefined);
    if (namesakes && !isPlain) overrule(namesakes, result);
    else others.push(result);
  }
  return others;
}

function plainTestOf({ path, file, line = 1, outcome, output }: NodeResult, root: string): TestResult {
  const place = { file: file ? portable(file, root) : '', line };
  const shown = outcome.failures && output ? { output: clipped(output) } : {};
  return {
    kind: 'node',
    story: path.slice(0, -1).join(' › '),
    name: path.at(-1)!,
    ...place,
    steps: [],
    ...outcome,
    ...shown,
  };
}

/** What was asked of a run, and how it ended. */
export interface RunEnd {
  /** Every test that was declared. */
  readonly slots: readonly ResultSlot[];
  /** The tests that the user chose. */
  readonly chosen: readonly ResultSlot[];
  /** Those of them that fell to this shard, or else all of them. */
  readonly own: readonly ResultSlot[];
  readonly plain: readonly NodeResult[];
  /** Whether there may be tests that were not even declared. */
  readonly hasUnseenTests: boolean;
  readonly shard?: Shard;
  /** How the user stopped it. */
  readonly stoppedBy?: 'signal' | 'fail-fast';
}

/** Gives each test exactly one result. One that was to run and has none has failed, unless the run was stopped. */
function settleSlots({ slots, chosen, own, stoppedBy }: RunEnd): void {
  const isChosen = new Set(chosen);
  const isOwn = new Set(own);

  for (const slot of slots) {
    if (slot.earlier) {
      slot.outcome = slot.earlier.outcome;
      slot.output = slot.earlier.output;
    } else if (!isOwn.has(slot)) {
      const cause: NotRun = isChosen.has(slot) ? 'other-shard' : 'unselected';
      slot.outcome = notRun(cause);
    } else if (!slot.outcome && !slot.info.pending) {
      if (stoppedBy) slot.outcome = notRun('stopped');
      else failSlot(slot, NO_RESULT);
    }
  }
}

/** Closes the record of a run. */
export function settle(recorder: Recorder, root: string, end: RunEnd): RunRecord {
  const { slots, plain, hasUnseenTests, shard, stoppedBy } = end;
  const chosen = [...end.chosen, ...slots.filter(({ earlier }) => earlier)];
  settleSlots(end);
  const tests = [...slots.map(resultMaker(root)), ...plain.map((result) => plainTestOf(result, root))];

  const interrupted = stoppedBy === 'signal';
  const selective = hasUnseenTests || chosen.length < slots.length;
  const partial = selective || interrupted || shard !== undefined || tests.some((test) => test.notRun);

  const marked = chosen.find(({ info }) => info.only)?.info;
  return {
    ...recorder.record(tests, partial),
    ...(interrupted && { interrupted }),
    ...(marked && { only: { file: portable(marked.file, root), line: marked.line } }),
    ...(shard && { shard: { ...shard, selective } }),
  };
}
