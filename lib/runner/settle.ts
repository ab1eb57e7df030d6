import { portable } from '../base/paths.ts';
import type { NodeResult } from '../journal/records.ts';
import { NO_RESULT, type RunRecord, type Shard } from '../results/results.ts';
import { type NotRun, notRun } from '../story/result.ts';
import { plainTestOf } from './node-verdicts.ts';
import { failSlot, type Recorder, type ResultSlot, resultMaker } from './recorder.ts';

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
