import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { isAlive, project, until } from '../project.ts';

const HANG = 'new Promise(() => setInterval(ok, 100))';

const withPlain = (source, settings = { timeout: 500, layerTimeout: 3000 }) =>
  project(
    { 'a.story.ts': `import { after, test } from 'node:test';\n${source}\nrun(suite('S').test('ours', ok));` },
    settings,
  );

describe('Waiting for a worker', { concurrency: 3 }, () => {
  it('fails a plain test that hangs, and runs the next', async () => {
    const made = withPlain(`test('plain', () => ${HANG}); test('next', ok);`);
    const { status, output } = await made.corejet(['run']);
    assert.match(made.result('plain').failures[0].message, /Timed out after 3000 ms/, output);
    assert.deepEqual([status, made.result('next').status, made.result('ours').status], [1, 'pass', 'pass']);
  });

  const stuck = {
    'a plain test that spins': ["test('plain', () => { for (;;); });", /test "plain" in a.story.ts did not end/],
    'a plain hook that hangs': [`after(() => ${HANG});`, /after\(\) hook in a.story.ts did not end/],
  };
  for (const [what, [source, message]] of Object.entries(stuck)) {
    it(`ends at ${what}, and names it`, async () => {
      const made = withPlain(source);
      const { status, output } = await made.corejet(['run']);
      assert.match(output, message);
      assert.deepEqual([status, made.result('ours').status], [1, 'pass']);
    });
  }

  const slow = {
    "a plain test's own timeout": "test('slow', { timeout: 60_000 }, () => sleep(5500));",
    'a plain test with no limit': "test('slow', { timeout: Infinity }, () => sleep(5500));",
    'a plain hook with no limit': "after(() => sleep(5500), { timeout: Infinity }); test('slow', ok);",
    'a scenario with no limit': "run(suite('Slow').timeout(Infinity).test('slow', () => sleep(5500)));",
  };
  for (const [what, source] of Object.entries(slow)) {
    it(`goes on for ${what}`, async () => {
      const made = withPlain(source);
      const { status, output } = await made.corejet(['run']);
      assert.deepEqual([status, made.result('slow').status], [0, 'pass'], output);
    });
  }

  it('goes on under a debugger', async () => {
    const made = withPlain("(await import('node:inspector')).open(0); test('slow', () => sleep(5500));");
    assert.equal((await made.corejet(['run'])).status, 0);
  });

  it('ends at one signal with the results written, though a plain test hangs', async () => {
    const made = withPlain(`test('plain', () => { log('in'); return ${HANG}; });`, {});
    const running = made.corejet(['run']);
    await until(() => made.log().length > 0);
    running.child.kill('SIGTERM');
    assert.equal((await running).status, 143);
    assert.equal(made.result('ours').status, 'pending');
  });
});

describe('A worker whose parent is killed', { concurrency: 2 }, () => {
  it('ends with what it has started, though it spins', async () => {
    const made = project({
      'a.story.ts': `import { spawn } from 'node:child_process';
        run(suite('S').test('spins', () => {
          log(process.pid + ' ' + spawn(process.execPath, ['-e', 'setTimeout(() => {}, 90_000)']).pid);
          for (const end = Date.now() + 90_000; Date.now() < end; );
        }));`,
    });
    const running = made.corejet(['run']);
    await until(() => made.log()[0]);
    const pids = made.log()[0].split(' ').map(Number);
    assert.ok(pids.every(isAlive));
    running.child.kill('SIGKILL');
    await until(() => !pids.some(isAlive), 'the orphans to end');
  });

  it('has time for a slow tear-down', async () => {
    const made = project({
      'a.story.ts': `const slow = layer('slow').tearDown(() => sleep(4000).then(() => log('down')));
        run(suite('S').layer(slow).test('waits', () => { log(process.pid); return sleep(20_000); }));`,
    });
    const running = made.corejet(['run']);
    await until(() => made.log()[0]);
    running.child.kill('SIGKILL');
    await until(() => !isAlive(Number(made.log()[0])), 'the orphan to end');
    assert.equal(made.log()[1], 'down');
  });
});
