// All that a story knows of step libraries. The work is in steps/, which the main entry does not load.

import { type Place, refuse } from '../base/mistake.ts';
import type { Resources } from '../layer/context.ts';
import type { LayerDefinition } from '../layer/definition.ts';
import type { ContextKeeper, ResourcesOf } from './context-keeper.ts';
import type { BuiltStep, Surroundings } from './definition.ts';
import type { OpenStep } from './result.ts';
import type { StepUsage } from './step-usage.ts';

/** A scenario with the closures of its libraries filled in. */
export interface Binding {
  readonly steps: readonly BuiltStep[];
  /** Its own layer together with those of the libraries whose steps it uses. */
  readonly layer?: LayerDefinition;
  /** The hooks of those libraries, bases first. */
  readonly surroundings: readonly Surroundings[];
  /** Left out if every step has its closure. */
  readonly open?: readonly OpenStep[];
  readonly usage: StepUsage;
  /** Makes the context of an attempt. */
  readonly startContext: (resourcesOf: ResourcesOf, row: Resources | undefined) => ContextKeeper;
}

export interface StepLibrary {
  /** Gives a closure to each step that has none, from any of `libraries`. */
  bind(libraries: readonly StepLibrary[], steps: readonly BuiltStep[], layer: LayerDefinition | undefined): Binding;
}

// Registered, so that every copy of corejet knows the libraries of every other.
export const LIBRARY = Symbol.for('corejet.library');

export function libraryOf(place: Place, value: unknown): StepLibrary {
  const library = (value as { [LIBRARY]?: StepLibrary } | undefined)?.[LIBRARY];
  return library ?? refuse(place, 'libraries made by steps()', value);
}
