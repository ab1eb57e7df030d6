import assert from 'node:assert/strict';
import { renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { isAlive, logged, project, ROOT, until } from '../../project.ts';
import { watching } from '../../runner/watch/watching.ts';

const LOG =
  "import { appendFileSync } from 'node:fs'; const log = (line) => appendFileSync(process.env.SPEC_LOG, line + '\\n');";

/** A story file with one test of this name, on `database` unless another layer is given. */
const storyOf = (name, body = '', { before = '', on = '.layer(database)' } = {}) =>
  `import { database } from './layers.ts'; ${before}\nrun(suite('${name}')${on}.test('${name}', async (context) => { ${body} }));`;

const DATABASE = `export const database = ${logged('database')}.cost(60_000);`;

/** Watches a project. `save` gives what the round printed and what it logged. */
async function watched(t, files, words = ['--workers', '1']) {
  const p = project({ 'layers.ts': DATABASE, ...files });
  for (const name of ['esbuild', 'memfs', 'fs-monkey']) {
    symlinkSync(join(ROOT, 'node_modules', name), p.path(`node_modules/${name}`), 'junction');
  }
  const watch = await watching(p, words);
  t.after(watch.kill);
  const after = async (act) => {
    p.clearLog();
    act();
    return { text: await watch.round(), log: p.log() };
  };
  return { p, watch, after, save: (name, content) => after(() => p.write(name, content)) };
}

describe('a worker under --watch', { concurrency: 2 }, () => {
  it('reloads only what has changed, and keeps the layers that do not import it', async (t) => {
    const site = `import { database } from './layers.ts'; import { layer } from 'corejet'; import { price } from './price.ts'; ${LOG}
      export const site = layer('site', [database]).setUp(() => log('up ' + price)).tearDown(() => log('down ' + price));`;
    const { p, watch, save, after } = await watched(t, {
      'price.ts': "import './cycle.ts'; export const price = 1;",
      'cycle.ts': "import './price.ts';",
      'site.ts': site,
      'a.story.ts': storyOf('a', '', { before: "log('load a');" }),
      'b.story.ts': storyOf('b', '', {
        before: "import { site } from './site.ts'; log('load b');",
        on: '.layer(site)',
      }),
    });

    const changed = await save('price.ts', "import './cycle.ts'; export const price = 2;");
    assert.deepEqual(changed.log, ['down 1', 'load b', 'up 2']);
    assert.match(
      changed.text,
      /Kept: database\.\nsite: set up again, because price\.ts changed \(imported by site\.ts\)/,
    );

    const broken = await save('price.ts', 'export const price = ;');
    assert.deepEqual(broken.log, ['down 2']);
    assert.match(broken.text, /b\.story\.ts failed to load/);
    assert.deepEqual((await save('price.ts', 'export const price = 3;')).log, ['load b', 'up 3']);

    await save('a.story.ts', storyOf('a', 'throw new Error(import.meta.url);', { before: '\n\n' }));
    const { line, failures } = p.result('a');
    assert.equal(line, 5);
    assert.match(failures[0].message, /\/a\.story\.ts$/);
    assert.match(failures[0].stack, /a\.story\.ts:5:\d+/);

    assert.match((await save('a.story.ts', 'log("nothing");')).text, /a\.story\.ts.* run\(\)/);

    const renamed = await after(() => renameSync(p.path('b.story.ts'), p.path('c.story.ts')));
    assert.match(renamed.text, /Kept: database\./);
    p.clearLog();
    await watch.quit();
    assert.deepEqual(p.log().slice(-2), ['down 3', 'down database']);
  });

  it('lets no test pass on what an earlier round left in a module', async (t) => {
    const before = "import { rows } from './rows.ts';";
    const { p, save, after, watch } = await watched(t, {
      'rows.ts': 'export const rows = new Map();',
      'a.story.ts': storyOf('a', "rows.set('ada', 1); assert.ok(rows.has('ada'));", { before }),
      'b.story.ts': storyOf('b', 'assert.equal(++runs, 1);', { before: 'let runs = 0;' }),
    });

    assert.deepEqual((await save('a.story.ts', storyOf('a', "assert.ok(rows.has('ada'));", { before }))).log, []);
    assert.equal(p.result('a').status, 'fail');
    assert.deepEqual((await after(() => watch.press('a'))).log, []);
    assert.equal(p.result('b').status, 'pass');
  });

  it('sets a layer up again whose module was given closures, and loads modules without its variables', async (t) => {
    const layers = `import { handlers } from './handlers.ts';
      export const database = layer('database')
        .setUp(() => { process.env.URL = 'up ' + handlers.length; })
        .tearDown(() => { delete process.env.URL; });`;
    const registering = (word) =>
      storyOf('a', 'log(handlers.map((handler) => handler()));', {
        before: `import { handlers } from './handlers.ts'; handlers.push(() => '${word}');`,
      });
    const { save } = await watched(t, {
      'layers.ts': layers,
      'handlers.ts': 'export const handlers = [];',
      'a.story.ts': registering('old'),
      'b.story.ts': storyOf('b'),
    });

    const reading = storyOf('b', 'log(process.env.URL);', { before: 'log(process.env.URL);' });
    assert.deepEqual((await save('b.story.ts', reading)).log, ['undefined', 'up 1']);
    const { log } = await save('a.story.ts', registering('new'));
    assert.ok(log.includes('new') && !log.join().includes('old'), log.join());
  });

  for (const plugIn of ["routes.set('one', 1);", "export const one = routes.set('one', 1);"]) {
    it(`forgets what a module gave to a layer's, once it is not imported: ${plugIn}`, async (t) => {
      const check = "assert.ok(context.routes.has('one'));";
      const { p, save } = await watched(t, {
        'routes.ts': 'export const routes = new Map();',
        'plug-in.ts': `import { routes } from './routes.ts'; ${plugIn}`,
        'layers.ts': `import { routes } from './routes.ts'; export const database = layer('database').setUp(() => ({ routes }));`,
        'a.story.ts': storyOf('a', check, { before: "import './plug-in.ts';" }),
      });
      assert.equal(p.result('a').status, 'pass');

      await save('a.story.ts', storyOf('a', check));
      assert.equal(p.result('a').status, 'fail');
    });
  }

  it('runs the readers of a registry when another story file starts or stops adding to it', async (t) => {
    const uses = "import { rates } from './rates.ts'; export const size = () => rates.size;";
    const { p, save, after } = await watched(t, {
      'rates.ts': 'export const rates = new Map();',
      'plug-in.ts': "import { rates } from './rates.ts'; rates.set('vat', 1);",
      'a.story.ts': storyOf('a', '', { before: `${uses} import './plug-in.ts';` }),
      'b.story.ts': storyOf('b', 'log(size());', { before: uses }),
    });
    const sizeAfter = async (before) => (await save('a.story.ts', storyOf('a', '', { before }))).log;

    assert.deepEqual(await sizeAfter(uses), ['0']);
    assert.deepEqual(await sizeAfter(`${uses} rates.set('own', 1);`), ['1']);
    assert.deepEqual(await sizeAfter(uses), ['0']);
    assert.deepEqual(await sizeAfter(`${uses} import './plug-in.ts';`), ['1']);
    assert.deepEqual((await after(() => rmSync(p.path('a.story.ts')))).log, ['0']);
  });

  const HOLDERS = {
    'a variable of its module': `const routes = [];
      export const database = layer('database').setUp(() => ({ add: (route) => routes.push(route), all: () => routes }));`,
    'what it provides': `export const database = layer('database').setUp(() => {
        const app = { routes: new Map([['get', []]]) };
        return { app, add: (route) => app.routes.get('get').push(route), all: () => app.routes.get('get') };
      });`,
    'a closure that it provides': `export const database = layer('database').setUp(() => {
        const routes = [];
        return { add: (route) => routes.push(route), all: () => routes };
      });`,
    'a getter, as in Express': `function express() { const stack = []; return Object.defineProperty(() => {}, 'router', { get: () => stack }); }
      export const database = layer('database').setUp(() => {
        const app = express();
        return { app, add: (route) => app.router.push(route), all: () => app.router };
      });`,
  };
  for (const [holder, layers] of Object.entries(HOLDERS)) {
    it(`sets a layer up again if old code is left in ${holder}, and only then`, async (t) => {
      // `alike` reads like a function of the other module, which must not be taken for it.
      const site = (word, tearDown) => `import { layer } from 'corejet'; import { database } from './layers.ts';
        export const site = layer('site', [database])
          .setUp(({ add }) => void add({ answer: () => '${word}' })).tearDown(${tearDown});
        export const alike = () => routes;`;
      const options = { before: "import { site } from './site.ts';", on: '.layer(site)' };
      const { save } = await watched(t, {
        'layers.ts': layers,
        'site.ts': site('one', '() => {}'),
        'a.story.ts': storyOf('a', 'log(context.all()[0].answer());', options),
      });

      const tidy = '({ all }) => void all().pop()';
      const untidied = await save('site.ts', site('two', tidy));
      assert.deepEqual(untidied.log, ['two']);
      assert.match(untidied.text, /database: set up again, because .* still held code of site\.ts/);

      const tidied = await save('site.ts', site('three', tidy));
      assert.deepEqual(tidied.log, ['three']);
      assert.match(tidied.text, /Kept: database\./);
    });
  }

  it('fails a test by work that it left running, as a cold run does', async (t) => {
    const { p, save } = await watched(t, { 'a.story.ts': storyOf('a') });
    const late = await save('a.story.ts', storyOf('a', "setTimeout(() => assert.fail('late'), 200);"));
    assert.equal(p.result('a').status, 'fail');
    assert.deepEqual(late.log, ['down database']);
  });

  it('starts afresh where reloading would leave old code or its effects', async (t) => {
    const { p, save } = await watched(t, {
      'old.cjs': 'exports.value = 1;',
      'a.story.ts': storyOf('a', "log('value ' + old.value);", { before: "import old from './old.cjs';" }),
      'b.story.ts': storyOf('b'),
    });

    assert.deepEqual((await save('b.story.ts', storyOf('b', 'ok();'))).log, []);
    const commonJs = await save('old.cjs', 'exports.value = 2;');
    assert.match(commonJs.text, /Starting afresh, because old\.cjs changed, and it is CommonJS/);
    assert.deepEqual(commonJs.log, ['down database', 'up database', 'value 2']);

    const check = "assert.equal(process.env.FLAG, 'on');";
    const set = await save('b.story.ts', storyOf('b', check, { before: "process.env.FLAG = 'on';" }));
    assert.match(set.text, /afresh, because b\.story\.ts changes the environment variable FLAG as it loads/);
    await save('b.story.ts', storyOf('b', check));
    assert.equal(p.result('b').status, 'fail');

    const plain = "import { test } from 'node:test'; test('plain', () => assert.fail());";
    assert.match(
      (await save('b.story.ts', storyOf('b', '', { before: plain }))).text,
      /afresh, because there are plain/,
    );
    assert.equal(p.result('plain').status, 'fail');
  });

  it('sets a layer up again that has read a module, has started a process, or has failed', async (t) => {
    const layers = `import { readFileSync, existsSync } from 'node:fs'; import { execFileSync } from 'node:child_process';
      import { layer } from 'corejet'; import { database } from './layers.ts'; ${LOG}
      const reader = layer('reader', [database]).setUp(() => log('read ' + readFileSync('one.ts', 'utf8').at(-2)));
      export const starter = layer('starter', [reader]).setUp(() => {
        execFileSync(process.execPath, ['--version']);
        log('started');
        if (!globalThis[Symbol.for('tried')]) throw globalThis[Symbol.for('tried')] = new Error('not yet');
      });`;
    const before = "import { starter } from './more.ts'; import './one.ts'; import './two.ts';";
    const { save } = await watched(t, {
      'more.ts': layers,
      'one.ts': 'export default 1;',
      'two.ts': 'export default 1;',
      'a.story.ts': storyOf('a', '', { before, on: '.layer(starter)' }),
    });

    assert.deepEqual((await save('a.story.ts', storyOf('a', 'ok();', { before, on: '.layer(starter)' }))).log, [
      'started',
    ]);
    assert.deepEqual((await save('a.story.ts', storyOf('a', '', { before, on: '.layer(starter)' }))).log, []);
    assert.deepEqual((await save('two.ts', 'export default 2;')).log, ['started']);
    assert.deepEqual((await save('one.ts', 'export default 2;')).log, ['read 2', 'started']);
  });

  it('sets a layer up again that gives orders to a process or a thread which runs already', async (t) => {
    const building = (name, build) => `import esbuild from 'esbuild'; import { layer } from 'corejet';
      export const ${name} = layer('${name}').setUp(async () => {
        const { outputFiles } = await esbuild.${build}({ entryPoints: ['value.ts'], write: false });
        return { ${name}: /\\d+/.exec(outputFiles[0].text)[0] };
      });`;
    const before = `import './value.ts'; import { one } from './one.ts'; import { two } from './two.ts';
      const both = layer('both', [one, two]);`;
    const { p, save } = await watched(t, {
      'one.ts': building('one', 'build'),
      'two.ts': building('two', 'buildSync'),
      'value.ts': 'export default 1;',
      'a.story.ts': storyOf('a', 'log(context.one + context.two);', { before, on: '.layer(both)' }),
    });
    assert.deepEqual(p.log(), ['11']);

    assert.deepEqual((await save('value.ts', 'export default 2;')).log, ['22']);
    assert.deepEqual((await save('value.ts', 'export default 3;')).log, ['33']);
  });

  it('starts afresh, and says why, while a layer has a fake disk in place', async (t) => {
    const layers = `import fs from 'node:fs'; import { syncBuiltinESMExports } from 'node:module';
      import { patchFs } from 'fs-monkey'; import { Volume } from 'memfs';
      export const database = layer('database').setUp((_, { defer }) => {
        const undo = patchFs(new Volume(), fs);
        syncBuiltinESMExports();
        defer(() => (undo(), syncBuiltinESMExports()));
      });`;
    const { p, save } = await watched(t, { 'layers.ts': layers, 'a.story.ts': storyOf('a') });

    assert.match((await save('a.story.ts', storyOf('a', 'ok();'))).text, /afresh, because a layer has a fake disk/);
    assert.deepEqual([p.result('a').status, p.results().errors], ['pass', []]);
  });

  it('runs a test without layers in another worker, replaces one that dies, and leaves no orphan', async (t) => {
    const tellPid = 'log(process.pid);';
    const { p, watch, save } = await watched(
      t,
      { 'a.story.ts': storyOf('a'), 'b.story.ts': storyOf('b', '', { on: '' }) },
      ['--workers', '2'],
    );

    const [bare, ...others] = (await save('b.story.ts', storyOf('b', tellPid, { on: '' }))).log;
    const [holder, ...more] = (await save('a.story.ts', storyOf('a', tellPid))).log;
    assert.deepEqual([others, more], [[], []]);
    assert.notEqual(bare, holder);

    process.kill(Number(holder), 'SIGKILL');
    await until(() => !isAlive(Number(holder)));
    const replaced = await save('a.story.ts', storyOf('a', `${tellPid} ok();`));
    assert.match(replaced.text, /One worker starts afresh, because a worker was killed/);
    assert.equal(p.result('a').status, 'pass');

    watch.kill();
    await until(() => ![bare, replaced.log.at(-1)].some((pid) => isAlive(Number(pid))));
    assert.equal(p.log().at(-1), 'down database');
  });
});
