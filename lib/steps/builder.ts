import { callerOf } from '../base/location.ts';
import { asClosure, asText, mistake, refuse } from '../base/mistake.ts';
import { definitionOf } from '../layer/builder.ts';
import type { LayerDefinition } from '../layer/definition.ts';
import { type Closure, LIBRARY, libraryOf } from '../story/definition.ts';
import { append, type List, toArray } from '../story/marked-builder.ts';
import type { StepKind } from '../story/step.ts';
import { bind } from './bind.ts';
import { type Definition, type Library, type Parameter, withBases } from './library.ts';
import { asRegExps, KnownParameters } from './pattern.ts';
import type { StepsBuilder } from './types.ts';

interface Draft extends Omit<Library, 'bind' | 'definitions'> {
  readonly definitions: List<Definition>;
  readonly known: KnownParameters;
  /** Its layers so far and those of its bases, in the order given. */
  readonly sees: readonly LayerDefinition[];
}

const BY_TAG = "To act on a tag, ask for it there: (context, { tags }) => { if (tags.includes('member')) … }.";

const at = (method: string) => () => `steps(): .${method}()`;

class Builder {
  readonly #draft: Draft;
  #library?: Library;

  constructor(draft: Draft) {
    this.#draft = draft;
  }

  // Made when first asked for, so that a call in the middle of a chain copies no definitions.
  get [LIBRARY](): Library {
    const { known, sees, definitions, ...rest } = this.#draft;
    this.#library ??= Object.freeze({ ...rest, bind, definitions: Object.freeze(toArray(definitions)) });
    return this.#library;
  }

  layer(layer: unknown): Builder {
    const added = definitionOf(at('layer'), layer);
    return this.#with({ layers: [...this.#draft.layers, added], sees: [...this.#draft.sees, added] });
  }

  steps(...others: unknown[]): Builder {
    if (others.length === 0) refuse(at('steps'), 'at least one library', undefined);
    const { bases, known, sees } = this.#draft;
    const added = others.map((other) => libraryOf(at('steps'), other) as Library);
    const reached = withBases(added);
    const parameters = reached.flatMap((library) => library.parameters);

    return this.#with({
      bases: [...bases, ...added],
      known: known.with(at('steps'), parameters),
      sees: [...sees, ...reached.flatMap((library) => library.layers)],
    });
  }

  setUp(...given: unknown[]): Builder {
    return this.#hook('setUp', given);
  }

  tearDown(...given: unknown[]): Builder {
    return this.#hook('tearDown', given);
  }

  parameter(name: unknown, regexps: unknown, transform?: unknown): Builder {
    const label = at('parameter');
    const parameter: Parameter = {
      name: asText(label, 'a name', name),
      regexps: asRegExps(label, regexps),
      transform: transform === undefined ? undefined : asClosure(label, transform),
      location: callerOf(this.parameter),
    };

    const { parameters, known } = this.#draft;
    return this.#with({ parameters: [...parameters, parameter], known: known.with(label, [parameter]) });
  }

  given(...definition: unknown[]): Builder {
    return this.#define('given', definition);
  }

  when(...definition: unknown[]): Builder {
    return this.#define('when', definition);
  }

  then(...definition: unknown[]): unknown {
    const [resolve, reject] = definition;
    const isAwaited = typeof resolve === 'function' && typeof reject === 'function';
    if (!isAwaited) return this.#define('then', definition);

    // A promise cannot hold a value that has a `then`. Every other method gives a whole builder again.
    const settled = new Builder(this.#draft);
    settled.#library = this[LIBRARY];
    return resolve(Object.defineProperty(settled, 'then', { value: undefined }));
  }

  unprovable(reason: unknown): Builder {
    const label = at('unprovable');
    const { definitions } = this.#draft;
    if (definitions?.last.kind !== 'then') throw mistake(`${label()} must follow a then.`);

    const { earlier, last } = definitions;
    if (last.unprovable) throw mistake(`${label()} was given twice for the definition "${last.pattern}".`);
    const marked = Object.freeze({ ...last, unprovable: asText(label, 'a reason', reason) });
    return this.#with({ definitions: append(earlier, marked) });
  }

  #define(kind: StepKind, given: unknown[]): Builder {
    const label = at(kind);
    if (given.length > 2) refuse(label, 'no more than a pattern and a closure', given[2]);

    const { definitions, known, sees } = this.#draft;
    const definition: Definition = {
      kind,
      pattern: known.asPattern(label, given[0]),
      closure: given.length > 1 ? asClosure(label, given[1]) : undefined,
      location: callerOf(this[kind]),
      sees,
    };
    return this.#with({ definitions: append(definitions, Object.freeze(definition)) });
  }

  #hook(name: 'setUp' | 'tearDown', given: unknown[]): Builder {
    // Cucumber's hooks take a tag expression, which would be passed over here.
    if (given.length > 1) throw mistake(`${at(name)()} takes only a function. ${BY_TAG}`);
    if (this.#draft[name]) {
      throw mistake(`${at(name)()} was given twice. To add to a library, build on it: steps().steps(base).`);
    }
    const closure = asClosure<Closure>(at(name), given[0]);
    return this.#with({ [name]: { closure, location: callerOf(this[name]), sees: this.#draft.sees } });
  }

  #with(change: Partial<Draft>): Builder {
    return new Builder({ ...this.#draft, ...change });
  }
}

/** Starts a library of step definitions, which requirements and chains can share. */
export function steps(): StepsBuilder;
export function steps(...given: unknown[]): object {
  if (given.length > 0) throw mistake('steps() takes no arguments. To build on a library, use steps().steps(base).');

  const known = new KnownParameters();
  const location = callerOf(steps);
  return new Builder({ location, layers: [], bases: [], parameters: [], definitions: undefined, known, sees: [] });
}
