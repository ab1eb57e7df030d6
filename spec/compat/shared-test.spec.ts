import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { TESTED_MAJORS } from '../../lib/compat/shared-test.ts';
import { ROOT } from '../project.ts';
import { runWithCompat } from './run-with-compat.ts';

const logOf = async (source: string) => (await runWithCompat('shared-test', source)).log;

const ASK = "describe('suite', () => log(compat.suiteMayShare()));";

/** Runs `body` in a test that is `shared`. */
const sharing = (body: string) =>
  logOf(`
    describe('suite', () => {
      it('shared', (context) => {
        const shared = new compat.SharedTest(context);
        ${body}
        shared.close();
      });
    });`);

describe('Sharing a node:test test', { concurrency: 2 }, () => {
  it('is on for the versions of Node that CI installs', () => {
    const installed = /^for major in ([\d ]+); do\n\s*micromamba/m.exec(readFileSync(join(ROOT, '.ci/run'), 'utf8'));
    assert.deepEqual(TESTED_MAJORS, installed?.[1]?.split(' ').map(Number));
  });

  it('is on for this Node', async () => {
    assert.deepEqual(await logOf(ASK), ['true']);
  });

  it('is off for any other major version', async () => {
    const pretend = "Object.defineProperty(process.versions, 'node', { value: '25.0.0' });";
    assert.deepEqual(await logOf(pretend + ASK), ['false']);
  });

  it('is off where a hook runs for each test', async () => {
    assert.deepEqual(await logOf(`beforeEach(ok); ${ASK}`), ['false']);
  });

  it('leaves the test free after work that left no trace', async () => {
    assert.deepEqual(await sharing("shared.standFor('first', ok); log(shared.isFree);"), ['true']);
  });

  it('keeps the test for work that asks for its context', async () => {
    const log = await sharing("shared.standFor('first', (context) => log(context().name)); log(shared.isFree);");
    assert.deepEqual(log, ['first', 'false']);
  });

  it('keeps the test for work that leaves a timer', async () => {
    assert.deepEqual(await sharing("shared.standFor('first', () => setTimeout(ok)); log(shared.isFree);"), ['false']);
  });

  it('gives work that is over the context of an ended test', async () => {
    const log = await sharing(`
      const kept = shared.standFor('first', (context) => context);
      shared.standFor('second', ok);
      log([kept().name, kept().signal.aborted, shared.isFree]);`);
    assert.deepEqual(log, ['first,true,true']);
  });
});
