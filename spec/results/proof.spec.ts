import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { storiesOf } from '../../lib/catalogue/progress.ts';
import { reportDataOf } from '../../lib/report/collect.ts';
import { markdownOf } from '../../lib/report/markdown.ts';
import { entriesOf } from '../../lib/report/report-data.ts';
import { summaryText } from '../../lib/report/terminal/summary.ts';
import { judge } from '../../lib/results/judge.ts';
import { asResults } from '../../lib/results/parse.ts';
import { proofSummaryOf, scenarioProofs } from '../../lib/results/proof.ts';
import { verdictOn } from '../../lib/results/verdict.ts';

/** A scenario that passed, with a then for each verdict. `undefined` is a then of which no word came. */
const passed = (story, ...verdicts) => ({
  kind: 'scenario',
  story,
  name: verdicts.map(String).join(' and ') || 'no then',
  file: 'a.story.ts',
  line: 1,
  status: 'pass',
  steps: [{ kind: 'when', text: 'w' }, ...verdicts.map((_, at) => ({ kind: 'then', text: `t${at}` }))],
  proofs: verdicts.flatMap((verdict, at) =>
    verdict ? [{ step: at + 1, verdict, file: 'steps.ts', line: 10 + at, tried: ['`n` was 2'] }] : [],
  ),
});

const EMPTY = {
  testTime: '2026-01-02T03:04:05Z',
  duration: 1,
  partial: false,
  layers: [],
  timeline: [],
  errors: [],
  leaks: [],
};
const proved = (...tests) => judge({ ...EMPTY, proving: true, tests });
const textOf = (results) => summaryText(results, { paint: (_, text) => text, path: String });

describe('the proof of a scenario', () => {
  it('is that of its weakest then, and only an unproven one fails the run', () => {
    const cases = [
      [['proven', 'proven'], 'proven', 0],
      [['proven', 'exempt'], 'proven', 0],
      [['exempt'], 'exempt', 0],
      [['proven', 'unknown'], 'unknown', 0],
      [['proven', undefined], 'unknown', 0],
      [[], 'unknown', 0],
      [['proven', 'unknown', 'unproven', 'exempt'], 'unproven', 1],
    ];
    for (const [thens, verdict, status] of cases) {
      const results = proved(passed('S', ...thens));
      assert.deepEqual([scenarioProofs(results)[0].verdict, verdictOn(results).status], [verdict, status], `${thens}`);
    }
  });

  it('makes points proven only where none is in doubt', () => {
    const results = proved(
      passed('Sound', 'proven'),
      passed('Sound', 'exempt'),
      passed('All exempt', 'exempt'),
      passed('Doubted', 'proven'),
      passed('Doubted', 'unknown'),
      passed('Incomplete', 'proven'),
      { ...passed('Incomplete', undefined), status: 'fail' },
    );
    assert.deepEqual(proofSummaryOf(results), {
      completePoints: 3,
      provenPoints: 1,
      scenarios: { proven: 3, unproven: 0, unknown: 1, exempt: 2 },
    });
    assert.match(textOf(results), /Proof +1 of 3 complete points proven/);
    assert.match(markdownOf(reportDataOf(results.catalogue, results)), /^### 3 of 4 .*1 of 3 complete points proven\n/);
  });

  it('counts the scenarios that pass, and any other only if it is unproven', () => {
    const tallyWith = (status, verdict) => {
      const { catalogue, tests } = proved(passed('A', 'proven'), passed('B', verdict));
      const [, other] = storiesOf(catalogue);
      other.scenarios[0].status = status;
      const { proven, unproven } = proofSummaryOf({ catalogue, tests }).scenarios;
      return [proven, unproven];
    };
    assert.deepEqual(tallyWith('pass', 'proven'), [2, 0]);
    assert.deepEqual(tallyWith('superfluous', 'proven'), [1, 0]);
    assert.deepEqual(tallyWith('mismatch', 'proven'), [1, 0]);
    assert.deepEqual(tallyWith('superfluous', 'unproven'), [1, 1]);
  });

  it('is not shown as proven where the wording differs from the requirement', () => {
    const results = proved(passed('A', 'proven'), passed('B', 'proven'), passed('C', 'unproven'));
    for (const { scenarios } of storiesOf(results.catalogue).slice(1)) scenarios[0].status = 'mismatch';

    const shown = entriesOf(reportDataOf(results.catalogue, results)).map(({ entry }) => entry.proof?.verdict);
    assert.deepEqual(shown, ['proven', undefined, 'unproven']);
  });

  it('shows a then that many scenarios share once', () => {
    const text = textOf(proved(passed('A', 'unproven'), passed('B', 'unproven'), passed('C', 'unproven')));
    assert.equal(text.split('steps.ts:10').length, 2);
    assert.match(
      text,
      /\? Then t0 steps.ts:10\n +in A › unproven, and 2 more scenarios\n +still passed when `n` was 2/,
    );
  });

  it('is not spoken of after a plain run', () => {
    const results = judge({ ...EMPTY, tests: [{ ...passed('S', 'proven'), proofs: undefined }] });
    assert.doesNotMatch(
      textOf(results) + markdownOf(reportDataOf(results.catalogue, results)),
      /proof|proven|unknown/i,
    );
  });

  it('is refused in a stored file if its verdict is none of ours', () => {
    const stored = JSON.parse(JSON.stringify(proved(passed('S', 'fine'))));
    assert.throws(() => asResults(stored), /results.tests\[0\].proofs\[0\].verdict must be one of/);
  });
});
