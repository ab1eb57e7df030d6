import { definitionOf, type Layer } from './builder.ts';
import { chainOf } from './chain.ts';
import { DEFAULT_HOOK_TIMEOUT } from './definition.ts';
import { type LayerCost, measure } from './measure.ts';

/**
 * Measures the four hooks of these layers and of their bases, each apart from what it stands on. Times are in
 * milliseconds.
 *
 * ```ts
 * > import { layer } from 'corejet'
 * > const [cost] = await benchLayers(layer('cache').setUp(() => ({ cache: new Map() })))
 * > Object.keys(cost.setUp)
 * [ 'median', 'spread', 'samples' ]
 * ```
 */
export async function benchLayers(...layers: readonly Layer[]): Promise<LayerCost[]> {
  const all = new Set(layers.flatMap((layer) => [...chainOf(definitionOf(() => 'benchLayers()', layer))]));
  const costs: LayerCost[] = [];
  for await (const cost of measure([...all], { timeout: DEFAULT_HOOK_TIMEOUT })) costs.push(cost);
  return costs;
}
