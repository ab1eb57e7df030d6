import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { runWithCompat } from './run-with-compat.ts';

const run = (source: string, flags?: string[]) => runWithCompat('test-process', source, flags);

describe('The process of a test', { concurrency: 2 }, () => {
  it('lets an interceptor take an uncaught error', async () => {
    const { status, log } = await run(`
      compat.interceptProcessEvents((event, error) => {
        if (event === 'uncaughtException') log(error.message);
        return event === 'uncaughtException';
      });
      setImmediate(() => { throw new Error('taken'); });`);
    assert.deepEqual([status, log], [0, ['taken']]);
  });

  it('has its emit() wrapped once for all interceptors', async () => {
    const { log } = await run(`
      compat.interceptProcessEvents((event) => event === 'tea' && log('first'));
      const { emit } = process;
      compat.interceptProcessEvents((event) => event === 'tea' && log('second'));
      process.emit('tea');
      log(process.emit === emit);`);
    assert.deepEqual(log, ['second', 'first', 'true']);
  });

  it('knows whether node --test has started it', async () => {
    const source = 'log(compat.isChildOfTestRunner());';
    assert.deepEqual([(await run(source)).log, (await run(source, ['--test'])).log], [['false'], ['true']]);
  });

  it('prints events that can be told from text', async () => {
    const source = `
      const write = process.stdout.write.bind(process.stdout);
      process.stdout.write = (chunk, ...rest) => { log(compat.isEventForRunner(chunk)); return write(chunk, ...rest); };
      process.stdout.write(Buffer.from('text'));
      it('test', ok);`;
    const { log } = await run(source, ['--test']);
    assert.deepEqual([...new Set(log)], ['false', 'true']);
  });

  it('ignores `only` when it poses as a child of node --test', async () => {
    const { log } = await run(`
      compat.asChildOfTestRunner(() => before(ok));
      it('plain', () => log('plain'));
      it('marked', { only: true }, () => log('marked'));`);
    assert.deepEqual(log, ['plain', 'marked']);
  });

  it('has one listener that ends the report', async () => {
    assert.deepEqual((await run("it('test', () => log(compat.testReportListeners().length));")).log, ['1']);
  });

  it('can end the report while the event loop is busy', async () => {
    const { output } = await run(`
      it('test', () => {
        setTimeout(ok, 60_000);
        setTimeout(compat.endTestReport, 50);
      });
      const write = process.stdout.write.bind(process.stdout);
      process.stdout.write = (text) => write(text, () => /duration_ms \\d/.test(text) && process.exit());
      process.on('exit', () => console.error(process.getActiveResourcesInfo().includes('Timeout') ? 'busy' : 'idle'));`);
    assert.match(output, /^# pass 1$/m);
    assert.match(output, /^busy$/m);
  });
});
