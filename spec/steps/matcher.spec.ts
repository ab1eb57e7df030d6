import assert from 'node:assert/strict';
import { test } from 'node:test';
import { ExpressionFactory, ParameterTypeRegistry } from '@cucumber/cucumber-expressions';
import fc from 'fast-check';
import type { Library } from '../../lib/steps/library.ts';
import { Matcher } from '../../lib/steps/matcher.ts';
import { snippetsFor } from '../../lib/story/snippet.ts';
import { formsOf } from '../../lib/story/step-forms.ts';

type Pattern = string | RegExp;
const SEEDED = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 150) };
const factory = new ExpressionFactory(new ParameterTypeRegistry());

function matcherOf(patterns: readonly Pattern[]): Matcher {
  const definitions = patterns.map((pattern, line) => ({ kind: 'when', pattern, location: { file: 'a.ts', line } }));
  return new Matcher([{ bases: [], parameters: [], definitions } as unknown as Library]);
}

/** The parameters of each match. */
const found = (patterns: Pattern[], text: string) =>
  matcherOf(patterns)
    .matches(text)
    .map((match) => match.parameters());

test('the groups of a RegExp are strings or undefined, whatever its flags', () => {
  assert.deepEqual(found([/pay (\d+)( euros)?/i], 'I PAY 3 now'), [['3', undefined]]);
  assert.deepEqual(found([/^(?<who>\p{L}+) (?<=é )pays(.*)$/dsu], 'Zoé pays\n'), [['Zoé', '\n']]);
  assert.deepEqual(found([/([\p{L}--[a-z]]) pays/v], 'I pays'), [['I']]);
  assert.deepEqual(found([/pay/y], 'I pay'), []);

  for (const pattern of [/pay (\d)/g, /pay (\d)/y]) {
    const matcher = matcherOf([pattern]);
    const values = ['pay 1', 'pay 2', 'pay 2'].map((text) => matcher.matches(text)[0]?.parameters());
    assert.deepEqual(values, [['1'], ['2'], ['2']]);
  }
});

test('nested groups give the parameters that Cucumber gives', () => {
  for (const pattern of [/(a(b)(c))(d)/, /(?:(a)|(x))[(](?=b)|(?<n>a(?:b(c)))\(?(d)/, /(?<!x)(a((b)c))/]) {
    const theirs = factory.createExpression(pattern).match('abcd')!;
    assert.deepEqual(found([pattern], 'abcd'), [theirs.map((each) => each.getValue(null) ?? undefined)]);
  }
});

test('no-break spaces and runs of spaces do not stop a match, and stay in a value where they can', () => {
  for (const pattern of ['I have {int} good books', /^I have (\d+) good books$/]) {
    for (const text of ['I\u00a0have 5\u00a0good\u202fbooks.', 'I  have 5 good \tbooks']) {
      assert.equal(String(found([pattern], text)), '5');
    }
  }
  assert.deepEqual(found(['I type {string}'], 'I type "a\u00a0 b"'), [['a\u00a0 b']]);
});

test('closing marks and curly quotes do not stop a match, in the step or in the pattern', () => {
  for (const mark of '.,;') assert.deepEqual(found(['I pay {int}'], `I pay 3${mark}`), [[3]]);
  assert.deepEqual(found(["I don't say {string}"], 'I don’t say “it’s”.'), [['it’s']]);
  assert.deepEqual(found([/^I say "(.*)"$/], 'I say “hi”,'), [['hi']]);
  assert.deepEqual(found(['I don’t pay {int}.'], "I don't pay 3"), [[3]]);
  assert.deepEqual(found(['git add', 'git stop/.'], 'git add .'), []);
});

test('what matches as written gains no rival and keeps its parameters', () => {
  assert.deepEqual(found(['I pay {int}.', 'I pay {word}!', 'I pay {float}'], 'I pay 3.'), [[3]]);
  assert.deepEqual(found(['I pay.', 'I pay'], 'I pay'), [[]]);
  assert.deepEqual(found(['I see {}', 'I see {string}'], 'I see “Inc”.'), [['“Inc”.']]);
});

test('a pattern is compiled only for a step that may match it, and a bad one names its line', () => {
  const matcher = matcherOf(['I pay', 'I buy {prodcut}']);
  assert.equal(matcher.matches('I pay').length, 1);
  assert.throws(() => matcher.matches('I buy tea'), /a\.ts:1: .*prodcut/s);
});

const joined = (pieces: string[], maxLength = 4) =>
  fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength }).map((chosen) => chosen.join(''));

const WORDS = ['pays', 'pay', ' ', ' ', 'tea ', 'ΟΔΟΣ', '本を返す', '😀', "it's"];
const text = joined([...WORDS, ...'PAYS payſ οδος 3 -1.5 "a" “a” it’s `a` . , ( ) / \\ { \' " ` \n'.split(' ')]);
const expression = joined([...WORDS, ...'{int} {string} {} {word} (s) (tea) / \\/ \\( \\\\ \\{'.split(' '), '( tea)']);
const source = joined([
  ...WORDS,
  ...String.raw`^ $ ? * + {0} {0,2} | (pays)? (a|pay) (?!pays) [(|] \. \( \d \x70ays \u0070ay \p{L} .`.split(' '),
]);

function ifValid(make: () => Pattern): Pattern[] {
  try {
    factory.createExpression(make());
    return [make()];
  } catch {
    return [];
  }
}

const pattern = fc.oneof(
  expression.map((each) => ifValid(() => each)),
  fc.tuple(source, fc.constantFrom('', 'i', 'iu', 'g', 'y', 'ms')).map((parts) => ifValid(() => new RegExp(...parts))),
);

test('the index finds exactly what trying every pattern finds', () => {
  const many = { minLength: 20, maxLength: 30 };
  let matched = 0;

  const property = fc.property(fc.array(pattern, many), fc.array(text, many), (valid, texts) => {
    const patterns = valid.flat();
    const matcher = matcherOf(patterns);
    const regExps = patterns.map((each) => (typeof each === 'string' ? factory.createExpression(each).regexp : each));
    const tryAll = (form: string) => patterns.filter((_, at) => new RegExp(regExps[at]).test(form));

    for (const each of texts) {
      const expected =
        formsOf(each)
          .map(tryAll)
          .find((all) => all.length > 0) ?? [];
      assert.deepEqual(
        matcher.matches(each).map(({ definition }) => definition.pattern),
        expected,
      );
      matched += expected.length;
    }
  });
  fc.assert(property, SEEDED);
  assert.ok(matched > SEEDED.numRuns);
});

test('each step matches the snippet of its kind and no other, and a defined step gains no rival', () => {
  const sentence = joined(['a', ' ', ' ', ...'1 2 -1.5 "a" \'b\' “c” `a` `b` ’ . , ( / \\ { \' " ` \n'.split(' ')], 5);
  const many = { minLength: 30, maxLength: 60 };

  const property = fc.property(fc.array(sentence, many), (texts) => {
    const existing = ['1', 'a {int}', '`a`'];
    const before = matcherOf(existing);
    const defined = texts.filter((each) => before.matches(each).length > 0);
    const steps = texts
      .filter((each) => !defined.includes(each))
      .map((each) => ({ kind: 'when' as const, text: each }));

    const kinds = snippetsFor(steps, defined);
    const after = matcherOf([...existing, ...kinds.map((kind) => kind.pattern)]);
    const patternsOf = (matcher: Matcher, each: string) => matcher.matches(each).map((m) => m.definition.pattern);
    for (const kind of kinds) {
      for (const step of kind.steps) assert.deepEqual(patternsOf(after, step.text), [kind.pattern], step.text);
    }
    for (const each of defined) assert.deepEqual(patternsOf(after, each), patternsOf(before, each));
  });
  fc.assert(property, SEEDED);
});

test('each attempt gets parameters of its own, though a text is taken apart once', () => {
  const parameters = [{ name: 'list', regexps: [/[\d,]+/], transform: (text) => text.split(',') }];
  const definitions = [{ kind: 'given', pattern: 'the numbers {list}' }];
  const [match] = new Matcher([{ bases: [], parameters, definitions } as unknown as Library]).matches(
    'the numbers 1,2',
  );

  match.parameters()[0].pop();
  assert.deepEqual(match.parameters(), [['1', '2']]);
});
