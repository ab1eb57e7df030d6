import assert from 'node:assert/strict';
import { test } from 'node:test';
import { jsonPieces, type Outline } from '../../lib/base/json-pieces.ts';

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
