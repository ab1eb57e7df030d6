import type { JournalRecord } from '../../journal/records.ts';
import { isFailure } from '../../results/results.ts';
import type { Recorder } from '../recorder.ts';
import type { RunEnd } from '../settle.ts';
import { Dispatcher } from './dispatcher.ts';
import { Lanes } from './lanes.ts';
import type { LoadedTests } from './load-tests.ts';
import type { Schedule } from './schedule.ts';

const failsTheRun = (record: JournalRecord) =>
  record.type === 'late' || (record.type === 'end' && isFailure(record.outcome));

/** Runs a schedule to its end, or until it is halted. `signal` aborts when the user interrupts the run. */
export async function execute(
  loaded: LoadedTests,
  { lanes, workers, costs }: Schedule,
  recorder: Recorder,
  signal: AbortSignal,
): Promise<Pick<RunEnd, 'plain' | 'stoppedBy'>> {
  const dispatcher = new Dispatcher(loaded, new Lanes(lanes, workers, costs, recorder), recorder);
  const { rules, listeners } = loaded.workerOptions;
  if (rules.failFast) listeners.push({ record: (record) => failsTheRun(record) && dispatcher.halt(false) });

  const interrupt = () => dispatcher.halt(true);
  signal.addEventListener('abort', interrupt);
  if (signal.aborted) interrupt();
  await dispatcher.run(workers);
  signal.removeEventListener('abort', interrupt);

  const { plain, isHalted } = dispatcher;
  if (signal.aborted) return { plain, stoppedBy: 'signal' };
  return { plain, stoppedBy: isHalted ? 'fail-fast' : undefined };
}
