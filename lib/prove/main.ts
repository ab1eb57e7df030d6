import { locateSteps } from '../story/location.ts';
import type { Prover } from '../story/trial.ts';
import { tapOutsideReads } from './outside.ts';
import { proveScenario } from './scenario.ts';
import { interceptSideEffects } from './side-effects.ts';

/** Called by a worker, before it loads the story files. */
export async function startProver(): Promise<Prover> {
  await interceptSideEffects();
  tapOutsideReads();
  locateSteps();
  return proveScenario;
}
