import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { describe, it } from 'node:test';
import { NODE_MAJOR, project } from '../project.ts';

const messages = (p) => p.results().errors.map(({ message }) => message);

describe('the verdict of a run', { concurrency: 2 }, () => {
  it('keeps each stray error, whatever failure it looks like, and shows none twice', async () => {
    const p = project({
      'a.story.ts': `import { test } from 'node:test';
        const boom = () => assert.fail('boom');
        test('plain', () => { sleep(50).then(boom); sleep(60).then(boom); });
        run(story('A')
          .scenario('known').failing('BUG-1').then('t', boom)
          .scenario('late').then('t', () => { sleep(50).then(boom); }));`,
    });
    for (const start of [() => p.corejet(['run']), () => p.report(['a.story.ts'])]) {
      assert.equal((await start()).status, 1);
      assert.equal(messages(p).length, 2, messages(p).join('\n'));
      assert.equal(p.result('late').status, 'fail');
    }
  });

  it('does not take a plain test for the known defect whose name it has', async () => {
    const p = project({
      'a.story.ts': `import { describe, it } from 'node:test';
        describe('A', () => it('a', () => assert.fail('plain')));
        run(story('A').scenario('a').failing('BUG-1').then('t', () => assert.fail('known')));`,
    });
    const { status, stdout } = await p.corejet(['run']);
    assert.match(stdout, /Failures.*plain/s);
    assert.equal(status, 1);
  });

  it('fails the tests that a dead process never got to', async () => {
    const p = project({
      'a.story.ts': `run(story('A')
        .scenario('dies').then('t', () => process.kill(process.pid, 'SIGKILL'))
        .scenario('next').then('t', ok));`,
    });
    await p.report(['a.story.ts']);
    assert.match(p.result('next').failures[0].message, /no result arrived/);
  });

  it("leaves pending what a plain test's only keeps out", { skip: NODE_MAJOR < 24 }, async () => {
    const p = project({
      'a.story.ts':
        "import { it } from 'node:test'; it.only('plain', ok); run(story('A').scenario('a').then('t', ok));",
    });
    const { status } = await p.node(['--import', 'tsx', '--test-reporter=corejet/reporter', 'a.story.ts']);
    assert.deepEqual([status, p.result('a').notRun], [0, 'unselected']);
  });

  it("takes a skip for a skip, even in corejet's own words", async () => {
    const p = project({
      'a.story.ts': `for (const reason of ['not run', 'interrupted', 'no test', 'no steps yet'])
        run(story(reason).scenario('a').skip(reason).then('t', ok));`,
    });
    const { status, stdout } = await p.corejet(['run']);
    assert.deepEqual([status, p.results().partial], [0, false]);
    assert.match(stdout, /Pending\n.*a: not run/);

    assert.equal((await p.corejet(['run', '--strict', '--story', 'not run'])).status, 1);
    assert.equal((await p.corejet(['check', '--strict'])).status, 0);
  });

  it('under --strict, covers the requirements that --tags selects', async () => {
    const feature = `Feature: A
      @smoke @done\n Scenario: written\n Then t
      @smoke\n Scenario: missing\n Then something else
      Scenario: other\n Then u`;
    const p = project({ 'A.feature': feature }, { catalogue: 'A.feature' });
    p.write('a.story.ts', "run(story('A').scenario('written').then('t', ok).scenario('other').then('u', ok));");

    const { status, stdout } = await p.corejet(['run', '--tags', '@smoke', '--strict']);
    assert.match(stdout, /A › missing: no test/);
    assert.equal(status, 1);
    assert.equal((await p.corejet(['run', '--tags', '@done', '--strict'])).status, 0);
  });

  it('remembers a failure for --failed until its test has run again', async () => {
    const p = project({
      'a.story.ts': `run(story('A').scenario('one').then('t', () => assert.ok(process.env.FIXED)));`,
      'b.story.ts': `run(story('B').scenario('two').then('t', () => assert.equal(process.env.FIXED, 'both')));`,
    });
    const failed = (FIXED, ...words) => p.corejet(['run', '--workers', '1', '--failed', ...words], { env: { FIXED } });
    await p.corejet(['run']);
    await failed('', '--fail-fast');
    await p.corejet(['run', 'a.story.ts']);
    await p.report(['a.story.ts']);

    assert.equal((await failed('one')).status, 1);
    assert.equal((await failed('both')).status, 0);
    assert.match((await failed('both')).stderr, /--failed matches no test/);
  });

  it('sees .only() in a merge, which alone writes the step summary; in CI it is a warning', async () => {
    const p = project({
      'a.story.ts': "run(story('A').scenario('a').only().then('t', ok).scenario('b').then('t', ok));",
    });
    const inCi = { env: { CI: 'true', GITHUB_STEP_SUMMARY: p.path('step.md') } };
    assert.equal((await p.corejet(['run', '--shard', '1/2', '--out', 'one'], inCi)).status, 0);
    await p.corejet(['run', '--shard', '2/2', '--out', 'two'], { env: { CI: '' } });
    assert.match(p.results('one').warnings[0].message, /^a\.story\.ts:2: A has \.only\(\)/);
    assert.deepEqual(p.results('two').warnings, []);
    assert.equal(p.has('step.md'), false);

    assert.equal((await p.corejet(['merge', 'one', 'two', '--strict'], inCi)).status, 1);
    assert.deepEqual(messages(p), ['a.story.ts:2: --strict allows no .only().']);
    assert.equal(p.has('step.md'), true);
  });
});

describe('shards of different runs', { concurrency: 2 }, () => {
  const requirements = (then) =>
    `id,title,criteria\nA,T,"Scenario: a\nWhen w\nThen t"\nB,T,"Scenario: b\nWhen w\nThen ${then}"\n`;
  const FILES = {
    'a.story.ts': "run(story('A').scenario('a').when('w', ok).then('t', ok));",
    'app.ts': 'export const price = 4;\n',
    'r.csv': requirements('u'),
  };
  const shard = (p, index, ...words) => p.corejet(['run', '--shard', `${index}/2`, '--out', `s${index}`, ...words]);
  const merge = (p, ...words) => p.corejet(['merge', 's1', 's2', ...words]);

  async function assertRefused(p, told) {
    const { status, stderr } = await merge(p);
    assert.match(stderr, told);
    assert.equal(status, 2);
  }

  it('are refused for other requirements, settings or code, and one that cannot start leaves nothing', async () => {
    const p = project(FILES, { catalogue: 'r.csv' });
    await shard(p, 1);

    p.write('r.csv', requirements('something else'));
    await shard(p, 2);
    await assertRefused(p, /the requirements of B differ/);
    assert.equal((await merge(p, '--catalogue', 'r.csv')).status, 0);

    await shard(p, 2, '--retries', '2');
    await assertRefused(p, /the setting "retries" differs/);

    p.write('app.ts', 'export const price = 5;\n');
    await shard(p, 2);
    await assertRefused(p, /app\.ts differs/);

    assert.equal((await shard(p, 2, '--catalogue', 'missing.csv')).status, 2);
    assert.deepEqual([p.has('s2/results.json'), p.has('s2/junit.xml')], [false, false]);
  });

  it('are told by their commit, and not by their machine', async () => {
    const here = project({ ...FILES, 'dist/built.js': '1' }, { catalogue: 'r.csv' });
    const git = (...words) =>
      execFileSync('git', ['-c', 'user.name=t', '-c', 'user.email=t@example.com', ...words], { cwd: here.directory });
    git('init', '-q');
    git('add', 'a.story.ts', 'app.ts');
    git('commit', '-qm', 'One');
    await shard(here, 1);

    const windows = { 'app.ts': FILES['app.ts'].replace('\n', '\r\n'), 'dist/built.js': '2', 'local.js': '' };
    const there = project({ ...FILES, ...windows }, { catalogue: 'r.csv' });
    await shard(there, 2);
    cpSync(there.path('s2'), here.path('s2'), { recursive: true });
    assert.equal((await merge(here)).status, 0);
    assert.deepEqual(here.results().warnings ?? [], []);

    git('commit', '-qm', 'Two', '--allow-empty');
    const [two, one] = String(git('log', '--format=%H')).match(/^.{12}/gm);
    const stale = await merge(here);
    assert.equal(stale.status, 0);
    assert.match(stale.output, new RegExp(`ran on commit ${one}, but ${two} is checked out`));

    await shard(here, 2);
    await assertRefused(here, /different commits/);
  });
});

describe('the merge of shards', () => {
  it('is as strict as they were, and takes none with other data or from before a mistyped flag', async () => {
    const p = project({
      'data.json': '1',
      'a.story.ts': `run(story('A').scenario('a').then('t', ok), story('B').scenario('b').then('not written'));`,
    });
    const shard = (index, ...more) => p.corejet(['run', '--shard', `${index}/2`, '--out', `s${index}`, ...more]);
    const merge = () => p.corejet(['merge', 's1', 's2']);

    await Promise.all([shard(1, '--strict'), shard(2, '--strict')]);
    assert.equal((await merge()).status, 1);

    p.write('data.json', '2');
    await shard(2);
    assert.match((await merge()).stderr, /data\.json differs/);

    assert.equal((await shard(2, '--retrys', '1')).status, 2);
    assert.equal(p.has('s2/results.json'), false);
  });
});
