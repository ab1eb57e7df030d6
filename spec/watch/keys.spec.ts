import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { it } from 'node:test';
import { project, ROOT, until } from '../project.ts';
import { WAITING } from './watching.ts';

const skip = spawnSync('script', ['--version']).status !== 0 && "needs util-linux's script";

/** The job starts in the background, where reading the terminal or changing its mode would stop it. */
const SESSION = `set -m
before=$(stty -g)
"$NODE" "$CLI" run --watch &
read line
echo "read $line"
fg
echo "status $?"
[ "$(stty -g)" = "$before" ] && echo restored`;

it('reads keys from a terminal only in the foreground, obeys Ctrl-C, and restores it', { skip }, async (t) => {
  const p = project({ 'a.story.ts': "run(suite('S').test('t', () => log('ran')));", '.session': SESSION });
  const env = { NODE: process.execPath, CLI: `${ROOT}dist/cli.js` };
  const terminal = p.node(['-qec', 'bash .session', '/dev/null'], { command: 'script', env });
  t.after(() => terminal.child.kill('SIGKILL'));
  const shows = (text, count = 1) => until(() => terminal.sofar().split(text).length > count, text);

  await shows(WAITING);
  terminal.child.stdin.write('q\n');
  await shows('read q');
  await until(() => terminal.child.stdin.write('f') && terminal.sofar().includes('No test has failed'), 'the keys');
  terminal.child.stdin.write(' a');
  await shows(WAITING, 2);
  terminal.child.stdin.write('\x03');

  assert.match((await terminal).output, /status 130\s+restored/);
  assert.deepEqual(p.log(), ['ran', 'ran']);
});
