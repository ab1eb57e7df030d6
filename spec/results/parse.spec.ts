import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { describe, it } from 'node:test';
import { judge } from '../../lib/results/judge.ts';
import { mergeShards } from '../../lib/results/merge.ts';
import { asResults } from '../../lib/results/parse.ts';
import { verdictOn } from '../../lib/results/verdict.ts';

const V1 = JSON.parse(readFileSync(new URL('../formats/v1/results.json', import.meta.url), 'utf8'));

/** Results as they were stored, with a test for each of these reasons. One without a reason has passed. */
function stored(reasons, rest = {}) {
  const tests = reasons.map((reason, at) => {
    const status = reason ? 'pending' : 'pass';
    return { kind: 'test', story: 'S', name: `test ${at}`, file: 'a.ts', line: 1, steps: [], status, reason };
  });
  return asResults({ ...V1, catalogue: { epics: [] }, tests, ...rest });
}

const causes = ({ tests }) => tests.map(({ notRun }) => notRun);

describe('results without a format revision', () => {
  it('tell which requirements have no test', () => {
    const { faults } = verdictOn(asResults(V1), { strict: true });
    const untested = faults.filter(({ kind }) => kind === 'untested');
    assert.match(untested.map(({ subject }) => subject).join('\n'), /› absent$/m);
  });

  it('tell why a test did not run, if the run was partial', () => {
    const reasons = ['not run', 'interrupted', 'later'];
    assert.deepEqual(causes(stored(reasons, { partial: true })), ['unselected', 'stopped', undefined]);
    assert.deepEqual(causes(stored(reasons)), [undefined, undefined, undefined]);
  });

  it('are the only ones whose words are read', () => {
    assert.deepEqual(causes(stored(['not run'], { partial: true, formatRevision: 1 })), [undefined]);
  });

  it('still merge', () => {
    const part = (index, reasons) => {
      const shard = { index, count: 2, fingerprint: 'same' };
      return { source: '', results: stored(reasons, { partial: true, shard, errors: [{ message: 'a.ts failed' }] }) };
    };
    const results = judge(mergeShards([part(1, [undefined, 'not run']), part(2, ['not run', undefined])]));

    assert.equal(results.partial, false);
    assert.deepEqual(verdictOn(results, { strict: true }).faults, [{ kind: 'error', subject: 'a.ts failed' }]);
  });
});
