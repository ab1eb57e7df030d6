// The slow tests of how --watch tells changes apart: those that come during a round, and those that tests make.
import assert from 'node:assert/strict';
import { rmSync, symlinkSync } from 'node:fs';
import { describe, it } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { project, until } from '../spec/project.ts';
import { database, storyFile, watching } from '../spec/runner/watch/watching.ts';

describe('--watch', () => {
  it('loses no save during a round, and starts afresh for a data file and a linked package.json', async (t) => {
    const waiting = `const { readFileSync, existsSync } = await import('node:fs'); log(readFileSync('data.txt', 'utf8'));
      while (!existsSync('.go')) await sleep(10);`;
    const p = project({
      'app/package.json': '{ "type": "module" }',
      'app/.go': '',
      'app/data.txt': 'data 1',
      'app/layers.ts': `// \nimport { appendFileSync } from 'node:fs'; import { layer } from 'corejet';
        const log = (line) => appendFileSync(process.env.SPEC_LOG, line + '\\n'); ${database("assert.fail('stuck')")}
        import assert from 'node:assert';`,
      'app/a.story.ts': storyFile('a', waiting, { imports: "import 'linked';" }),
      'linked/package.json': '{ "type": "module", "exports": "./one.js" }',
      'linked/one.js': '',
      'linked/two.js': "throw new Error('the second entry');",
    });
    symlinkSync(p.path('linked'), p.path('node_modules/linked'), 'junction');
    const watch = await watching(p, [], { cwd: 'app' });
    t.after(watch.kill);

    rmSync(p.path('app/.go'));
    watch.press('a');
    await until(() => p.log().length === 5);
    p.write('app/data.txt', 'data 2');
    p.write('app/.go', '');
    await watch.round();
    assert.match(await watch.round(), /data\.txt has changed/);
    assert.deepEqual(p.log().slice(5), ['up', 'a', 'data 2']);

    assert.match(await watch.save('linked/package.json', '{ "exports": "./two.js" }'), /the second entry/);
    await watch.save('linked/two.js', '');
    const { stderr, status } = await watch.quit();
    assert.deepEqual([status, stderr.match(/corejet: .*stuck/g).length], [1, 3]);
  });

  it('runs again for a module that is changed, read and changed back during a round', async (t) => {
    const waitFor = (name: string) => `while (!existsSync('${name}')) await sleep(10);`;
    const p = project({
      'late.ts': 'export default 1;',
      'a.story.ts': `import { existsSync } from 'node:fs'; run(suite('S').test('t', async () => {
        log('waiting'); ${waitFor('.read')} log((await import('./late.ts')).default); ${waitFor('.end')} }));`,
    });
    const starting = watching(p);
    await until(() => p.log().length === 1);
    p.write('late.ts', 'export default 2;');
    p.write('.read', '');
    await until(() => p.log().length === 2);
    p.write('late.ts', 'export default 1;');
    p.write('.end', '');

    const watch = await starting;
    t.after(watch.kill);
    await watch.round();
    assert.deepEqual(p.log(), ['waiting', '2', 'waiting', '1']);
  });

  it('comes to rest although a program of the tests writes in each round, and still hears a later edit', async (t) => {
    const writing = `fs.writeFileSync(process.pid + '.out', ''); fs.appendFileSync('all.out', '.')`;
    const p = project({
      'a.story.ts': `import { execFileSync } from 'node:child_process';
        run(suite('S').test('t', () => { log('ran'); execFileSync(process.execPath, ['-e', "${writing}"]); }));`,
    });
    const watch = await watching(p);
    t.after(watch.kill);

    await until(() => watch.running.sofar().includes("the tests' own work"));
    await until(() => watch.press('f ') && watch.running.sofar().includes('No test has failed'));
    assert.ok(p.log().length <= 4, p.log().join());

    await sleep(1500);
    p.clearLog();
    p.write('all.out', 'edited');
    await until(() => p.log().length > 0, 'a round');
  });
});
