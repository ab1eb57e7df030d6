// Copies the fields of errors without their secrets. Reports are passed around, and the errors of HTTP and database
// clients hold the credentials that they used.

import { isUtf8 } from 'node:buffer';
import { EventEmitter } from 'node:events';
import { types } from 'node:util';

const HIDDEN = '[hidden]';

const SECRET_WORDS =
  /authori[sz]ation|authentication|cookie|passw(or)?d|passphrase|secret|token|credential|signature|session|bearer|jwt/i;
const SECRET_KEYS = /(api|access|private|subscription|functions|signing|encryption|license).?key/i;
const SECRET_ENDINGS = /(^|[^a-z])(auth|pass|pwd|env|pfx|sig)$/i;

const isSecretName = (name: string): boolean =>
  SECRET_WORDS.test(name) || SECRET_KEYS.test(name) || SECRET_ENDINGS.test(name);

/** Hides a URL's password, or a token that stands in for its user, and the secrets in its query. */
export function withoutUrlSecrets(text: string): string {
  return text
    .replace(/(:\/\/[^\s/:@]{0,200}:)(?!\d+\/)[^\s"']{1,500}@/g, `$1${HIDDEN}@`)
    .replace(/(:\/\/)[^\s/:@]{20,500}@/g, `$1${HIDDEN}@`)
    .replace(/([?&])([\w.-]{1,60})=[^\s&#"']+/g, (whole, mark, name) =>
      isSecretName(name) || name === 'key' ? `${mark}${name}=${HIDDEN}` : whole,
    );
}

/** Ways to write a name and its value: in JSON, as a header, and in a form or connection string. */
const PAIRS = [
  /("([\w.-]{1,60})"\s*:\s*)(?:"(?:[^"\\]|\\.)*"?|\d+)/g,
  /(^[ \t-]{0,20}([\w-]{1,60}): *)[^\r\n]+/gm,
  /(\b([\w.-]{1,60})=)(?:'[^']*'|"[^"]*"|[^\s&;]+)/g,
];

/** Hides what looks like a secret in a request's body, its headers or a connection string. */
function withoutSecrets(text: string): string {
  if (text.includes('PRIVATE KEY-----')) return HIDDEN;

  let safe = withoutUrlSecrets(text).replace(/\b(Bearer|Basic) [\w.~+/=-]{8,}/g, `$1 ${HIDDEN}`);
  for (const pair of PAIRS) {
    safe = safe.replace(pair, (whole, start, name) => (isSecretName(name) ? start + HIDDEN : whole));
  }
  return safe;
}

/** How much of a value is kept: levels of objects, entries of each, and characters of a text. */
export interface SizeLimits {
  readonly depth: number;
  readonly entries: number;
  readonly characters: number;
}

const MOST_OBJECTS = 2000;

export const isError = (value: unknown): value is Error => value instanceof Error || types.isNativeError(value);

/** A property of anything that can be thrown. One whose getter throws counts as missing. */
export function propertyOf(value: unknown, key: string): unknown {
  try {
    return (value as Record<string, unknown> | undefined)?.[key];
  } catch {
    return undefined;
  }
}

/** What an object holds, but for its methods and its private parts. */
function entriesOf(value: object): [string, unknown][] {
  if (types.isMap(value)) return Array.from(value, ([key, inner]) => [String(key), inner]);

  const isData = Object.getPrototypeOf(value) === Object.prototype;
  const keys = Object.keys(value).filter((key) => isData || !key.startsWith('_'));
  const all = isError(value) ? new Set(['name', 'message', ...keys]) : keys;
  return Array.from(all, (key): [string, unknown] => [key, propertyOf(value, key)]).filter(
    ([, inner]) => inner !== undefined && typeof inner !== 'function',
  );
}

/** Copies values as plain data of a bounded size, without their secrets. */
class Copier {
  readonly #limits: SizeLimits;
  readonly #seen = new Set<object>();

  constructor(limits: SizeLimits) {
    this.#limits = limits;
  }

  copy(value: unknown, depth: number): unknown {
    if (typeof value === 'string') return this.#text(value);
    if (typeof value === 'function') return '[Function]';
    if (typeof value !== 'object' || value === null) return value;
    try {
      return this.#object(value, depth);
    } catch {
      return '[unreadable]';
    }
  }

  #text(text: string): string {
    const { characters } = this.#limits;
    // Secrets are looked for past the cut, so that none is cut in half and missed.
    const safe = withoutSecrets(text.slice(0, characters + 1000));
    return safe.length > characters ? `${safe.slice(0, characters)}… (${text.length} characters)` : safe;
  }

  #object(value: object, depth: number): unknown {
    if (types.isDate(value)) return value;
    if (value instanceof URL || types.isRegExp(value)) return this.#text(String(value));
    if (Buffer.isBuffer(value) && isUtf8(value)) return this.#text(value.toString());
    if (ArrayBuffer.isView(value)) return `[${value.byteLength} bytes]`;
    if (value instanceof Response) return { status: value.status, url: this.#text(value.url) };
    if (this.#seen.has(value)) return '[shown above]';

    // Sockets, requests and clients are left out, because they hold credentials in forms that cannot be recognised.
    const isEmitter = value instanceof EventEmitter;
    const isOverLimit = depth > this.#limits.depth || this.#seen.size > MOST_OBJECTS;
    if (isEmitter || isOverLimit) return `[${value.constructor?.name ?? 'Object'}]`;

    this.#seen.add(value);
    if (Array.isArray(value)) return this.#list(value, depth);
    return types.isSet(value) ? this.#list([...value], depth) : this.record(entriesOf(value), depth);
  }

  #list(items: readonly unknown[], depth: number): unknown[] {
    const kept = items.slice(0, this.#limits.entries).map((item, index) => {
      // Raw headers and a command's arguments have each value after its name.
      const before = items[index - 1];
      const isSecret = typeof before === 'string' && /^[\w-]+$/.test(before) && isSecretName(before);
      return isSecret ? HIDDEN : this.copy(item, depth + 1);
    });
    return items.length > kept.length ? [...kept, `… ${items.length - kept.length} more`] : kept;
  }

  record(entries: readonly [string, unknown][], depth: number): Record<string, unknown> {
    const isNamedSecret = entries.some(
      ([key, inner]) => /^(name|key)$/.test(key) && typeof inner === 'string' && isSecretName(inner),
    );
    const kept = entries.slice(0, this.#limits.entries).map(([key, inner]) => {
      const isSecret = isSecretName(key) || (isNamedSecret && key === 'value');
      return [this.#text(key), isSecret ? HIDDEN : this.copy(inner, depth + 1)];
    });
    if (entries.length > kept.length) kept.push(['…', `${entries.length - kept.length} more`]);
    return Object.fromEntries(kept);
  }
}

export const safeCopyOf = (value: unknown, limits: SizeLimits): unknown => new Copier(limits).copy(value, 0);

/** An error's own fields, such as `code`, apart from those that `isShown` says are shown in another way. */
export function fieldsOf(
  error: Error,
  limits: SizeLimits,
  isShown: (key: string, value: unknown) => boolean = () => false,
): Record<string, unknown> {
  const isStandard = (key: string) => /^(name|message|stack|cause)$/.test(key);
  const own = entriesOf(error).filter(([key, value]) => !isStandard(key) && value !== error && !isShown(key, value));
  return new Copier(limits).record(own, 0);
}
