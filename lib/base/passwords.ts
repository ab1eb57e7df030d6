import { processWide } from './process-wide.ts';

const known = processWide('passwords', new Set<string>());

/** To hide a password such as "postgres" or "test" everywhere would garble a report, and so give it away. */
const ORDINARY_WORD = /^([a-z]{1,8}|.{1,4})$/i;

/** The fields of records and results that hold free text. The others decide verdicts, and must stay as they are. */
const FREE_TEXT = new Set(['message', 'stack', 'fields', 'expected', 'actual', 'content', 'output', 'reason']);

/** Keeps passwords out of the reports of this run. */
export function hidePasswords(passwords: readonly string[]): void {
  for (const password of passwords) known.add(password);
}

export const knownPasswords = (): ReadonlySet<string> => known;

export function withoutPasswords(text: string): string {
  let safe = text;
  for (const password of [...known].sort((one, other) => other.length - one.length)) {
    safe = ORDINARY_WORD.test(password)
      ? safe.replaceAll(`:${password}@`, ':[hidden]@').replaceAll(`password=${password}`, 'password=[hidden]')
      : safe.replaceAll(password, '[hidden]');
  }
  return safe;
}

/** A copy of plain data, with the passwords in its free text hidden. Bytes are kept as they are. */
export function dataWithoutPasswords<Data>(data: Data): Data {
  if (known.size === 0) return data;
  return JSON.parse(JSON.stringify(data), function (key, value) {
    const isText = typeof value === 'string' && FREE_TEXT.has(key) && this.encoding !== 'base64';
    return isText ? withoutPasswords(value) : value;
  });
}
