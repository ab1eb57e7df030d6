// The time from saving an app module to its first result, beside a cold run and Vitest's watch mode. `npm run bench:watch`.
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { columns } from '../lib/base/words.ts';
import { fixtures } from './contests/fixtures.ts';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const WORK = join(ROOT, 'bench', 'work');
const PROJECT = join(WORK, 'watch');

const COLD_RUNS = 3;

/** A person does not save again the moment that a round ends. This lets the spare worker get ready. */
const PAUSE = 8000;

interface Watcher {
  readonly words: readonly string[];
  readonly saves: number;
  /** What it prints at the end of a round. */
  readonly end: RegExp;
  /** What a round in which its tests pass prints. */
  readonly passed: RegExp;
}

const COREJET = fixtures.entrants['corejet run']!;
const VITEST = ['../../node_modules/vitest/vitest.mjs', 'watch', '--hookTimeout=60000'];
const OF_VITEST = {
  saves: 3,
  end: /Waiting for file changes|Watching for file changes/,
  passed: /Tests +(5|120) passed/,
};

const WATCHERS: Record<string, Watcher> = {
  'corejet run --watch': {
    words: [...COREJET.words, '--watch', '--verbose'],
    saves: 5,
    end: /Waiting for changes/,
    passed: COREJET.proof,
  },
  // Its rounds are of this file alone, which saves minutes and can only bring its first result sooner.
  'Vitest watch, per-file hooks': { ...OF_VITEST, words: [...VITEST, 'vitest/1.test.ts'] },
  'Vitest watch, no isolation': {
    ...OF_VITEST,
    words: [...VITEST, 'shared/', '--no-isolate', '--pool=threads', '--maxWorkers=1'],
  },
};

const start = (words: readonly string[]) =>
  spawn(process.execPath, words, { cwd: PROJECT, env: { ...process.env, NO_COLOR: '1' }, timeout: 100_000 });

/** Gives what a process prints from now until `end` matches it. */
function outputUntil(child: ChildProcess, end: RegExp): Promise<string> {
  return new Promise((resolve, reject) => {
    let text = '';
    const fail = () => reject(new Error(`It ended without printing ${end}:\n${text.slice(-3000)}`));
    const hear = (chunk: Buffer) => {
      text += chunk;
      if (!end.test(text)) return;
      for (const stream of [child.stdout!, child.stderr!]) stream.off('data', hear);
      child.off('close', fail);
      resolve(text);
    };
    for (const stream of [child.stdout!, child.stderr!]) stream.on('data', hear);
    child.on('close', fail);
  });
}

async function timeColdRun(): Promise<number> {
  const began = performance.now();
  const child = start(COREJET.words);
  await Promise.all([outputUntil(child, COREJET.proof), once(child, 'close')]);
  return performance.now() - began;
}

/** Each save makes the tests print a new word once their check has passed, which proves that the new code ran. */
async function timeSaves({ words, saves, end, passed }: Watcher): Promise<number[]> {
  const path = join(PROJECT, 'app.ts');
  const original = readFileSync(path, 'utf8');
  const child = start(words);
  const closed = once(child, 'close');
  const times: number[] = [];

  try {
    await outputUntil(child, end);
    while (times.length < saves) {
      await sleep(PAUSE);
      const word = `saved-${times.length}`;
      const began = performance.now();
      writeFileSync(path, original.replace(/assert\.equal\(.*101\)/, `{ $&; console.log('${word}'); }`));
      const round = outputUntil(child, end);
      await outputUntil(child, new RegExp(word));
      times.push(performance.now() - began);

      const output = await round;
      if (!passed.test(output)) throw new Error(`The new code did not pass:\n${output}`);
    }
  } finally {
    child.kill('SIGINT');
    await closed;
    writeFileSync(path, original);
  }
  return times;
}

rmSync(PROJECT, { recursive: true, force: true });
for (const [file, content] of Object.entries({ 'package.json': '{"type":"module"}', ...fixtures.files() })) {
  mkdirSync(dirname(join(PROJECT, file)), { recursive: true });
  writeFileSync(join(PROJECT, file), content);
}
// A copy, as an install would be: tools treat a linked package as the user's own code.
const installed = join(WORK, 'node_modules/corejet');
rmSync(installed, { recursive: true, force: true });
for (const part of ['dist', 'package.json']) cpSync(join(ROOT, part), join(installed, part), { recursive: true });

// The first run warms the caches.
await timeColdRun();
const cold: number[] = [];
while (cold.length < COLD_RUNS) cold.push(await timeColdRun());

const scores = new Map([['corejet run, cold', cold]]);
for (const [label, watcher] of Object.entries(WATCHERS)) scores.set(label, await timeSaves(watcher));

const median = (times: readonly number[]) => times.toSorted((a, b) => a - b)[Math.floor(times.length / 2)]!;
const rows = Array.from(scores, ([label, times]) => [
  label,
  String(times.length),
  median(times).toFixed(0),
  `${Math.min(...times).toFixed(0)}-${Math.max(...times).toFixed(0)}`,
  (median(times) / median(cold)).toFixed(3),
]);
console.log(`Node ${process.version}: ${fixtures.about}`);
console.log(columns([['', 'runs', 'median ms', 'range', 'of a cold run'], ...rows]).join('\n'));
