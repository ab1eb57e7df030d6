import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { NODE_MAJOR, project } from '../project.ts';

/** Runs `tests` under `node --test`. Gives the values that `expression` has for its events, except for `undefined`. */
async function readEvents(tests: string, expression: string, flags: string[] = []): Promise<unknown[]> {
  const p = project({
    'tests.mjs': `import { describe, it } from 'node:test';\n${tests}`,
    'reporter.mjs': `
      import * as compat from '${new URL('../../lib/compat/test-events.ts', import.meta.url)}';
      export default async function* (events) {
        const values = [];
        for await (const event of events) {
          const error = event.type === 'test:fail' ? event.data.details.error : undefined;
          values.push(${expression});
        }
        yield JSON.stringify(values.filter((value) => value !== undefined));
      }`,
  });
  // Node's runner loads a reporter without the modules of --import.
  p.write('load.mjs', "import 'tsx'; export default (await import('./reporter.mjs')).default;");
  return JSON.parse((await p.node(['--test', '--test-reporter=./load.mjs', ...flags, 'tests.mjs'])).stdout);
}

describe("node:test's events", { concurrency: 2 }, () => {
  it('tell a suite that failed by itself from one whose test failed', async () => {
    const tests = `
      describe('suite', () => { it('fails', () => { throw new Error(); }); });
      describe('broken', () => { throw new Error(); });`;
    assert.deepEqual(await readEvents(tests, 'error && compat.onlySubtestsFailed(error)'), [false, true, false]);
  });

  it('tell how the process of a file ended', async () => {
    const ends = await readEvents("process.kill(process.pid, 'SIGKILL');", 'error && compat.processEndOf(error)');
    assert.deepEqual(ends, [{ exitCode: null, signal: 'SIGKILL' }]);
  });

  for (const filter of ['--test-name-pattern=chosen', '--test-only']) {
    it(`tell a skipped test from one that ${filter} leaves out`, async () => {
      const tests = "it('chosen', { only: true }, (test) => test.skip('no tea')); it('other', () => {});";
      const expression = "event.type === 'test:pass' ? compat.isFilteredOut(event.data.skip) : undefined";
      assert.deepEqual(await readEvents(tests, expression, [filter]), NODE_MAJOR === 20 ? [false, true] : [false]);
    });
  }

  it('tell of an error that comes after its test', async () => {
    const tests = "it('test', () => { setTimeout(() => { throw new Error('late'); }, 20); });";
    assert.match(String(await readEvents(tests, 'compat.strayErrorOf(event)')), /"Error: late"/);
  });
});
