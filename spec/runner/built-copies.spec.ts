import assert from 'node:assert/strict';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { project, ROOT } from '../project.ts';

const storyFile = (id) => `// ${id}
import { run, story } from 'corejet';
import { db } from './layers.js';

run(
  story('${id}').layer(db)
    .scenario('one').when('w', () => ({})).then('t', () => {})
    .scenario('two').when('w', () => ({})).then('t', () => {}),
);`;

describe('story files that tsc has built', () => {
  it('give one error, which names a built file and the setting that mends the run', async () => {
    const compilerOptions = { module: 'nodenext', outDir: 'dist', rootDir: '.', sourceMap: true, noCheck: true };
    const p = project({
      'tsconfig.json': JSON.stringify({ compilerOptions }),
      'stories/layers.ts': "import { layer } from 'corejet'; export const db = layer('db');",
      'stories/a.story.ts': storyFile('A'),
      'stories/b.story.ts': storyFile('B'),
    });
    await p.node([join(ROOT, 'node_modules/typescript/bin/tsc')]);

    assert.equal((await p.corejet(['run'])).status, 1);
    const [{ message }, ...others] = p.results().errors;
    assert.deepEqual(others, []);
    assert.match(message, /"one" of A: dist\/stories\/a\.story\.js and stories\/a\.story\.ts\./);

    const [setting] = /"corejet": .*}/.exec(message);
    p.write('package.json', `{ "type": "module", ${setting} }`);
    const { status, output } = await p.corejet(['run']);
    assert.equal(status, 0, output);
    assert.equal(p.results().tests.length, 4);
  });
});
