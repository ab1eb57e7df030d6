import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { rmSync, symlinkSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { describe, it } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { portable } from '../../../lib/base/paths.ts';
import { MARK } from '../../../lib/journal/journal.ts';
import { CHANNEL_DESCRIPTOR } from '../../../lib/journal/messages.ts';
import { ImportGraph } from '../../../lib/runner/watch/import-graph.ts';
import { project, ROOT, until } from '../../project.ts';

const FILES = {
  'app/package.json': '{ "type": "module" }',
  'app/.gitignore': 'built\n*.log\n',
  'app/built/used.js': "export default 'built 1';",
  'app/built/unused.js': '',
  'app/notes.md': 'same',
  'app/a.story.ts': `import built from './built/used.js'; import shared from 'shared';
    run(suite('S').test('t', () => log(built + ', ' + shared)));`,
  'shared/package.json': '{ "main": "index.cjs" }',
  'shared/index.cjs': "module.exports = require('./dist/value.cjs');",
  'shared/dist/value.cjs': "module.exports = 'shared 1';",
};

function workspace(more = {}) {
  const p = project({ ...FILES, ...more });
  symlinkSync(p.path('shared'), p.path('node_modules/shared'), 'junction');
  return p;
}

describe('--watch', () => {
  it('follows what stories import, and passes over unchanged bytes and what else git ignores', async (t) => {
    const p = workspace();
    const running = p.corejet(['run', '--watch'], { cwd: 'app' });
    t.after(() => running.child.kill('SIGKILL'));
    const rounds = (count) => until(() => running.sofar().split('Waiting for changes').length > count);
    await rounds(1);
    // The times of files lag behind the clock, and a file that was rewritten during a round calls for another.
    await sleep(100);

    for (const name of ['app/notes.md', 'app/a.story.ts', 'shared/index.cjs']) p.write(name, FILES[name]);
    for (const name of ['app/built/unused.js', 'app/new.log']) p.write(name, 'changed');
    await sleep(1200);

    p.write('app/built/used.js', "export default 'built 2';");
    await rounds(2);
    rmSync(p.path('shared/dist'), { recursive: true });
    p.write('shared/dist/value.cjs', "module.exports = 'shared 2';");
    await rounds(3);

    running.child.kill('SIGINT');
    assert.equal((await running).status, 130);
    assert.deepEqual(p.log(), ['built 1, shared 1', 'built 2, shared 1', 'built 2, shared 2']);
  });

  it('has workers report who imports and requires whom, by real path', async () => {
    const p = workspace({
      'shared/index.cjs': "require('./other.cjs'); module.exports = require('./dist/value.cjs');",
      'shared/other.cjs': "require('./dist/value.cjs');",
    });
    const graph = new ImportGraph();
    const rules = { timeout: 30_000, layerTimeout: 30_000, use: [] };
    const load = {
      type: 'load',
      files: [p.path('app/a.story.ts')],
      rules,
      preloads: [],
      execArgv: [],
      reportsImports: true,
    };
    const worker = spawn(process.execPath, [`${ROOT}dist/worker.js`], {
      stdio: ['ignore', 'pipe', 'inherit', 'ignore', 'pipe'],
    });
    worker.stdio[CHANNEL_DESCRIPTOR].write(`${JSON.stringify(load)}\n{"type":"stop"}\n`);
    for (const line of (await text(worker.stdout)).split('\n')) {
      if (line.startsWith(MARK)) graph.record(JSON.parse(line.slice(MARK.length)));
    }

    const short = (file) => portable(file, p.directory);
    assert.deepEqual(
      Object.fromEntries(
        Array.from(graph.importers, ([file, importers]) => [short(file), [...importers].map(short).sort()]),
      ),
      {
        'app/a.story.ts': [],
        'app/built/used.js': ['app/a.story.ts'],
        'shared/index.cjs': ['app/a.story.ts'],
        'shared/other.cjs': ['shared/index.cjs'],
        'shared/dist/value.cjs': ['shared/index.cjs', 'shared/other.cjs'],
      },
    );
  });
});
