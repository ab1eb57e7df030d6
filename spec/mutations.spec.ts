import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import fc from 'fast-check';
import { InputError, parseCatalogue, serializeCatalogue } from '../lib/catalogue.ts';
import { PARSERS, PIECES } from './parsers.ts';
import { check } from './seeded.ts';

const edits = fc.array(
  fc.tuple(
    fc.nat(),
    fc.nat(12),
    fc.oneof(fc.constantFrom(...PIECES), fc.string({ unit: 'binary', maxLength: 3 }), fc.nat()),
  ),
  { minLength: 1, maxLength: 5 },
);

/** Each edit cuts a piece out, and puts in a text or a copy of another piece. */
const mutated = (sample, changes) =>
  changes.reduce((text, [place, cut, piece]) => {
    const at = place % (text.length + 1);
    return (
      text.slice(0, at) +
      (typeof piece === 'string' ? piece : text.slice(piece % (text.length + 1)).slice(0, 40)) +
      text.slice(at + cut)
    );
  }, sample);

describe('mutated input gives a result, or our own error with a line', () => {
  for (const [name, { sample, parse }] of Object.entries(PARSERS)) {
    it(name, () => {
      const seen = new Set();
      check(
        fc.property(edits, (changes) => {
          const text = mutated(sample, changes);
          let result;
          try {
            result = parse(text);
          } catch (error) {
            assert.ok(error instanceof InputError, error);
            assert.ok(error.line >= 1, error.message);
            return void seen.add('error');
          }
          seen.add('result');
          if (result?.epics) assert.equal(parseCatalogue(serializeCatalogue(result)).epics.length, result.epics.length);
        }),
        1500,
      );
      assert.equal(seen.size, 2);
    });
  }
});
