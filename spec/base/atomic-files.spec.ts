import assert from 'node:assert/strict';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { afterEach, describe, it, mock } from 'node:test';
import { replaceFiles } from '../../lib/base/atomic-files.ts';
import { PreviousReport } from '../../lib/runner/previous-report.ts';
import { project } from '../project.ts';

const { platform } = process;
const { renameSync } = fs;

/** Linux renames an open file, so the refusals are staged. Gives a function that counts the tries. */
function refuseRenames(system, codes) {
  const left = [...codes];
  const rename = mock.method(fs, 'renameSync', (from, to) => {
    const code = left.shift();
    if (code) throw Object.assign(new Error(code), { code });
    renameSync(from, to);
  });
  mock.method(Atomics, 'wait', () => 'timed-out');
  syncBuiltinESMExports();
  Object.defineProperty(process, 'platform', { value: system });
  return () => rename.mock.callCount();
}

describe('a rename', () => {
  afterEach(() => {
    mock.restoreAll();
    syncBuiltinESMExports();
    Object.defineProperty(process, 'platform', { value: platform });
  });

  it('is tried again on Windows while the file is open', () => {
    const p = project({ 'a.txt': 'old' });
    refuseRenames('win32', ['EPERM', 'EBUSY', 'EACCES']);
    replaceFiles([[p.path('a.txt'), 'new']]);
    assert.equal(p.read('a.txt'), 'new');
  });

  it('is tried again when the last report is set aside and put back', () => {
    const p = project({ 'results.json': 'old' });
    const report = new PreviousReport({ out: p.directory });
    // Between them come the first file's own rename, and those of the four that are not there.
    refuseRenames('win32', ['EBUSY', ...Array(5), 'EBUSY']);
    report.setAside();
    assert.equal(p.has('results.json'), false);
    report.putBack();
    assert.equal(p.read('results.json'), 'old');
  });

  for (const [system, code, tries] of [
    ['win32', 'EPERM', 9],
    ['win32', 'ENOSPC', 1],
    ['linux', 'EPERM', 1],
  ] as const) {
    it(`is given up at try ${tries} for ${code} on ${system}, and leaves the old file`, () => {
      const p = project({ 'out/a.txt': 'old' });
      const tried = refuseRenames(system, Array(100).fill(code));
      assert.throws(() => replaceFiles([[p.path('out/a.txt'), 'new']]), new RegExp(`cannot be written: ${code}`));
      assert.deepEqual([tried(), p.read('out/a.txt'), fs.readdirSync(p.path('out'))], [tries, 'old', ['a.txt']]);
    });
  }
});
