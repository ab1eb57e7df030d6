import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { project } from '../project.ts';

const times = (count, make) => Array.from({ length: count }, (_, at) => make(at + 1));
const criteria = times(10, (n) => `Scenario: Case ${n}\nWhen I look\nThen it is ${n}`).join('\n');
const SHEET = `id,title,criteria\n${times(30, (n) => `S-${n},Story ${n},"${criteria}"`).join('\n')}`;

const shop = (story) => project({ 'sheet.csv': SHEET, 'a.story.ts': story }, { catalogue: 'sheet.csv' });
const pendingLines = (output) => output.match(/^ *[○…].*/gm).map((line) => line.trim());
const lastLine = (output) => output.trimEnd().split('\n').at(-1);

describe('the terminal, with hundreds of pending scenarios', { concurrency: 2 }, () => {
  it('sums them up by story, those begun first, and ends with the next step', async () => {
    const p = shop(
      "run(story('S-30').scenario('Case 1').when('I look', ok).then('it is 1', ok).scenario('Case 2').when('I look', ok).then('it is 2'));",
    );
    const { status, stdout } = await p.corejet(['run']);
    const lines = pendingLines(stdout);

    assert.deepEqual([status, lines.length], [0, 21]);
    assert.equal(lines[0], '○ S-30: 9 of 10 (no closure yet: 1; no test: 8)');
    assert.equal(lines[1], '○ S-1: 10 of 10 (no test)');
    assert.equal(lines[20], '… and 100 scenarios in 10 more stories, in the report');
    assert.match(lastLine(stdout), /^Next +298 scenarios have no test\. "corejet generate" writes/);
  });

  it('ends with what fails the run, and counts a pending scenario once', async () => {
    const p = shop(`run(story('S-1').scenario('Case 1').when('I look', ok).then('it is 1', () => assert.fail())
      .scenario('Case 2').when('I look', ok).then('it is two', ok).scenario('Case 3').when('I look', ok).then('it is 3'));`);
    assert.match(lastLine((await p.corejet(['run'])).stdout), /^Needs action +1 failure, 1 mismatch$/);

    const strict = await p.corejet(['run', '--strict']);
    assert.match(lastLine(strict.stdout), /^Needs action +1 failure, 1 mismatch; under --strict, 298 pending$/);
  });

  it('gives no line to each, whether they skip as they run or have undefined steps', async () => {
    const on = (library) =>
      `import { requirements, steps } from 'corejet/steps'; run(requirements().steps(${library}));`;
    const skipping = await shop(
      on("steps().when('I look', ok).then('it is {int}', (_, n, { skip }) => skip('later'))"),
    ).corejet(['run']);
    assert.equal(pendingLines(skipping.stdout).length, 41);

    const { stdout } = await shop(on('steps()')).report(['a.story.ts']);
    assert.equal(pendingLines(stdout).length, 41);
    assert.match(lastLine(stdout), /^Next +300 scenarios have undefined steps/);
  });
});
