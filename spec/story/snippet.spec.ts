import assert from 'node:assert/strict';
import { test } from 'node:test';
import { snippetsFor } from '../../lib/story/snippet.ts';

const whens = (texts: string[]) => texts.map((text) => ({ kind: 'when' as const, text }));
const patterns = (texts: string[], defined?: string[]) =>
  snippetsFor(whens(texts), defined).map(({ pattern }) => pattern);

test('steps that differ only in values, closing marks and quotes are of one kind', () => {
  assert.deepEqual(patterns(['I pay 3 for 2 of "tea"', 'I pay 2.5 for -1 of “Bob’s”.', "I pay 1 for 1 of 'x';"]), [
    'I pay {float} for {int} of {string}',
  ]);
  assert.deepEqual(patterns(['I run `ls -1`', 'I run `echo "a"`']), ['I run `{}`']);
});

test('apostrophes, names, versions and dates are no values, and special characters are escaped', () => {
  const plain = ["Bob's and Ann's mp3", 'version 1.2.3 of 2024-01-02 at 10:30'];
  assert.deepEqual(patterns(plain), plain);
  assert.deepEqual(patterns(['a/b (c) {d} \\']), [String.raw`a\/b \(c\) \{d\} \\`]);
});

test('a pattern is narrowed where it would match a step of another kind, or one that is defined', () => {
  assert.deepEqual(patterns(['I run `a`', 'I run `a` in `b`']), [/^I run `([^`]*)`$/, 'I run `{}` in `{}`']);
  assert.deepEqual(patterns(['I pay 1'], ['I pay 0']), ['I pay 1']);
  assert.deepEqual(patterns(['I pay 1', 'I pay 2'], ['I pay 0']), [/^(?!I pay 0$)I pay (-?\d+)$/]);
});

test('the code names its parameters and where the table is', () => {
  const [snippet] = snippetsFor([{ kind: 'given', text: '2 rows of 3', table: [['a']] }]);
  assert.deepEqual(snippet!.code.split('\n'), [
    ".given('{int} rows of {int}', (_context, _count, _count2, tools) => {",
    '  // Its table is in tools.table and tools.records.',
    "  tools.skip('not written yet');",
    '})',
  ]);
});
