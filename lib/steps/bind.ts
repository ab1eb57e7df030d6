import type { LayerDefinition } from '../layer/definition.ts';
import type { Binding, StepLibrary } from '../story/binding.ts';
import type { BuiltStep, Closure, Surroundings } from '../story/definition.ts';
import type { OpenStep } from '../story/result.ts';
import { boundStep } from './bound-step.ts';
import { type ByList, keptFor } from './by-list.ts';
import { joinedLayer } from './joined-layer.ts';
import { type Definition, type Library, type LibraryHook, withBases } from './library.ts';
import { type Match, Matcher } from './matcher.ts';
import { type Needs, needsByDefinition, needsOf, warnOfUnreachable } from './needs.ts';
import { SharedContext } from './shared-context.ts';

/** A hook as an attempt runs it. */
interface ReadyHook {
  readonly surroundings: Surroundings;
  readonly closure: Closure;
  readonly sees: readonly LayerDefinition[];
}

function readyHooks(libraries: readonly Library[]): Map<LibraryHook, ReadyHook> {
  const ready = new Map<LibraryHook, ReadyHook>();
  for (const library of withBases(libraries)) {
    for (const name of ['setUp', 'tearDown'] as const) {
      const hook = library[name];
      if (!hook || ready.has(hook)) continue;

      // A closure of its own, because two libraries on different layers may have been given the same function.
      const closure: Closure = (context, tools) => hook.closure(context, tools);
      const sees = [...needsOf([library]).layers, ...hook.sees];
      ready.set(hook, { surroundings: { [name]: closure }, closure, sees });
    }
  }
  return ready;
}

/** What is worked out once for a list of libraries, however many stories use it. */
function prepare(libraries: readonly Library[]) {
  const needs = needsByDefinition(libraries);
  warnOfUnreachable(libraries, needs.values());
  return {
    libraries: withBases(libraries),
    matcher: new Matcher(libraries),
    needs,
    /** The layers whose resources each definition sees. */
    seen: new Map(Array.from(needs, ([definition, { layers }]) => [definition, [...layers, ...definition.sees]])),
    hooks: readyHooks(libraries),
    layers: needsOf(libraries).layers,
  };
}

type Prepared = ReturnType<typeof prepare>;

const prepared: ByList<Prepared> = {};

function openStep(step: number, matches: readonly Match[]): OpenStep {
  const definitions = matches.map(({ definition: { pattern, location } }) => ({
    pattern: String(pattern),
    file: location.file,
    line: location.line,
  }));
  if (matches.length > 1) return { step, why: 'ambiguous', definitions };
  return { step, why: matches.length === 0 ? 'undefined' : 'no closure', definitions };
}

/** Hooks and layers go by the order of the libraries, and not by that of the steps. */
function needsOfAll(needs: readonly Needs[], { hooks, layers }: Prepared) {
  const used = new Set(needs.flatMap((each) => [...each.layers, ...each.hooks]));
  const usedHooks = [...hooks].filter(([hook]) => used.has(hook)).map(([, each]) => each);
  return {
    hooks: usedHooks,
    surroundings: usedHooks.map(({ surroundings }) => surroundings),
    layers: layers.filter((each) => used.has(each)),
  };
}

const combined: ByList<ReturnType<typeof needsOfAll>> = {};

export function bind(given: readonly StepLibrary[], written: readonly BuiltStep[], layer?: LayerDefinition): Binding {
  const ready = keptFor(prepared, given, () => prepare(given as readonly Library[]));
  const { libraries, matcher, needs, seen } = ready;
  const used: Needs[] = [];
  const ofLibraries = new Map<Closure, readonly LayerDefinition[]>();
  const open: OpenStep[] = [];
  const matched: Definition[] = [];

  // Give each step its closure, and note what that needs.
  const steps = written.map((step, index) => {
    if (step.closure) return step;

    const matches = matcher.matches(step.text);
    for (const { definition } of matches) matched.push(definition);
    const match = matches.length === 1 ? matches[0] : undefined;
    const bound = match ? boundStep(step, match) : step;
    if (!bound.closure) open.push(openStep(index, matches));
    if (!match) return step;

    const needed = needs.get(match.definition)!;
    if (!used.includes(needed)) used.push(needed);
    if (bound.closure) ofLibraries.set(bound.closure, seen.get(match.definition)!);
    return bound;
  });

  const { hooks, surroundings, layers } = keptFor(combined, [ready, ...used], () => needsOfAll(used, ready));
  for (const { closure, sees } of hooks) ofLibraries.set(closure, sees);
  const ofStory = layer ? [...layers, layer] : layers;

  return {
    steps,
    usage: { libraries, matched },
    open: open.length > 0 ? open : undefined,
    layer: joinedLayer(ofStory),
    surroundings,
    startContext: (resourcesOf, row) => new SharedContext({ ofLibraries, ofStory }, resourcesOf, row),
  };
}
