import { processWide } from '../base/process-wide.ts';
import { chainOf } from '../layer/chain.ts';
import type { LayerDefinition } from '../layer/definition.ts';
import { type ByList, keptFor } from './by-list.ts';

const joined = processWide<ByList<LayerDefinition>>('joinedLayers', {});

const byName = (one: LayerDefinition, other: LayerDefinition) => (one.name < other.name ? -1 : 1);

/** The one layer that stands on all of these, in whatever order they are given. */
export function joinedLayer(layers: readonly LayerDefinition[]): LayerDefinition | undefined {
  if (layers.length < 2) return layers[0];

  const all = [...new Set(layers)];
  const isBase = (layer: LayerDefinition) => all.some((other) => other !== layer && chainOf(other).has(layer));
  const bases = all.filter((layer) => !isBase(layer)).sort(byName);
  if (bases.length < 2) return bases[0];

  // The brackets keep the name apart from that of a combination that the user has made.
  const name = `(${bases.map((layer) => layer.name).join(' + ')})`;
  return keptFor(joined, bases, () => Object.freeze({ name, bases, hooks: {}, requires: [] }));
}
