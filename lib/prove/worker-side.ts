import { locateSteps } from '../base/location.ts';
import type { StartFeature } from '../host/feature.ts';
import type { Verdicts } from './runner-side.ts';
import { proveScenario } from './scenario.ts';
import { interceptSideEffects } from './side-effects.ts';
import { Tries } from './tries.ts';
import { tapOutsideReads } from './watched-then.ts';

export const start: StartFeature<Verdicts> = async (host) => {
  await interceptSideEffects();
  tapOutsideReads();
  locateSteps();
  const tries = new Tries(host);

  return {
    async afterPass(test, context) {
      if (test.info.kind === 'scenario') await tries.during(test, context, (runner) => proveScenario(test, runner));
    },
  };
};
