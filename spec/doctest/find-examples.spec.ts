import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { exampleGroupsOf } from '../../lib/doctest/find-examples.ts';

const found = (file, ...lines) =>
  exampleGroupsOf(lines.join('\n'), file).map(({ name, examples }) => [
    name,
    ...examples.map((it) => `${it.line} ${it.source} = ${it.expected}`),
  ]);

describe('finding examples', () => {
  it('takes js and ts fences of Markdown, however indented, and no quotation', () => {
    const lines = [
      '> quoted',
      '> ```ts',
      '> > no',
      '> ```',
      '```sh',
      '> no',
      '```',
      '1. Item',
      '\t~~~js title',
      '\t> a',
      '\t... b',
      '    c',
      '\t  d',
      '\t~~~',
    ];
    assert.deepEqual(found('a.md', ...lines, '````md', '```ts', '> no', '```', '````'), [
      ['examples', '10 a,b = c,  d'],
    ]);
  });

  it('takes each doc comment for a test, fenced or not', () => {
    const first = [
      '/**',
      ' * > Note: this is prose.',
      ' * @example',
      ' * > a()',
      ' * 1',
      ' * @returns one',
      ' */',
      'export function a() {}',
    ];
    const second = ['/* > no */', '  /**', '   * ```ts', '   * > b', '   * ```', '   */', '  async b() {}'];
    assert.deepEqual(found('a.ts', ...first, ...second), [
      ['a', '4 a() = 1'],
      ['b', '12 b = '],
    ]);
  });

  it('ends expected output at a blank line in plain text', () => {
    assert.deepEqual(found('a.txt', 'Prose', '  > a', '  1', '', 'More prose', '> // only a comment'), [
      ['examples', '2 a = 1'],
    ]);
  });

  it('refuses an unknown or unsigned option with its line, but not one in a string', () => {
    assert.throws(() => found('a.txt', '> a(', '... ) // doctest: +ELIPSIS'), {
      line: 2,
      message: /Did you mean "ELLIPSIS"/,
    });
    assert.throws(() => found('a.txt', '>1 + 1', '3'), /its prompt must be/);
    assert.throws(() => found('a.txt', '> a // doctest: SKIP'), /Write \+ or -/);
    assert.deepEqual(exampleGroupsOf('> "// doctest: +SKIP"', '')[0].examples[0].options, {});
  });
});
