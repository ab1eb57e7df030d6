import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { layer } from '../../lib/layer/builder.ts';
import { Executor } from '../../lib/layer/executor.ts';
import { steps } from '../../lib/steps/builder.ts';
import { Attempt } from '../../lib/story/attempt.ts';
import { story } from '../../lib/story/story-builder.ts';
import { suite } from '../../lib/story/suite-builder.ts';
import { testsOf } from '../../lib/story/test.ts';

async function outcomesOf(builder) {
  const options = { timeout: 5000, worker: 0, tearDownFailed: assert.fail };
  const executor = new Executor(options);
  const outcomes = [];
  for (const subject of testsOf(builder.build(), { firstId: 0, source: '', use: [] })) {
    const attempt = new Attempt(subject, undefined, options);
    const hookProblem = await executor.enter(subject.layer);
    if (hookProblem) attempt.onHookProblem(hookProblem);
    else await attempt.run(executor);
    outcomes.push(attempt.outcome);
  }
  return outcomes;
}

const boom = () => {
  throw new Error('boom');
};

describe('running a scenario', () => {
  it('adds the keys of plain objects to the context, and starts each scenario afresh', async () => {
    const seen = [];
    const see = (context) => seen.push(context);
    const base = story('S')
      .layer(layer('l').setUp(() => ({ db: 1 })))
      .setUp(() => ({ own: 2 }));
    await outcomesOf(
      base
        .scenario('a')
        .examples([{ row: 3 }])
        .given('plain', async () => ({ user: 4 }))
        .and('an instance', () => Object.assign(new Map(), { hidden: 1 }))
        .and('a list', () => [1])
        .then('t', see)
        .scenario('b')
        .then('t', see),
    );
    assert.deepEqual(seen, [
      { db: 1, own: 2, row: 3, user: 4 },
      { db: 1, own: 2 },
    ]);
  });

  it('refuses the records of a table with a repeated header', async () => {
    const prices = [
      ['price', 'vat', 'price'],
      [999, 1, 8],
    ];
    const [asRecords, asTable] = await outcomesOf(
      story('S')
        .scenario('as records')
        .then('the bill shows', (_, { records }) => assert.equal(records[0].price, '8'))
        .table(prices)
        .scenario('as a table')
        .then('the bill shows', (_, { table }) => assert.equal(table[1][2], '8'))
        .table(prices),
    );
    assert.match(asRecords.failures[0].message, /two columns named "price"/);
    assert.equal(asTable.status, 'pass');
  });

  it('tears down from the inside out after a failure, and keeps every error', async () => {
    const log = [];
    const [{ failures }] = await outcomesOf(
      story('S')
        .layer(layer('l').testTearDown((_, { failed }) => log.push(`layer ${failed}`)))
        .tearDown(() => log.push('story') && boom())
        .scenario('a')
        .given('g', (_, { defer }) => defer(() => log.push('deferred')))
        .when('w', boom)
        .then('t', () => log.push('never')),
    );
    assert.deepEqual(log, ['story', 'deferred', 'layer true']);
    assert.deepEqual(
      failures.map(({ where }) => where),
      ['When w', 'tearDown of the story'],
    );
  });

  it('stays pending if a step catches its own skip', async () => {
    const swallow = (_, { skip }) => assert.throws(() => skip('no printer'));
    const [{ status, reason }] = await outcomesOf(story('S').scenario('a').then('t', swallow));
    assert.deepEqual([status, reason], ['pending', 'no printer']);
  });

  it('fails synchronous code that overruns its limit', async () => {
    const block = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 30);
    const [{ failures }] = await outcomesOf(story('S').scenario('a').timeout(5).then('t', block));
    assert.match(failures[0].message, /Timed out/);
  });

  it('does not take a broken fixture for the known defect', async () => {
    const [{ status, defect }] = await outcomesOf(story('S').setUp(boom).scenario('a').failing('B-1').then('t', boom));
    assert.deepEqual([status, defect], ['fail', undefined]);
  });

  it('hands a step its table and doc string, and keeps attachments', async () => {
    const [{ attachments }, missing] = await outcomesOf(
      story('S')
        .scenario('a')
        .given('g', (_, { attach, records }) => attach('rows', records))
        .table([['n'], [1]])
        .then('t', (_, { attach, docString }) => attach('bytes', Buffer.from(docString)))
        .docString('GIF89a')
        .scenario('b')
        .then('t', (_, { table }) => table),
    );
    assert.deepEqual(JSON.parse(attachments[0].content), [{ n: '1' }]);
    assert.deepEqual([attachments[1].mediaType, attachments[1].step], ['image/gif', 1]);
    assert.match(missing.failures[0].message, /no table/);
  });
});

describe('a hook that returns "skipped" or "pending"', () => {
  const ok = () => {};
  const onStory = (hooks, check) => hooks(story('S')).scenario('a').then('it holds', check);
  const onSuite = (hooks, check) => hooks(suite('S')).test('a', check);
  const onLibrary = (hooks, check) =>
    story('S').steps(hooks(steps()).then('it holds', check)).tearDown(ok).scenario('a').then('it holds');
  const onLayer = (hooks, check) =>
    story('S')
      .layer(hooks(layer('l')))
      .scenario('a')
      .then('it holds', check);
  const owners = [
    ['story', onStory, 'setUp', 'tearDown'],
    ['suite', onSuite, 'setUp', 'tearDown'],
    ['library', onLibrary, 'setUp', 'tearDown'],
    ['layer', onLayer, 'testSetUp', 'testTearDown'],
  ];

  for (const [owner, build, setUp, tearDown] of [...owners, ['layer', onLayer, 'setUp', 'tearDown']]) {
    it(`runs only the tear-down after the ${setUp} of a ${owner}`, async () => {
      const ran = [];
      const hooks = (builder) => builder[setUp](() => 'skipped')[tearDown](() => ran.push('tear-down'));
      const [{ status, reason }] = await outcomesOf(build(hooks, () => ran.push('step')));
      assert.deepEqual([status, ran], ['pending', ['tear-down']]);
      assert.match(reason, new RegExp(`${setUp} .*returned "skipped"`));
    });
  }

  for (const [owner, build, , tearDown] of owners) {
    it(`turns only a pass to pending, as the ${tearDown} of a ${owner}`, async () => {
      const hooks = (builder) => builder[tearDown](async () => 'pending');
      const [[passing], [failing]] = [await outcomesOf(build(hooks, ok)), await outcomesOf(build(hooks, boom))];
      assert.deepEqual([passing.status, failing.status], ['pending', 'fail']);
    });
  }
});
