import { portable } from '../../catalogue/paths.ts';
import { now } from '../../layer/time-limit.ts';
import { Follower } from '../follower.ts';
import type { Ledger, Row } from '../ledger.ts';
import { type Briefing, WorkerProcess } from './worker-process.ts';

/** The tests that the story files define, and the worker that found them, which has run nothing yet. */
export interface Survey {
  readonly rows: Row[];
  readonly first?: WorkerProcess;
  /** Without the files that end the process which loads them. */
  readonly briefing: Briefing;
  /** How long a worker takes to get ready. */
  readonly startUp: number;
}

export async function survey(briefing: Briefing, ledger: Ledger, plain = false, signal?: AbortSignal): Promise<Survey> {
  const began = now();
  const first = new WorkerProcess(briefing, new Follower(ledger, 0), { declare: true, plain });
  const stop = () => first.kill('was interrupted');
  signal?.addEventListener('abort', stop);
  const isReady = await first.ready();
  signal?.removeEventListener('abort', stop);
  const { rows, loading, looseOutput } = first.follower;
  if (isReady) return { rows, first, briefing, startUp: now() - began };
  const how = first.status === 0 ? 'ended (by process.exit(), or by an await that nothing can settle)' : first.ending;
  const message = `A worker ${how} while loading ${loading ? portable(loading) : 'the story files'}.`;
  ledger.problem({ message, stack: looseOutput || undefined });
  const files = briefing.files.filter((file) => file !== loading);
  const isHopeless = signal?.aborted || files.length === briefing.files.length;
  return isHopeless ? { rows: [], briefing, startUp: 0 } : survey({ ...briefing, files }, ledger, plain, signal);
}
