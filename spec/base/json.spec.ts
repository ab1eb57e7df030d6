import assert from 'node:assert/strict';
import { describe, it, test } from 'node:test';
import { jsonPieces, type Outline, parseJson } from '../../lib/base/json.ts';

describe('JSON that cannot be read', () => {
  const faults = {
    'a comment above it': ['// ours\n{}', "line 1: It is not valid JSON: Unexpected token '/'."],
    'a bare word': ['{\n"a": "NaN",\n"b": NaN,\n"c": 1\n}', "line 3: It is not valid JSON: Unexpected token 'N'."],
    'a comma that ends a list': ['[\r\n1,\r\n2,\r\n]', "line 4: It is not valid JSON: Unexpected token ']'."],
    'a word that is cut short': ['[\ntru\n]', "line 2: It is not valid JSON: Unexpected token '\\n'."],
    'a merge conflict': ['<<<<<<< HEAD\n1\n=======\n2\n>>>>>>> main', 'line 1: It has a merge conflict. Resolve it.'],
    'no end': ['[\n1,', 'line 2: It is not valid JSON: Unexpected end of JSON input.'],
  };
  for (const [name, [text, message]] of Object.entries(faults)) {
    it(`names the line of ${name}`, () => assert.throws(() => parseJson(text), { message }));
  }
});

const OUTLINE: Outline = { small: [], large: [{ items: [] }] };

test('the pieces of JSON add up to what JSON.stringify gives', () => {
  const counted = (length: number) => Array.from({ length }, (_, at) => ({ at, text: '"\ud800\n', gap: undefined }));
  const values = [
    {},
    { first: undefined, small: [], large: [], constructor: [1] },
    { small: null, large: [null, 'text', {}, { items: 1 }] },
    ...[1, 199, 200, 201, 400].map((length) => ({ small: counted(length), large: [{ items: counted(length) }, {}] })),
  ];

  for (const value of values) assert.equal([...jsonPieces(value, OUTLINE)].join(''), JSON.stringify(value));
});

test('no piece holds much of a long list', () => {
  const value = { large: [{ items: Array(10_000).fill('item') }] };
  const longest = Math.max(...Array.from(jsonPieces(value, OUTLINE), ({ length }) => length));
  assert.ok(longest < JSON.stringify(value).length / 10);
});
