import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { project } from '../project.ts';

const PLAIN = `
import { it } from 'node:test';

it('no body');
it('options and no body', { timeout: 5000 });
it('only skipped subtests', async (t) => {
  await t.test('skipped', { skip: true }, () => {});
});
it('one subtest that passed', async (t) => {
  await t.test('passed', () => {});
  await t.test('also no body');
});
it('expected to fail', { expectFailure: true }, () => {
  throw new Error('known');
});
it('sees no option of ours', () => {
  if (process.env.NODE_OPTIONS?.includes('no-body')) throw new Error(process.env.NODE_OPTIONS);
});
`;

const passesOf = (p) => p.results().tests.flatMap(({ name, status }) => (status === 'pass' ? [name] : []));
const EARNED = ['one subtest that passed', 'passed', 'sees no option of ours'];

describe('a plain test that checked nothing', { concurrency: 2 }, () => {
  it('is no pass under corejet run', async () => {
    const p = project({ 'a.story.mjs': PLAIN });
    await p.corejet(['run']);
    assert.deepEqual(passesOf(p).sort(), EARNED);
  });

  it('is no pass under the reporter', async () => {
    const p = project({ 'a.test.mjs': PLAIN });
    await p.report(['a.test.mjs']);
    assert.deepEqual(passesOf(p).sort(), EARNED);
  });

  const canRerun = process.allowedNodeEnvironmentFlags.has('--test-rerun-failures');
  it('is no pass when --test-rerun-failures replays it', { skip: !canRerun && 'needs Node 24' }, async () => {
    const p = project({ 'a.test.mjs': `${PLAIN}\nit('skips itself', (t) => t.skip());` });
    for (let attempt = 0; attempt < 2; attempt++) {
      await p.report(['--test-rerun-failures=state.json', 'a.test.mjs']);
      const unearned = passesOf(p).filter((name) => !EARNED.includes(name));
      assert.deepEqual(unearned, []);
      assert.equal(p.result('no body').status, 'pending');
    }
  });
});
