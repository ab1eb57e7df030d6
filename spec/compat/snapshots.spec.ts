import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { NODE_MAJOR } from '../project.ts';
import { runWithCompat } from './run-with-compat.ts';

async function snapshotsOf(source: string): Promise<string[] | null> {
  const { project } = await runWithCompat('snapshots', source, ['--test-update-snapshots']);
  return project.read('a.story.ts.snapshot').match(/(?<=^exports\[`).*(?=`\])/gm);
}

describe("node:test's snapshots", { concurrency: 2, skip: NODE_MAJOR < 22 && 'needs Node 22' }, () => {
  it('go beside the file that was loading when their suite was defined', async () => {
    const source = `
      new compat.SnapshotFiles(() => 'a.story.ts');
      describe('suite', () => { it('test', (test) => test.assert.snapshot(1)); });`;
    assert.deepEqual(await snapshotsOf(source), ['suite > test 1']);
  });

  it('go beside the file that a test names', async () => {
    const source = `
      const files = new compat.SnapshotFiles(() => undefined);
      it('test', (test) => { files.enterTest('a.story.ts'); test.assert.snapshot(1); });`;
    assert.deepEqual(await snapshotsOf(source), ['test 1']);
  });

  it('are numbered from the start after a rewind', async () => {
    const source = `
      const files = new compat.SnapshotFiles(() => 'a.story.ts');
      it('test', (test) => { test.assert.snapshot(1); files.rewind('test'); test.assert.snapshot(1); });`;
    assert.deepEqual(await snapshotsOf(source), ['test 1']);
  });
});
