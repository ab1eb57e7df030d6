import { decode } from './decode.ts';
import { InputError, lineAt } from './input-error.ts';

const UNEXPECTED_TOKEN = /^Unexpected token '.+?'(?=, )/s;

function hasUnexpectedToken(text: string): boolean {
  try {
    JSON.parse(text);
    return false;
  } catch (error) {
    return UNEXPECTED_TOKEN.test((error as Error).message);
  }
}

/** V8 gives no position for an unexpected token, so this finds the fewest lines that have it. */
function lineOfUnexpectedToken(text: string): number {
  const lines = text.split(/(?<=\n)/);
  let first = 1;
  let last = lines.length;
  while (first < last) {
    const middle = Math.floor((first + last) / 2);
    if (hasUnexpectedToken(lines.slice(0, middle).join(''))) last = middle;
    else first = middle + 1;
  }
  return first;
}

function faultIn(text: string, message: string): InputError {
  const conflict = text.search(/^<{7} /m);
  if (conflict >= 0) return new InputError('It has a merge conflict. Resolve it.', { line: lineAt(text, conflict) });

  const token = UNEXPECTED_TOKEN.exec(message)?.[0].replace('\n', '\\n');
  if (token) return new InputError(`It is not valid JSON: ${token}.`, { line: lineOfUnexpectedToken(text) });

  const position = /at position (\d+)/.exec(message)?.[1] ?? (/end of JSON/.test(message) ? text.length : undefined);
  const line = position === undefined ? undefined : lineAt(text, Number(position));
  return new InputError(`It is not valid JSON: ${message.replace(/( in JSON)? at position .*/s, '')}.`, { line });
}

/** Parses a JSON file, however it was saved. */
export function parseJson(input: string | Uint8Array): unknown {
  const text = decode(input, undefined, Infinity);
  try {
    return JSON.parse(text);
  } catch (error) {
    throw faultIn(text, (error as Error).message);
  }
}

/** Small enough that the text of so many items is soon collected, and large enough to make few calls. */
const BATCH = 200;

/** Names the lists and objects to take apart. `[]` is a list of small items, and `[inner]` one of large ones. */
export type Outline = readonly [] | readonly [Outline] | { readonly [key: string]: Outline };

function* listPieces(items: readonly unknown[], inner: Outline | undefined): Generator<string> {
  yield '[';
  for (let at = 0; at < items.length; at += inner ? 1 : BATCH) {
    if (at > 0) yield ',';
    if (inner) yield* jsonPieces(items[at], inner);
    else yield JSON.stringify(items.slice(at, at + BATCH)).slice(1, -1);
  }
  yield ']';
}

function* objectPieces(value: object, outline: Readonly<Record<string, Outline>>): Generator<string> {
  yield '{';
  let comma = '';
  for (const [key, item] of Object.entries(value)) {
    if (item === undefined) continue;
    yield `${comma}${JSON.stringify(key)}:`;
    yield* jsonPieces(item, Object.hasOwn(outline, key) ? outline[key] : undefined);
    comma = ',';
  }
  yield '}';
}

/** What `JSON.stringify` gives for plain data, in pieces. */
export function jsonPieces(value: unknown, outline?: Outline): Iterable<string> {
  if (!outline || typeof value !== 'object' || value === null) return [JSON.stringify(value)];
  if (Array.isArray(value)) return listPieces(value, Array.isArray(outline) ? outline[0] : undefined);
  return objectPieces(value, outline as Record<string, Outline>);
}
