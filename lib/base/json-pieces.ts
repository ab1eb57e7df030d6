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
