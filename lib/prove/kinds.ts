import { inspect, types } from 'node:util';
import { isPlainObject } from '../base/shape.ts';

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
