import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { project } from '../project.ts';

const GOOD = "run(story('G').scenario('good').then('t', ok));";
const one = (body) => `run(story('A').scenario('a').then('t', ${body}).scenario('b').then('t', () => sleep(150)));`;

/** Each is a project that must not pass, and what the user must be told. */
const TRAPS = {
  'a file that throws on import': [
    { 'a.story.ts': "throw new Error('boom');" },
    /a\.story\.ts failed to load: Error: boom/,
  ],
  'a file with a syntax error': [{ 'a.story.ts': 'run(story(' }, /a\.story\.ts failed to load/],
  'a file that runs no story': [{ 'a.story.ts': "story('A').scenario('a');" }, /a\.story\.ts runs no story/],
  'a file that exits while it loads': [{ 'z.story.ts': 'process.exit(0);' }, /while loading z\.story\.ts/],
  'a file that waits for ever': [{ 'z.story.ts': 'await new Promise(() => {});' }, /while loading z\.story\.ts/],
  'two tests for one scenario': [
    { 'a.story.ts': GOOD.replace('good', 'GOOD') },
    /two tests for the scenario "good" of G: a\.story\.ts:2 and good\.story\.ts:2/i,
  ],
  'two layers with one name': [
    { 'a.story.ts': "run(suite('S').test('a', ok).layer(layer('db')).test('b', ok).layer(layer('db')));" },
    /Two different layers are named "db"/,
  ],
  'a tear-down that throws': [
    { 'a.story.ts': "run(suite('S').layer(layer('db').tearDown(() => { throw new Error('stuck'); })).test('a', ok));" },
    /tearDown of layer "db": Error: stuck/,
  ],
  'a step that exits with status 0': [{ 'a.story.ts': one('() => process.exit(0)') }, /process/, 'a'],
  'a step that kills its process': [
    { 'a.story.ts': one("() => process.kill(process.pid, 'SIGKILL')") },
    /SIGKILL/,
    'a',
  ],
  'a step that throws no error object': [{ 'a.story.ts': one('() => { throw undefined; }') }, /Threw undefined/, 'a'],
  'a check that is not awaited': [
    { 'a.story.ts': one("() => { sleep(50).then(() => assert.fail('too late')); }") },
    /too late/,
    'a',
  ],
  'an error in a timer': [
    { 'a.story.ts': one("() => { setTimeout(() => { throw new Error('ticked'); }); return sleep(100); }") },
    /ticked/,
    'a',
  ],
  'a subtest that fails': [
    { 'a.story.ts': one("(_, { test }) => test.test('inner', () => assert.fail('within'))") },
    /within/,
    'a',
  ],
};

const WAYS = {
  'node --test': (p) => p.tap('all.test.ts'),
  'corejet run': (p) => p.corejet(['run']),
  'the reporter': (p) => p.report(['all.test.ts']),
};

describe('nothing passes by not running', { concurrency: 2 }, () => {
  for (const [name, [files, told, failed]] of Object.entries(TRAPS)) {
    for (const [way, start] of Object.entries(WAYS)) {
      it(`${name}, under ${way}`, async () => {
        const entry = "import { discover } from 'corejet'; discover();";
        const p = project({ ...files, 'good.story.ts': GOOD, 'all.test.ts': entry });
        const { status, output } = await start(p);
        assert.equal(status, 1, output);
        assert.match(output, told);
        if (way === 'node --test') return;
        if (failed) assert.equal(p.statuses()[failed], 'fail');
        else assert.notEqual(p.results().errors.length, 0);
      });
    }
  }

  it('a discover() that finds no file', async () => {
    const p = project({ 'all.test.ts': "import { discover } from 'corejet'; discover('nowhere/*.ts');" });
    const { status, output } = await p.tap('--test-name-pattern=unrelated', 'all.test.ts');
    assert.equal(status, 1);
    assert.match(output, /all\.test\.ts: discover\(\) found no file for "nowhere\/\*\.ts"/);
  });

  it('a story file without run(), given to Node by itself', async () => {
    const { status, output } = await project({ 'a.story.ts': "story('A');" }).tap('a.story.ts');
    assert.equal(status, 1);
    assert.match(output, /a\.story\.ts runs no story/);
  });

  it('two tests for one scenario in two processes', async () => {
    const { status, output } = await project({ 'a.story.ts': GOOD, 'b.story.ts': GOOD }).report([
      'a.story.ts',
      'b.story.ts',
    ]);
    assert.equal(status, 1);
    assert.match(output, /two tests .* a\.story\.ts:2 and b\.story\.ts:2/);
  });
});
