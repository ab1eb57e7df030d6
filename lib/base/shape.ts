import { InputError } from './input-error.ts';

/**
 * What a piece of JSON must look like: the name of a type, a set of allowed texts, a list of one shape, or an object
 * of shapes in which a key that ends in `?` may be absent. Other keys are let through.
 */
export type Shape =
  'string' | 'number' | 'boolean' | ReadonlySet<string> | readonly [Shape] | { readonly [key: string]: Shape };

/** The path to the first thing that does not fit, and what it should be. */
function faultOf(value: unknown, shape: Shape): string | undefined {
  if (typeof shape === 'string') {
    const isRight = typeof value === shape && (shape !== 'number' || Number.isFinite(value));
    return isRight ? undefined : ` must be a ${shape}`;
  }
  if (shape instanceof Set) return shape.has(value) ? undefined : ` must be one of ${[...shape].join(', ')}`;
  if (Array.isArray(shape)) {
    if (!Array.isArray(value)) return ' must be a list';
    for (let index = 0; index < value.length; index++) {
      const fault = faultOf(value[index], shape[0]);
      if (fault) return `[${index}]${fault}`;
    }
    return undefined;
  }
  if (!isPlainObject(value)) return ' must be an object';
  for (const [written, inner] of Object.entries(shape)) {
    const key = written.endsWith('?') ? written.slice(0, -1) : written;
    const fault = key !== written && value[key] === undefined ? undefined : faultOf(value[key], inner);
    if (fault) return `.${key}${fault}`;
  }
  return undefined;
}

export const fits = (value: unknown, shape: Shape): boolean => faultOf(value, shape) === undefined;

/** Gives `value` as the type that `shape` describes. `name` is what the message calls it. */
export function shaped<Value>(value: unknown, shape: Shape, name: string): Value {
  const fault = faultOf(value, shape);
  if (fault) throw new InputError(`${name}${fault}.`);
  return value as Value;
}

/** Refuses a stored file that is not of the format version that this release writes. */
export function checkVersion(value: unknown, version: number, kind: string): void {
  const found = isPlainObject(value) ? value.formatVersion : undefined;
  if (found === version) return;
  if (typeof found !== 'number' || found < version) throw new InputError(`It is not ${kind} of corejet's.`);
  throw new InputError(`It has format version ${found}, and this corejet reads up to ${version}. Upgrade corejet.`);
}

export function isPlainObject(value: unknown): value is Readonly<Record<string, unknown>> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || prototype === Object.prototype;
}
