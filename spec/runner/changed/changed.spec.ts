import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import { test } from 'node:test';
import { gitHubServer, issue } from '../../sources/github-server.ts';
import { repository } from './repository.ts';

const storyFile = (id, check = 'ok', imports = '') =>
  `${imports}\nrun(story('${id}', '${id}').scenario('${id}').when('it runs', () => log('${id}')).then('it holds', ${check}));`;

/** Runs the command, and also gives what the tests logged. */
async function changed(repo, words = [], options = undefined) {
  repo.clearLog();
  const ended = await repo.corejet(['run', '--changed', ...words], options);
  return { ...ended, ran: repo.log().sort() };
}

const SHOP = {
  'price.ts': 'export const price = 4;',
  'cart.ts': "export { price } from './price.ts';",
  'stories/cart.story.ts': storyFile('cart', '() => assert.equal(price, 4)', "import { price } from '../cart.ts';"),
  'stories/login.story.ts': storyFile('login'),
};

test('with nothing changed nothing runs or passes, but a file that does not load still fails', async () => {
  const plain = "import { test } from 'node:test'; test('plain', () => log('plain'));";
  const repo = repository({ ...SHOP, 'stories/plain.story.ts': storyFile('other', 'ok', plain) });

  const idle = await changed(repo, ['--strict']);
  assert.deepEqual([idle.status, idle.ran], [0, []]);
  assert.match(idle.stdout, /^Nothing differs from HEAD\. No test is affected, so none runs\./);
  assert.deepEqual(new Set(Object.values(repo.statuses())), new Set(['pending']));
  assert.equal(repo.results().partial, true);
  assert.equal(repo.has('corejet-report/history.json'), false);

  // The report of the run before is no change.
  repo.write('broken.story.ts', "throw new Error('Broken');");
  repo.git('add', 'broken.story.ts');
  repo.git('commit', '--message=Break');
  const broken = await changed(repo);
  assert.deepEqual([broken.status, broken.ran], [1, []]);
  assert.match(broken.stdout, /^Nothing differs.*Broken/s);
});

test('a module that changes another as it loads, or did so, runs the tests that do not import it too', async () => {
  const meddling = "import { rates } from './rates.ts'; rates.tax = 2; export const x: number = 1;";
  const repo = repository({
    'rates.ts': 'export const rates = { tax: 1 };',
    'other.ts': 'export const x = 1;',
    'meddler.ts': meddling,
    'tax.story.ts': storyFile('tax', '() => assert.equal(rates.tax, 1)', "import { rates } from './rates.ts';"),
    'other.story.ts': storyFile('other', '() => assert.ok(x)', "import { x } from './other.ts';"),
  });
  const runsAll = async (file, status) => {
    const ended = await changed(repo);
    assert.deepEqual([ended.status, ended.ran], [status, ['other', 'tax']]);
    assert.ok(ended.stdout.includes(`since what ${file} does as it loads may reach any test`), ended.stdout);
  };

  repo.write('other.ts', "export { x } from './meddler.ts';");
  await runsAll('meddler.ts', 1);
  repo.write('other.ts', meddling);
  await runsAll('other.ts', 1);
  repo.commit();
  repo.write('other.ts', 'export const x = 1;');
  await runsAll('other.ts', 0);
});

test('a changed function that a story file calls as it loads runs the tests that do not import it too', async () => {
  const setting = (zone) => `export function init() { process.env.ZONE = '${zone}'; }`;
  const repo = repository({
    'init.ts': setting('north'),
    'calls.story.ts': storyFile('calls', 'ok', "import { init } from './init.ts'; init();"),
    'relies.story.ts': storyFile('relies', "() => assert.equal(process.env.ZONE, 'north')"),
  });

  repo.write('init.ts', setting('south'));
  const { status, ran, stdout } = await changed(repo);
  assert.deepEqual([status, ran], [1, ['calls', 'relies']]);
  assert.match(stdout, /since what calls\.story\.ts does as it loads may reach any test/);
});

test('a changed module runs the stories that import it, in shards too, and a data file runs all', async () => {
  const repo = repository(SHOP);
  repo.git('switch', '--create', 'topic');
  repo.write('price.ts', 'export const price = 5;');
  repo.commit();

  const first = await changed(repo, ['main', '--shard=1/2', '--out=one']);
  const second = await changed(repo, ['main', 'stories/', '--shard=2/2', '--out=two']);
  assert.deepEqual([...first.ran, ...second.ran], ['cart']);
  assert.match(second.stdout, /^1 file differs from main\. Running 1 of 2 tests\./);
  assert.equal((await repo.corejet(['merge', 'one', 'two'])).status, 1);
  assert.deepEqual(repo.statuses(), { cart: 'fail', login: 'pending' });

  repo.write('prices.csv', '');
  const all = await changed(repo, ['stories/']);
  assert.deepEqual(all.ran, ['cart', 'login']);
  assert.match(all.stdout, /^1 file differs from HEAD\. Running all 2 tests, since prices.csv is not a module/);
});

test('a story that may load a changed module in another way runs too, in a workspace', async () => {
  const at = (name) => `packages/web/${name}`;
  const repo = repository({
    '.gitignore': 'node_modules\n/.log\ndist\n',
    'packages/money/package.json': '{ "name": "money", "type": "module", "exports": "./index.js" }',
    'packages/money/index.js': 'export const rate = 1;',
    [at('package.json')]: '{ "type": "module" }',
    [at('dist/built.js')]: '',
    [at('static.story.ts')]: storyFile('static', 'ok', "import 'money';"),
    [at('lazy.story.ts')]: storyFile('lazy', "async () => assert.equal((await import('money')).rate, 1)"),
    [at('script.story.ts')]: storyFile('script', 'ok', "import { runScript } from 'corejet/fixtures';"),
    [at('built.story.ts')]: storyFile('built', 'ok', "import './dist/built.js';"),
    [at('apart.story.ts')]: storyFile('apart'),
  });
  symlinkSync(repo.path('packages/money'), repo.path('node_modules/money'), 'junction');

  repo.write('packages/money/index.js', 'export const rate = 2;');
  const { status, ran, stdout } = await changed(repo, [], { cwd: at('') });
  assert.deepEqual([status, ran], [1, ['built', 'lazy', 'script', 'static']]);
  assert.match(stdout, /Running 4 of 5 tests, since dist\/built.js is not in git.*and 2 more/);

  repo.reset();
  repo.touch(at('apart.story.ts'));
  assert.deepEqual((await changed(repo, [], { cwd: at('') })).ran, ['apart']);
});

test('a preload runs all, and an .only() in an unchanged file still fails --strict', async () => {
  const repo = repository({ ...SHOP, 'setup.ts': "import './price.ts';" }, { node: ['--import=./setup.ts'] });
  repo.touch('price.ts');
  assert.deepEqual((await changed(repo)).ran, ['cart', 'login']);

  repo.write('stories/login.story.ts', storyFile('login').replace('.when', '.only().when'));
  repo.commit();
  repo.touch('stories/cart.story.ts');
  const { status, stdout } = await changed(repo, ['--strict']);
  assert.equal(status, 1);
  assert.match(stdout, /--strict allows no \.only/);
});

test('requirements run the stories that they hold or held, and those that git cannot see', async () => {
  const feature = (id) => `Feature: ${id}\n  Scenario: ${id}\n    When it runs\n    Then "${id}" is logged\n`;
  const library = `import { requirements, steps } from 'corejet/steps';
    run(requirements().steps(steps().when('it runs', ok).then('{string} is logged', (_, id) => log(id))));`;
  const chain = (id) =>
    `run(story('${id}', '${id}').scenario('${id}').when('it runs', ok).then('"${id}" is logged', () => log('chain')));`;
  const repo = repository(
    {
      '.gitignore': 'node_modules\n/.log\npulled.feature\n',
      ...Object.fromEntries(['one', 'two', 'pulled', 'chained'].map((id) => [`features/${id}.feature`, feature(id)])),
      'library.story.ts': library,
      'chains.story.ts': `${chain('chained')}\n${storyFile('gone')}`,
    },
    { catalogue: 'features' },
  );

  repo.write('features/one.feature', `${feature('one')}# Changed`);
  assert.deepEqual((await changed(repo)).ran, ['gone', 'one', 'pulled']);

  repo.reset();
  repo.write('chains.story.ts', storyFile('gone'));
  assert.deepEqual((await changed(repo)).ran, ['chained', 'gone', 'pulled']);
});

test('a tracker is reconciled although nothing has changed, and what runs straight from it runs', async (t) => {
  const { url } = await gitHubServer(t, { issues: [issue(1), issue(2)] });
  const repo = repository(
    {
      'chain.story.ts':
        "run(story('#1', 'T').scenario('Pay').when('I pay', ok).then('I am ignored', () => log('#1')));",
      'library.story.ts': `import { requirements, steps } from 'corejet/steps';
        run(requirements().steps(steps().when('I pay', ok).then('I am thanked', () => log('#2'))));`,
    },
    { catalogue: 'github', github: { url, repository: 'acme/shop' } },
  );

  const { status, ran, stdout } = await changed(repo);
  assert.deepEqual([status, ran], [1, ['#2']]);
  assert.match(stdout, /Running 1 of 2 tests, since .* git cannot see.*1 mismatch/s);
});

test('--strict fails for a new requirement that has no test', async () => {
  const repo = repository(
    { 'a.story.ts': "run(suite('S').test('t', ok));", 'features/a.feature': '' },
    { catalogue: 'features' },
  );
  repo.write('features/new.feature', 'Feature: New\n  Scenario: Untested\n    When it runs\n    Then it holds\n');
  const { status, ran, stdout } = await changed(repo, ['--strict']);
  assert.deepEqual([status, ran], [1, []]);
  assert.match(stdout, /○ new › Untested/);
});

test('bad usage is refused before anything runs', async () => {
  const repo = repository(SHOP);
  repo.git('branch', 'stories');
  for (const [words, message, options] of [
    [['stories'], /"stories" is both a ref and a path/],
    [['--watch'], /cannot go with --watch/],
    [[], /It needs git, which cannot be started/, { env: { PATH: '' } }],
  ]) {
    const { status, stderr, ran } = await changed(repo, words, options);
    assert.deepEqual([status, ran], [2, []]);
    assert.match(stderr, message);
  }
});
