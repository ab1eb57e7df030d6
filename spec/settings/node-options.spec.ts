import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { project, ROOT } from '../project.ts';
import { watching } from '../watch/watching.ts';

const CLEAN = 'FIRST=café\n# A note\nSECOND="two\n  lines"\n';

const FORMS = {
  'a byte-order mark': `\ufeff${CLEAN}`,
  'UTF-16': Buffer.from(`\ufeff${CLEAN}`, 'utf16le'),
  'Windows-1252': Buffer.from(CLEAN, 'latin1'),
  'CR line ends': CLEAN.replaceAll('\n', '\r'),
  'CRLF line ends': CLEAN.replaceAll('\n', '\r\n'),
  'a line of spaces': CLEAN.replace('# A note', '  '),
  'an indented comment': CLEAN.replace('#', '  #'),
  'nothing unusual': CLEAN,
};

const logging = (...names) => `log(JSON.stringify([${names.map((name) => `process.env.${name}`)}]));
  run(suite('S').test('t', ok));`;

describe('a file of --env-file', { concurrency: 2 }, () => {
  for (const [name, content] of Object.entries(FORMS)) {
    it(`reads the same with ${name}`, async () => {
      const files = { 'test.env': content, 'a.story.ts': logging('FIRST', 'SECOND') };
      const p = project(files, { node: ['--env-file=test.env'] });
      const { status, output } = await p.corejet(['run']);

      assert.equal(status, 0, output);
      assert.deepEqual(JSON.parse(p.log()[0]), ['café', 'two\n  lines']);
    });
  }

  it('gives way to a later file, and to the environment', async () => {
    const p = project(
      { 'a.env': '\ufeffA=a\nB=a\nC=a', 'b.env': '\ufeffB=b\nC=b', 'a.story.ts': logging('A', 'B', 'C') },
      { node: ['--env-file=a.env', '--env-file=b.env'] },
    );
    await p.corejet(['run'], { env: { C: 'set' } });
    assert.deepEqual(p.log(), ['["a","b","set"]']);
  });

  it('is named if it is missing, or in another code page', async () => {
    const japanese = Buffer.from('4e414d453d95d48b7082cc8afa8cc0', 'hex');
    const p = project({ 'other.env': japanese, 'a.story.ts': logging() });
    for (const file of ['none.env', 'other.env']) {
      const { status, stderr } = await p.corejet(['run', `--node-option=--env-file=${file}`]);
      assert.equal(status, 2);
      assert.ok(stderr.includes(file), stderr);
    }
  });

  it("is read again by --watch, also if it was given to the command's own Node", async (t) => {
    const p = project({ 'test.env': 'RATE=1', 'a.story.ts': logging('RATE') });
    const corejet = (words) => p.node(['--env-file=test.env', `${ROOT}dist/cli.js`, ...words]);
    const watch = await watching({ ...p, corejet });
    t.after(watch.kill);

    await watch.save('test.env', 'RATE=2');
    assert.deepEqual(p.log(), ['["1"]', '["2"]']);
  });
});
