import type { Resources } from '../layer/definition.ts';
import { type Observer, proxyFor } from './proxy.ts';
import { copyOf, isBuiltIn, isData, isObject, type Mutation, type Path, type Read, shown } from './values.ts';

/** A loop that goes on until a value changes would never end. */
const MOST_MUTATIONS = 100_000;
const MOST_READS = 2000;
const DEEPEST_ARGUMENT = 6;

export interface WatchOptions {
  readonly mutation?: Mutation;
  /** Picks the objects that are handed over as they are, because the then cannot do with a proxy. */
  readonly leavesAlone?: (key: string, value: object) => boolean;
}

export function pathTo(parent: Path, name: string): Path {
  const step = /^[a-z_$][\w$]*$/i.test(name) ? `.${name}` : `[${/^\d+$/.test(name) ? name : JSON.stringify(name)}]`;
  return {
    key: parent.key + step,
    label: parent.label + step,
    name,
    isOfLayer: parent.isOfLayer,
    isInput: parent.isInput,
  };
}

/** Stands between one call of a then and all that it reads. It notes each value, and may give one that is false. */
export class Watcher implements Observer {
  readonly reads = new Map<string, Read>();
  /** The keys that the context was asked for, and lacked. */
  readonly missing = new Set<string>();
  /** What watched methods and promises have thrown. */
  readonly thrown = new Set<unknown>();
  /** The keys of the values that it passed to a watched function, which reads them unseen. */
  readonly passedOn = new Set<string>();
  /** The mutation in words, once it has been applied. */
  applied?: string;
  isOn = true;
  readonly #options: WatchOptions;
  readonly #proxies = new WeakMap<object, object>();
  readonly #behind = new WeakMap<object, { readonly real: object; readonly path: Path }>();
  /** One for each true value, so that a value is still the same as itself. */
  readonly #falseValues = new Map<unknown, unknown>();
  /** The different arguments that each function was called with. */
  readonly #calls = new Map<string, string[]>();
  #mutations = 0;

  constructor(options: WatchOptions) {
    this.#options = options;
  }

  /** Whether it has stopped noting new reads. */
  get isFull(): boolean {
    return this.reads.size >= MOST_READS;
  }

  /** The context for the then. `ofSteps` are the keys that did not come from a layer or a set-up. */
  context(context: Resources, ofSteps: ReadonlySet<string>): Resources {
    return new Proxy(copyOf(context), {
      get: (_, name) => {
        if (typeof name === 'symbol' || name in Object.prototype) return Reflect.get(context, name);
        if (!(name in context)) this.missing.add(name);
        return this.give({ key: name, label: name, name, isOfLayer: !ofSteps.has(name) }, context[name]);
      },
      set: (copy, name, value) => {
        // What is written after a mutation may be false, and must not reach later steps or the tear-downs.
        if (!this.applied) Reflect.set(context, name, this.real(value));
        return Reflect.set(copy, name, value);
      },
    });
  }

  /** What the then gets for a value. */
  give(path: Path, value: unknown): unknown {
    if (!this.isOn) return value;
    const read = this.#note(path, value);
    const given = this.#falsified(read, value);
    if (!isObject(given) || isBuiltIn(given) || this.#behind.has(given)) return given;

    if (!this.#proxies.has(given)) {
      read.isLeftAlone = this.#options.leavesAlone?.(path.key, given);
      const proxy = read.isLeftAlone ? given : proxyFor(given, read, this);
      this.#proxies.set(given, proxy);
      if (!read.isLeftAlone) this.#behind.set(proxy, { real: given, path });
    }
    return this.#proxies.get(given);
  }

  property(owner: Read, name: string, value: unknown): unknown {
    if (value !== undefined) owner.isUsed = true;
    return this.give(pathTo(owner, name), value);
  }

  method(read: Read, method: () => unknown, self: unknown, given: unknown[]): unknown {
    // All instances of a class share a method, and its proxy.
    const owner = isObject(self) ? this.#behind.get(self)?.path : undefined;
    const path = owner ? pathTo(owner, read.name) : read;
    read.isUsed = true;
    if (this.reads.has(path.key)) this.reads.get(path.key)!.isUsed = true;
    return this.#call(path, method, this.real(self), given);
  }

  /** Calls a function that the then did not get from its context. */
  call(name: string, callee: () => unknown, given: unknown[]): unknown {
    return this.#call({ key: `outside ${name}`, label: name, name }, callee, undefined, given);
  }

  follow(read: Read, promise: PromiseLike<unknown>): Promise<unknown> {
    read.isUsed = true;
    const path = { key: `${read.key} awaited`, label: read.label, name: read.name, isResult: true };
    return Promise.resolve(promise).then(
      (value) => this.#gave(path, value),
      (error) => this.#threw(path, error),
    );
  }

  /** A value without proxies, also inside the lists and plain objects that the then has made. */
  real(value: unknown, depth = DEEPEST_ARGUMENT): unknown {
    if (!isObject(value)) return value;
    const behind = this.#behind.get(value);
    if (behind) {
      this.passedOn.add(behind.path.key);
      return behind.real;
    }
    if (depth === 0 || !isData(value)) return value;

    let copy: object | undefined;
    for (const [key, { value: part }] of Object.entries(Object.getOwnPropertyDescriptors(value))) {
      const real = this.real(part, depth - 1);
      if (Object.is(real, part)) continue;
      copy ??= copyOf(value);
      Reflect.set(copy, key, real);
    }
    return copy ?? value;
  }

  #call(path: Path, callee: () => unknown, self: unknown, given: unknown[]): unknown {
    const real = given.map((each) => this.real(each));
    if (!this.isOn) return Reflect.apply(callee, self, real);

    // Arguments such as ids differ from run to run, so calls are told apart by number.
    const signature = real.map((each) => (isObject(each) ? shown(each) : String(each))).join();
    const known = this.#calls.get(path.key) ?? [];
    if (!known.includes(signature)) this.#calls.set(path.key, [...known, signature]);
    const key = `${path.key}(${this.#calls.get(path.key)!.indexOf(signature)})`;
    const label = `${path.label}(${real.map((each) => (isObject(each) ? '…' : shown(each))).join(', ')})`;
    const result = { key, label, name: path.name, isResult: true };

    let value: unknown;
    try {
      value = Reflect.apply(callee, self, real);
    } catch (error) {
      return this.#threw(result, error);
    }
    return this.#gave(result, value);
  }

  #gave(path: Path, value: unknown): unknown {
    if (this.#mutationAt(path)?.throws !== true) return this.give(path, value);

    const error = new Error(`corejet prove made ${path.label} throw.`);
    this.applied = `\`${path.label}\` threw`;
    this.thrown.add(error);
    throw error;
  }

  #threw(path: Path, error: unknown): undefined {
    if (this.isOn) this.#note(path, undefined).threw = true;
    this.thrown.add(error);
    if (this.#mutationAt(path)?.throws !== false) throw error;
    this.applied = `\`${path.label}\` did not throw`;
  }

  #mutationAt({ key }: Path): Mutation | undefined {
    const { mutation } = this.#options;
    return this.isOn && mutation?.key === key ? mutation : undefined;
  }

  #note(path: Path, value: unknown): Read {
    const known = this.reads.get(path.key);
    const read = known ?? { ...path, value, asked: new Set<string>() };
    if (!this.isFull || this.#mutationAt(path)) this.reads.set(path.key, read);
    // A then that waits for a value is content with the last.
    read.value = value;
    return read;
  }

  #falsified(read: Read, value: unknown): unknown {
    const mutation = this.#mutationAt(read);
    if (!mutation?.replace) return value;
    if (++this.#mutations > MOST_MUTATIONS) throw new RangeError(`${read.label} was read without end.`);

    if (!this.#falseValues.has(value)) {
      this.#falseValues.set(
        value,
        mutation.replace(value as never, (key) => this.reads.get(key)?.value),
      );
    }
    const given = this.#falseValues.get(value);
    if (Object.is(given, value)) return value;

    const subject = read.label.includes(' ') && !read.label.includes('(') ? read.label : `\`${read.label}\``;
    this.applied ??= `${subject} ${mutation.words ?? `${read.isResult ? 'gave' : 'was'} ${shown(given)}`}`;
    return given;
  }
}

type LeavesAlone = NonNullable<WatchOptions['leavesAlone']>;

function among(reads: readonly Read[]): LeavesAlone {
  const keys = new Set(reads.map(({ key }) => key));
  return (key) => keys.has(key);
}

/** For a then that fails when it is only watched: what to leave alone in the next runs, the least first. */
export function waysToWatchLess(reads: readonly Read[]): LeavesAlone[] {
  const objects = reads.filter(({ value }) => isObject(value));
  const unused = objects.filter(({ isUsed }) => !isUsed);

  // One that is not looked into may be compared by identity, or be given to code that wants the real thing.
  return [
    ...(unused.length > 0 ? [among(unused)] : []),
    ...(objects.length > 1 ? [among(objects.slice(-1))] : []),
    (_, value) => !isData(value),
    () => true,
  ];
}
