import { availableParallelism } from 'node:os';
import { chainOf } from '../../layer/chain.ts';
import { inOrderForRound, inTheWay, splitAmongKept } from '../../plan/rounds.ts';
import { inCheapestOrder } from '../../plan/split.ts';
import type { Recorder, ResultSlot } from '../recorder.ts';
import type { LoadedTests } from './load-tests.ts';
import type { Schedule, ScheduleOptions } from './schedule.ts';

/** Fits a schedule to the workers that `--watch` keeps. The tests of `first` go ahead of the others. */
export async function scheduleForRound(
  plan: Schedule,
  first: readonly ResultSlot[],
  { slots, workerOptions }: LoadedTests,
  options: ScheduleOptions,
  recorder: Recorder,
): Promise<Schedule> {
  const { kept } = workerOptions;
  const { costs } = plan;
  const up = kept?.layersUp ?? new Map<number, string[]>();
  let { lanes } = plan;
  if (kept && options.seed === undefined && [...up.values()].some((names) => names.length > 0)) {
    const tops = new Set(slots.flatMap(({ layer }) => layer ?? []));
    const layers = [...new Set([...tops].flatMap((top) => [...chainOf(top)]))];
    const most = options.workers ?? availableParallelism();
    lanes = splitAmongKept(inCheapestOrder(lanes.flat(), costs), { up, layers, most }, costs);
  }

  for (const index of inTheWay(lanes, up)) await kept?.release(index, recorder);
  const urgent = new Set(first);
  const ordered = (lane: ResultSlot[], index: number) =>
    options.seed === undefined ? inOrderForRound(lane, up.get(index) ?? [], urgent, costs) : lane;
  const workers = Math.max(plan.workers, lanes.findLastIndex((lane) => lane.length > 0) + 1);
  return { ...plan, workers, lanes: lanes.map(ordered) };
}
