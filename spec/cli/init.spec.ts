import assert from 'node:assert/strict';
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { Builds } from '../../lib/generate/builds.ts';
import { withEntry } from '../../lib/generate/manifest.ts';
import { project, ROOT } from '../project.ts';

const feature = (name) => `Feature: ${name}\nScenario: ${name}\nWhen I add 2\nThen I have 2\n`;
const EXPORT = 'Issue key,Summary,Acceptance Criteria\nAB-1,Loans,"- A loan lasts a week"\n';
const SPEC =
  '# Sums\n## Requirements\n### Requirement: Sums\n#### Scenario: Spec\n- **WHEN** I add 3\n- **THEN** I have 3\n';

async function succeeding(p, command) {
  const { status, output } = await p.corejet([command]);
  assert.equal(status, 0, output);
  return output;
}

describe('corejet init', () => {
  it('gets an empty folder to a passing run', async () => {
    const p = project();
    rmSync(p.path('package.json'));

    assert.match(await succeeding(p, 'init'), /No requirements were found/);
    assert.deepEqual(JSON.parse(p.read('package.json')), {
      private: true,
      scripts: { test: 'corejet run' },
      corejet: { failOnWarning: true },
    });
    await succeeding(p, 'run');
    assert.deepEqual(p.statuses(), { 'Two packets': 'pass' });
  });

  it('finds each kind of source in a monorepo, and nothing else, and changes nothing the second time', async () => {
    const p = project({
      'package.json': '{\r\n\t"scripts": {\r\n\t\t"test": "cucumber-js"\r\n\t}\r\n}',
      '.gitignore': 'dist\r\ntmp',
      'packages/a/features/sums.feature': feature('A'),
      'packages/b (old)/features/sums.feature': feature('B'),
      'packages/b (old)/features/bad [1].feature': 'Scenario: no feature\nnonsense',
      'packages/b (old)/features/tmp/copy.feature': feature('Ignored'),
      'openspec/specs/sums/spec.md': SPEC,
      'export.csv': EXPORT,
      'old/export.csv': EXPORT,
      'cut.csv': `${EXPORT}AB-2,"cut`,
      'products.csv': 'id,title,description\n1,Tea,Green\n',
      'gifts.csv': 'id,title,description\n1,Tea,Green\n2,Cup,"Given as a gift when you buy tea, then kept"\n',
      'coded.csv': Buffer.from('id,title,criteria\nX-1,\x95\xd4\x8b\x70\x81\x42,"cut', 'latin1'),
      'README.md': SPEC,
      'dist/features/sums.feature': feature('Built'),
      'node_modules/x/features/x.feature': feature('Installed'),
      'test/fixtures/x.feature': feature('Sample'),
      'src/button.story.js': "// Storybook\nimport './button.css';",
    });

    const output = await succeeding(p, 'init');
    for (const name of ['bad [1].feature', 'cut.csv:3', 'coded.csv', 'gifts.csv', 'old/export.csv', 'test/fixtures']) {
      assert.ok(output.split('Left out:')[1].includes(name), output);
    }
    assert.doesNotMatch(output, /products|README|counting-vitest/);
    assert.equal(p.read('.gitignore'), 'dist\r\ntmp\r\ncorejet-report/\r\n');
    assert.match(p.read('package.json'), /^{\r\n\t"scripts": {\r\n\t\t"test": "cucumber-js",\r\n\t\t"test:stories"/);

    await succeeding(p, 'run');
    assert.deepEqual(Object.keys(p.statuses()).sort(), ['A', 'A loan lasts a week', 'B', 'Spec']);

    const written = () => ['package.json', '.gitignore', 'stories/steps.story.ts'].map(p.read);
    const before = written();
    assert.match(await succeeding(p, 'init'), /Nothing was changed/);
    assert.deepEqual(written(), before);
    assert.ok(!p.has('stories/steps_2.story.ts'));
  });

  it('writes a first story for criteria, and says when warnings will fail the run', async () => {
    const p = project({ 'export.csv': EXPORT, 'specs/001-empty/spec.md': '# Nothing yet\n' });
    assert.match(await succeeding(p, 'init'), /Wrote stories\/AB-1.*give 1 warning, so a run will fail/is);
    assert.equal((await p.corejet(['run'])).status, 1);
  });

  it('keeps the settings that are there', async () => {
    const settings = { catalogue: 'b.feature', failOnWarning: false, out: 'out', stories: 'e2e/*.story.ts' };
    const p = project({ 'a.feature': feature('A'), 'b.feature': feature('B') }, settings);
    await succeeding(p, 'init');
    assert.deepEqual(JSON.parse(p.read('package.json')).corejet, settings);
    assert.equal(p.read('.gitignore'), 'out/\n');
    assert.ok(p.has('e2e/steps.story.ts'));
  });

  it('writes once, and says so, where the "stories" setting misses its file', async () => {
    const p = project({}, { stories: 'e2e/*.story.js' });
    await succeeding(p, 'init');
    assert.match(await succeeding(p, 'init'), /Nothing was changed.*to the "stories" setting/s);
  });

  it('points to the recipe for each other test runner', async () => {
    const recipesFor = async (files) => (await succeeding(project(files), 'init')).match(/(?<=recipes\.md#).*/g);
    const manifest = JSON.stringify({ devDependencies: { '@cucumber/cucumber': '*', vitest: '*' } });

    assert.deepEqual(await recipesFor({ 'package.json': manifest }), [
      'moving-from-cucumber-js',
      'counting-vitest-tests',
    ]);
    assert.deepEqual(await recipesFor({ 'cucumber.yaml': '' }), ['moving-from-cucumber-js']);
    assert.deepEqual(await recipesFor({ 'package.json': '{"scripts":{"test":"jest"}}' }), ['counting-vitest-tests']);
  });

  describe('beside a build', () => {
    const APP = { 'a.feature': feature('A'), 'src/main.ts': 'export {};' };
    const tsconfig = (options, rest = {}) =>
      JSON.stringify({ compilerOptions: { module: 'nodenext', types: [], ...options }, ...rest });

    async function build(p, config) {
      const { status, output } = await p.node([join(ROOT, 'node_modules/typescript/bin/tsc'), '-p', config]);
      assert.equal(status, 0, output);
      assert.deepEqual(readdirSync(p.path('dist')), ['main.js']);
    }

    it('puts stories where the build leaves them out, and so does generate', async () => {
      const p = project({
        ...APP,
        'tsconfig.json': tsconfig({ outDir: 'dist' }),
        'tsconfig.build.json': tsconfig({ rootDir: 'src' }, { extends: './tsconfig.json', exclude: ['test', 'dist'] }),
      });
      assert.doesNotMatch(await succeeding(p, 'init'), /exclude/);
      assert.match(await succeeding(p, 'init'), /Nothing was changed/);

      p.write('export.csv', EXPORT);
      await p.corejet(['generate', 'export.csv']);
      assert.deepEqual(readdirSync(p.path('test/stories')).sort(), ['AB-1.story.ts', 'steps.story.ts']);
      await build(p, 'tsconfig.build.json');
    });

    it('else gives the line that mends the build, until it is there', async () => {
      const options = { outDir: 'dist', rootDir: 'src' };
      const p = project({ ...APP, 'tsconfig.json': tsconfig(options) });
      const [, line] = /tsconfig\.json takes in .*"rootDir".*("exclude".*)/.exec(await succeeding(p, 'init'));

      p.write('tsconfig.json', tsconfig(options, JSON.parse(`{${line}}`)));
      await build(p, 'tsconfig.json');
      assert.doesNotMatch(await succeeding(p, 'init'), /exclude/);
    });

    it('tells a build from a tsconfig that only checks', () => {
      const emitting = tsconfig({ outDir: 'dist' });
      const cases = [
        [{ 'tsconfig.json': emitting }, '', /tsconfig.json takes in .*"exclude": \["dist", "stories"\]$/],
        [{ 'tsconfig.json': tsconfig({ outDir: 'dist' }, { include: ['src'] }) }, 'tsc', /^$/],
        [{ 'tsconfig.json': tsconfig({ outDir: 'dist', noEmit: true }) }, 'tsc', /^$/],
        [{ 'tsconfig.json': '{}' }, 'tsc --noEmit', /^$/],
        [{ 'tsconfig.json': '{}' }, 'tsc && eslint', /tsconfig.json takes in/],
        [{ 'cjs.json': emitting }, 'tsc -p cjs.json', /cjs.json takes in/],
        [{ 'tsconfig.json': '{"files":[],"references":[{"path":"lib.json"}]}', 'lib.json': emitting }, '', /lib.json/],
        [{ 'tsconfig.json': '{"extends":"./gone.json"}' }, '', /tsconfig.json cannot be read/],
      ];
      for (const [files, script, advice] of cases) {
        const p = project(files);
        assert.match(new Builds(p.directory, { script }).advice([p.path('stories/a.story.ts')]).join('\n'), advice);
      }
    });
  });

  it('writes nothing beside a broken package.json', async () => {
    const p = project({ 'package.json': '{ "scripts": [] }' });
    const { status, stderr } = await p.corejet(['init']);
    assert.deepEqual([status, p.has('.gitignore'), p.has('stories')], [2, false, false]);
    assert.match(stderr, /package.json: "scripts" must be an object/);
  });

  it('writes nothing beside a .gitignore that git cannot read', async () => {
    const ignored = Buffer.from('\ufeffdist\r\n', 'utf16le');
    const p = project({ 'package.json': '{}', '.gitignore': ignored });
    const { status, stderr } = await p.corejet(['init']);
    assert.deepEqual([status, p.read('package.json'), p.read('.gitignore')], [2, '{}', String(ignored)]);
    assert.match(stderr, /\.gitignore: Git cannot read UTF-16/);
  });

  it('adds to JSON in the layout that it has', () => {
    const cases = [
      ['{}', '{\n  "s": {\n    "k": 1\n  }\n}'],
      ['{"2":1.0,"1":"\\u00e9"}', '{"2":1.0,"1":"\\u00e9","s":{"k":1}}'],
      ['\uFEFF{\n    "s": {}\n}\n', '\uFEFF{\n    "s": {\n        "k": 1\n    }\n}\n'],
      ['{\n  "s": { "a": "}" },\n  "z": [1]\n}', '{\n  "s": { "a": "}", "k": 1 },\n  "z": [1]\n}'],
    ];
    for (const [before, after] of cases) assert.equal(withEntry(before, 's', 'k', 1), after);
  });
});
