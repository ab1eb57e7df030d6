// A step library as plain data. The builder makes it, and nothing here knows how it runs.

import type { Location } from '../base/location.ts';
import { warnAt } from '../base/warnings.ts';
import type { LayerDefinition, Resources } from '../layer/definition.ts';
import type { Closure, StepLibrary } from '../story/definition.ts';
import type { StepKind } from '../story/step.ts';

export interface Parameter {
  readonly name: string;
  readonly regexps: readonly RegExp[];
  readonly transform?: (...groups: string[]) => unknown;
  readonly location: Location;
}

interface Written {
  readonly location: Location;
  /** The layers that were given before it, in that order. Its context's type has their resources. */
  readonly sees: readonly LayerDefinition[];
}

export interface LibraryHook extends Written {
  readonly closure: Closure;
}

export interface Definition extends Written {
  readonly kind: StepKind;
  /** A Cucumber expression, or a RegExp. */
  readonly pattern: string | RegExp;
  /** It is given the context, the parameters and the tools. Without one, the definition is pending. */
  readonly closure?: (context: Resources, ...rest: unknown[]) => unknown;
  /** Why `corejet prove` leaves its steps alone. */
  readonly unprovable?: string;
}

/** One that was extended from another holds the very same definitions, parameters and hooks, and then its own. */
export interface Library extends StepLibrary {
  readonly location: Location;
  readonly layers: readonly LayerDefinition[];
  readonly setUp?: LibraryHook;
  readonly tearDown?: LibraryHook;
  /** The libraries that it builds on. */
  readonly bases: readonly Library[];
  readonly parameters: readonly Parameter[];
  readonly definitions: readonly Definition[];
}

/** These libraries and all that they build on, each once, and each after its bases. */
export function withBases(libraries: readonly Library[]): Library[] {
  const all = new Set<Library>();
  const add = (library: Library) => {
    if (all.has(library)) return;
    for (const base of library.bases) add(base);
    all.add(library);
  };

  for (const library of libraries) add(library);
  return [...all];
}

/** The layers and hooks that a scenario gets by using a definition. */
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
