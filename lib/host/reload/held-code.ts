// Finds the functions of changed modules that something which stays still holds, such as a route on a layer's server.
import { types } from 'node:util';
import { enclosedBy, scriptOf } from './inspection.ts';

/** A search takes the nearest values first, and this many at most, so that a large fixture does not slow every round. */
const MOST_VALUES = 5000;

/** To look into a closure is slower by far. */
const MOST_CLOSURES = 20;

/** A module that has changed, as it was. */
export interface OldModule {
  readonly file: string;
  readonly code: string;
  /** A function from each version of it that has been evaluated to the end. */
  readonly anchors: readonly object[];
}

/** No getter or trap is called. Symbols are left out, since Node links handles to the test that made them by those. */
function* partsOf(value: object): Iterable<unknown> {
  if (types.isMap(value)) for (const entry of Map.prototype.entries.call(value)) yield* entry;
  if (types.isSet(value)) yield* Set.prototype.values.call(value);

  for (const name of Object.getOwnPropertyNames(value)) {
    const { value: part, get } = Object.getOwnPropertyDescriptor(value, name)!;
    yield part ?? get;
  }
  yield Object.getPrototypeOf(value);
}

function canLookInto(value: unknown): value is object {
  if (Object(value) !== value || value === globalThis || value === process) return false;
  return !types.isProxy(value) && !types.isModuleNamespaceObject(value) && !ArrayBuffer.isView(value);
}

/** The getters of its fields, as that of an Express app's router, and the fields that are functions. */
function closuresIn(holder: object): object[] {
  const fieldsOf = (value: object) => Object.values(Object.getOwnPropertyDescriptors(value));
  const values = fieldsOf(holder)
    .map(({ value }) => value)
    .filter(canLookInto);

  const getters = values
    .filter((value) => !Array.isArray(value))
    .flatMap(fieldsOf)
    .flatMap(({ get }) => get ?? []);
  return [...getters, ...values.filter((value) => typeof value === 'function')].slice(0, MOST_CLOSURES);
}

export class HeldCode {
  readonly #old: readonly OldModule[];
  readonly #seen = new Set<object>();

  constructor(old: readonly OldModule[]) {
    this.#old = old;
  }

  /** The changed module of which `holder` holds a function. What an earlier search has met is not looked at again. */
  in(holder: unknown): string | undefined {
    if (!canLookInto(holder)) return undefined;
    return this.#search(holder) ?? this.#search(closuresIn(holder).map(enclosedBy));
  }

  #search(root: object): string | undefined {
    const waiting: unknown[] = [root];
    for (const value of waiting) {
      if (!canLookInto(value) || this.#seen.has(value)) continue;
      this.#seen.add(value);

      const file = typeof value === 'function' && this.#homeOf(value);
      if (file) return file;
      if (waiting.length > MOST_VALUES) continue;
      for (const part of partsOf(value)) {
        if (waiting.push(part) > MOST_VALUES) break;
      }
    }
    return undefined;
  }

  /** Its text is quick to check, but other modules may have the same. */
  #homeOf(closure: object): string | undefined {
    const text = Function.prototype.toString.call(closure);
    const isFrom = ({ code, anchors }: OldModule) =>
      code.includes(text) && anchors.some((anchor) => scriptOf(anchor) === scriptOf(closure));
    return this.#old.find(isFrom)?.file;
  }
}
