import { type Contest, corejet, cucumber, filesOf, mocha, nodeTest, times, vitest } from '../contest.ts';

const FILES = 24;
const CASES = 5;
const TESTS = FILES * CASES;

/** The fixtures and the check, which every entrant shares. Odd files need orders, which stack on the users. */
const APP = `
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { PGlite } from '@electric-sql/pglite';
export const open = () => PGlite.create();
export async function serve(db) {
  const server = createServer(async (request, response) => {
    const table = request.url.slice(1);
    await db.query('insert into ' + table + ' values (0)');
    response.end(JSON.stringify((await db.query('select count(*)::int as n from ' + table)).rows[0].n));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return { url: 'http://127.0.0.1:' + server.address().port, stop: () => server.close().closeAllConnections() };
}
export const seed = (db, table) => db.query('create table ' + table + ' as select generate_series(1, 100) as id');
export const unseed = (db, table) => db.query('drop table ' + table);
export const check = async (url, table) => assert.equal(await (await fetch(url + '/' + table)).json(), 101);
export async function start(tables) {
  const db = await open();
  const { url, stop } = await serve(db);
  for (const table of tables) await seed(db, table);
  return { db, url, stop: () => { stop(); return db.close(); } };
}`;

const DATABASE = `
import { PGlite } from '@electric-sql/pglite';
import { layer } from 'corejet';
export const database = layer('database').setUp(async () => ({ db: await PGlite.create() })).tearDown(({ db }) => db.close())
  .testSetUp(({ db }) => db.query('begin')).testTearDown(({ db }) => db.query('rollback')).keepWarm();`;

/** The same layer on `postgres()`, whose image is there from the untimed round on. */
const ON_POSTGRES = DATABASE.replace(/import \{ PGlite.*/, "import { postgres } from 'corejet/fixtures';").replace(
  /export const database = .*/,
  `const migrated = postgres('postgres', [], { files: 'schema.sql', migrate() {} });
export const database = layer('database', [migrated])`,
);

const LAYERS = `
import { layer } from 'corejet';
import { seed, serve, unseed } from './app.ts';
import { database } from './database.ts';
const site = layer('site', [database]).setUp(({ db }) => serve(db)).tearDown(({ stop }) => stop());
const seeded = (table, base) => layer(table, [base]).setUp(({ db }) => seed(db, table)).tearDown(({ db }) => unseed(db, table));
export const users = seeded('users', site);
export const orders = seeded('orders', users);`;

const tableOf = (file: number) => (file % 2 ? 'orders' : 'users');

const story = (file: number) => `
import { run, story } from 'corejet';
import { check } from '../app.ts';
import { ${tableOf(file)} } from '../layers.ts';
run(story('S${file}').layer(${tableOf(file)})
${times(CASES, (n) => `.scenario('Case ${n}').then('it counts', ({ url }) => check(url, '${tableOf(file)}'))`).join('\n')});`;

const cases = (file: number) =>
  times(CASES, (n) => `it('Case ${file}.${n}', () => check(f.url, '${tableOf(file)}'));`).join('\n');

const BOTH = ['users', 'orders'];
const START = (tables: string[]) => `start(${JSON.stringify(tables)})`;
const [BEGIN, ROLLBACK] = ['begin', 'rollback'].map((sql) => `async () => { await f.db.query('${sql}'); }`);
const EACH = `beforeEach(${BEGIN}); afterEach(${ROLLBACK});`;

const HOOKS = {
  'node:test': "import { after, afterEach, before, beforeEach, it } from 'node:test';",
  vitest: "import { afterAll as after, afterEach, beforeAll as before, beforeEach, it } from 'vitest';",
};

const withHooks = (runner: keyof typeof HOOKS, tables: string[], body: string) => `${HOOKS[runner]}
import { check, start } from '../app.ts';
let f;
before(async () => { f = await ${START(tables)}; });
after(() => f.stop());
${EACH}
${body}`;

const perFile = (runner: keyof typeof HOOKS, file: number) =>
  withHooks(runner, BOTH.slice(0, (file % 2) + 1), cases(file));

// The peers that share do so by starting all fixtures once, for every test.
const shared = (file: number) => `${HOOKS.vitest}
import { check, start } from '../app.ts';
const f = await (globalThis.shared ??= ${START(BOTH)});
${EACH}
${cases(file)}`;

const ROOT_HOOKS = `import { start } from './app.ts';
export const mochaHooks = { beforeAll: async () => { globalThis.f = await ${START(BOTH)}; }, afterAll: () => f.stop(), beforeEach: ${BEGIN}, afterEach: ${ROLLBACK} };`;

const STEPS = `import { After, AfterAll, Before, BeforeAll, Then } from '@cucumber/cucumber';
import { check, start } from './app.ts';
let f;
BeforeAll({ timeout: 60000 }, async () => { f = await ${START(BOTH)}; });
AfterAll(() => f.stop());
Before(${BEGIN}); After(${ROLLBACK});
Then('it counts {word}', (table) => check(f.url, table));`;

const feature = (file: number) =>
  `Feature: S${file}\n${times(CASES, (n) => `Scenario: Case ${n}\nThen it counts ${tableOf(file)}\n`).join('')}`;

const SHARING = {
  'Vitest, no isolation': vitest(TESTS, 'shared/', '--no-isolate', '--pool=threads', '--maxWorkers=1'),
  'Mocha, root hooks': mocha(TESTS, '--require', './hooks.ts', 'mocha/*.ts'),
  'cucumber-js, BeforeAll': cucumber(TESTS),
};

const PER_FILE = {
  'node:test, per-file hooks': {
    ...nodeTest(TESTS, '--test-concurrency=2', ...times(FILES, (file) => `node/${file}.test.ts`)),
    isSlow: true,
  },
  'Vitest, per-file hooks': { ...vitest(TESTS, 'vitest/'), isSlow: true },
};

export const fixtures: Contest = {
  about: `${TESTS} tests in ${FILES} files on PGlite, an HTTP server and two stacked fixtures`,
  rounds: 5,
  files: () => ({
    'app.ts': APP,
    'database.ts': DATABASE,
    'layers.ts': LAYERS,
    '.postgres/package.json': '{"type":"module"}',
    '.postgres/schema.sql': '',
    '.postgres/app.ts': APP.replace(/import \{ PGlite.*/, ''),
    '.postgres/database.ts': ON_POSTGRES,
    '.postgres/layers.ts': LAYERS,
    ...filesOf(FILES, (file) => [`.postgres/stories/${file}.story.ts`, story(file)]),
    'hooks.ts': ROOT_HOOKS,
    'steps.ts': STEPS,
    'one/all.test.ts': withHooks('node:test', BOTH, times(FILES, cases).join('\n')),
    ...filesOf(FILES, (file) => [`stories/${file}.story.ts`, story(file)]),
    ...filesOf(FILES, (file) => [`node/${file}.test.ts`, perFile('node:test', file)]),
    ...filesOf(FILES, (file) => [`vitest/${file}.test.ts`, perFile('vitest', file)]),
    ...filesOf(FILES, (file) => [`shared/${file}.test.ts`, shared(file)]),
    ...filesOf(FILES, (file) => [`mocha/${file}.ts`, `import { check } from '../app.ts';\n${cases(file)}`]),
    ...filesOf(FILES, (file) => [`features/${file}.feature`, feature(file)]),
  }),
  entrants: {
    'corejet run': corejet(TESTS),
    'a later run on postgres()': { ...corejet(TESTS), folder: '.postgres' },
    'node:test, one file': nodeTest(TESTS, 'one/all.test.ts'),
    ...SHARING,
    ...PER_FILE,
  },
  targets: [
    { ours: 'corejet run', beside: Object.keys(PER_FILE), time: 0.1 },
    { ours: 'corejet run', beside: ['node:test, one file'], time: 1.2 },
    { ours: 'corejet run', beside: Object.keys(SHARING), time: 1.1 },
    { ours: 'a later run on postgres()', beside: ['node:test, one file'], time: 0.7 },
  ],
};
