// Lets a worker of --watch see which modules each layer is made in.
import { processWide } from '../base/process-wide.ts';
import type { LayerDefinition } from './definition.ts';

type Listener = (layer: LayerDefinition) => void;

const shared = processWide<{ listener?: Listener }>('layerMade', {});

export function onLayerMade(listener: Listener): void {
  shared.listener = listener;
}

export function noteLayerMade(layer: LayerDefinition): void {
  shared.listener?.(layer);
}
