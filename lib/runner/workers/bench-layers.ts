import { groupedBy } from '../../base/grouped.ts';
import { chainOf } from '../../layer/chain.ts';
import type { LayerNode } from '../../layer/definition.ts';
import type { LayerCost } from '../../layer/measure.ts';
import { Estimate } from '../../plan/estimate.ts';
import { byIsolation, groupsOf } from '../../plan/planner.ts';
import { inCheapestOrder } from '../../plan/split.ts';
import { BENCH_VERSION, type BenchReport, timingsOfCosts } from '../../settings/read-results.ts';
import { costsBy, type Timings, timingKey } from '../../settings/timings.ts';
import { rounded } from '../../story/result.ts';
import { ProcessTracker } from '../process-tracker.ts';
import { type Recorder, type ResultSlot, sourceOf } from '../recorder.ts';
import type { LoadedTests } from './load-tests.ts';
import { WorkerProcess } from './worker-process.ts';

/** Measures the layers of these tests in workers. An isolated layer, and what stands on it, get workers of their own. */
export async function measureLayers(
  slots: readonly ResultSlot[],
  loaded: LoadedTests,
  recorder: Recorder,
  signal: AbortSignal,
) {
  const tops = new Set(slots.map(({ layer }) => layer));
  const layers = [...new Set([...tops].flatMap((layer) => (layer ? [...chainOf(layer)] : [])))];
  const groups = (some: LayerNode[]) => groupsOf(some, (layer) => layer);
  const batches = [
    ...byIsolation(groups(layers.filter((layer) => !layer.isolated))),
    ...groups(layers.filter((layer) => layer.isolated)).map((group) => [group]),
  ].map((batch) => batch.map(({ layer }) => layer!.name));
  const costs = new Map<string, LayerCost>();
  loaded.workerOptions.listeners.push({
    record: (record) => record.type === 'measured' && costs.set(record.measured.name, record.measured),
  });
  for (const batch of batches) {
    if (signal.aborted) break;
    const worker = new WorkerProcess(loaded.workerOptions, new ProcessTracker(recorder, 0));
    const halt = () => worker.send({ type: 'halt', interrupt: true });
    signal.addEventListener('abort', halt);
    if (await worker.ready()) worker.send({ type: 'bench', layers: batch });
    while (await worker.ready()) worker.send({ type: 'stop' });
    signal.removeEventListener('abort', halt);
    const [failed, ...rest] = batch.filter((name) => !costs.has(name));
    if (failed) costs.set(failed, { name: failed, problem: `Its process ${worker.ending}.` });
    if (rest.length > 0) batches.push(rest);
    for (const message of worker.tracker.strayErrors) recorder.problem({ message });
  }
  return layers.flatMap(({ name }) => costs.get(name) ?? []);
}

/** Sets what layers cost beside the tests that use them. `known` says how long those took in earlier runs. */
export function benchReport(measured: readonly LayerCost[], slots: readonly ResultSlot[], known: Timings): BenchReport {
  const costs = { ofLayer: costsBy(timingsOfCosts(measured)), ofTest: () => 0, startUp: 0 };
  const setUpTime = (tests: readonly ResultSlot[], ofLayer = costs.ofLayer) =>
    new Estimate({ ...costs, ofLayer }).time(tests);
  const order = inCheapestOrder(slots, costs);
  const files = groupedBy(slots, sourceOf);
  const perTest = new Map(
    measured.map((it) => [it.name, (it.testSetUp?.median ?? 0) + (it.testTearDown?.median ?? 0)]),
  );
  const spent = new Map<string, number>();
  const planned = setUpTime(order, (layer) => {
    spent.set(layer.name, (spent.get(layer.name) ?? 0) + costs.ofLayer(layer));
    return costs.ofLayer(layer);
  });
  let total = planned;
  for (const { layer, info } of slots) {
    let hooks = 0;
    for (const { name } of layer ? chainOf(layer) : []) {
      hooks += perTest.get(name) ?? 0;
      spent.set(name, (spent.get(name) ?? 0) + (perTest.get(name) ?? 0));
    }
    // A test's measured time has its per-test hooks in it.
    total += Math.max(hooks, known.stories.get(timingKey(info)) ?? 0);
  }
  return {
    formatVersion: BENCH_VERSION,
    layers: measured.map((cost) => ({ ...cost, share: rounded((spent.get(cost.name) ?? 0) / (total || 1)) })),
    planned: rounded(planned),
    perFile: rounded([...files.values()].reduce((sum, own) => sum + setUpTime(inCheapestOrder(own, costs)), 0)),
  };
}
