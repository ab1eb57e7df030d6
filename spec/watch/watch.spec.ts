import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { isAlive, project, until } from '../project.ts';
import { WAITING, watching } from './watching.ts';

async function start(t, files, words = [], settings = undefined) {
  const p = project(files, settings);
  const watch = await watching(p, words);
  t.after(watch.kill);
  return { p, watch };
}

const storyFile = (name, body = '', imports = '') => `${imports}
  run(suite('S').test('${name}', async () => { log('${name}'); ${body} }));`;

const APP = "import { answer } from './app.ts';";

describe('what a round runs', { concurrency: 2 }, () => {
  it('is the tests of a saved story file, while the others keep their results', async (t) => {
    const { p, watch } = await start(t, {
      'a.story.ts': storyFile('a', 'assert.fail()'),
      'b.story.ts': storyFile('b'),
    });
    p.clearLog();
    await watch.save('b.story.ts', storyFile('b', 'ok()'));

    assert.deepEqual(p.log(), ['b']);
    assert.ok(p.result('a').earlier);
    assert.equal(p.results().partial, false);
    assert.equal((await watch.quit()).status, 1);
  });

  it('is all tests after a saved module, the last failures and its importers first', async (t) => {
    const { p, watch } = await start(t, {
      'app.ts': 'export const answer = 1;',
      'a.story.ts': storyFile('other'),
      'b.story.ts': storyFile('importer', 'assert.equal(answer, 1)', APP),
      'c.story.ts': storyFile('failure', 'assert.fail()'),
    });
    p.clearLog();
    await watch.save('app.ts', 'export const answer = 2;');

    assert.deepEqual(p.log(), ['failure', 'importer', 'other']);
    assert.equal(p.result('importer').status, 'fail');
  });

  it('is the failures after f, and all tests after a', async (t) => {
    const { p, watch } = await start(t, {
      'a.story.ts': storyFile('a'),
      'b.story.ts': storyFile('b', 'assert.fail()'),
    });
    p.clearLog();
    for (const key of 'fa') {
      watch.press(key);
      await watch.round();
    }
    assert.deepEqual(p.log(), ['b', 'b', 'a']);
  });

  it('includes a test that left a leak, so that the leak is not forgotten', async (t) => {
    const files = { 'a.story.ts': storyFile('a', "process.env.LEFT = '1'"), 'b.story.ts': storyFile('b') };
    const { watch } = await start(t, files, ['--fail-on-leak']);
    assert.match(await watch.save('b.story.ts', storyFile('b', 'ok()')), /variable LEFT/);
    assert.equal((await watch.quit()).status, 1);
  });

  it('is cut short by a new save', async (t) => {
    const { p, watch } = await start(t, {
      'app.ts': 'export const answer = 0;',
      'a.story.ts': storyFile('a', 'await sleep(answer, null, { ref: false })', APP),
    });
    p.write('app.ts', 'export const answer = 1e6;');
    await until(() => p.log().length === 2);

    const output = await watch.save('app.ts', 'export const answer = 1;');
    assert.match(output, /Starting again, because app\.ts changed/);
    assert.deepEqual([p.result('a').status, p.results().interrupted], ['pass', undefined]);
  });

  for (const [what, name] of [
    ['the same file', "'out.txt'"],
    ['a new file', "Math.random() + '.txt'"],
  ]) {
    it(`comes to an end although its tests write ${what} each time`, async (t) => {
      const { p, watch } = await start(t, { 'a.story.ts': storyFile('a', `appendFileSync(${name}, 'x')`) });
      await until(() => watch.running.sofar().includes('changed during 3 rounds in a row'));
      await until(() => watch.running.sofar().split(WAITING).length > 3);
      await sleep(1000);
      assert.equal(p.log().length, 3);
    });
  }
});

const database = (setUp = '', more = '') => `import { readFileSync } from 'node:fs';
  export const db = layer('db')
    .setUp((_, { defer }) => { log('up ' + process.pid); ${setUp} })
    .tearDown(() => log('down ' + process.pid))
    .keepWarm();
  ${more}`;

const onLayer = (name, body = '', imports = '') => `import { ${name} } from './layers.ts'; ${imports}
  run(suite('on ${name}').layer(${name}).test('${name}', (context) => { log('test ' + process.pid); ${body} }));`;

/** Waits until the spare worker has begun to set the database up, and gives its process id. */
async function spareOf(p) {
  await until(() => p.log().at(-1).startsWith('up'), 'the spare worker');
  const pid = p.log().at(-1).split(' ')[1];
  p.clearLog();
  return pid;
}

describe('a layer that is kept warm', { concurrency: 2 }, () => {
  it('is set up before the save, in a worker that then loads the new code', async (t) => {
    const { p, watch } = await start(t, {
      'layers.ts': database(),
      'app.ts': 'export const answer = 1;',
      'a.story.ts': onLayer('db', 'assert.equal(answer, 2)', APP),
      'b.story.ts': storyFile('without a layer'),
    });
    const pid = await spareOf(p);

    assert.match(await watch.save('app.ts', 'export const answer = 2;'), /^Ready: db\.$/m);
    assert.deepEqual(p.log().slice(0, 3), [`test ${pid}`, `down ${pid}`, 'without a layer']);
    assert.equal(p.result('db').status, 'pass');
  });

  it('is set up again when its module, or a file that is no module, changes', async (t) => {
    const reading = (factor) => database(`return { value: ${factor} * readFileSync('data.txt', 'utf8') }`);
    const files = {
      'layers.ts': reading(1),
      'data.txt': '2',
      'a.story.ts': onLayer('db', 'assert.fail(String(context.value))'),
    };
    const { p, watch } = await start(t, files);

    await spareOf(p);
    assert.match(await watch.save('data.txt', '3'), /Starting afresh, because data\.txt changed.*Error: 3/s);
    await spareOf(p);
    assert.match(
      await watch.save('layers.ts', reading(2)),
      /because the spare worker had loaded layers\.ts.*Error: 6/s,
    );
  });

  it('shows its variables to its own tests, and not to story files or other tests', async (t) => {
    const { p, watch } = await start(t, {
      'layers.ts': database("process.env.URL = 'db'; defer(() => delete process.env.URL);"),
      'app.ts': 'export const answer = process.env.URL;',
      'a.story.ts': storyFile('bare', 'assert.deepEqual([answer, process.env.URL], [undefined, undefined])', APP),
      'b.story.ts': onLayer('db', "assert.equal(process.env.URL, 'db')"),
    });
    await spareOf(p);

    assert.match(await watch.save('app.ts', 'export const answer = process.env.URL; globalThis.app = 1;'), /Ready: db/);
    assert.deepEqual([p.results().tests.map(({ status }) => status), p.results().leaks], [['pass', 'pass'], []]);
  });

  it('is not used once story files change the environment as they load', async (t) => {
    const files = { 'layers.ts': database('return { zone: process.env.ZONE }'), 'a.story.ts': onLayer('db') };
    const { p, watch } = await start(t, files);
    await spareOf(p);

    const setting = onLayer('db', "assert.equal(context.zone, 'north')", "process.env.ZONE = 'north';");
    assert.match(await watch.save('a.story.ts', setting), /Starting again, because the story files change ZONE/);
    assert.equal(p.result('db').status, 'pass');
    assert.match(await watch.save('a.story.ts', `${setting} `), /No layer is kept warm, because .* change ZONE/);
  });

  it('comes down before a test that stands only on its base', async (t) => {
    const seeded = `export const seeded = layer('seeded', [db])
      .setUp(({ rows }) => { rows.push(1); })
      .tearDown(({ rows }) => { rows.pop(); })
      .keepWarm();`;
    const empty = onLayer('db', 'assert.deepEqual(context.rows, [])');
    const files = {
      'layers.ts': database('return { rows: [] }', seeded),
      'a.story.ts': empty,
      'b.story.ts': onLayer('seeded'),
    };
    const { p, watch } = await start(t, files);
    await spareOf(p);

    assert.match(await watch.save('a.story.ts', `${empty} `), /Ready: db, seeded\./);
    assert.deepEqual([p.result('db').status, p.result('db').earlier], ['pass', undefined]);
  });

  it('needs marked bases, and a slow one without the mark gets a hint', async (t) => {
    const layers = `const slow = layer('slow').setUp(() => sleep(550));
      export const top = layer('top', [slow]).keepWarm();`;
    const { watch } = await start(t, { 'layers.ts': layers, 'a.story.ts': onLayer('top') });

    assert.match(
      watch.first,
      /^"slow" takes .* to set up\. To have it ready before a save, mark it \.keepWarm\(\)\.$/m,
    );
    const second = await watch.save('a.story.ts', onLayer('top', 'ok()'));
    assert.match(second, /"top" is not kept warm, because its base "slow" is not marked/);
    assert.doesNotMatch(second, /takes/);
  });

  for (const how of ['quit', 'kill']) {
    it(`is torn down, and its worker ends, after a ${how}`, async (t) => {
      const { p, watch } = await start(t, { 'layers.ts': database(), 'a.story.ts': onLayer('db') });
      const pid = await spareOf(p);

      await watch[how]();
      await until(() => !isAlive(pid), 'the end of the spare worker');
      assert.deepEqual(p.log(), [`down ${pid}`]);
    });
  }
});

it('migrates postgres() again when a migration that is a module changes', async (t) => {
  const migration = (column) => `export const sql = 'create table t (${column} int)';`;
  const layers = `import { postgres } from 'corejet/fixtures'; import pg from 'pg';
    export const db = postgres('db', [], { files: 'migration.ts', env: 'DATABASE_URL', async migrate(url) {
      const client = new pg.Client(url);
      await client.connect();
      await client.query((await import('./migration.ts')).sql);
      await client.end();
    } });`;
  const query = `import { db } from './layers.ts';
    run(suite('S').layer(db).test('reads', ({ db }) => db.query('select b from t')));`;
  const { p, watch } = await start(t, { 'layers.ts': layers, 'migration.ts': migration('a'), 'a.story.ts': query });

  assert.match(await watch.save('a.story.ts', `${query} `), /Ready: db\./);
  assert.deepEqual([p.result('reads').status, p.results().warnings ?? []], ['fail', []]);
  await watch.save('migration.ts', migration('b'));
  assert.equal(p.result('reads').status, 'pass');
});
