import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { parseJson } from '../../lib/base/json.ts';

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
