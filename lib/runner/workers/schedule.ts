import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { groupedBy } from '../../base/grouped.ts';
import { seededRandom, shuffled } from '../../base/random.ts';
import { chainOf } from '../../layer/chain.ts';
import type { Costs } from '../../plan/estimate.ts';
import { byIsolation, groupsOf } from '../../plan/planner.ts';
import { split } from '../../plan/split.ts';
import type { Shard } from '../../results/results.ts';
import { cachedTimings, costsBy, type Timings, timingKey } from '../../settings/timings.ts';
import type { TestChoice } from '../feature.ts';
import type { ResultSlot } from '../recorder.ts';
import { isDebugged } from './launch-options.ts';
import type { LoadedTests } from './load-tests.ts';

export interface ScheduleOptions {
  /** The most workers to use. Unless it is given, another is started only if it repays its start-up. */
  readonly workers?: number;
  readonly shard?: Pick<Shard, 'index' | 'count'>;
  /** Measurements that all machines share. */
  readonly timings?: Timings;
  readonly seed?: number;
}

export interface Schedule {
  /** The tests of this machine, the pending ones too. */
  readonly own: readonly ResultSlot[];
  /** What each worker starts with. */
  readonly lanes: ResultSlot[][];
  readonly workers: number;
  readonly costs: Costs<ResultSlot>;
  readonly shard?: Shard;
}

/** No test is free, or a thousand that were too quick to measure would never be split. */
const LEAST_TEST = 0.05;

/**
 * What a test that was never measured is taken to cost. Workers guess low, since the run corrects them; shards cannot.
 * A worker that nobody asked for holds all the stories in memory once more, so a guess alone does not start it.
 */
const UNKNOWN_TEST = { unasked: LEAST_TEST, asked: 1, shard: 50 };

/**
 * A second copy of a database also has to warm up, which makes its first tests slow. So a worker that nobody asked for
 * repeats a set-up only for tests that outweigh it.
 */
const UNASKED = { contention: 1.5 };

function costsOf(timings: Timings | undefined, unknownTest: number, startUp: number): Costs<ResultSlot> {
  const ofTest = (slot: ResultSlot) => Math.max(LEAST_TEST, timings?.stories.get(timingKey(slot.info)) ?? unknownTest);
  return { ofLayer: costsBy(timings), ofTest, startUp };
}

/** Nothing here may depend on the machine: not its cache, its paths, its line ends or the resources that it has. */
function shardOf(chosen: readonly ResultSlot[], { workerOptions }: LoadedTests, { shard, timings }: ScheduleOptions) {
  const { index, count } = shard!;
  const parts = split(chosen, count, costsOf(timings, UNKNOWN_TEST.shard, 0));
  const hash = createHash('sha256');
  for (const file of workerOptions.files) hash.update(readFileSync(file, 'utf8').replaceAll('\r', ''));
  for (const part of parts) hash.update(JSON.stringify(part.map(({ info }) => [info.story, info.name, info.steps])));
  const own = new Set(parts[index - 1]);
  return {
    own: chosen.filter((slot) => own.has(slot)),
    shard: { index, count, fingerprint: hash.digest('hex').slice(0, 16) },
  };
}

/** Tests stay with their layer, so that a shuffled run costs little more. */
function inRandomOrder(lane: readonly ResultSlot[], random: () => number): ResultSlot[] {
  const groups = groupsOf(lane, (slot) => slot.layer);
  const layered = byIsolation(groups.filter(({ layer }) => layer)).flatMap((part) => shuffled(part, random));
  return [...groups.filter(({ layer }) => !layer), ...layered].flatMap(({ tests }) => shuffled(tests, random));
}

const layersOf = (slot: ResultSlot | undefined) => (slot?.layer ? [...chainOf(slot.layer)] : []);

/** Each rank starts with the tests that can keep the most layers of the rank before. */
function inOrderOfRank(lane: readonly ResultSlot[], rankOf: TestChoice['rankOf']): ResultSlot[] {
  let ordered: ResultSlot[] = [];
  for (const [, tests] of [...groupedBy(lane, rankOf)].sort(([one], [other]) => one - other)) {
    const up = new Set(layersOf(ordered.at(-1)));
    const kept = (slot: ResultSlot) => layersOf(slot).filter((layer) => up.has(layer)).length;
    ordered = ordered.concat(tests.sort((one, other) => kept(other) - kept(one)));
  }
  return ordered;
}

/** Decides which of the chosen tests this machine runs, on which worker and in what order. */
export function schedule(
  { tests: chosen, rankOf, readyLayers = [] }: Pick<TestChoice, 'tests'> & Partial<TestChoice>,
  loaded: LoadedTests,
  root: string,
  options: ScheduleOptions,
): Schedule {
  const { own, shard } = options.shard ? shardOf(chosen, loaded, options) : { own: chosen, shard: undefined };
  const runnable = own.filter((slot) => !slot.info.pending);
  const isShuffled = options.seed !== undefined;
  // A seed can replay an order only on one worker.
  const wanted = options.workers ?? (isShuffled ? 1 : availableParallelism());
  const holdsExclusiveLayer =
    readyLayers.length > 0 && runnable.flatMap(layersOf).some((it) => it.exclusive && readyLayers.includes(it.name));
  const isAlone = holdsExclusiveLayer || isDebugged(loaded.workerOptions.node);
  const workers = isAlone ? 1 : Math.max(1, Math.min(wanted, runnable.length));
  const guess = options.workers ? UNKNOWN_TEST.asked : UNKNOWN_TEST.unasked;
  const measured = costsOf(options.timings ?? cachedTimings(root), guess, loaded.startUp);
  const costs = options.workers ? measured : { ...measured, ...UNASKED };
  // The worker that has layers ready starts with all the tests. The others take some over if that saves time.
  const lanes = split(
    runnable,
    readyLayers.length > 0 ? 1 : workers,
    options.workers ? { ...costs, startUp: 0 } : costs,
  );
  if (!isShuffled)
    return { own, shard, workers, costs, lanes: rankOf ? lanes.map((it) => inOrderOfRank(it, rankOf)) : lanes };
  const random = seededRandom(options.seed!);
  const written = (lane: ResultSlot[]) => runnable.filter(Set.prototype.has, new Set(lane));
  return { own, shard, workers, costs, lanes: lanes.map((lane) => inRandomOrder(written(lane), random)) };
}
