// What a scenario takes on by using a definition.
import { warnAt } from '../base/warnings.ts';
import type { LayerDefinition } from '../layer/definition.ts';
import { type Definition, type Library, type LibraryHook, withBases } from './library.ts';

export interface Needs {
  /** Those of bases come first. */
  readonly layers: readonly LayerDefinition[];
  readonly hooks: readonly LibraryHook[];
}

const hooksOf = ({ setUp, tearDown }: Library) => [setUp, tearDown].filter((hook) => hook !== undefined);

export function needsOf(libraries: readonly Library[]): Needs {
  const all = withBases(libraries);
  return { layers: [...new Set(all.flatMap(({ layers }) => layers))], hooks: [...new Set(all.flatMap(hooksOf))] };
}

const inBoth = (one: Needs, other: Needs): Needs => ({
  layers: one.layers.filter((layer) => other.layers.includes(layer)),
  hooks: one.hooks.filter((hook) => other.hooks.includes(hook)),
});

/**
 * A definition is in several libraries if one was extended from another. It then needs only what they all have, so
 * that the steps of the first do not bring up what was added for the second.
 */
export function needsByDefinition(libraries: readonly Library[]): Map<Definition, Needs> {
  const found = new Map<Definition, Needs>();
  for (const library of withBases(libraries)) {
    const needs = needsOf([library]);
    for (const definition of library.definitions) {
      const earlier = found.get(definition);
      found.set(definition, earlier ? inBoth(earlier, needs) : needs);
    }
  }
  return found;
}

/** Warns of the hooks and layers that no definition brings with it, since no scenario can get them. */
export function warnOfUnreachable(libraries: readonly Library[], needs: Iterable<Needs>): void {
  const reachable = new Set([...new Set(needs)].flatMap(({ layers, hooks }) => [...layers, ...hooks]));
  const reason = 'no step is defined with it. Put it on the library whose steps need it, or on the story.';

  for (const library of withBases(libraries)) {
    for (const hook of hooksOf(library)) {
      if (!reachable.has(hook))
        warnAt(hook.location, `This hook never runs, because ${reason} There it can read tools.tags.`);
    }
    for (const layer of library.layers) {
      if (!reachable.has(layer)) warnAt(library.location, `The layer "${layer.name}" is not used, because ${reason}`);
    }
  }
}
