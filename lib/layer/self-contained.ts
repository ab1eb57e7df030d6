import { definitionOf } from './builder.ts';
import type { LayerDefinition } from './definition.ts';

// Registered, because each bundle has a copy of this module.
const SELF_CONTAINED = Symbol.for('corejet.selfContained');

/** Marks a layer whose processes and threads depend on no file of the project that its set-up does not read. */
export function selfContained<Given>(layer: Given): Given {
  Reflect.set(definitionOf(() => 'a fixture', layer).hooks.setUp!, SELF_CONTAINED, true);
  return layer;
}

export const isSelfContained = ({ hooks }: LayerDefinition): boolean => SELF_CONTAINED in hooks.setUp!;
