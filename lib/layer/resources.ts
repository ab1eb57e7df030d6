import { chainOf } from './chain.ts';
import type { Resources } from './context.ts';
import type { LayerNode } from './definition.ts';

/**
 * What `viewer` sees, given what each layer that is up provides, in the order of the running chain.
 * A key belongs to the first layer in the viewer's own chain that has it. The last layer that builds on that owner
 * and has the key too shadows it, even if that layer is outside the viewer's chain.
 */
export function visibleTo(viewer: LayerNode, provided: ReadonlyMap<LayerNode, Resources>): Resources {
  const owners = new Map<string, LayerNode>();
  for (const layer of chainOf(viewer)) {
    for (const key of Object.keys(provided.get(layer) ?? {})) if (!owners.has(key)) owners.set(key, layer);
  }
  const visible = new Map<string, unknown>();
  for (const [layer, resources] of provided) {
    for (const key of Object.keys(resources)) {
      const owner = owners.get(key);
      if (owner && chainOf(layer).has(owner)) visible.set(key, resources[key]);
    }
  }
  return Object.fromEntries(visible);
}
