import { mistake } from '../base/mistake.ts';
import { isPlainObject } from '../base/shape.ts';
import type { LayerDefinition, Resources } from '../layer/definition.ts';
import type { Closure, ContextKeeper, ResourcesOf } from '../story/definition.ts';

/** Whose resources each closure sees. Of two layers in a list that have the same key, the later wins. */
interface VisibleLayers {
  readonly ofLibraries: ReadonlyMap<Closure, readonly LayerDefinition[]>;
  /** For the closures of the story itself. It has every layer of the scenario. */
  readonly ofStory: readonly LayerDefinition[];
}

/** `await` and `JSON.stringify` ask every object for these. */
const PROBES = ['then', 'toJSON'];

function missingKey(key: string, context: Resources): Error {
  const keys = Object.keys(context);
  const held = keys.length > 0 ? `The context has: ${keys.join(', ')}.` : 'The context is empty.';
  const advice = `If it is optional, ask first: '${key}' in context.`;
  return mistake(`Nothing has provided "${key}": no layer, set-up or earlier step. ${held} ${advice}`);
}

/** The context of a scenario that has libraries. What a step adds is for all, and each sees its own layers. */
export class SharedContext implements ContextKeeper {
  readonly #visibleLayers: VisibleLayers;
  readonly #resourcesOf: ResourcesOf;
  readonly #row?: Resources;
  readonly #resources = new Map<LayerDefinition, Resources>();
  readonly #added: Record<string, unknown> = {};
  /** The object that the latest closure was given, and what it held then. */
  #given?: Resources;
  #before: Resources = {};
  #missed?: Error;

  constructor(visibleLayers: VisibleLayers, resourcesOf: ResourcesOf, row?: Resources) {
    this.#visibleLayers = visibleLayers;
    this.#resourcesOf = resourcesOf;
    this.#row = row;
  }

  forStep(closure: Closure): Resources {
    return new Proxy(this.#seenBy(closure), {
      get: (context, key) => {
        if (typeof key === 'symbol' || key in context || PROBES.includes(key)) return Reflect.get(context, key);
        this.#missed = missingKey(key, context);
        throw this.#missed;
      },
    });
  }

  // Any step may have been the last to run, so a tear-down may ask for what is not there.
  forTearDown(closure: Closure): Resources {
    return this.#seenBy(closure);
  }

  add(returned: unknown): void {
    if (this.#given) this.#keepChanges(this.#given);
    this.#given = undefined;
    if (isPlainObject(returned)) this.#keepChanges(returned);

    // The step has caught the error, perhaps as the one that `assert.throws` was waiting for.
    if (this.#missed) throw this.#missed;
  }

  #seenBy(closure: Closure): Resources {
    if (this.#given) this.#keepChanges(this.#given);
    const { ofLibraries, ofStory } = this.#visibleLayers;
    const own = ofLibraries.get(closure);
    const ofLayers = [...ofStory, ...(own ?? [])].map((layer) => this.#providedBy(layer));

    // A library knows nothing of an outline's columns, so they must not hide its resources.
    const parts = own ? [this.#row, ...ofLayers] : [...ofLayers, this.#row];
    this.#before = Object.assign({}, ...parts, this.#added);
    this.#given = { ...this.#before };
    return this.#given;
  }

  #providedBy(layer: LayerDefinition): Resources {
    if (!this.#resources.has(layer)) this.#resources.set(layer, this.#resourcesOf(layer));
    return this.#resources.get(layer)!;
  }

  /** What is only handed back, as by `{ ...context, more }`, is left out: it would hide other layers' values. */
  #keepChanges(values: Resources): void {
    const before = this.#before as Record<PropertyKey, unknown>;
    for (const key of Reflect.ownKeys(values)) {
      const value = Reflect.get(values, key);
      if (!Object.hasOwn(before, key) || !Object.is(before[key], value)) Reflect.set(this.#added, key, value);
    }
  }
}
