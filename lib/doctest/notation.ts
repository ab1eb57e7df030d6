import { inspect, types } from 'node:util';
import { parseExpressionAt } from 'acorn';
import { isError } from '../story/error-fields.ts';

/** An array, object, Map, Set or instance, as it is written. */
interface Collection {
  readonly kind: 'collection';
  readonly name: string;
  /** The 2 of `Map(2)`. */
  readonly size?: number;
  readonly items: Written[];
  readonly entries: [key: Written, value: Written][];
  readonly fields: Map<string, Written>;
}

/** A value as an author writes it, or as Node prints it. */
type Written =
  | Collection
  | { readonly kind: 'primitive'; readonly value: unknown }
  | { readonly kind: 'date'; readonly time: number; readonly weekday?: string }
  /** Such as a function or a symbol, of which only the printed form can be compared. */
  | { readonly kind: 'printed'; readonly text: string };

const SPACE = /(?:\s|\/\/.*)*/y;
const STRING = /'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"|`(?:[^`\\$]|\\.|\$(?!\{))*`/y;
const NUMBER = /[-+]?(?:Infinity|0[xob][\da-f_]+|(?:\d[\d_]*(?:\.\d+)?|\.\d+)(?:e[-+]?\d+)?)n?/iy;
const CONSTANT = /(?:true|false|null|undefined|NaN)\b/y;
const CONSTANTS: Record<string, unknown> = { true: true, false: false, null: null, undefined, NaN: Number.NaN };
const ISO_DATE = /\d{4}-\d\d-\d\dT\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d)?/y;
const LOCAL_DATE =
  /(?:(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun)[a-z]* )?[A-Z][a-z]+ \d\d? \d{4} \d\d:\d\d:\d\d(?:\.\d+)?(?: GMT[+-]\d{4})?/y;
/** With a zone, the day may be another one here. */
const WEEKDAY = /^(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun)(?!.*GMT)/;
const PRINTED =
  /Invalid Date|Symbol\([^)]*\)|<Buffer[ \da-f]*>|\[(?:\w*Function|class |\w*Error\b)[^\]]*\]|\/(?:[^/\\\n]|\\.)+\/[a-z]*/y;
const NAME = /[\p{L}_$][\p{L}\p{N}_$]*/uy;
const KEY = /(?:[\p{L}\p{N}_$]+|\[?Symbol\([^)]*\)\]?)(?=\s*:)/uy;

class NotAValue extends Error {}

const primitive = (value: unknown): Written => ({ kind: 'primitive', value });
const empty = (name: string, size?: number): Collection => ({
  kind: 'collection',
  name,
  size,
  items: [],
  entries: [],
  fields: new Map(),
});

function numberOf(text: string): number | bigint {
  const digits = text.replace(/^[-+]|_|n$/g, '');
  const size = text.endsWith('n') ? BigInt(digits) : Number(digits);
  if (Number.isNaN(size)) throw new NotAValue();
  return text.startsWith('-') ? -size : size;
}

function stringOf(literal: string): string {
  const node = parseExpressionAt(literal, 0, { ecmaVersion: 'latest' });
  return node.type === 'TemplateLiteral' ? node.quasis[0]!.value.cooked! : Object(node).value;
}

/** What `new Date(…)`, `new Set(…)` and `new Map(…)` stand for. */
function constructed(name: string, given: readonly Written[]): Written {
  if (name === 'Date' && given.length > 0 && given.every((each) => each.kind === 'primitive')) {
    const parts = given.map(({ value }) => value);
    return { kind: 'date', time: Reflect.construct(Date, parts).getTime() };
  }

  const itemsOf = (list: Written) => {
    if (list.kind !== 'collection' || list.name !== 'Array') throw new NotAValue();
    return list.items;
  };
  const items = given.flatMap(itemsOf);
  if (name === 'Set') return { ...empty(name), items };

  const pairs = items.map(itemsOf);
  if (name !== 'Map' || pairs.some((pair) => pair.length !== 2)) throw new NotAValue();
  return { ...empty(name), entries: pairs as Collection['entries'] };
}

/** It never runs what it reads: `const x = f() //=> x` would always pass. */
class Reader {
  rest: string;

  constructor(text: string) {
    this.rest = text;
  }

  value(): Written {
    const string = this.#take(STRING);
    if (string) return primitive(this.#joined(string));

    const iso = this.#take(ISO_DATE);
    if (iso) return { kind: 'date', time: Date.parse(iso) };

    const local = this.#take(LOCAL_DATE);
    if (local) return { kind: 'date', time: Date.parse(local), weekday: WEEKDAY.exec(local)?.[0] };

    const number = this.#take(NUMBER);
    if (number) return primitive(numberOf(number));

    const constant = this.#take(CONSTANT);
    if (constant) return primitive(CONSTANTS[constant]);

    const text = this.#take(PRINTED);
    if (text) return { kind: 'printed', text };

    const isCall = this.#take(/new |(?=(?:Map|Set)\((?!\d))/y) !== undefined;
    if (!isCall) return this.#collection();
    const name = this.#need(NAME);
    this.#need(/\(/y);
    return constructed(name, this.#filled(empty(name), /\)/y).items);
  }

  /** Node prints a long string as a sum of its lines. */
  #joined(first: string): string {
    let text = stringOf(first);
    while (this.#take(/\+(?=\s*['"`])/y)) text += stringOf(this.#need(STRING));
    return text;
  }

  #collection(): Collection {
    this.#take(/\[Object: null prototype\]/y);
    const name = this.#take(NAME);
    const count = name && this.#take(/\(\d+\)/y);
    const size = count ? Number(count.slice(1, -1)) : undefined;
    if (this.#take(/\[/y)) return this.#filled(empty(name ?? 'Array', size), /\]/y);

    this.#need(/\{/y);
    return this.#filled(empty(name ?? 'Object', size), /\}/y);
  }

  #filled(collection: Collection, close: RegExp): Collection {
    while (!this.#take(close)) {
      this.#addMember(collection);
      if (this.#take(/,/y)) continue;
      this.#need(close);
      break;
    }
    return collection;
  }

  #addMember({ items, entries, fields }: Collection): void {
    const addField = (key: string) => {
      if (fields.has(key)) throw new NotAValue();
      fields.set(key, this.value());
    };
    const key = this.#take(KEY);
    if (key) {
      this.#need(/:/y);
      addField(key.replace(/^\[|\]$/g, ''));
      return;
    }

    const first = this.value();
    if (this.#take(/=>/y)) entries.push([first, this.value()]);
    else if (first.kind === 'primitive' && this.#take(/:/y)) addField(String(first.value));
    else items.push(first);
  }

  #take(pattern: RegExp): string | undefined {
    SPACE.lastIndex = 0;
    const start = SPACE.exec(this.rest)![0].length;
    pattern.lastIndex = start;
    const found = pattern.exec(this.rest)?.[0];
    if (found !== undefined) this.rest = this.rest.slice(start + found.length);
    return found;
  }

  #need(pattern: RegExp): string {
    const found = this.#take(pattern);
    if (!found) throw new NotAValue();
    return found;
  }
}

/** A remark starts with a word, perhaps after a dash or a comma, or is in brackets or a comment. */
const REMARK = /^[;.]?(?:$|\s*\/\/.*$|\s+\(.*\)\.?$|(?:,|\s+[-–—]{1,2})?\s+(\p{L}.*)$)/u;
/** Words that change the value before them, or add to it. */
const QUALIFIER =
  /^(?:or|and|to|then|not|plus|minus|times|x|in|instanceof|hundred|thousand|[mb]illion|true|false|null|undefined|NaN)\b|^\p{L}+ \d/u;

/** The value that a text starts with and the remark after it, unless the text is anything else. */
export function readValue(text: string): { value: Written; remark: string } | undefined {
  const reader = new Reader(text);
  try {
    const value = reader.value();
    const found = REMARK.exec(reader.rest);
    return found && !QUALIFIER.test(found[1] ?? '') ? { value, remark: reader.rest } : undefined;
  } catch (error) {
    if (error instanceof NotAValue || error instanceof SyntaxError) return undefined;
    throw error;
  }
}

export const headingOf = (error: Error): string => Error.prototype.toString.call(error).trimEnd();

/** Whether each of `written` has a partner of its own among `actual`, in any order. */
function pairOff<One, Other>(written: readonly One[], actual: Other[], fits: (one: One, other: Other) => boolean) {
  if (written.length !== actual.length) return false;
  return written.every((one) => {
    const at = actual.findIndex((other) => fits(one, other));
    if (at >= 0) actual.splice(at, 1);
    return at >= 0;
  });
}

function hasMembers({ items, entries, size }: Collection, actual: object): boolean {
  if (size !== undefined && size !== items.length + entries.length) return false;
  if (types.isMap(actual)) {
    const isEntry = ([key, value]: [Written, Written], other: [unknown, unknown]) =>
      equalsWritten(key, other[0]) && equalsWritten(value, other[1]);
    return items.length === 0 && pairOff(entries, [...actual], isEntry);
  }

  if (entries.length > 0) return false;
  if (types.isSet(actual)) return pairOff(items, [...actual], equalsWritten);
  if (isList(actual))
    return items.length === actual.length && items.every((item, at) => equalsWritten(item, actual[at]));

  // A date, a promise and their like keep their content where no key shows it.
  const isOpaque = !/^\[object (Object|Module)\]$/.test(Object.prototype.toString.call(actual));
  return items.length === 0 && !isOpaque;
}

const isList = (value: object): value is ArrayLike<unknown> => Array.isArray(value) || types.isTypedArray(value);

function hasFields({ fields }: Collection, actual: object): boolean {
  const isItem = (key: string | symbol) => isList(actual) && /^\d+$/.test(String(key));
  const keys = Reflect.ownKeys(actual).filter(
    (key) => Object.prototype.propertyIsEnumerable.call(actual, key) && !isItem(key),
  );
  const isField = ([name, value]: [string, Written], key: string | symbol) =>
    name === String(key) && equalsWritten(value, Reflect.get(actual, key));
  return pairOff([...fields], keys, isField);
}

/** Whether a value is the one that was written, whatever the quotes, the spacing and the order of keys. */
export function equalsWritten(written: Written, actual: unknown): boolean {
  if (written.kind === 'primitive') return Object.is(written.value, actual);
  if (written.kind === 'date')
    return (
      types.isDate(actual) && actual.getTime() === written.time && String(actual).startsWith(written.weekday ?? '')
    );
  if (written.kind === 'printed') {
    if (written.text === '[Function]') return typeof actual === 'function';
    return written.text === (isError(actual) ? `[${headingOf(actual)}]` : inspect(actual));
  }

  if (typeof actual !== 'object' || actual === null) return false;
  const name = Object.getPrototypeOf(actual)?.constructor?.name || 'Object';
  return name === written.name && hasMembers(written, actual) && hasFields(written, actual);
}
