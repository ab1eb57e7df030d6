import { type Contest, corejet, filesOf, nodeTest, times } from '../contest.ts';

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
export const seed = (db, table) => db.exec('create table ' + table + ' as select generate_series(1, 100) as id');
export const unseed = (db, table) => db.exec('drop table ' + table);
export const check = async (url, table) => assert.equal(await (await fetch(url + '/' + table)).json(), 101);
export async function start(tables) {
  const db = await open();
  const { url, stop } = await serve(db);
  for (const table of tables) await seed(db, table);
  return { db, url, stop: () => { stop(); return db.close(); } };
}`;

const LAYERS = `
import { layer } from 'corejet';
import { open, seed, serve, unseed } from './app.ts';
const database = layer('database').setUp(async () => ({ db: await open() })).tearDown(({ db }) => db.close())
  .testSetUp(({ db }) => db.exec('begin')).testTearDown(({ db }) => db.exec('rollback'));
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

const EACH = "beforeEach(() => f.db.exec('begin').then(() => {})); afterEach(() => f.db.exec('rollback'));";

const withHooks = (imports: string, tables: string[], body: string) => `
import { ${imports}, afterEach, beforeEach, it } from '${imports.includes('All') ? 'vitest' : 'node:test'}';
import { check, start } from '../app.ts';
let f;
before(async () => { f = await start(${JSON.stringify(tables)}); });
after(() => f.stop());
${EACH}
${body}`;

const BOTH = ['users', 'orders'];
const perFile = (imports: string, file: number) => withHooks(imports, BOTH.slice(0, (file % 2) + 1), cases(file));

export const fixtures: Contest = {
  about: `${TESTS} tests in ${FILES} files on PGlite, an HTTP server and two stacked fixtures`,
  rounds: 3,
  files: () => ({
    'app.ts': APP,
    'layers.ts': LAYERS,
    'one/all.test.ts': withHooks('after, before', BOTH, times(FILES, cases).join('\n')),
    ...filesOf(FILES, (file) => [`stories/${file}.story.ts`, story(file)]),
    ...filesOf(FILES, (file) => [`node/${file}.test.ts`, perFile('after, before', file)]),
  }),
  entrants: {
    'corejet run': corejet(TESTS),
    'node:test, per-file hooks': nodeTest(TESTS, ...times(FILES, (file) => `node/${file}.test.ts`)),
    'node:test, one file': nodeTest(TESTS, 'one/all.test.ts'),
  },
  targets: [
    { ours: 'corejet run', beside: ['node:test, per-file hooks'], time: 0.1 },
    { ours: 'corejet run', beside: ['node:test, one file'], time: 1.2 },
  ],
};
