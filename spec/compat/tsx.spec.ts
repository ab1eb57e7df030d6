import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { describe, it } from 'node:test';
import { project, ROOT } from '../project.ts';

const manifest = (folder: string) => JSON.parse(readFileSync(`${ROOT}${folder}package.json`, 'utf8'));

const aliasTo = (target: string) => JSON.stringify({ compilerOptions: { paths: { '@name': [target] } } });

describe('tsx', () => {
  it('is pinned to the version that the specs run on', () => {
    assert.equal(manifest('').dependencies.tsx, manifest('node_modules/tsx/').version);
  });

  for (const type of ['module', 'commonjs']) {
    it(`gives a set of hooks for each tsconfig, in a project of type ${type}`, async () => {
      const p = project({
        'package.json': JSON.stringify({ type }),
        'main.ts': `import { name as a } from './a/index.ts';
          import { name as b } from './b/index.ts';
          console.log(a, b);`,
        'a/tsconfig.json': aliasTo('./ann.ts'),
        'a/index.ts': `export { name } from '@name';`,
        'a/ann.ts': `export const name: string = 'Ann';`,
        'b/tsconfig.json': aliasTo('./bob.ts'),
        'b/index.ts': `export { name } from '@name';`,
        'b/bob.ts': `export const name: string = 'Bob';`,
      });
      const { stdout, output } = await p.node(['--import', 'corejet/register', 'main.ts']);
      assert.equal(stdout, 'Ann Bob\n', output);
    });
  }

  it('compiles a CommonJS file from the source that it is given', async () => {
    const p = project({
      'sum.cts': `console.log('from the disk');`,
      'main.ts': `import { createRequire } from 'node:module';
        import { loadWithSource } from ${JSON.stringify(`${ROOT}lib/compat/tsx.ts`)};
        const require = createRequire(import.meta.url);
        const file = require.resolve('./sum.cts');
        loadWithSource(file, 'console.log("given" as string);', () => require(file));`,
    });
    const { stdout, output } = await p.node(['--import', 'tsx', 'main.ts']);
    assert.equal(stdout, 'given\n', output);
  });
});
