import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { describe, it } from 'node:test';
import { layer, story } from '../../lib/index.ts';
import { steps } from '../../lib/steps/builder.ts';
import { testsOf } from '../../lib/story/test.ts';
import { ROOT } from '../project.ts';

const ok = () => {};

function testOf(libraries, texts, make = story) {
  const start = make('S')
    .steps(...libraries)
    .scenario('s');
  const built = texts.reduce((chain, text) => chain.then(text), start).build();
  return testsOf(built, { firstId: 0, source: '', use: [] })[0];
}

describe('building a library', () => {
  const colour = () => steps().parameter('colour', /red/);
  const mistakes = {
    'needs a Cucumber expression or a RegExp, but got 3': () => steps().given(3, ok),
    'cannot use the pattern "a (b"': () => steps().when('a (b', ok),
    'does not know the parameter {colour}': () => steps().then('a {colour} car', ok),
    'needs a function, but got undefined': () => steps().given('a', undefined),
    'a generator would not run': () => steps().given('a', function* () {}),
    'no more than a pattern and a closure': () => steps().given('a', {}, ok),
    '.setUp() was given twice': () => steps().setUp(ok).setUp(ok),
    '.tearDown() was given twice': () => steps().tearDown(ok).tearDown(ok),
    '.tearDown() takes only a function': () => steps().tearDown(ok, '@member'),
    'needs a RegExp': () => steps().parameter('colour', 3),
    'cannot replace the built-in {int}': () => steps().parameter('int', /1/),
    'cannot define {a(b}': () => steps().parameter('a(b', /1/),
    'two parameters named {colour}': () => steps().steps(colour(), steps().parameter('colour', /blue/)),
    'needs libraries made by steps()': () => steps().steps({}),
    'needs a layer made by layer()': () => steps().layer({}),
  };

  for (const [words, call] of Object.entries(mistakes)) {
    it(`says at the caller's line: ${words}`, () => {
      assert.throws(call, ({ message, stack }) => {
        assert.ok(message.includes(words), message);
        assert.match(stack.match(/^\s+at .*/m)[0], /library-builder\.spec\.ts/);
        return true;
      });
    });
  }

  it('can be returned from an async function, and built on', async () => {
    const library = await (async () => colour().given('a {colour} car', ok))();
    assert.equal(testOf([library, library.when('b', ok).then('c', ok)], ['a red car', 'b', 'c']).unwritten, undefined);
  });
});

describe('the layer of a scenario', () => {
  const [a, b] = [layer('a'), layer('b').requires('network')];
  const one = steps().given('one', ok).layer(a);
  const two = steps().layer(b).given('two', ok);

  it('is one for each set, whatever the order or the copy of corejet', async () => {
    const copy = await import('../../dist/steps.js');
    const joined = testOf([one, two], ['one', 'two']);
    assert.equal(joined.info.layer, '(a + b)');
    assert.deepEqual(joined.requires, ['network']);
    assert.equal(testOf([two, one], ['two', 'one']).layer, joined.layer);
    assert.equal(testOf([copy.steps().steps(two), one], ['one', 'two']).layer, joined.layer);
  });

  it('leaves out what an extension adds, if only the shared steps are used', () => {
    const extended = one.layer(b).setUp(ok).then('three', ok);
    for (const libraries of [
      [one, extended],
      [extended, one],
    ]) {
      const { info, testHooks } = testOf(libraries, ['one']);
      assert.deepEqual([info.layer, info.openSteps, testHooks.length], ['a', undefined, 1]);
      assert.equal(testOf(libraries, ['three']).info.layer, '(a + b)');
    }
  });
});

it('keeps libraries out of the main entry', () => {
  const { sources } = JSON.parse(readFileSync(`${ROOT}/dist/index.js.map`, 'utf8'));
  assert.ok(sources.includes('../lib/story/story-builder.ts'));
  assert.deepEqual(
    sources.filter((source) => source.includes('lib/steps')),
    [],
  );
  assert.equal(readFileSync(`${ROOT}/dist/index.js`, 'utf8').match(/^import .*|.*cucumber-expressions.*/gm), null);
});
