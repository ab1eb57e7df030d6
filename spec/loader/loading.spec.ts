import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { describe, it } from 'node:test';
import { project } from '../project.ts';

const json = JSON.stringify;
const ALIAS = { paths: { '@/*': ['./src/*'] } };

/** A package whose story checks that `@/who` is its own, and not that of the root or of a neighbour. */
const member = (name, type, configs) => ({
  [`${name}/package.json`]: json({ type }),
  [`${name}/src/who.ts`]: `export const who = '${name}';`,
  [`${name}/a.story.ts`]: `import { who } from '@/who'; run(suite('${name}').test('${name}', () => assert.equal(who, '${name}')));`,
  ...Object.fromEntries(Object.entries(configs).map(([file, config]) => [`${name}/${file}`, json(config)])),
});

/** Code that compiles only with `experimentalDecorators`, and runs only with the right `jsxFactory`. */
const withOptions = (name, type) => ({
  [`${name}/package.json`]: json({ type }),
  [`${name}/tsconfig.json`]: json({ compilerOptions: { experimentalDecorators: true, jsx: 'react', jsxFactory: 'h' } }),
  [`${name}/view.tsx`]: `const h = (tag) => tag; export const seen = [<b />];
    const Note = (_target, _key, index) => { seen.push(index); };
    class Some { constructor(@Note first) {} }`,
  [`${name}/a.story.ts`]: `import { seen } from './view'; run(suite('${name}').test('${name}', () => assert.deepEqual(seen, ['b', 0])));`,
});

const p = project({
  'tsconfig.json': json({ compilerOptions: { paths: { '@/*': ['./src/*'], 'from-root': ['./src/who.ts'] } } }),
  'src/who.ts': "export const who = 'root';",
  ...member('esm', 'module', { 'tsconfig.json': { compilerOptions: ALIAS } }),
  ...member('cjs', 'commonjs', { 'tsconfig.json': { compilerOptions: ALIAS, include: ['src'] } }),
  ...member('extended', 'module', {
    'tsconfig.json': { extends: './config/base.json' },
    'config/base.json': { compilerOptions: { paths: { '@/*': ['../src/*'] } } },
  }),
  ...member('solution', 'module', {
    'tsconfig.json': { files: [], references: [{ path: './tsconfig.node.json' }, { path: './tsconfig.app.json' }] },
    'tsconfig.node.json': { compilerOptions: { paths: { '@/*': ['../src/*'] } }, include: ['vite.config.ts'] },
    'tsconfig.app.json': { compilerOptions: ALIAS, include: ['src', '*.story.ts'] },
  }),
  ...withOptions('options-esm', 'module'),
  ...withOptions('options-cjs', 'commonjs'),
  'base/tsconfig.json': '\uFEFF{ // as people write it\r\n "compilerOptions": { "baseUrl": "src", }, }',
  'base/src/who.ts': "export const who = 'base';",
  'base/script.ts': "import { who } from 'who'; console.log(who); process.send?.(who);",
  'base/a.story.ts': `import { fork } from 'node:child_process'; import { once } from 'node:events';
    import { runScript } from 'corejet/fixtures'; import { who } from 'who'; import { who as other } from '../cjs/src/who';
    const script = new URL('script.ts', import.meta.url);
    run(suite('base')
      .test('base', () => assert.deepEqual([who, other], ['base', 'cjs']))
      .test('script', async (_, tools) => assert.equal((await runScript(tools, script)).stdout, 'base\\n'))
      .test('fork', async () => assert.equal((await once(fork(script), 'message'))[0], 'base')));`,
  'esm/root.story.ts':
    "import { who } from 'from-root'; run(suite('root').test('root', () => assert.equal(who, 'root')));",
});

describe('each file loads by its own tsconfig.json', { concurrency: 2 }, () => {
  it('in workers, scripts and forked children', async () => {
    const { status, output } = await p.corejet(['run', '--workers', '1']);
    assert.equal(status, 0, output);
    assert.equal(p.results().tests.filter((test) => test.status === 'pass').length, 10);
  });

  it('with corejet/register, from the folder of another package', async () => {
    p.write('both.ts', "import './cjs/a.story.ts'; import './solution/a.story.ts'; import './options-cjs/a.story.ts';");
    const words = ['--import', 'corejet/register', '--test-reporter=tap', '../both.ts'];
    const { status, output } = await p.node(words, { cwd: 'esm' });
    assert.equal(status, 0, output);
    assert.match(output, /# pass 3/);
  });

  it('in a module that is a source', async () => {
    for (const name of ['esm', 'cjs']) {
      const catalogue =
        "({ epics: [{ id: who, title: 'E', stories: [{ id: 'S', title: 'S', steps: [], scenarios: [] }] }] })";
      p.write(`${name}/source.ts`, `import { who } from '@/who'; export default () => ${catalogue};`);
      const { output } = await p.corejet(['pull', `${name}/source.ts`]);
      assert.match(output, new RegExp(`<epic id="${name}"`));
    }
  });

  it('and a failed import names a tsconfig.json that could not be read', async () => {
    const broken = project(member('broken', 'module', { 'tsconfig.json': { extends: './gone.json' } }));
    const { status, output } = await broken.corejet(['run']);
    assert.equal(status, 1);
    assert.match(output, /tsconfig\.json were not read: .*gone\.json/);
  });
});

describe('a file saved as UTF-16', () => {
  const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');

  for (const type of ['module', 'commonjs']) {
    it(`is named with its encoding, in a package of the type ${type}`, async () => {
      const saved = project({
        ...member('config', type, {}),
        ...member('code', type, { 'tsconfig.json': { compilerOptions: ALIAS } }),
        'config/tsconfig.json': utf16(json({ compilerOptions: ALIAS })),
        'code/src/who.ts': utf16("export const who = 'code';").swap16(),
      });

      const { status, output } = await saved.corejet(['run']);
      assert.equal(status, 1);
      assert.match(output, /config.tsconfig\.json were not read: It is UTF-16\. Save it as UTF-8\./);
      assert.match(output, /who\.ts:1:0: .*\s+That file seems to be UTF-16\. Save it as UTF-8\./);
    });
  }
});

describe('emitDecoratorMetadata with no compiler for it', () => {
  it('loads the files as they are, and says what to install', async () => {
    const bare = project({
      'tsconfig.json': json({ compilerOptions: { experimentalDecorators: true, emitDecoratorMetadata: true } }),
      'node_modules/typescript/index.js': "exports.version = '7.0.0';",
      'a.story.ts': "@ok class Some {} run(suite('S').test('t', ok));",
    });
    const { status, output } = await bare.corejet(['run']);
    assert.equal(status, 0, output);
    assert.match(output, /Install @swc\/core/);
  });
});

describe('a file with decorators', () => {
  // It counts its calls, and puts what it was given into the code.
  const COMPILER = `exports.transpileModule = (source, { compilerOptions }) => {
  require('fs').appendFileSync('calls', '.');
  const made = [source.match(/class (\\w+)/)[1], compilerOptions.strict, require('./package.json').version].join(' ');
  return { outputText: 'console.log("' + made + '");', sourceMapText: '{"version":3,"names":[],"mappings":""}' };
};`;
  const tsconfig = (strict) =>
    json({ compilerOptions: { experimentalDecorators: true, emitDecoratorMetadata: true, strict } });

  it('is compiled again only if it, its options or the compiler have changed, or the cache is damaged', async () => {
    const p = project({
      'tsconfig.json': tsconfig(true),
      'node_modules/typescript/index.js': COMPILER,
      'node_modules/typescript/package.json': json({ version: '5.0.0' }),
      'a.ts': '@mark class One {}',
    });
    const load = async () => [
      (await p.node(['--import', 'corejet/register', 'a.ts'])).output.trim(),
      p.read('calls').length,
    ];

    assert.deepEqual(await load(), ['One true 5.0.0', 1]);
    assert.deepEqual(await load(), ['One true 5.0.0', 1]);
    p.write('a.ts', '@mark class Two {}');
    assert.deepEqual(await load(), ['Two true 5.0.0', 2]);
    p.write('tsconfig.json', tsconfig(false));
    assert.deepEqual(await load(), ['Two false 5.0.0', 3]);
    p.write('node_modules/typescript/package.json', json({ version: '5.1.0' }));
    assert.deepEqual(await load(), ['Two false 5.1.0', 4]);

    const folder = 'node_modules/.cache/corejet/metadata';
    const entries = readdirSync(p.path(folder));
    assert.equal(entries.length, 1);
    p.write(`${folder}/${entries[0]}`, '{"key":');
    assert.deepEqual(await load(), ['Two false 5.1.0', 5]);
  });
});

describe('coverage', () => {
  it('counts no function or branch that the compiler added', async () => {
    const cjs = project({
      'package.json': '{}',
      'full.ts':
        "import os from 'node:os';\nexport const unused = 1;\nexport const double = (n: number) => os && n * 2;\n",
      'part.ts': 'function never() {\n  return 1;\n}\nexport const sign = (n: number) => (n < 0 ? never() : 1);\n',
      'a.story.ts': `import { double } from './full'; import { sign } from './part';
        run(suite('S').test('t', () => assert.equal(double(sign(2)), 2)));`,
    });
    const { output } = await cjs.corejet(['run', '--coverage']);
    assert.match(output, /full\.ts( +\| +100){4}/);
    const part = cjs.read('corejet-report/lcov.info').split('part.ts')[1];
    assert.deepEqual(part.match(/^FNDA:.*/gm), ['FNDA:0,never']);
    assert.match(part, /^BRDA:4,\d,0,0$/m);
  });
});
