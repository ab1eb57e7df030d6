import { inspect, types } from 'node:util';
import { isPlainObject } from '../base/shape.ts';

/** Where a then found a value. */
export interface Path {
  /** The same in every run of the scenario. */
  readonly key: string;
  /** As the user would write it: `reply.status`. */
  readonly label: string;
  /** The property or method that gave it. */
  readonly name: string;
  /** It is held by a layer or a set-up, and was not made by a step or a call. */
  readonly isOfLayer?: boolean;
  /** It is a parameter, the table or the doc string, or a part of one. */
  readonly isInput?: boolean;
  readonly isResult?: boolean;
}

/** A value that a then got, and what it did with it. */
export interface Read extends Path {
  value: unknown;
  /** The call threw, or the promise was rejected. */
  threw?: boolean;
  /** It was called, awaited, or asked for something that it has. */
  isUsed?: boolean;
  /** Its keys were listed. */
  isListed?: boolean;
  /** It was handed over as it is, so there is no telling how it was used. */
  isLeftAlone?: boolean;
  /** The keys that it was asked whether it has. */
  readonly asked: Set<string>;
}

/** What to give a then in place of the value at `key`. */
export interface Mutation {
  readonly key: string;
  /** Values such as ids differ from run to run, so it starts from the true one. `earlier` gives other reads' values. */
  readonly replace?: (value: never, earlier: (key: string) => unknown) => unknown;
  /** Makes a call throw, or keeps it from throwing. */
  readonly throws?: boolean;
  /** What follows the value's label, where "was" and the false value would not do. */
  readonly words?: string;
}

export type FalseValue = Omit<Mutation, 'key'>;

const LONGEST = 60;

export const isObject = (value: unknown): value is object => Object(value) === value;

export const isData = (value: unknown): value is object => Array.isArray(value) || isPlainObject(value);

/** Node and assertion libraries look inside these in ways that no proxy can follow. */
export const isBuiltIn = (value: unknown): boolean =>
  types.isDate(value) ||
  types.isMap(value) ||
  types.isSet(value) ||
  types.isRegExp(value) ||
  types.isAnyArrayBuffer(value) ||
  types.isBoxedPrimitive(value) ||
  ArrayBuffer.isView(value);

export function isEmptyCollection(value: unknown): boolean {
  if (types.isMap(value) || types.isSet(value)) return (value as Set<unknown>).size === 0;
  return isData(value) && Object.keys(value).length === 0;
}

/** Two values of one kind can be falsified in the same ways. */
export function kindOf(value: unknown): string {
  if (value === null || value === undefined) return 'nothing';
  if (Array.isArray(value)) return 'list';
  return isBuiltIn(value) ? Object.prototype.toString.call(value) : typeof value;
}

/** A copy that can be written to, even if the original is frozen. */
export function copyOf<Value extends object>(original: Value): Value {
  const copy = Object.setPrototypeOf(Array.isArray(original) ? [] : {}, Object.getPrototypeOf(original));
  for (const key of Reflect.ownKeys(original)) {
    const descriptor = Reflect.getOwnPropertyDescriptor(original, key)!;
    const configurable = !(Array.isArray(original) && key === 'length');
    Object.defineProperty(copy, key, { ...descriptor, configurable, ...('value' in descriptor && { writable: true }) });
  }
  return copy;
}

/** A value on one short line. */
export function shown(value: unknown): string {
  if (typeof value === 'function') return '…';
  const text = typeof value === 'string' ? JSON.stringify(value) : inspect(value, { depth: 1, maxArrayLength: 4 });
  const line = text.replace(/\s+/g, ' ');
  return line.length > LONGEST ? `${line.slice(0, LONGEST)}…` : line;
}
