import assert from 'node:assert/strict';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { snippetsFor } from '../../lib/story/snippet.ts';
import { project, ROOT } from '../project.ts';

const TEXTS = [
  'I pay 3 for "tea"',
  'I pay 2.5 for “Bob’s cake”.',
  'I run `ls`',
  'I run `ls` in `a/b`',
  `a/b (c) {int} \\ '); process.exit(9); // \${x} 7`,
];
const feature = (texts) => `Feature: Shop\n${texts.map((text, at) => `Scenario: S${at}\nWhen ${text}\n`).join('')}`;
const IMPORTS = "// A library\nimport { run } from 'corejet'; import { requirements, steps } from 'corejet/steps';\n";

async function assertCompiles(shop) {
  const compilerOptions = { strict: true, noUnusedParameters: true, noEmit: true, module: 'nodenext', types: ['node'] };
  shop.write('tsconfig.json', JSON.stringify({ compilerOptions, include: ['stories'] }));
  const { status, output } = await shop.node([join(ROOT, 'node_modules/typescript/bin/tsc')]);
  assert.equal(status, 0, output);
}

describe('corejet generate --steps', { concurrency: 2 }, () => {
  it('writes a library that compiles and runs, and after that prints only what is missing', async () => {
    const many = Array.from({ length: 210 }, (_, at) => `step n${at}`);
    const shop = project({ 'features/shop.feature': feature([...TEXTS, ...many]) });
    const generate = () => shop.corejet(['generate', '--steps', '.', '-o', '../stories'], { cwd: 'features' });
    assert.match((await generate()).output, /steps\.story\.ts, with 214 pending definitions/);
    const written = shop.read('stories/steps.story.ts');
    assert.match(written, /run\(requirements\('features'\)\.steps\(library\)\)/);
    await assertCompiles(shop);

    assert.equal((await shop.corejet(['run'])).status, 0);
    const reasons = shop.results().tests.map(({ openSteps }) => openSteps.map(({ why }) => why).join());
    assert.deepEqual(reasons, Array(215).fill('no closure'));
    assert.equal((await generate()).output, 'No step is undefined.\n');

    shop.write('features/shop.feature', feature([...TEXTS, 'I wait 1 day', 'I wait 2 day']));
    assert.equal((await generate()).output, "Add 1 pending definition to a library:\n  .when('I wait {int} day')\n");
    assert.equal(shop.read('stories/steps.story.ts'), written);
    assert.ok(!shop.has('stories/steps_2.story.ts'));
  });

  it('keeps clear of the definitions that there are, and names scenarios that nothing runs', async () => {
    const shop = project({
      'a.feature': feature(['I pay 0', 'I pay 1']),
      'b.feature': feature(['I leave']).replace('Shop', 'Door'),
      'a.story.ts': `${IMPORTS}run(requirements('a.feature').steps(steps().when('I pay 0', () => {})));`,
    });
    const { output } = await shop.corejet(['generate', '--steps', 'b.feature']);
    assert.match(
      output,
      /library:\n {2}\.when\('I pay 1'\)\n\nNothing runs 1 scenario\..*\n.*requirements\('b\.feature'\)/,
    );
  });

  it('has snippets that, pasted as they are, compile and leave their scenarios pending', async () => {
    const snippets = snippetsFor(TEXTS.map((text) => ({ kind: 'then', text, table: [['a']] })));
    const library = `steps()\n${snippets.map(({ code }) => code).join('\n')}`;
    const shop = project({
      'shop.feature': feature(TEXTS),
      'stories/a.story.ts': `${IMPORTS}run(requirements('shop.feature').steps(${library}));`,
    });
    await assertCompiles(shop);

    await shop.corejet(['run']);
    const outcomes = shop.results().tests.map(({ status, reason }) => `${status}: ${reason}`);
    assert.deepEqual(outcomes, Array(TEXTS.length).fill('pending: not written yet'));
  });
});
