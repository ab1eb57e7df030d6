import { inspect } from 'node:util';
import { isThenable } from '../base/time-limit.ts';
import { copyOf, isData, type Read } from './values.ts';

/** Hears what is done with a proxy, and says what comes of it. */
export interface Observer {
  readonly isOn: boolean;
  readonly applied?: string;
  property(owner: Read, name: string, value: unknown): unknown;
  method(read: Read, method: () => unknown, self: unknown, given: unknown[]): unknown;
  follow(read: Read, promise: PromiseLike<unknown>): Promise<unknown>;
  real(value: unknown): unknown;
}

const OF_A_CLASS: PropertyKey[] = ['constructor', 'prototype', '__proto__'];
const OF_A_PROMISE: PropertyKey[] = ['then', 'catch', 'finally'];

/** The language's own methods work through a proxy, which then sees what they read. */
const isGeneric = (key: PropertyKey, value: unknown) =>
  typeof value === 'function' &&
  [Object.prototype, Array.prototype, Function.prototype].some(
    (prototype) => Reflect.getOwnPropertyDescriptor(prototype, key)?.value === value,
  );

/** A proxy may not misreport a frozen target, so its target is a blank of the same type. */
function blankFor(real: object): object {
  const blank = typeof real === 'function' ? class {}.bind(undefined) : Array.isArray(real) ? [] : {};
  return Object.assign(blank, { [inspect.custom]: () => real });
}

/** A proxy that behaves as `real` does. Getters and methods run on the real object, whose private fields they need. */
export function proxyFor(real: object, read: Read, observer: Observer): object {
  let state = real;

  // What is written after a mutation may be false, and so goes to a copy.
  const writable = () => {
    if (state === real && observer.isOn && observer.applied) state = copyOf(real);
    return state;
  };
  const ask = (key: PropertyKey) => typeof key === 'string' && read.asked.add(key);

  const get = (_: object, key: string | symbol): unknown => {
    if (OF_A_PROMISE.includes(key) && isThenable(real)) {
      return (...given: unknown[]) => {
        const followed = observer.follow(read, real);
        return Reflect.apply(Reflect.get(followed, key), followed, given);
      };
    }

    // chai's `should` is a getter that every object inherits.
    if (Reflect.getOwnPropertyDescriptor(Object.prototype, key)?.get) return Reflect.get(state, key, proxy);

    const value = Reflect.get(state, key, isData(real) ? state : real);
    if (OF_A_CLASS.includes(key) || isGeneric(key, value)) return value;
    if (typeof key === 'symbol' && typeof value !== 'function') return value;

    // A list is falsified as a whole, so that its length and its items agree.
    if (Array.isArray(real) && key === 'length') return value;
    return observer.property(read, typeof key === 'symbol' ? String(key.description) : key, value);
  };

  const proxy: object = new Proxy(blankFor(real), {
    get,
    has: (_, key) => {
      ask(key);
      return Reflect.has(state, key);
    },
    ownKeys: () => {
      read.isListed = true;
      return Reflect.ownKeys(state);
    },
    getOwnPropertyDescriptor: (blank, key) => {
      ask(key);
      const descriptor = Reflect.getOwnPropertyDescriptor(state, key);
      if (!descriptor) return undefined;
      if (Array.isArray(real) && key === 'length') return { ...descriptor, writable: true };
      return { configurable: true, enumerable: descriptor.enumerable, get: () => get(blank, key) };
    },
    getPrototypeOf: () => Reflect.getPrototypeOf(real),
    set: (_, key, value) => Reflect.set(writable(), key, observer.real(value)),
    deleteProperty: (_, key) => Reflect.deleteProperty(writable(), key),
    defineProperty: (_, key, descriptor) =>
      Reflect.defineProperty(writable(), key, observer.real(descriptor) as PropertyDescriptor),
    apply: (_, self, given) => observer.method(read, real as () => unknown, self, given),
    construct: (_, given) => Reflect.construct(real as () => unknown, observer.real(given) as unknown[]),
  });
  return proxy;
}
