import assert from 'node:assert/strict';
import { after, before, describe, it } from 'node:test';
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
      '.gitignore': 'node_modules\nlocal.json\n',
      'a.story.ts': `import fs from 'node:fs';
        const works = (act) => { try { act(); return true; } catch { return false; } };
        run(suite('S').test('t', () => {
          log([fs.existsSync('.flag'), works(() => fs.readFileSync('local.json')), works(() => process.loadEnvFile())].join());
        }));`,
    });
    const watch = await watching(p);
    t.after(watch.kill);

    for (const name of ['.flag', 'local.json', '.env']) await watch.save(name, '#');
    assert.deepEqual(p.log(), ['false,false,false', 'true,false,false', 'true,true,false', 'true,true,true']);
  });
});
