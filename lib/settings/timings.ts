import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { replaceFiles } from '../base/atomic-files.ts';
import { isPlainObject } from '../base/shape.ts';
import { declaredCost } from '../layer/definition.ts';
import type { CostOf } from '../plan/planner.ts';
import type { RunRecord } from '../results/results.ts';
import type { TestInfo } from '../story/result.ts';

const TIMINGS_VERSION = 1;

/** Measurements in milliseconds: of bringing each layer up and down once, and of an average test of each story. */
export interface Timings {
  readonly layers: ReadonlyMap<string, number>;
  readonly stories: ReadonlyMap<string, number>;
}

/** What a layer is taken to cost if nothing is known of it. */
const UNKNOWN_LAYER = 1000;

export const costsBy =
  (timings: Timings | undefined): CostOf =>
  (layer) =>
    timings?.layers.get(layer.name) ?? declaredCost(layer) ?? UNKNOWN_LAYER;

export const timingKey = ({ story, layer }: Pick<TestInfo, 'story' | 'layer'>): string =>
  layer ? `${story} on ${layer}` : story;

const cachePath = (root: string): string => join(root, 'node_modules', '.cache', 'corejet', 'timings.json');

function measurements(value: unknown): Map<string, number> {
  const entries = Object.entries(isPlainObject(value) ? value : {});
  return new Map(
    entries.filter((entry): entry is [string, number] => Number.isFinite(entry[1]) && Number(entry[1]) >= 0),
  );
}

/** What earlier runs measured on this machine. A cache that is missing or damaged is an empty one. */
export function cachedTimings(root: string): Timings {
  try {
    const { formatVersion, layers, stories } = JSON.parse(readFileSync(cachePath(root), 'utf8'));
    if (formatVersion === TIMINGS_VERSION) return { layers: measurements(layers), stories: measurements(stories) };
  } catch {}
  return { layers: new Map(), stories: new Map() };
}

/** Adds up times, and gives the mean for each key. */
class Means {
  readonly #sums = new Map<string, { total: number; count: number }>();

  add(key: string, time: number, weight: number): void {
    const sum = this.#sums.get(key) ?? { total: 0, count: 0 };
    sum.total += time;
    sum.count += weight;
    this.#sums.set(key, sum);
  }

  get byKey(): Map<string, number> {
    const counted = [...this.#sums].filter(([, { count }]) => count > 0);
    return new Map(counted.map(([key, { total, count }]) => [key, Math.round((total / count) * 100) / 100]));
  }
}

export function timingsOf({ tests, timeline }: Pick<RunRecord, 'tests' | 'timeline'>): Timings {
  const layers = new Means();
  for (const { layer, hook, start, end, failed } of timeline) {
    if (!failed) layers.add(layer, end - start, hook === 'setUp' ? 1 : 0);
  }

  const stories = new Means();
  for (const test of tests) if (test.end !== undefined) stories.add(timingKey(test), test.end - test.start!, 1);
  return { layers: layers.byKey, stories: stories.byKey };
}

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
