import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { catalogueXml, logged, project } from '../project.ts';

const FILES = {
  'a.story.ts': `import { test } from 'node:test'; test('plain', () => log('plain'));
    const db = ${logged('db')}.cost(2000); const step = () => log('step');
    run(story('A').layer(layer('say "hi"', [db])).scenario('same').when('w', step).then('t', step)
      .scenario('reworded').when('w', step).then('other', step).scenario('extra').layer(${logged('mail')}.cost(3000)).then('t', step));`,
  'r.xml': catalogueXml({ A: { same: 'wt', reworded: 'wt', absent: 'wt' } }),
};

describe('commands that run no scenario', { concurrency: 2 }, () => {
  it('check lists what is mismatched, unwritten and superfluous', async () => {
    const p = project(FILES, { catalogue: 'r.xml' });
    const { status, stdout } = await p.corejet(['check']);
    assert.match(stdout, /Unwritten\n.*absent.*Superfluous\n.*extra.*Mismatches\n.*reworded/s);
    assert.deepEqual([status, p.log(), p.has('corejet-report')], [1, [], false]);
    p.write('r.xml', catalogueXml({ A: { same: 'wt' } }));
    assert.deepEqual([(await p.corejet(['check'])).status, (await p.corejet(['check', '--strict'])).status], [0, 1]);
  });

  it('plan shows the graph and the order of each worker', async () => {
    const p = project(FILES);
    const { workers } = JSON.parse((await p.corejet(['plan', '--json', '--workers', '2'])).stdout);
    assert.deepEqual(workers.map(({ order }) => order[0].setUp).sort(), [['db', 'say "hi"'], ['mail']]);
    assert.match((await p.corejet(['plan', '--mermaid'])).stdout, /^flowchart BT\n.*\["say #34;hi#34;<br>.*-->/s);
    assert.match((await p.corejet(['plan'])).stdout, /say "hi" on db .*Expected time/s);
    assert.deepEqual(p.log(), []);
  });

  it('bench measures each layer apart from its bases, feeds the planner, and notices a slowdown', async () => {
    const stories = (wait) => `const base = layer('base').setUp(() => sleep(350));
      const top = layer('top', [base]).setUp(() => sleep(${wait})).testTearDown(ok);
      const once = layer('once').isolated().setUp(() => log('once'));
      run(suite('S').layer(top).test('t', () => log('step')).test('u', ok).layer(once));`;
    const p = project({ 'a.story.ts': stories(0) });
    const { stdout } = await p.corejet(['bench', '--json']);
    const [base, top, once] = JSON.parse(stdout).layers;
    assert.ok(top.setUp.median < base.setUp.median && top.share < base.share);
    assert.deepEqual(
      [base.setUp.samples, once.setUp.samples, top.testTearDown.samples > 3, p.log()],
      [3, 1, true, ['once']],
    );
    const planned = JSON.parse((await p.corejet(['plan', '--json'])).stdout).layers[0];
    assert.equal(planned.cost, base.setUp.median + base.tearDown.median);
    p.write('before.json', stdout);
    p.write('a.story.ts', stories(100));
    const slower = await p.corejet(['bench', '--compare', 'before.json']);
    assert.equal(slower.status, 1);
    assert.match(slower.output, /in the planned order.*setUp of layer "top" has slowed/s);
  });

  it('bench names a layer that fails, and is a function too', async () => {
    const p = project({
      'a.story.ts': "run(suite('S').layer(layer('bad').setUp(() => assert.fail('no disk'))).test('t', ok));",
      'own.js': `import { layer } from 'corejet'; import { benchLayers } from 'corejet/bench'; let up = 0;
        const costs = await benchLayers(layer('b', [layer('a').setUp(() => { up++; }).tearDown(() => up--)]));
        console.log(costs.map(({ name }) => name).join(), up);`,
    });
    const { status, stderr } = await p.corejet(['bench']);
    assert.equal(status, 1);
    assert.match(stderr, /"bad" could not be measured.*no disk/);
    assert.equal((await p.node(['own.js'])).output, 'a,b 0\n');
  });
});
