import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { describe, it } from 'node:test';
import { project } from '../project.ts';
import { library, locked } from '../results/lock/project.ts';

const row = (id, status, epic = 'Shop') =>
  `${id},Story ${id},${status},${epic},"Scenario: One\nWhen I act\nThen ${id} works"`;
const chain = (id, then = `${id} works`, check = 'ok') =>
  `run(story('${id}').scenario('One').when('I act', ok).then('${then}', ${check}));`;

function shop() {
  const open = Array.from({ length: 40 }, (_, at) => row(`OPEN-${at}`, 'To Do', 'Later'));
  const rows = [...open, row('SHUT-1', 'Done'), row('ODD-1', ''), row('RED-1', ''), row('LOST-1', '')];
  return locked(
    {
      'r.csv': ['id,title,status,epic,criteria', ...rows].join('\n'),
      'a.story.ts': chain('ODD-1', 'ODD-1 jams') + chain('RED-1', undefined, "() => assert.fail('boom')"),
      'b.story.ts': chain('LOST-1'),
    },
    { catalogue: 'r.csv' },
  );
}

describe('corejet status', { concurrency: 2 }, () => {
  it('lists what needs work, the most urgent first, in 30 lines', async () => {
    const p = await shop();
    rmSync(p.path('b.story.ts'));
    await p.corejet(['run']);
    const { status, stdout } = await p.corejet(['status']);
    assert.equal(status, 0);
    assert.match(
      stdout,
      /Lapses.*LOST-1.*Failures.*RED-1.*boom.*Mismatches.*ODD-1.*Closed.*SHUT-1.*Open \(\d+ of 40\)/s,
    );
    assert.equal(stdout.trimEnd().split('\n').length, 30);
  });

  it('shows each scenario of a story with its steps, its place and why it is not done', async () => {
    const p = await locked();
    const { stdout } = await p.corejet(['status', 'post']);
    assert.match(stdout, /✔ Light \(pass\) features\/post.feature:5\n +Given a counter\n +When I post 1 kg/);
    assert.match(stdout, /○ Abroad \(pending\) features\/post.feature:13.*Not done: no definition yet/s);
  });

  it("gives JSON with the requirement's file and line", async () => {
    const p = await locked();
    const { summary, scenarios } = JSON.parse((await p.corejet(['status', '--json'])).stdout);
    assert.deepEqual([summary.scenarios.pass, summary.stale], [2, false]);
    assert.deepEqual(scenarios[0], {
      story: 'post',
      name: 'Abroad',
      status: 'pending',
      file: 'features/post.feature',
      line: 13,
      why: 'no definition yet for "When I post abroad"',
    });
  });

  it('says when the results are older than the code or the requirements', async () => {
    const p = await locked();
    assert.doesNotMatch((await p.corejet(['status'])).stdout, /older/);
    p.write('a.story.ts', library());
    assert.match((await p.corejet(['status'])).stdout, /older than the code: a.story.ts/);
    p.write('features/new.feature', 'Feature: New');
    assert.match((await p.corejet(['status'])).stdout, /older than the requirements: features\/new.feature/);
  });

  it('takes an epic, as --story does', async () => {
    const p = await shop();
    const { scenarios } = JSON.parse((await p.corejet(['status', 'shop', '--json'])).stdout);
    assert.deepEqual(scenarios.map(({ story }) => story).sort(), ['LOST-1', 'ODD-1', 'RED-1', 'SHUT-1']);

    p.write('a.story.ts', chain('OPEN-1') + chain('RED-1', undefined, "() => assert.fail('boom')"));
    assert.equal(await p.exitOf('run', '--story', 'Later'), 0);
    assert.deepEqual(
      p.results().tests.flatMap(({ story, notRun }) => (notRun ? [] : story)),
      ['OPEN-1'],
    );
    assert.equal(await p.exitOf('run', '--story', 'Later', '--strict'), 1);
  });

  it('needs results', async () => {
    const { status, stderr } = await project().corejet(['status']);
    assert.deepEqual([status, /no results yet/.test(stderr)], [2, true]);
  });
});
