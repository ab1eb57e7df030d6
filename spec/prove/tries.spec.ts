import assert from 'node:assert/strict';
import { test } from 'node:test';
import { project } from '../project.ts';

const ADD = `import { steps } from 'corejet/steps';
  const add = () => ({ total: 8 });
  const adding = (name, id = 'A') => story(id).scenario(name).when('I add', add);
  const is8 = ({ total }) => assert.equal(total, 8);`;

const storyProject = (source) => project({ 'a.story.ts': `${ADD}\n${source}` });

async function prove(p, ...flags) {
  const ended = await p.corejet(['prove', '--json', '--workers', '1', ...flags]);
  const { scenarios } = JSON.parse(ended.stdout);
  return { ...ended, scenarios, verdicts: Object.fromEntries(scenarios.map(({ name, verdict }) => [name, verdict])) };
}

test('a mark exempts one then, of a chain or of a library, and keeps its reason', async () => {
  const p = storyProject(`
    const library = steps().then('no mail is sent', ok).unprovable('of the library').then('all is well', ok);
    run(adding('chain').then('nothing happens', ok).unprovable('of the chain').steps(library)
      .scenario('library').steps(library).when('I add', add).then('no mail is sent')
      .scenario('beside a sound one').steps(library).when('I add', add).then('no mail is sent').then('it is 8', is8)
      .scenario('beside a hollow one').steps(library).when('I add', add).then('no mail is sent').then('all is well'));`);
  const { verdicts, scenarios } = await prove(p);

  assert.deepEqual(verdicts, {
    chain: 'exempt',
    library: 'exempt',
    'beside a sound one': 'proven',
    'beside a hollow one': 'unproven',
  });
  assert.deepEqual(
    scenarios.slice(0, 2).map(({ thens }) => thens[0].reason),
    ['of the chain', 'of the library'],
  );
});

test('a try that ends or hangs its worker changes no status, and proves nothing', async () => {
  const p = storyProject(`
    run(adding('exits').then('it is 8', ({ total }) => { if (total !== 8) process.exit(1); })
      .scenario('killed').when('I add', add)
      .then('it is 8', ({ total }) => { if (total !== 8) process.kill(process.pid, 'SIGKILL'); })
      .scenario('blocks').timeout(500).when('I add', add)
      .then('it is 8', ({ total }) => { if (total !== 8) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0); })
      .scenario('waits').timeout(500).when('I add', add)
      .then('it is 8', ({ total }) => (total === 8 ? undefined : new Promise(ok)))
      .scenario('after').when('I add', add).then('it is 8', is8));`);
  const { verdicts, status, output } = await prove(p);

  assert.deepEqual(Object.values(p.statuses()), Array(5).fill('pass'), output);
  assert.deepEqual([verdicts.killed, verdicts.blocks, verdicts.after], ['unknown', 'unknown', 'proven']);
  assert.deepEqual([verdicts.exits, verdicts.waits, status], ['unknown', 'unknown', 0], output);
  assert.match(output, /a.story.ts:\d+.*after it had passed, its process .*SIGKILL/);
});

test('tries leave no trace, and hooks get only true values', async () => {
  const source = `
    const till = layer('till').setUp(() => ({ till: { open: true } }))
      .testTearDown(({ till }, { failed }) => log('layer ' + till.open + ' ' + Boolean(failed)));
    run(story('A').layer(till).tearDown(({ order }) => log('story ' + order.total))
      .scenario('sound').when('I order', (_, { attach }) => { attach('asked', 'tea'); return { order: { total: 8 } }; })
      .then('it is 8', ({ order }, { attach, defer }) => {
        defer(() => log('cleanup ' + order.total));
        attach('order', order);
        assert.deepEqual(order, JSON.parse('{"total":8}'));
      })
      .scenario('hollow').when('I order', () => ({ order: { total: 8 } }))
      .then('it is 8', ({ order, till }) => { console.log(order.total); order.total = order.total; return till.open; })
      .scenario('warned').when('I order', () => ({ order: { total: 8 } })).then('it is 9', () => false)
      .scenario('fails').when('I order', () => ({ order: { total: 8 } })).then('it is 9', () => assert.fail('no')));`;
  const traceOf = async (command) => {
    const p = storyProject(source);
    await p.corejet([command, '--workers', '1', '--history', 'history.json']);
    const { tests, warnings, errors } = p.results();
    const kept = tests.map(({ name, status, attachments, output }) => ({ name, status, attachments, output }));
    const history = p.read('history.json').replace(/\d{4}-\d\d-\d\dT[\d:.]+Z|"duration": ?[\d.]+/g, '');
    return { kept, warnings, errors, history, seen: [...new Set(p.log())].sort() };
  };

  const plain = await traceOf('run');
  assert.deepEqual([plain.kept[0].attachments.length, plain.warnings.length], [2, 1]);
  assert.deepEqual(await traceOf('prove'), plain);
});

test('a late failure of a plain run is kept, though it comes during a try', async () => {
  const p = storyProject(`
    let release, runs = 0;
    const released = new Promise((resolve) => { release = resolve; });
    released.then(() => { throw new Error('of no test'); });
    run(adding('early').then('it is 8', ({ total }) => { released.then(() => assert.fail('too late')); is8({ total }); })
      .scenario('later').when('I add', async () => { if (++runs === 2) release(); await sleep(5); return add(); })
      .then('it is 8', is8));`);
  const { status, output } = await prove(p);

  assert.deepEqual([status, p.statuses()], [1, { early: 'fail', later: 'pass' }], output);
  assert.match(
    p.results().errors[0].message,
    /belongs to no test came while "later" of A was being tried: .*of no test/,
  );
});

test("an error in a layer's callback is a proof only if the same change brings it again", async () => {
  const source = (then) => `
    const queue = layer('queue').setUp((_, { defer }) => {
      const timer = setInterval(() => jobs.shift()?.(), 2);
      defer(() => clearInterval(timer));
    });
    const jobs = [];
    let isFirst = true;
    run(adding('queued').layer(queue).then('it is 8', ({ total }) => new Promise((done) => jobs.push(() => {
      ${then};
      done();
    }))));`;

  const sound = await prove(storyProject(source('assert.equal(total, 8)')));
  assert.deepEqual([sound.status, sound.verdicts], [0, { queued: 'proven' }], sound.output);

  const once = await prove(
    storyProject(source("if (total !== 8 && isFirst) { isFirst = false; assert.fail('once'); }")),
  );
  assert.deepEqual(once.verdicts, { queued: 'unproven' });
  assert.match(once.stderr, /belongs to no test .*: once/);
});

test("a plain run's job is not lost when it fails on a timer that a try started", async () => {
  const p = storyProject(`
    const jobs = [];
    let timer;
    const flushSoon = () => {
      clearTimeout(timer);
      timer = setTimeout(() => jobs.splice(0).forEach((job) => job()), 200);
    };
    run(story('A').scenario('debounced')
      .when('I add', () => { jobs.push(() => { throw new Error('bad job'); }); flushSoon(); return add(); })
      .then('it is 8', is8));`);
  const { status, output } = await prove(p);

  assert.equal(status, 1, output);
  assert.match(output, /bad job/);
});
