import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import fc from 'fast-check';
import { parseLock, serializeLock } from '../../../lib/results/lock/format.ts';
import { ROOT } from '../../project.ts';
import { check } from '../../seeded.ts';

const STORED = readFileSync(join(ROOT, 'spec/formats/lock-1/corejet.lock'), 'utf8');

const text = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.constantFrom('', ' a', 'a | b', '"a"', 'a\nb', 'a\r', '<<<<<<< x', '=======', 'end of lock', 'row: []', '\ud800'),
);
const optional = (model, requiredKeys) => fc.record(model, { requiredKeys, noNullPrototype: true });
const step = optional(
  {
    kind: fc.constantFrom('given', 'when', 'then'),
    text,
    table: fc.array(fc.array(text), { minLength: 1, maxLength: 2 }),
    docString: text,
  },
  ['kind', 'text'],
);
const tests = fc.array(optional({ title: text, imported: fc.constant(true), file: text }, ['title']), { maxLength: 1 });
const entry = optional(
  {
    story: text,
    name: text,
    statement: text,
    by: fc.constantFrom('chain', 'library', 'name', undefined),
    steps: fc.array(step, { maxLength: 3 }),
    tests,
    links: tests,
    conditions: fc.array(text, { maxLength: 1 }),
  },
  ['story', 'name', 'by', 'steps', 'tests', 'links', 'conditions'],
);

describe('the text of a lock', () => {
  it('reads back what was written, whatever the texts', () => {
    check(
      fc.property(entry, (given) => assert.deepEqual(parseLock(serializeLock([given])), [given])),
      500,
    );
  });

  it('does not depend on the order of the entries', () => {
    const entries = fc.uniqueArray(entry, { selector: ({ story, name }) => JSON.stringify([story, name]) });
    check(
      fc.property(entries, (given) => assert.equal(serializeLock(given), serializeLock(given.toReversed()))),
      100,
    );
  });

  it('opens whole in format 1', () => {
    const lock = parseLock(STORED);
    assert.deepEqual(
      lock.map(({ story, name, by }) => [story, name, by]),
      [
        ['LIB-2', 'Late loans are red', 'name'],
        ['LIB-2', 'Renewing', 'chain'],
        ['LIB-10', 'Holding', undefined],
        ['loans/A | B', 'Listing', 'library'],
      ],
    );
    assert.deepEqual(lock[1].steps[0].table, [['title'], ['Emma']]);
    assert.equal(lock[1].steps[1].docString, 'Dear Ada,\n\n  thank you');
    assert.deepEqual(lock[2].links, [{ title: 'holds › keeps a book', file: 'test/holds.test.ts' }]);
    assert.equal(serializeLock(lock, ['LIB-3']), STORED);
  });

  it('holds an entry once if a merge has repeated it', () => {
    const lines = STORED.split('\n');
    const repeated = [...lines.slice(0, 4), ...lines.slice(2)].join('\n');
    assert.deepEqual(parseLock(repeated), parseLock(STORED));
  });

  const DAMAGE = {
    'a conflict marker': [STORED.replace('LIB-3 |', '<<<<<<< HEAD'), /^line 16: This is a merge conflict/],
    'a missing end': [STORED.split('\n').slice(0, 5).join('\n'), /^line 5: .*cut short/],
    'no content': ['\n', /^line 1: It is blank/],
    'a later format': [STORED.replace('lock 1', 'lock 2'), /^line 1: .*Upgrade corejet/],
    'another kind of file': ['{}', /^line 1: It must start with/],
    'an unknown label': [STORED.replace('done by a chain', 'done by magic'), /^line 5: "done by magic" cannot stand/],
    'a step without its scenario': [STORED.replace(/LIB-10 \| linked: .*\n/, ''), /^line 18: .*belongs to no scenario/],
    'a broken row': [STORED.replace('["title"]', '["title"'), /^line 7: .*not valid JSON/],
  };
  for (const [damage, [content, message]] of Object.entries(DAMAGE)) {
    it(`is refused with its line for ${damage}`, () => assert.throws(() => parseLock(content), { message }));
  }
});
