// The slow tests of --watch: more random edits than spec/ has time for, and memory over 200 rounds.
import assert from 'node:assert/strict';
import { pathToFileURL } from 'node:url';
import { project, until } from '../spec/project.ts';
import { compareRandomEdits } from '../spec/runner/watch/random-edits.ts';
import { watching } from '../spec/runner/watch/watching.ts';

const ROUNDS = 200;
const WARM_UP = 40;

/** Each round's results hold 100 kB of attachments, so keeping every round would come to twice this. */
const MOST_GROWTH = 8 * 2 ** 20;

/** Makes the runner print what it holds. The workers load it too, and get no such signal. */
const PROBE = `import { setFlagsFromString } from 'node:v8'; import { runInNewContext } from 'node:vm';
process.on('SIGUSR2', () => {
  setFlagsFromString('--expose-gc');
  runInNewContext('gc')();
  const { heapUsed, external } = process.memoryUsage();
  console.log('holds ' + (heapUsed + external) + ' bytes');
});`;

const storyFile = (round: number) => `import { db } from './layers.ts';
  run(suite('S').layer(db).test('round ${round}', (_, { attach }) => attach('text', '${round} '.repeat(25_000))));`;

async function checkMemory(): Promise<void> {
  const p = project({
    '.probe.mjs': PROBE,
    'layers.ts': "export const db = layer('db').setUp(() => log('up')).tearDown(() => log('down'));",
    'a.story.ts': storyFile(0),
    'b.story.ts': "run(suite('T').test('stays', () => log('stays')));",
  });
  const watch = await watching(p, [], { env: { NODE_OPTIONS: `--import=${pathToFileURL(p.path('.probe.mjs'))}` } });
  const readings = () => [...watch.running.sofar().matchAll(/holds (\d+) bytes/g)].map(([, bytes]) => Number(bytes));

  try {
    for (let round = 1; round <= ROUNDS; round++) {
      await watch.save('a.story.ts', storyFile(round));
      assert.equal(p.result(`round ${round}`)?.status, 'pass');
      if (round === WARM_UP || round === ROUNDS) watch.running.child.kill('SIGUSR2');
    }
    await until(() => readings().length === 2, 'the readings');
  } finally {
    await watch.quit();
  }

  const [before, after] = readings() as [number, number];
  const megabytes = (bytes: number) => `${(bytes / 2 ** 20).toFixed(1)} MB`;
  console.log(`The runner holds ${megabytes(before)} after round ${WARM_UP}, and ${megabytes(after)} after ${ROUNDS}.`);
  assert.ok(after - before < MOST_GROWTH, 'Its memory grows with the rounds.');
  assert.deepEqual(p.log().sort(), ['down', 'stays', 'up']);
}

async function checkEdits(): Promise<void> {
  const count = Number(process.env.RUNS ?? 24);
  const earlier = await compareRandomEdits(Number(process.env.SEED ?? 2), count);
  console.log(`${count} random edits gave what cold runs give, with ${earlier} results from earlier rounds.`);
  assert.ok(earlier > 0, 'Every round ran every test.');
}

await Promise.all([checkEdits(), checkMemory()]);
