// What the lock adds to judging and reporting 50,000 scenarios that are all done. `npm run bench:lock`.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { columns } from '../lib/base/words.ts';
import { judge } from '../lib/results/judge.ts';
import type { TestResult } from '../lib/results/results.ts';

const CLI = fileURLToPath(new URL('../dist/cli.js', import.meta.url));
const ROUNDS = 15;

const stories = Array.from({ length: 5000 }, (_, story) => ({
  id: `SHOP-${story}`,
  title: `Story ${story}`,
  steps: [],
  scenarios: Array.from({ length: 10 }, (_, at) => ({
    name: `Buying ${at} packets`,
    steps: [
      { kind: 'given', text: `a price of ${story} cents` },
      { kind: 'when', text: `I buy ${at} packets` },
      { kind: 'then', text: `the total is ${story * at} cents` },
    ] as const,
  })),
}));
const catalogue = { epics: [{ id: 'E', title: 'Shop', stories }] };

const tests = stories.flatMap(({ id, scenarios }) =>
  scenarios.map(({ name, steps }, at): TestResult => {
    const times = { duration: 0.1, stepDurations: [0.01, 0.02, 0.03] };
    return { kind: 'scenario', story: id, name, file: `${id}.story.ts`, line: at + 1, steps, status: 'pass', ...times };
  }),
);

const scratch = mkdtempSync(join(tmpdir(), 'corejet-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

/** Makes a project that holds the results of one shard out of `count`. Gives a function that times a command in it. */
function project(name: string, count: number) {
  const cwd = join(scratch, name);
  const shard = { index: 1, count, fingerprint: 'same' };
  const empty = { layers: [], timeline: [], errors: [], leaks: [] };
  const run = { testTime: new Date().toISOString(), duration: 1, partial: true, shard, tests, ...empty };
  mkdirSync(cwd);
  writeFileSync(join(cwd, 'package.json'), '{}');
  writeFileSync(join(cwd, 'shard.json'), JSON.stringify(judge(run, catalogue)));

  return (words: string[], expected: RegExp): number => {
    const began = performance.now();
    const { stdout, stderr } = spawnSync(process.execPath, [CLI, ...words], { cwd, encoding: 'utf8' });
    assert.match(stdout + stderr, expected);
    return performance.now() - began;
  };
}

// A merge does what a run does once its tests have ended. One that lacks a shard stops when it has read the results.
const MERGE = ['merge', 'shard.json'];
const ALL_PASS = /50000 pass\nProgress.*\nTime/;
const [reading, plain, locked] = [project('reading', 2), project('plain', 1), project('locked', 1)];
locked(MERGE, ALL_PASS);
locked(['accept'], /holds 50000 scenarios as done/);

const rounds = Array.from({ length: ROUNDS }, () => [
  reading(MERGE, /Missing: shard 2/),
  plain(MERGE, ALL_PASS),
  locked(MERGE, ALL_PASS),
]);
const median = (at: number) => rounds.map((times) => times[at]!).sort((one, other) => one - other)[ROUNDS >> 1]!;
const [without, withLock] = [median(1) - median(0), median(2) - median(0)];

const figures = [without.toFixed(0), withLock.toFixed(0), (withLock / without).toFixed(2)];
console.log(columns([['without a lock, ms', 'with one, ms', 'ratio'], figures]).join('\n'));
