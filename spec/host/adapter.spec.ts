import assert from 'node:assert/strict';
import { cpSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { logged, NODE_MAJOR, project, ROOT, until } from '../project.ts';

const DISCOVER = "import { discover } from 'corejet';\ndiscover('**/*.story.ts');";
const SHARED = {
  'layers.ts': `export const db = ${logged('db')}; export const web = ${logged('web', 'db')};`,
  'a.story.ts': `import { db, web } from './layers.ts';
    run(story('A').layer(web).scenario('a1').then('t', () => log('a1')).scenario('a2').layer(db).then('t', () => log('a2')));`,
  'b.story.ts': `import { web } from './layers.ts'; await sleep(30);
    run(story('B').layer(web).scenario('b1').then('t', () => log('b1')), suite('S').test('bare', () => log('bare')));`,
};
const SHARED_LOG = ['bare', 'up db', 'up web', 'a1', 'b1', 'down web', 'a2', 'down db'];

describe('stories under node --test', { concurrency: 2 }, () => {
  it('shows a story as a suite, pending as todo, and a failure with its steps, diff and place', async () => {
    const p = project({
      'a.story.ts': `run(story('S1', 'Sums')
        .scenario('adds').given('two', (): { n: number } => ({ n: 2 })).then('it is two', ({ n }) => assert.equal(n, 2))
        .scenario('later').when('unwritten')
        .scenario('breaks').given('a list', () => ({ list: [1, 2] }))
          .then('it is another', ({ list }) => assert.deepEqual(list, [1, 3]))
          .and('never', () => log('never')));`,
    });
    const { status, output } = await p.tap('a.story.ts');
    assert.equal(status, 1);
    assert.match(output, /# Subtest: S1: Sums\n/);
    assert.match(output, /^ +ok 1 - adds$/m);
    assert.match(output, /^ +ok 2 - later # TODO no closure yet for "When unwritten"/m);
    assert.match(output, /✔ Given a list\n\s*✖ Then it is another\n\s*- And never/);
    assert.match(output, /\+ +2\n\s*- +3/);
    assert.match(output, /location: '.*a\.story\.ts:5:\d+'/);
    assert.match(output, /a\.story\.ts:6:\d+/);
    assert.doesNotMatch(output, /dist[\\/]|lib[\\/]story/);
    assert.deepEqual(p.log(), []);
  });

  for (const entry of [DISCOVER, DISCOVER.replace('\nd', '\nawait d')]) {
    it(`shares layers across files through ${entry.split('\n')[1]}`, async () => {
      const p = project({ ...SHARED, 'all.test.ts': entry });
      const { status, output } = await p.tap('all.test.ts');
      assert.equal(status, 0, output);
      assert.deepEqual(p.log(), SHARED_LOG);
    });
  }

  it('shares layers when test isolation is off', { skip: NODE_MAJOR < 22 && 'needs Node 22' }, async () => {
    const p = project(SHARED);
    const flag = `--${NODE_MAJOR < 24 ? 'experimental-' : ''}test-isolation=none`;
    const { status, output } = await p.report([flag, 'a.story.ts', 'b.story.ts']);
    assert.equal(status, 0, output);
    assert.deepEqual(p.log(), SHARED_LOG);
    assert.deepEqual(p.statuses(), { a1: 'pass', a2: 'pass', b1: 'pass' });
  });

  it('plans calls of run() on both sides of a top-level await together', async () => {
    const p = project({
      'a.story.ts': `import { after, test } from 'node:test'; const db = ${logged('db')};
        test('plain', () => {}); after(() => log('after'));
        run(story('A').layer(db).scenario('a').then('t', () => log('a'))); await sleep(100);
        run(story('B').layer(db).scenario('b').then('t', () => log('b')));`,
    });
    assert.equal((await p.tap('a.story.ts')).status, 0);
    assert.deepEqual(p.log(), ['up db', 'a', 'b', 'down db', 'after']);
  });

  it('brings up nothing for tests that are filtered out, skipped or pending', async () => {
    const p = project({
      'a.story.ts': `const [x, y] = [${logged('x')}, ${logged('y')}];
        run(story('A').layer(x).scenario('wanted').only().then('t', () => log('wanted'))
          .scenario('other').layer(y).then('t', () => log('other')));`,
      'b.story.ts': `run(story('B').layer(${logged('z')}).scenario('s').skip('why').then('t', ok).scenario('p').then('t'));`,
    });
    for (const flag of ['--test-name-pattern=wanted', '--test-only']) {
      p.clearLog();
      assert.equal((await p.tap(flag, 'a.story.ts')).status, 0);
      assert.deepEqual(p.log(), ['up x', 'wanted', 'down x'], flag);
    }
    p.clearLog();
    assert.match((await p.tap('b.story.ts')).output, /ok 1 - s # SKIP why/);
    assert.deepEqual(p.log(), []);
  });

  it('passes a run with a known defect, and fails one in which it has gone', async () => {
    const story = (body) => `run(story('A').scenario('a').failing('BUG-1').then('t', (_, { test }) => { ${body} }));`;
    const p = project({ 'known.story.ts': story('test.plan(1); throw new Error("x")'), 'gone.story.ts': story('') });
    const known = await p.tap('known.story.ts');
    assert.equal(known.status, 0);
    assert.match(known.output, /TODO known defect: BUG-1/);
    const gone = await p.tap('gone.story.ts');
    assert.equal(gone.status, 1);
    assert.match(gone.output, /Expected to fail \(BUG-1\), but it passed/);
  });

  for (const mark of ['skip', 'todo']) {
    it(`does not let test.${mark}() hide a failure`, async () => {
      const story = (rest) =>
        `run(story('A').scenario('a').then('t', (_, { test }) => { test.${mark}('why'); ${rest} }));`;
      const failing = {
        'throws.story.ts': story('assert.fail();'),
        'hook.story.ts': story('test.after(() => assert.fail());'),
        'plan.story.ts': story('test.plan(2);'),
      };
      const p = project({ ...failing, 'marked.story.ts': story('') });

      const marked = await p.tap('marked.story.ts');
      assert.equal(marked.status, 0);
      assert.match(marked.output, new RegExp(`ok 1 - a # ${mark.toUpperCase()} why`));
      for (const file of Object.keys(failing)) assert.equal((await p.tap(file)).status, 1, file);
    });
  }

  it('stops a scenario at its time limit, which leaves out its layers', async () => {
    const p = project({
      'a.story.ts': `const slow = layer('slow').setUp(() => sleep(700)).testTearDown(() => log('testTearDown'));
        run(story('A').layer(slow).timeout(400).tearDown(() => log('tearDown'))
          .scenario('quick').then('t', ok)
          .scenario('hangs').when('w', (_, { signal }) => new Promise(() => signal.addEventListener('abort', () => log('aborted'))))
          .then('later', () => log('later')));`,
    });
    await p.report(['a.story.ts']);
    assert.deepEqual(p.statuses(), { quick: 'pass', hangs: 'fail' });
    assert.ok(p.result('quick').duration < p.results().layers[0].setUp);
    assert.match(p.result('hangs').failures[0].message, /Timed out after 400 ms/);
    assert.deepEqual(p.log(), ['tearDown', 'testTearDown', 'aborted', 'tearDown', 'testTearDown']);
  });

  it('takes time limits from the settings, and none under a debugger', async () => {
    const p = project({ 'a.story.ts': "run(story('A').scenario('a').then('t', () => sleep(200)));" }, { timeout: 20 });
    assert.match((await p.tap('a.story.ts')).output, /Timed out after 20 ms/);
    assert.equal((await p.node(['--inspect=127.0.0.1:0', '--import', 'tsx', 'a.story.ts'])).status, 0);
  });

  it('fails each test on a broken layer once, and runs the others', async () => {
    const p = project({
      'a.story.ts': `const broken = layer('broken', [${logged('base')}])
          .setUp((_, { defer }) => { defer(() => log('deferred')); throw new Error('no disk'); }).tearDown(() => log('never'));
        run(story('A').layer(broken).scenario('a').then('t', ok).scenario('b').then('t', ok)
          .scenario('c').layer(layer('fine')).then('t', ok));`,
    });
    const { output } = await p.report(['a.story.ts']);
    assert.deepEqual(p.statuses(), { a: 'fail', b: 'fail', c: 'pass' });
    assert.match(output, /In setUp of layer "broken": Error: no disk/);
    assert.deepEqual(p.log(), ['up base', 'deferred', 'down base']);
  });

  for (const signal of ['SIGINT', 'SIGTERM']) {
    it(`tears layers down at ${signal}`, async () => {
      const p = project({
        'a.story.ts': `run(story('A').layer(${logged('db')}).scenario('a').then('t', () => { log('in'); return sleep(60_000); })
          .scenario('b').then('t', () => log('b')));`,
      });
      const running = p.tap('a.story.ts');
      await until(() => p.log().includes('in'));
      process.kill(-running.child.pid, signal);
      assert.notEqual((await running).status, 0);
      await until(() => p.log().includes('down db'));
      assert.deepEqual(p.log(), ['up db', 'in', 'down db']);
    });
  }

  it('works with mocks, coverage and the spec reporter', async () => {
    const p = project({
      'app.js': 'export const used = () => 1;\nexport function unused() {\n  return 2;\n}\n',
      'a.story.ts': `import { used } from './app.js'; const real = Math.random;
        run(story('A').scenario('mocks').given('g', (_, { test }) => { test.mock.method(Math, 'random', used); })
          .then('t', () => assert.equal(Math.random(), 1)).scenario('restored').then('t', () => assert.equal(Math.random, real)));`,
    });
    // A copy, as an install is. Node 20's coverage passes over node_modules, and cannot map a linked bundle.
    unlinkSync(p.path('node_modules/corejet'));
    for (const part of ['dist', 'package.json'])
      cpSync(join(ROOT, part), p.path(`node_modules/corejet/${part}`), { recursive: true });
    const { status, output } = await p.test(['--experimental-test-coverage', '--test-reporter=spec', 'a.story.ts']);
    assert.equal(status, 0, output);
    assert.match(output, /✔ restored/);
    assert.ok((output.match(/a\.story\.ts +\|/g) ?? []).length <= 1, output);
    assert.match(output, /app\.js +\| +\d+\.\d+ \|/);
  });

  it('runs again in watch mode when a discovered file changes', async () => {
    const story = (name) => `run(story('A').scenario('${name}').then('t', ok));`;
    const p = project({ 'a.story.ts': story('first'), 'all.test.ts': DISCOVER });
    const running = p.report(['--watch', 'all.test.ts']);
    try {
      await until(() => p.has('corejet-report/results.json'), 'the first round');
      p.write('a.story.ts', story('second'));
      await until(() => p.statuses().second === 'pass', 'the second round');
      assert.deepEqual(p.statuses(), { second: 'pass' });
    } finally {
      process.kill(-running.child.pid, 'SIGKILL');
    }
  });

  const canRerun = process.allowedNodeEnvironmentFlags.has('--test-rerun-failures');
  it('fails at every attempt of --test-rerun-failures', { skip: !canRerun && 'needs Node 24' }, async () => {
    const p = project({
      'a.story.ts': "run(story('S').scenario('good').then('t', ok).scenario('bad').then('t', () => assert.fail()));",
    });
    for (let attempt = 0; attempt < 3; attempt++) {
      const { status, output } = await p.tap('--test-rerun-failures=state.json', 'a.story.ts');
      assert.equal(status, 1);
      assert.match(output, /not ok 2 - bad/);
    }
  });

  it('works in a CommonJS project', async () => {
    const { 'b.story.ts': b, ...others } = SHARED;
    const p = project({
      ...others,
      'b.story.ts': b.replace('await sleep(30);', ''),
      'all.test.ts': DISCOVER,
      'package.json': '{}',
    });
    const { status, output } = await p.report(['all.test.ts']);
    assert.equal(status, 0, output);
    assert.deepEqual(p.log(), SHARED_LOG);
    assert.deepEqual([p.result('b1').file, p.result('b1').line], ['b.story.ts', 3]);
    await p.report(['a.story.ts']);
    assert.deepEqual([p.result('a1').file, p.result('a1').source], ['a.story.ts', undefined]);
  });
});
