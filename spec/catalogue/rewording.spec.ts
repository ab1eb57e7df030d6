import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { closestDefinitions, wordingsOfExpression, wordingsOfRegExp } from '../../lib/catalogue/rewording.ts';

const defined = (pattern) => (typeof pattern === 'string' ? { pattern } : { pattern: pattern.source, regExp: true });
const wordingFor = (text, ...patterns) => closestDefinitions([text], patterns.map(defined)).get(text)?.wording;

describe('the wordings of a pattern', () => {
  it('spell out optional text, alternatives and escapes', () => {
    assert.deepEqual(wordingsOfExpression('{int} cup(s)/mug \\(hot\\)'), [
      '{int} cup (hot)',
      '{int} cups (hot)',
      '{int} mug (hot)',
    ]);
    assert.deepEqual(wordingsOfRegExp(/^(?:I|we) pay (\d+\.\d+) for "([^"]*)"(?!x) at (.+)$/.source), [
      'I pay {int} for "{}" at {}',
      'we pay {int} for "{}" at {}',
    ]);
  });

  it('stay few where options multiply, and still show each', () => {
    const wordings = wordingsOfExpression(Array.from({ length: 30 }, (_, at) => `a${at}/b${at}`).join(' '));
    assert.ok(wordings.length < 100);
    assert.ok(wordings.some((wording) => wording.endsWith('b29')));
  });
});

describe('an undefined step', () => {
  const REWORDED = [
    ['I buy {int} packet(s) of {product}', 'I purchase 2 packets of tea', 'I buy 2 packets of tea'],
    ['I buy {int} packet(s) of {product}', 'I buy two packets of tea', 'I buy {int} packets of tea'],
    ['I buy {int} packet(s) of {product}', 'I buy 1 packet of cocoa', 'I buy {int} packet of {product}'],
    [
      'the page/screen says {string}',
      'the screen now says "a very long message"',
      'the screen says "a very long message"',
    ],
    ['the loan lasts 3 weeks', 'the loan lasts 2 weeks', 'the loan lasts 3 weeks'],
    ['I run `{}` twice', 'I execute `ls -l` twice', 'I run `ls -l` twice'],
    ['a blank directory', 'an empty directory', 'a blank directory'],
    ['I log in', 'I sign in', 'I log in'],
    ['the basket is empty', 'The basket is empty', 'the basket is empty'],
    ['on Monday the shop is closed', 'the shop is closed on Monday', 'on Monday the shop is closed'],
    [/^(?:I|we) pays? (\d+) euros?$/, 'we must pay 5 euros', 'we pay 5 euros'],
    ['我买了{int}包茶叶', '我购买了2包茶叶', '我买了2包茶叶'],
  ];
  for (const [pattern, text, wording] of REWORDED) {
    it(`"${text}" is close to ${pattern}`, () => assert.equal(wordingFor(text, pattern), wording));
  }

  const NEW = [
    ['I buy {int} packet(s) of {product}', 'I return 2 books'],
    ['the shop is closed', 'the basket is empty'],
    ['I see {product}', 'I see that my order has been sent'],
    ['I click {string}', 'I visit "/home"'],
    ['the user is logged in', 'the user has no orders'],
    [/^I see (.*) items$/, 'I see the login page'],
    [/^(\d+)$/, 'anything'],
  ];
  for (const [pattern, text] of NEW) {
    it(`"${text}" is not close to ${pattern}`, () => assert.equal(wordingFor(text, pattern), undefined));
  }

  it('finds its own definition among thousands that are alike', () => {
    const name = (at) => [...String(at).padStart(4, '0')].map((digit) => 'bcdfghjklm'[digit]).join('o');
    const definitions = Array.from({ length: 3000 }, (_, at) => defined(`the ${name(at)} account has {int} entries`));
    const texts = definitions.map((_, at) => `the ${name(at)} account holds 4 entries`);
    const closest = closestDefinitions(texts, definitions);
    assert.deepEqual(
      texts.filter((text, at) => closest.get(text)?.definition !== definitions[at]),
      [],
    );
  });
});
