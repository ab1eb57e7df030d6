import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { NODE_MAJOR, project } from '../project.ts';

/** `around()` puts a scenario among quiet ones, so that a node:test test is being shared when its turn comes. */
const PRELUDE = `
import { AsyncLocalStorage, AsyncResource, createHook } from 'node:async_hooks';
import * as nodeTest from 'node:test';
const quiet = (chain, names, then = ok) =>
  names.reduce((sofar, name) => sofar.scenario(name).when('nothing happens', ok).then('all is well', then), chain);
const around = (id, when, later = ok) =>
  run(quiet(
    quiet(story(id), ['a', 'b', 'c']).scenario(id).when('it acts', when).then('all is well', ok),
    ['x', 'y', 'z'],
    later,
  ));
const boom = (text) => () => { throw new Error(text); };
`;

const CONTEXTS = `${PRELUDE}
const clock = { now: () => 1 };
const storage = new AsyncLocalStorage();
const realTimer = setTimeout;
let kept, signal, isWoken, wake;
new Promise((resolve) => { wake = resolve; }).then(() => { isWoken = true; });

// First, while the leak watch still has time to look after every test.
around('leaks', () => { globalThis.leaked = true; });
around('names', (_, { test }) => log([test.name, test.fullName, test.filePath?.split('/').at(-1)].join(', ')));
around('mock', (_, { test }) => void test.mock.method(clock, 'now', () => 2), () => assert.equal(clock.now(), 1));
around('timers', (_, { test }) => test.mock.timers.enable(), () => assert.equal(setTimeout, realTimer));
around('plan met', (_, { test }) => { test.plan(1); test.assert.ok(true); });
around('plan missed', (_, { test }) => test.plan(2));
around('skip', (_, { test }) => test.skip('not today'));
around('todo', (_, { test }) => test.todo('some day'));
around('own skip', (_, { skip }) => skip('no printer'));
around('diagnostic', (_, { test }) => test.diagnostic('a note'));
around('signal', (_, { test }) => { signal = test.signal; assert(!signal.aborted); }, () => assert(signal.aborted));
around('after', (_, { test }) => test.after(() => log('after')), (_, { name }) => log(name));
around('after fails', (_, { test }) => test.after(boom('in after')));
around('subtest', (_, { test }) => test.test('inner', (inner) => log(inner.fullName)));
around('subtest fails', (_, { test }) => test.test('inner', boom('in a subtest')));
around('wait', (_, { test }) => test.waitFor?.(() => log('waited')));
around('spread', (_, tools) => log([{ ...tools }.test.name, Object.create(tools).test.name].join(', ')));
around('it', () => nodeTest.it('inner', boom('in it()')));
around('hook', () => nodeTest.after(boom('in after()')));
around('found', () => nodeTest.getTestContext?.().plan(1));
around('kept', (_, tools) => { kept = tools; }, () => { log(kept.test.fullName + kept.test.signal.aborted); kept.test.skip(); });
around('storage', () => storage.enterWith(1), () => assert.equal(storage.getStore(), undefined));
around('wakes', () => wake(), () => assert(isWoken));
around('throws', boom('in a step'));
around('prints', () => { console.log('printed'); assert.fail('after printing'); });
around('uncaught', () => new Promise(() => setImmediate(boom('while it runs'))));
around('late', () => void setImmediate(boom('too late')), () => sleep(5));
around('rejects', () => void Promise.reject(new Error('unhandled')), () => sleep(5));
around('late it', () => void setImmediate(() => nodeTest.it('orphan', ok)), () => sleep(5));
around('awaits', async (_, tools) => { await sleep(1); log(tools.test.name); });
around('awaits it', async () => { await sleep(1); await nodeTest.it('inner', boom('in a later it()')); });
around('floats', async () => void Promise.resolve().then(ok).then(ok).then(boom('floating')), async () => {});
around('tick', () => process.nextTick(boom('in a tick')), () => sleep(5));
let open;
const gate = new Promise((resolve) => { open = resolve; });
around('gated', async () => void gate.then(boom('past the gate')), () => { open(); return sleep(5); });
let resume;
around('suspended', () => void (async () => { await { then: (it) => { resume = it; } }; boom('resumed')(); })(), () => sleep(1).then(resume).then(() => sleep(5)));
let bound;
around('bound', () => { bound = AsyncResource.bind(() => setImmediate(boom('bound'))); }, (_, { name }) => { if (name === 'y') bound(); return sleep(5); });
nodeTest.it('a plain test', () => log('plain'));
nodeTest.before(() => log('before all'));
nodeTest.after(() => log('after all'));
`;

const COUNTED = `${PRELUDE}
let made = 0;
createHook({ init: (_id, type) => { made += type === 'Test'; } }).enable();
const names = Array.from({ length: 30 }, (_, index) => 'quiet ' + index);
run(quiet(story('At once'), names));
run(quiet(story('Waiting').layer(layer('L').testSetUp(async () => {})), names, async () => { await sleep(1); }));
const more = Array.from({ length: 90 }, (_, index) => 'quiet ' + index);
run(quiet(quiet(story('Bad start'), ['takes it'], (_, { test }) => void test.name), more));
process.on('exit', () => log('made ' + made));
`;

/** Any option of node:test gives each scenario a test of its own. This one changes nothing else. */
const ONE_EACH = '--node-option=--experimental-test-module-mocks';

/** Times, and the line of corejet's own code at which a suite that failed was defined. */
const VARYING = new Set(['duration', 'stepDurations', 'start', 'end', 'line']);

/** Runs the same files with and without sharing, and gives what they agree on. */
async function bothWays(files, ...words) {
  const runWith = async (...more) => {
    const made = project(files);
    const { status } = await made.corejet(['run', '--workers', '1', ...words, ...more]);
    const { tests, errors, leaks, warnings } = made.results();
    const text = JSON.stringify({ tests, errors, leaks, warnings }, (key, value) => (VARYING.has(key) ? 0 : value));
    return { status, log: made.log(), ...JSON.parse(text.replace(/project-\w+/g, 'project')) };
  };

  const [shared, oneEach] = await Promise.all([runWith(), runWith(ONE_EACH)]);
  assert.deepEqual(shared, oneEach);
  return shared;
}

const namesOf = (tests, status) => tests.filter((test) => test.status === status).map(({ name }) => name);

describe('scenarios that share a node:test test', () => {
  it('need only a few for a story, unless node:test has an option', async () => {
    const count = async (...words) => {
      const made = project({ 'a.story.js': COUNTED });
      assert.equal((await made.corejet(['run', '--workers', '1', ...words])).status, 0);
      return Number(made.log()[0].split(' ')[1]);
    };

    const [shared, oneEach] = await Promise.all([count(), count(ONE_EACH)]);
    assert(shared < 55, `${shared} were made`);
    assert(oneEach > 150, `${oneEach} were made`);
  });

  it('see the same context, and are charged with the same errors', async () => {
    const { tests, log, leaks } = await bothWays({ 'a.story.js': CONTEXTS });

    const failing = ['plan missed', 'after fails', 'subtest fails', 'it', 'hook', 'throws', 'prints', 'uncaught'];
    const late = ['late', 'rejects', 'floats', 'tick', 'gated', 'suspended', 'bound'];
    const found = 'getTestContext' in process.getBuiltinModule('node:test') ? ['found'] : [];
    assert.deepEqual(namesOf(tests, 'fail').sort(), [...failing, ...found, ...late, 'awaits it', 'orphan'].sort());
    assert.deepEqual(namesOf(tests, 'pending'), ['skip', 'todo', 'own skip']);
    assert.match(log.join('\n'), /^names, names.* > names,.*\nafter\nx\ny\nz\n/m);
    assert.match(leaks[0].culprit, /leaks/);
  });

  it('each get the root hooks of a preload', async () => {
    const hooks = `import { appendFileSync } from 'node:fs';
      import { afterEach, beforeEach } from 'node:test';
      beforeEach(({ name }) => appendFileSync(process.env.SPEC_LOG, name + '\\n'));
      afterEach(({ name }) => { if (name === 'b') throw new Error('not b'); });`;
    const files = { 'a.story.js': `${PRELUDE} around('hooked', ok);`, 'hooks.js': hooks };
    const { tests, log } = await bothWays(files, '--node-option=--import=./hooks.js');

    assert.deepEqual(log, ['a', 'b', 'c', 'hooked', 'x', 'y', 'z']);
    assert.deepEqual(namesOf(tests, 'fail'), ['b']);
  });

  it('all fail when a root before() does', async () => {
    const { tests } = await bothWays({ 'a.story.js': `${PRELUDE} around('S', ok); nodeTest.before(boom('early'));` });
    assert.deepEqual(namesOf(tests, 'pass'), []);
  });

  it('lose only the one that kills its process', async () => {
    const { tests } = await bothWays({
      'a.story.js': `${PRELUDE} around('kills', () => process.kill(process.pid, 9));`,
    });
    assert.deepEqual(namesOf(tests, 'fail'), ['kills']);
    assert.equal(namesOf(tests, 'pass').length, 6);
  });

  it('keep snapshots under their own names', { skip: NODE_MAJOR < 22 }, async () => {
    const files = {
      'a.story.js': `${PRELUDE} around('S', (_, { test }) => test.assert.snapshot(1), (_, { test }) => test.assert.snapshot(2));`,
    };
    const made = project(files);
    await made.corejet(['run', '--node-option=--test-update-snapshots']);

    const { status } = await bothWays({ ...files, 'a.story.js.snapshot': made.read('a.story.js.snapshot') });
    assert.equal(status, 0);
  });
});
