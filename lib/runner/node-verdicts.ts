import { groupedBy } from '../base/grouped.ts';
import { portable } from '../base/paths.ts';
import type { NodeResult } from '../journal/records.ts';
import { isFailure, type TestResult } from '../results/results.ts';
import { clipped } from '../story/failure.ts';
import { suiteNameOf } from '../story/result.ts';
import { failSlot, type ResultSlot } from './recorder.ts';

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

export function plainTestOf({ path, file, line = 1, outcome, output }: NodeResult, root: string): TestResult {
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
