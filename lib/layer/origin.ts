// Lets a worker of --watch see which modules each layer is made in.
import type { LayerDefinition } from './definition.ts';

// Registered, because each bundle has a copy of this module.
const LISTENER = Symbol.for('corejet.layerMade');

const shared = globalThis as { [LISTENER]?: (layer: LayerDefinition) => void };

export function onLayerMade(listener: (layer: LayerDefinition) => void): void {
  Object.defineProperty(globalThis, LISTENER, { value: listener });
}

export function noteLayerMade(layer: LayerDefinition): void {
  shared[LISTENER]?.(layer);
}
