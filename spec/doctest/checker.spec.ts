import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { checker } from '../../lib/doctest/checker.ts';

describe('checker()', () => {
  const { matches } = checker();

  it('gives the options the meaning that Python does', () => {
    const cases = [
      ['took 5 ms', 'took ... ms', 'ELLIPSIS', true],
      ['a\nb\nc', 'a...c', 'ELLIPSIS', true],
      ['aaa', 'aa...aa', 'ELLIPSIS', false],
      ['ab', 'a...b...b', 'ELLIPSIS', false],
      ['took 5 ms', 'took ... ms', '-ELLIPSIS', false],
      ['[1,\n  2]', ' [1, 2]', 'NORMALIZE_WHITESPACE', true],
      ['[1,2]', '[1, 2]', 'NORMALIZE_WHITESPACE', false],
      ['Uncaught TypeError: a\nb', 'Uncaught TypeError', 'IGNORE_EXCEPTION_DETAIL', true],
      ['Uncaught TypeError: a', 'Uncaught Error: a', 'IGNORE_EXCEPTION_DETAIL', false],
      ['a\n \nb', 'a\n<BLANKLINE>\nb', '-ELLIPSIS', true],
      ['a\n\nb', 'a\n<BLANKLINE>\nb', 'DONT_ACCEPT_BLANKLINE', false],
    ];
    for (const [actual, expected, option, verdict] of cases)
      assert.equal(matches(actual, expected, option), verdict, expected);
    assert.throws(() => matches('a', 'b', 'ELIPSIS'), /Did you mean "ELLIPSIS"/);
  });

  it('finishes on an ellipsis that would make a pattern backtrack for ever', () => {
    assert.equal(matches('a'.repeat(5000), `${'a...'.repeat(200)}b...`, 'ELLIPSIS'), false);
  });

  it('applies its rules in order to both sides, and combines', () => {
    const combined = checker([checker([[/\d/, 'N']]), (text) => text.toLowerCase(), ['nn', 'many']]);
    assert.equal(combined.normalise('12 OF 34'), 'many of many');
    assert.ok(combined.matches('12 left', '99 LEFT'));
    assert.ok(checker([() => String(Math.random())]).matches('same', 'same'));
  });

  it('shows normalised texts in a diff, but untouched output when nothing is expected', () => {
    const timeless = checker([[/\d+/, 'N']]);
    assert.throws(() => timeless.assert('got 12', 'had 34'), /- had N\n +\+ got N/);
    assert.throws(
      () => timeless.assert('got 12\n\nmore', ''),
      /Expected nothing, but got:\n +got 12\n +<BLANKLINE>\n +more/,
    );
  });

  it('refuses what would make any two texts equal', () => {
    assert.throws(() => checker([() => {}]).matches('a', 'b'), /needs text from each function/);
    assert.throws(() => matches(undefined, undefined), /needs texts to compare/);
    assert.throws(() => checker([/a/, 'b']), /a list of \[pattern, replacement\] pairs/);
  });
});
