import assert from 'node:assert/strict';
import { after, before, describe, it } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { project } from '../../project.ts';
import { watching } from './watching.ts';

const json = JSON.stringify;
const aliasTo = (file) => json({ compilerOptions: { paths: { alias: [`../app/${file}`] } } });

describe('--watch in a package of a workspace', () => {
  const p = project({
    'config/base.json': json({ extends: './aliases.json' }),
    'config/aliases.json': aliasTo('one.ts'),
    'db/schema.sql': 'schema 1',
    'node_modules/.package-lock.json': '1',
    'node_modules/hoisted/index.js': "module.exports = 'hoisted 1';",
    'app/package.json': json({ type: 'module' }),
    'app/tsconfig.json': json({ files: [], references: [{ path: './.config/app.json' }] }),
    'app/.config/app.json': json({ extends: '../../config/base.json', include: ['..'] }),
    'app/one.ts': "export default 'alias 1';",
    'app/two.ts': "export default 'alias 2';",
    'app/a.story.ts': `import fs from 'node:fs'; import alias from 'alias'; import hoisted from 'hoisted';
      const db = layer('db').setUp(() => ({ schema: fs.readFileSync('../db/schema.sql', 'utf8') }));
      run(suite('S').layer(db).test('t', ({ schema }) => log([alias, schema, hoisted].join())));`,
  });
  let watch;
  before(async () => {
    watch = await watching(p, [], { cwd: 'app' });
  });
  after(() => watch.kill());

  it('follows what a tsconfig refers to and extends', async () => {
    await watch.save('config/aliases.json', aliasTo('two.ts'));
    assert.deepEqual(p.log(), ['alias 1,schema 1,hoisted 1', 'alias 2,schema 1,hoisted 1']);
  });

  it('follows what a layer reads outside the package', async () => {
    await watch.save('db/schema.sql', 'schema 2');
    assert.equal(p.log().at(-1), 'alias 2,schema 2,hoisted 1');
  });

  it('follows an install at the top', async () => {
    p.write('node_modules/hoisted/index.js', "module.exports = 'hoisted 2';");
    await watch.save('node_modules/.package-lock.json', '2');
    assert.equal(p.log().at(-1), 'alias 2,schema 2,hoisted 2');
  });
});

describe('--watch', () => {
  it('runs again when an ignored or hidden file appears that a test has looked for', async (t) => {
    const p = project({
      '.gitignore': 'node_modules\nlocal\n',
      'a.story.ts': `import fs from 'node:fs';
        const works = (act) => { try { act(); return true; } catch { return false; } };
        run(suite('S').test('t', () => {
          log([fs.existsSync('.flag'), works(() => fs.readFileSync('local/a.json')), works(() => process.loadEnvFile())].join());
        }));`,
    });
    const watch = await watching(p);
    t.after(watch.kill);

    for (const name of ['.flag', 'local/a.json', '.env']) await watch.save(name, '#');
    assert.deepEqual(p.log(), ['false,false,false', 'true,false,false', 'true,true,false', 'true,true,true']);
  });

  it('follows the build or package that a process or a thread is started on, and keeps other layers', async (t) => {
    const printing = (text) => `console.log('${text}');`;
    const p = project({
      'app/package.json': json({ type: 'module' }),
      'app/.gitignore': 'dist\nout\n',
      'app/dist/bin/main.js': "import '../value.js';",
      'app/dist/value.js': printing('built 1'),
      'app/out/thread.js': "import { parentPort } from 'node:worker_threads'; parentPort.postMessage('thread 1');",
      'my tool/package.json': json({ type: 'module' }),
      'my tool/bin/cli.js': "import '../src/value.js';",
      'my tool/src/value.js': printing('tool 1'),
      'app/a.story.ts': `import { exec, execFileSync } from 'node:child_process'; import { once } from 'node:events';
        import { promisify } from 'node:util'; import { Worker } from 'node:worker_threads';
        run(suite('S').layer(layer('db').setUp(() => log('up'))).test('t', async () => {
          const built = execFileSync(process.execPath, ['bin/main'], { cwd: 'dist', encoding: 'utf8' });
          const tool = await promisify(exec)(\`"\${process.execPath}" "../my tool/bin/cli.js" --flag\`);
          const worker = new Worker(new URL('out/thread.js', import.meta.url));
          const [[thread]] = await Promise.all([once(worker, 'message'), once(worker, 'exit')]);
          log([built.trim(), tool.stdout.trim(), thread].join());
        }));`,
    });
    const watch = await watching(p, ['--workers', '1'], { cwd: 'app' });
    t.after(watch.kill);

    for (const name of ['app/dist/value.js', 'my tool/src/value.js', 'app/out/thread.js']) {
      await watch.save(name, p.read(name).replace('1', '2'));
    }
    assert.deepEqual(p.log(), [
      'up',
      'built 1,tool 1,thread 1',
      'built 2,tool 1,thread 1',
      'built 2,tool 2,thread 1',
      'built 2,tool 2,thread 2',
    ]);
  });

  it('needs one round for an edit although a layer builds the program that a test starts', async (t) => {
    const p = project({
      '.gitignore': 'node_modules\ndist\n',
      'value.js': 'console.log(1);',
      'build.js': "import fs from 'node:fs'; fs.cpSync('value.js', 'dist/main.js'); setTimeout(() => {}, 50);",
      'a.story.ts': `import { execFileSync } from 'node:child_process';
        const node = (...words) => execFileSync(process.execPath, words, { encoding: 'utf8' }).trim();
        const built = layer('built').setUp(() => void node('build.js'));
        run(suite('S').layer(built).test('t', () => log(node('dist/main.js'))));`,
    });
    const watch = await watching(p);
    t.after(watch.kill);

    await watch.save('value.js', 'console.log(2);');
    await sleep(1200);
    assert.deepEqual(p.log(), ['1', '2']);
  });
});
