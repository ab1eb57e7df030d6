// Runs whole programs side by side. `npm run bench:compare -- workers` runs only the contests named.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, cpSync, mkdirSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { columns } from '../lib/base/words.ts';
import { type Contest, type Entrant, WORK } from './contest.ts';
import { fixtures } from './contests/fixtures.ts';
import { leaks } from './contests/leaks.ts';
import { page } from './contests/page.ts';
import { cold, nodeRunner, peers, scale } from './contests/scenarios.ts';
import { workers } from './contests/workers.ts';
import { xml } from './contests/xml.ts';

const CONTESTS: Record<string, Contest> = { node: nodeRunner, peers, cold, fixtures, workers, xml, scale, leaks, page };

const ROOT = fileURLToPath(new URL('..', import.meta.url));

/** The resident megabytes of a process and all its descendants. */
function memoryOf(root: number): number {
  const listing = execFileSync('ps', ['-A', '-o', 'pid=,ppid=,rss='], { encoding: 'utf8' });
  const rows = listing.split('\n').map((line) => line.trim().split(/\s+/).map(Number));
  const within = (pid: number): number =>
    rows.reduce((sum, [own, parent, size]) => sum + (own === pid ? size! : parent === pid ? within(own!) : 0), 0);
  return within(root) / 1024;
}

async function perform({ words, proof, timesItself, folder = '', isSlow }: Entrant, cwd: string, weigh: boolean) {
  const log = join(WORK, 'output');
  const output = openSync(log, 'w');
  const began = performance.now();
  const child = spawn(process.execPath, words, {
    cwd: join(cwd, folder),
    stdio: ['ignore', output, output],
    env: { ...process.env, NO_COLOR: '1' },
  });
  let memory = 0;
  const sample = () => {
    memory = Math.max(memory, memoryOf(child.pid!));
  };
  const sampling = weigh && process.platform !== 'win32' ? setInterval(sample, isSlow ? 1000 : 20) : undefined;
  const [status] = await once(child, 'exit');
  const time = performance.now() - began;
  clearInterval(sampling);
  closeSync(output);
  const text = readFileSync(log, 'utf8');
  if (status !== 0 || !proof.test(text))
    throw new Error(`node ${words.join(' ')} did not do the work:\n${text.slice(-3000)}`);
  return { time: timesItself ? Number(/ms: ([\d.]+)/.exec(text)![1]) : time, memory };
}

async function hold(name: string, { about, rounds, files, entrants, targets }: Contest): Promise<void> {
  const cwd = join(WORK, name);
  for (const [file, content] of Object.entries({ 'package.json': '{"type":"module"}', ...files() })) {
    mkdirSync(dirname(join(cwd, file)), { recursive: true });
    writeFileSync(join(cwd, file), content);
  }
  const scores = new Map(Object.keys(entrants).map((label) => [label, { times: [] as number[], memory: 0 }]));
  // Round 0 warms every cache and samples memory, which takes a share of a core; it is not timed.
  for (let round = 0; round <= rounds; round++) {
    for (const [label, score] of scores) {
      const entrant = entrants[label]!;
      if (entrant.isSlow && round !== 1) continue;
      const isWeighed = round === 0 || Boolean(entrant.isSlow);
      const { time, memory } = await perform(entrant, cwd, isWeighed);
      if (isWeighed) score.memory = memory;
      if (round > 0) score.times.push(time);
    }
  }
  const median = (label: string) => {
    const { times } = scores.get(label)!;
    return times.toSorted((a, b) => a - b)[Math.floor(times.length / 2)]!;
  };
  const rows = Array.from(scores, ([label, { times, memory }]) => [
    label,
    String(times.length),
    median(label).toFixed(0),
    `${Math.min(...times).toFixed(0)}-${Math.max(...times).toFixed(0)}`,
    memory.toFixed(0),
  ]);
  console.log(`\n${name}: ${about}\n${columns([['', 'runs', 'median ms', 'range', 'peak MB'], ...rows]).join('\n')}`);
  for (const { ours, beside, time, memory, megabytes } of targets) {
    const [peer] = beside.toSorted((one, other) => median(one) - median(other));
    const verdict = (ratio: number, most?: number) =>
      `${ratio.toFixed(2)}${most ? ` (target ${most}: ${ratio <= most ? 'met' : 'MISSED'})` : ''}`;
    const weight = verdict(scores.get(ours)!.memory / scores.get(peer!)!.memory, memory);
    console.log(`  ${ours} / ${peer}: time ${verdict(median(ours) / median(peer!), time)}, memory ${weight}`);
    if (megabytes) console.log(`  ${ours}: MB ${verdict(scores.get(ours)!.memory, megabytes)}`);
  }
}

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(CONTESTS);
const unknown = chosen.find((name) => !CONTESTS[name]);
if (unknown) throw new Error(`There is no contest "${unknown}". Known: ${Object.keys(CONTESTS).join(', ')}.`);
rmSync(WORK, { recursive: true, force: true });
// A copy, as an install would be: tools treat a linked package as the user's own code.
for (const part of ['dist', 'package.json'])
  cpSync(join(ROOT, part), join(WORK, 'node_modules/corejet', part), { recursive: true });
console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0]?.model}`);
for (const name of chosen) await hold(name, CONTESTS[name]!);
