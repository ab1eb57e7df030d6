import assert from 'node:assert/strict';
import { test } from 'node:test';
import { gitHubServer, issue } from '../sources/github-server.ts';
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

test('a changed module runs the tests that do not import it too', async () => {
  const plugin = (limit) =>
    `import { rules } from './rules.ts'; rules.push((price) => price - Number(price > ${limit}));`;
  const repo = repository({
    'rules.ts': 'export const rules = []; export const priceOf = (net) => rules.reduce((it, rule) => rule(it), net);',
    'plugin.ts': plugin(100),
    'a.story.ts': storyFile('tea', '() => assert.equal(priceOf(8), 8)', "import { priceOf } from './rules.ts';"),
    'b.story.ts': storyFile('sale', 'ok', "import './plugin.ts';"),
  });

  repo.write('plugin.ts', plugin(1));
  const { status, ran, stdout } = await changed(repo);
  assert.deepEqual([status, ran], [1, ['sale', 'tea']]);
  assert.match(stdout, /^1 file differs from HEAD\. Running all 2 tests, since plugin\.ts differs\./);
});

test('the last failures run first, and then the importers of the change', async () => {
  const repo = repository({
    ...SHOP,
    'stories/a.story.ts': storyFile('untouched'),
    'stories/z.story.ts': storyFile('broken', '() => assert.fail()'),
  });
  await repo.corejet(['run']);

  repo.touch('price.ts');
  await changed(repo);
  assert.deepEqual(repo.log(), ['broken', 'cart', 'untouched', 'login']);
});

test('a changed story file runs its own tests, in shards too', async () => {
  const repo = repository(SHOP);
  repo.git('switch', '--create', 'topic');
  repo.write('stories/cart.story.ts', storyFile('cart', '() => assert.fail()'));
  repo.commit();

  const first = await changed(repo, ['main', '--shard=1/2', '--out=one']);
  const second = await changed(repo, ['main', 'stories/', '--shard=2/2', '--out=two']);
  assert.deepEqual([...first.ran, ...second.ran], ['cart']);
  assert.match(second.stdout, /^1 file differs from main\. Running 1 of 2 tests\./);
  assert.equal((await repo.corejet(['merge', 'one', 'two'])).status, 1);
  assert.deepEqual(repo.statuses(), { cart: 'fail', login: 'pending' });
});

test('a changed story file that another imports runs all', async () => {
  const repo = repository({ ...SHOP, 'stories/more.story.ts': storyFile('more', 'ok', "import './cart.story.ts';") });
  repo.touch('stories/cart.story.ts');
  assert.deepEqual((await changed(repo)).ran, ['cart', 'login', 'more']);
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
  assert.match(stdout, /Running 1 of 2 tests.*1 mismatch/s);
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
