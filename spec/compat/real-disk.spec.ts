import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';
import { describe, it } from 'node:test';
import { NODE_MAJOR, project } from '../project.ts';

/** Runs `source` while mock-fs is on, in a process that prints to a file. Gives what is in that file. */
function printedUnderMockFs(source: string): string {
  const p = project({
    'main.mjs': `
      import { existsSync } from 'node:fs';
      import mock from '${import.meta.resolve('mock-fs')}';
      import { onRealDisk, printToRealDisk } from '${new URL('../../lib/compat/real-disk.ts', import.meta.url)}';
      printToRealDisk();
      mock({});
      ${source}`,
  });
  const output = openSync(p.path('output'), 'w');
  spawnSync(process.execPath, ['--import', 'tsx', 'main.mjs'], { cwd: p.directory, stdio: ['ignore', output, output] });
  closeSync(output);
  return p.read('output');
}

describe('While mock-fs is on', { skip: NODE_MAJOR > 24 && 'mock-fs does not load' }, () => {
  it('output reaches the real disk', () => {
    assert.match(printedUnderMockFs("console.log('printed');"), /^printed$/m);
  });

  it('work can see the real disk', () => {
    const source = `
      const isReal = () => existsSync(process.execPath);
      console.log(isReal(), onRealDisk(isReal), isReal());`;
    assert.match(printedUnderMockFs(source), /^false true false$/m);
  });
});
