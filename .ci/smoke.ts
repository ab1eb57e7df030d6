// Installs the package as users do, and runs a story with each Node binary that is named on the command line.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { globSync } from 'tinyglobby';
import { brokenLinks } from '../spec/links.ts';

const FILES = {
  'layers.ts': `import { layer } from 'corejet';
export const counter = layer('counter').setUp(() => ({ start: 1 }));`,
  'sums.story.ts': `import assert from 'node:assert/strict';
import { run, story } from 'corejet';
import { counter } from './layers.ts';
run(story('S1').layer(counter).scenario('Adding')
  .when('one is added', ({ start }) => ({ sum: start + 1 }))
  .then('there are two', ({ sum }) => assert.equal(sum satisfies number, 2)));`,
  'library.ts': `import { steps } from 'corejet/steps';
import { counter } from './layers.ts';
export const sums = steps().layer(counter)
  .when('{int} is added', ({ start }, added) => ({ sum: start + added }))
  .then('there are {int}', ({ sum }, expected) => sum === expected);`,
  'library.story.ts': `import { run, story } from 'corejet';
import { sums } from './library.ts';
run(story('S2').steps(sums).scenario('Adding from a library').when('2 is added').then('there are 3'));`,
  'stories.test.ts': "import { discover } from 'corejet';\ndiscover('**/*.story.ts');",
  'entries.ts': ['bench', 'catalogue', 'doctest', 'fixtures', 'reporter', 'steps']
    .map((name) => `export * as ${name} from 'corejet/${name}';`)
    .join('\n'),
};
const RUNS = [
  ['--import', 'tsx', '--test', '--test-reporter=corejet/reporter', 'stories.test.ts'],
  ['--import', 'corejet/register', '--test', '--test-reporter=corejet/reporter', 'stories.test.ts'],
  ['node_modules/.bin/corejet', 'run', '--coverage'],
];
const TSC = '--noEmit --declaration --strict --module nodenext --allowImportingTsExtensions --types node'.split(' ');

const nodes = process.argv.length > 2 ? process.argv.slice(2) : [process.execPath];
const scratch = mkdtempSync(join(tmpdir(), 'corejet-smoke-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

execFileSync('npm', ['pack', '--silent', '--pack-destination', scratch]);
const tarball = join(scratch, `corejet-${JSON.parse(readFileSync('package.json', 'utf8')).version}.tgz`);

const MOST_PACKAGES = 45;
const alone = { cwd: join(scratch, 'alone'), encoding: 'utf8' } as const;
mkdirSync(alone.cwd);
writeFileSync(join(alone.cwd, 'package.json'), '{}');
const { added } = JSON.parse(execFileSync('npm', ['install', '--json', '--no-audit', tarball], alone));
assert.ok(added <= MOST_PACKAGES, `An install brings ${added} packages.`);
console.log(`An install brings ${added} packages. The tarball has ${Math.round(statSync(tarball).size / 1000)} kB.`);

// The manual and the examples come along, without what running an example leaves behind.
const installed = join(alone.cwd, 'node_modules/corejet');
const tracked = execFileSync('git', ['ls-files', 'docs', 'examples', ':!*.gitignore'], { encoding: 'utf8' });
const shipped = globSync(['docs', 'examples'], { cwd: installed, dot: true });
assert.deepEqual(shipped.sort(), tracked.trimEnd().split('\n').sort());
assert.deepEqual(brokenLinks(installed), []);

// The examples' requirements are not taken for the user's.
assert.doesNotMatch(execFileSync('npx', ['corejet', 'init'], alone), /examples|node_modules/);
assert.doesNotMatch(readFileSync(join(alone.cwd, 'package.json'), 'utf8'), /catalogue/);

for (const [name, source, type] of [
  ['module', tarball, 'module'],
  ['plain', tarball],
  ['git', `git+${pathToFileURL('.').href}`],
] as const) {
  const cwd = join(scratch, name);
  const call = (command: string, ...words: string[]) => execFileSync(command, words, { cwd, stdio: ['ignore', 2, 2] });
  mkdirSync(cwd);
  call('npm', 'init', '-y', '--silent');
  if (type) call('npm', 'pkg', 'set', `type=${type}`);
  call('npm', 'install', '--save-dev', '--no-audit', '--no-fund', source, 'typescript@5', '@types/node@20');
  for (const [file, content] of Object.entries(FILES)) writeFileSync(join(cwd, file), content);
  writeFileSync(join(cwd, 'tsconfig.json'), '{}');
  call('npx', 'tsc', ...TSC);
  for (const node of nodes) {
    call(node, '--import', 'corejet/register', 'entries.ts');
    for (const words of RUNS) {
      rmSync(join(cwd, 'corejet-report'), { recursive: true, force: true });
      call(node, ...words);
      const report = readFileSync(join(cwd, 'corejet-report/corejet.xml'), 'utf8');
      assert.match(report, /name="Adding" testStatus="pass"/);
      assert.match(report, /name="Adding from a library" testStatus="pass"/);
      assert.equal(report.match(/<scenario /g)?.length, 2, 'Stories of the package were run too.');
    }
    assert.match(readFileSync(join(cwd, 'corejet-report/lcov.info'), 'utf8'), /^SF:library\.ts$/m);
  }
}
