import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { runWithCompat } from './run-with-compat.ts';

describe('Diverting what a process prints', () => {
  it("takes a test's output and leaves node:test's report", async () => {
    const { log, stdout } = await runWithCompat(
      'printed',
      `compat.divertPrinting((stream, text) => log(stream + ' ' + text));
      it('prints', () => { process.stdout.write('tea'); });`,
    );
    assert.deepEqual(log, ['stdout tea']);
    assert.match(stdout, /^ok 1 - prints$/m);
  });
});
