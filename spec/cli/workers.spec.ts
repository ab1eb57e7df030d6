import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { isAlive, logged, project, until } from '../project.ts';

const around = (body, marks = '') => ({
  'a.story.ts': `import { spawn } from 'node:child_process';
    const db = layer('db').setUp(() => log('up ' + process.pid)).tearDown(() => log('down'));
    run(story('A').layer(db).scenario('before').then('t', ok).scenario('victim')${marks}.then('t', ${body}).scenario('after').then('t', ok));`,
});
const pidsIn = (p) =>
  p
    .log()
    .flatMap((line) => line.match(/\d+$/) ?? [])
    .map(Number);
const CHILD = "log('child ' + spawn(process.execPath, ['-e', 'setInterval(() => {}, 1000)'], { stdio: 'ignore' }).pid)";

describe('workers', { concurrency: 2 }, () => {
  const DEATHS = {
    exits: ['() => process.exit(0)', /exited with status 0/],
    'is killed': [`() => { ${CHILD}; process.kill(process.pid, 'SIGKILL'); }`, /killed by SIGKILL/],
    spins: [
      "() => { console.log('last words'); for (;;); }",
      /synchronous code ran past the time limit of 100 ms.*last words/s,
    ],
  };
  for (const [how, [body, told]] of Object.entries(DEATHS)) {
    it(`fails the scenario in which one ${how}, and runs the rest in another`, async () => {
      const p = project(around(body, how === 'spins' ? '.timeout(100)' : ''));
      const { status, output } = await p.corejet(['run', '--workers', '1']);
      assert.equal(status, 1);
      assert.match(output, told);
      assert.deepEqual(p.statuses(), { before: 'pass', victim: 'fail', after: 'pass' });
      await until(() => !pidsIn(p).some(isAlive), 'all processes to end');
    });
  }

  it('does not try a set-up again that ends its process', async () => {
    const p = project({
      'a.story.ts': `run(story('A').layer(layer('fatal').setUp(() => { log('up'); process.exit(3); }))
        .scenario('a').then('t', ok).scenario('b').then('t', ok).scenario('c').layer(layer('fine')).then('t', ok));`,
    });
    assert.match(
      (await p.corejet(['run', '--workers=1'])).output,
      /In setUp of layer "fatal": Its process exited with status 3/,
    );
    assert.deepEqual([p.statuses(), p.log()], [{ a: 'fail', b: 'fail', c: 'pass' }, ['up']]);
  });

  it('tears down at Ctrl-C, and writes the results so far', async () => {
    const p = project(around(`() => { ${CHILD}; return sleep(60_000); }`));
    const running = p.corejet(['run', '--workers=1']);
    await until(() => p.log().length === 2);
    process.kill(-running.child.pid, 'SIGINT');
    assert.equal((await running).status, 130);
    assert.deepEqual(p.statuses(), { before: 'pass', victim: 'pending', after: 'pending' });
    assert.deepEqual([p.log().at(-1), p.results().partial], ['down', true]);
    await until(() => !pidsIn(p).some(isAlive), 'all processes to end');
  });

  it('exits at a second Ctrl-C, though a tear-down hangs', async () => {
    const p = project({
      'a.story.ts': `run(suite('S').layer(layer('stuck').tearDown(() => { log('down'); return sleep(100_000); }))
        .test('t', () => { log('in ' + process.pid); return sleep(60_000); }));`,
    });
    const running = p.corejet(['run']);
    await until(() => p.log().length === 1);
    running.child.kill('SIGINT');
    await until(() => p.log().length === 2);
    await until(() => running.child.exitCode !== null || !running.child.kill('SIGINT'));
    assert.deepEqual([(await running).status, p.has('corejet-report')], [130, false]);
    await until(() => !pidsIn(p).some(isAlive), 'the worker to end');
  });

  it('tears down and ends if corejet itself is killed', async () => {
    const p = project(around(`() => { ${CHILD}; return sleep(60_000); }`));
    const running = p.corejet(['run', '--workers=1']);
    await until(() => p.log().length === 2);
    running.child.kill('SIGKILL');
    await until(() => !pidsIn(p).some(isAlive), 'all processes to end');
    assert.equal(p.log().at(-1), 'down');
  });

  it('runs independent layers side by side, each with its own index', async () => {
    const p = project({
      'a.story.ts': `import { existsSync, writeFileSync } from 'node:fs';
        for (const [own, other] of ['xy', 'yx']) run(suite(own)
          .layer(layer(own).setUp((_, { worker }) => { log(worker); writeFileSync(own, ''); }))
          .test('meets the other', async () => { while (!existsSync(other)) await sleep(10); }));`,
    });
    assert.equal((await p.corejet(['run', '--workers', '2'])).status, 0);
    assert.deepEqual(p.log().sort(), ['0', '1']);
  });

  for (const [mark, workers] of [
    ['', 2],
    ['.exclusive()', 1],
  ]) {
    it(`uses ${workers} for tests that turn out slow on a cheap layer${mark}`, async () => {
      const p = project({
        'a.story.ts': `import { readFileSync } from 'node:fs';
          const isAlone = () => !readFileSync(process.env.SPEC_LOG, 'utf8').includes('1');
          run(story('A').layer(layer('db')${mark}.setUp((_, { worker }) => log(worker)))
            .scenario('<n>').examples(Array.from({ length: ${mark ? 8 : 40} }, (_, n) => ({ n }))).then('t', () => isAlone() && sleep(300)));`,
      });
      assert.equal((await p.corejet(['run', '--workers', '2'])).status, 0);
      assert.equal(new Set(p.log()).size, workers);
      assert.equal(p.results().summary.completeStories, 1);
    });
  }

  it('gives each isolated layer a process, where node --test has room for one', async () => {
    const p = project({
      'a.story.ts': `const pid = (name) => () => log(name + ' ' + process.pid);
        run(story('A').scenario('x').layer(layer('x').isolated()).then('t', pid('x'))
          .scenario('y').layer(layer('y').isolated()).then('t', pid('y')).scenario('z').layer(${logged('z')}).then('t', pid('z')));`,
    });
    assert.equal((await p.corejet(['run', '--workers=1'])).status, 0);
    assert.equal(new Set(pidsIn(p)).size, 3);
    p.clearLog();
    assert.match((await p.tap('a.story.ts')).output, /room for one isolated layer/);
    assert.deepEqual(
      p.log().map((line) => line.replace(/ \d+/, '')),
      ['up z', 'z', 'down z', 'x'],
    );
  });

  it('runs plain node:test tests and their hooks once', async () => {
    const p = project({
      'a.story.ts': `import { test } from 'node:test'; test('plain', () => { log('plain'); assert.fail('plainly'); });
        run(story('A').scenario('a').then('t', ok).scenario('b').then('t', ok));`,
    });
    const { status, output } = await p.corejet(['run', '--workers=2']);
    assert.deepEqual([status, p.log(), p.statuses()], [1, ['plain'], { a: 'pass', b: 'pass' }]);
    assert.match(output, /plainly/);
  });

  it('runs the other files when one imports CommonJS that throws', async () => {
    const p = project({
      'old.cjs': "throw new Error('broken');",
      'a.story.ts': "import './old.cjs'; run(suite('A').test('a', ok));",
      'b.story.ts': "run(suite('B').test('b', ok));",
    });
    assert.equal((await p.corejet(['run'])).status, 1);
    assert.equal(p.result('b').status, 'pass');
    assert.deepEqual(
      p.results().errors.map(({ message }) => message),
      ['a.story.ts failed to load: Error: broken'],
    );
  });

  it('fails a test whose name differs between workers', async () => {
    const p = project({ 'a.story.ts': "run(suite('S').test('a ' + process.pid, ok).test('b ' + process.pid, ok));" });
    const { status, output } = await p.corejet(['run', '--workers=2']);
    assert.equal(status, 1);
    assert.match(output, /must define the same tests at each load/);
  });
});
