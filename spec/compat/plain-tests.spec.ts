import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { runWithCompat } from './run-with-compat.ts';

const run = (source: string) => runWithCompat('plain-tests', source);

/** What `onTestStart()` says of the tests that `source` defines. */
async function started(source: string, field: string): Promise<string[]> {
  const { log } = await run(`compat.onTestStart((test) => test.file && log(test.${field}));\n${source}`);
  return log;
}

describe("node:test's Test class", { concurrency: 2 }, () => {
  it('gives the name of each test that starts', async () => {
    assert.deepEqual(await started("describe('suite', () => { it('one', ok); it('two', ok); });", 'name'), [
      'one',
      'two',
    ]);
  });

  it('gives the kind of a hook', async () => {
    assert.deepEqual(await started("it('one', ok); after(ok);", 'hook'), ['undefined', 'after']);
  });

  it('gives the time limit that a test sets or inherits', async () => {
    const source = `
      it('none', ok);
      it('own', { timeout: 9000 }, ok);
      it('unlimited', { timeout: Infinity }, ok);
      describe('suite', { timeout: Infinity }, () => { it('inherited', ok); });
      it('none again', ok);
      after(ok, { timeout: Infinity });`;
    assert.deepEqual(await started(source, 'timeout'), ['0', '9000', 'Infinity', 'Infinity', '0', 'Infinity']);
  });

  it('tells when a test has ended', async () => {
    const { log } = await run(`
      let first;
      compat.onTestStart((test) => { if (test.file) log((first ??= test).hasEnded()); });
      it('one', ok);
      it('two', ok);`);
    assert.deepEqual(log, ['false', 'true']);
  });

  it('lets a waiting test be failed', async () => {
    const { output } = await run(`
      compat.onTestStart((test) => test.name === 'waits' && setImmediate(() => test.fail(new Error('Overdue'))));
      it('waits', () => new Promise(ok));
      it('next', ok);`);
    assert.match(output, /^not ok 1 - waits$.*Overdue.*^ok 2 - next$/ms);
  });

  it('lets a test without a body be reported as a todo', async () => {
    const { output } = await run("compat.markTestsWithoutBody(); it('empty'); it('full', ok);");
    assert.match(output, /^ok 1 - empty # TODO it has no body$.*^ok 2 - full$/ms);
  });
});
