import { replaceFiles } from '../base/atomic-files.ts';
import { cachedTimings, cachePath, TIMINGS_VERSION, type Timings } from './timings.ts';

/** Adds measurements to the cache. It only saves time, so a cache that cannot be written is no error. */
export function saveTimings(root: string, fresh: Timings): void {
  if (fresh.layers.size + fresh.stories.size === 0) return;
  const earlier = cachedTimings(root);
  const layers = Object.fromEntries([...earlier.layers, ...fresh.layers]);
  const stories = Object.fromEntries([...earlier.stories, ...fresh.stories]);
  try {
    replaceFiles([[cachePath(root), JSON.stringify({ formatVersion: TIMINGS_VERSION, layers, stories })]]);
  } catch {}
}
