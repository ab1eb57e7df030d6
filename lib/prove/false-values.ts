import { existsSync } from 'node:fs';
import { isIP } from 'node:net';
import { isAbsolute } from 'node:path';
import { types } from 'node:util';
import { isPlainObject } from '../base/shape.ts';
import { onRealDisk } from '../compat/real-disk.ts';
import type { Hints } from './then-code.ts';
import { copyOf, type FalseValue, isData, kindOf, type Path, shown } from './values.ts';

// A false address would send a request, a write or a signal to something that is not the test's own.

const URL_START = /^(?:[a-z][a-z\d+.-]*:)*\/\//i;
const HOST = /^(?:localhost|\[[\da-f:]+\]|[\w.-]+:\d+)(?:[:/]|$)/i;

/** The last word of a name: `port` for `databasePort` and for `DB_PORT`, but not for `report`. */
const lastWordOf = (name: string) => /(?:[A-Z]?[a-z]+|[A-Z]+)(?=\d*$)/.exec(name)?.[0].toLowerCase() ?? '';

const isHost = (text: string) => isIP(text) !== 0 || HOST.test(text);

export const isAddress = (value: unknown): boolean =>
  typeof value === 'string' &&
  (URL_START.test(value) || isHost(value) || isAbsolute(value) || /^\.\.?(?:[\\/]|$)/.test(value));

/** The same URL with a longer path, and so with the same host and port. */
function withOtherPath(url: string): string {
  return url.replace(/^(.*?\/\/[^/?#]+)\/?([^?#]*)/, '$1/$2other');
}

/** The only safe false values for a value that may be an address. For any other value it gives nothing. */
export function falseAddresses(
  { name, isOfLayer }: Omit<Path, 'key' | 'label'>,
  value: unknown,
): FalseValue[] | undefined {
  const word = lastWordOf(name);
  if (typeof value !== 'string' && typeof value !== 'number') return undefined;
  if (/^(?:p?pid|fd|host|hostname|domain|protocol)s?$/.test(word)) return [];
  // No connection can be made to this port.
  if (/^ports?$/.test(word)) return isOfLayer ? [] : [{ replace: (port) => (typeof port === 'string' ? '-1' : -1) }];
  if (typeof value !== 'string') return undefined;

  if (!isAddress(value) && !/^(?:path|dir|directory|folder|file|filename|cwd|root|url|socket)$/.test(word))
    return undefined;
  if (isOfLayer || isHost(value)) return [];
  if (URL_START.test(value)) return [{ replace: withOtherPath }];
  if (value !== '/' && onRealDisk(() => existsSync(value))) return [];
  return [{ replace: (path: string) => `${path}-other` }];
}

const OTHER = 'something else';
const DAY = 86_400_000;
const MOST_PARTS = 6;
const DEEPEST = 4;

/** What gave a value. */
interface Origin {
  readonly name: string;
  readonly isOfLayer?: boolean;
}

const always = (value: unknown): FalseValue => ({ replace: () => value });

const literalsOf = ({ texts, numbers }: Hints) => [...texts.filter((text) => !isAddress(text)), ...numbers];

function ofNumber({ name }: Origin, { numbers }: Hints): FalseValue[] {
  const isCount = /^(?:size|length|byteLength)$/.test(name);
  return [
    { replace: (number: number) => number + 1 },
    always(0),
    { replace: (number: number) => Math.abs(number) * 1000 + 1000 },
    ...numbers.map(always),
    ...(isCount ? [] : [always(-1), { replace: (number: number) => number + 0.5 }]),
  ];
}

/** Keeps a text's form, so that what parses it still can. */
function withOtherContent(text: string): string {
  if (/^\s*[[{]/.test(text)) {
    const other = (part: string, isKey?: string) => {
      if (isKey || isAddress(part.slice(1))) return part;
      if (part.startsWith('"')) return `"${OTHER}"`;
      return /\d/.test(part) ? String(Number(part) + 1) : String(part !== 'true');
    };
    return text.replace(/"(?:\\.|[^"\\])*"(\s*:)?|-?\d[\d.]*|true|false|null/g, other);
  }
  return /^-?\d+(?:\.\d+)?$/.test(text) ? String(Number(text) + 1) : OTHER;
}

function ofText(text: string, hints: Hints): FalseValue[] {
  const literals = literalsOf(hints).filter((literal) => typeof literal === 'string');
  const hasAddress = /"(?:\w*port|\w*host\w*)"\s*:/i.test(text);
  return [
    hasAddress ? always(OTHER) : { replace: withOtherContent },
    always(''),
    ...(/^\s*[[{]/.test(text) ? [always(text.trim().startsWith('[') ? '[]' : '{}')] : []),
    ...literals.map(always),
    { replace: (value: string) => `${value} ${OTHER.toUpperCase()}`.padEnd(1000, '!'), words: 'was far longer' },
  ];
}

/** For a check that a list has no item like some literal, where there is no item to change. */
const recordOf = ({ code }: Hints, literal: unknown) =>
  Object.fromEntries(Array.from(code.matchAll(/\.(\w+)\b(?!\()/g), ([, name]) => [name, literal]));

function ofList(list: readonly unknown[], hints: Hints): FalseValue[] {
  const adding = (item: unknown, words = `also had ${shown(item)}`): FalseValue => ({
    replace: (items: unknown[]) => [...items, item],
    words,
  });
  const literals = literalsOf(hints);
  const withLiterals = list.some(isData) ? [] : literals.map((literal) => adding(literal));

  if (list.length === 0) {
    const withRecords = literals.map((it) => adding(recordOf(hints, it), `had an item with ${shown(it)} in it`));
    return [adding(OTHER, 'had an item'), ...withLiterals, ...withRecords];
  }
  const ofSeveral: FalseValue[] = [
    { replace: (items: unknown[]) => items.slice(0, -1), words: 'lacked its last item' },
    { replace: (items: unknown[]) => items.toReversed(), words: 'was reversed' },
  ];
  return [
    { replace: () => [], words: 'was empty' },
    { replace: (items: unknown[]) => [...items, items[0]], words: 'had its first item twice' },
    ...(list.length > 1 ? ofSeveral : []),
    ...withLiterals,
    { replace: (items: unknown[]) => items.concat(Array(100).fill(items[0])), words: 'had 100 more items' },
  ];
}

/** Copies of a list or plain object, each with one part falsified. For those whose reading cannot be watched. */
export function falseCopies(origin: Origin, data: object, hints: Hints, depth = DEEPEST): FalseValue[] {
  if (depth === 0) return [];
  const parts = Object.entries(data).sort(([a], [b]) => Number(hints.names.has(b)) - Number(hints.names.has(a)));

  return parts.slice(0, MOST_PARTS).flatMap(([name, part]) => {
    const inner = { ...origin, name };
    const falseValues = isData(part)
      ? falseCopies(inner, part, hints, depth - 1)
      : falseValuesOf(inner, part, hints).slice(0, 1);
    return falseValues.map(
      ({ replace }): FalseValue => ({
        replace: (whole: Record<string, never>, earlier) =>
          Object.assign(copyOf(whole), { [name]: replace!(whole[name]!, earlier) }),
      }),
    );
  });
}

function ofMap(origin: Origin, map: Map<unknown, unknown>, hints: Hints): FalseValue[] {
  const changing = ([key, value]: [unknown, unknown]) => {
    const inner = { ...origin, name: String(key) };
    const falseValues = isData(value) ? falseCopies(inner, value, hints) : falseValuesOf(inner, value, hints);
    return falseValues.slice(0, 2).map(
      ({ replace }): FalseValue => ({
        replace: (whole: Map<unknown, never>, earlier) =>
          new Map<unknown, unknown>(whole).set(key, replace!(whole.get(key)!, earlier)),
      }),
    );
  };
  const adding = (key: unknown): FalseValue => ({ replace: (whole: typeof map) => new Map(whole).set(key, OTHER) });
  return [
    ...(map.size > 0 ? [always(new Map())] : []),
    ...[...map].slice(0, MOST_PARTS).flatMap(changing),
    ...[OTHER, ...literalsOf(hints)].map(adding),
  ];
}

function ofSet(set: Set<unknown>, hints: Hints): FalseValue[] {
  const adding = (item: unknown): FalseValue => ({ replace: (whole: typeof set) => new Set(whole).add(item) });
  return [...(set.size > 0 ? [always(new Set())] : []), ...[OTHER, ...literalsOf(hints)].map(adding)];
}

function ofBytes(hints: Hints): FalseValue[] {
  const like = (bytes: Uint8Array, content: Uint8Array) => (Buffer.isBuffer(bytes) ? content : new Uint8Array(content));
  const reading = (text: string): FalseValue => ({ replace: (bytes) => like(bytes, Buffer.from(text)) });
  return [
    {
      replace: (bytes: Uint8Array) => like(bytes, Buffer.from(withOtherContent(Buffer.from(bytes).toString()))),
      words: 'had other bytes',
    },
    ...['', ...hints.texts].map(reading),
  ];
}

const ofDate = (): FalseValue[] =>
  [DAY, -DAY, 40_000 * DAY, -15_000 * DAY].map((shift) => ({ replace: (date: Date) => new Date(+date + shift) }));

function byKind(origin: Origin, value: unknown, hints: Hints): FalseValue[] {
  if (value === null || value === undefined) return [OTHER, ...literalsOf(hints)].map(always);
  if (typeof value === 'boolean') return [always(!value)];
  if (typeof value === 'number') return ofNumber(origin, hints);
  if (typeof value === 'bigint') return [{ replace: (number: bigint) => number + 1n }, always(0n)];
  if (typeof value === 'symbol') return [always(Symbol(OTHER))];
  if (typeof value === 'string') return ofText(value, hints);
  if (Array.isArray(value)) return ofList(value, hints);
  if (types.isDate(value)) return ofDate();
  if (types.isMap(value)) return ofMap(origin, value as Map<unknown, unknown>, hints);
  if (types.isSet(value)) return ofSet(value as Set<unknown>, hints);
  if (types.isUint8Array(value)) return ofBytes(hints);
  if (types.isTypedArray(value))
    return [{ replace: (items: Uint8Array) => items.slice(1), words: 'lacked its first item' }];
  return [];
}

/** The ways to falsify a value, the likeliest to fail a check first. */
export function falseValuesOf(origin: Origin, value: unknown, hints: Hints): FalseValue[] {
  const ofAddress = falseAddresses(origin, value);
  const kind = kindOf(value);

  // The same place may hold something quite different in another run, or later in this one.
  const fits = (actual: unknown) =>
    kindOf(actual) === kind && Boolean(falseAddresses(origin, actual)) === Boolean(ofAddress);
  return (ofAddress ?? byKind(origin, value, hints)).map(({ replace, words }) => ({
    replace: (actual, earlier) => (fits(actual) ? replace!(actual, earlier) : actual),
    words,
  }));
}

/** Copies of a plain object with other keys. */
export function falseKeys(value: unknown, keys: readonly string[]): FalseValue[] {
  if (!isPlainObject(value)) return [];
  return keys.map((key) => ({
    replace: ({ [key]: _, ...rest }: Record<string, unknown>) => (key in value ? rest : { ...rest, [key]: OTHER }),
    words: `${key in value ? 'lacked' : 'also had'} the key "${key}"`,
  }));
}
