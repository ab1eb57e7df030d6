import type { Warning } from '../base/warnings.ts';
import { warningsOf } from '../catalogue/progress.ts';
import { HOOKS } from '../layer/definition.ts';
import { distinctDefinitions, rounded } from '../story/result.ts';
import { distinctErrors, type LayerTime, NO_RESULT, type Results, type RunRecord, type TestResult } from './results.ts';
import { ordered, type Part } from './shards.ts';

function summed(times: readonly LayerTime[]): LayerTime[] {
  const sums = new Map<string, LayerTime>();
  for (const time of times) {
    const sum = sums.get(time.name);
    const added =
      sum && Object.fromEntries([...HOOKS, 'setUps' as const].map((key) => [key, rounded(sum[key] + time[key])]));
    sums.set(time.name, { ...time, ...added });
  }
  return [...sums.values()];
}

/** Those about the requirements are left out, because they come again with the catalogue that the merge uses. */
function warningsOfTests({ warnings = [], catalogue }: Results): Warning[] {
  const ofCatalogue = new Set(warningsOf(catalogue).map(({ message }) => message));
  return warnings.filter(({ message }) => !ofCatalogue.has(message));
}

/** Every shard loads all the story files, and so gives much the same warnings. */
function distinctWarnings(warnings: readonly Warning[]): Warning[] {
  return [...new Map(warnings.map((warning) => [warning.message, warning])).values()];
}

/** Numbers the workers on from shard to shard. */
function renumbered(shards: readonly Results[]): Results[] {
  let workers = 0;
  return shards.map((shard) => {
    const offset = workers;
    const moved = <Item extends { worker?: number }>(item: Item): Item => {
      if (item.worker === undefined) return item;
      workers = Math.max(workers, offset + item.worker + 1);
      return { ...item, worker: offset + item.worker };
    };
    return { ...shard, tests: shard.tests.map(moved), timeline: shard.timeline.map(moved) };
  });
}

/** The plain and imported tests. Those of a file that several shards imported count once. */
function otherTests(shards: readonly Results[]): TestResult[] {
  const seen = new Set<string>();
  return shards.flatMap(({ tests }) => {
    const fresh = tests.filter((test) => test.kind === 'node' && !(test.imported && seen.has(JSON.stringify(test))));
    for (const test of fresh) seen.add(JSON.stringify(test));
    return fresh;
  });
}

/** Every shard lists all tests. Each takes its result from the shard that it fell to, and fails if there is none. */
function mergedTests(shards: readonly Results[]): TestResult[] {
  const declared = new Map<string, TestResult>();
  for (const { tests } of shards) {
    const namesakes = new Map<string, number>();
    for (const test of tests.filter(({ kind }) => kind !== 'node')) {
      const name = JSON.stringify([test.kind, test.story, test.name]);
      const count = (namesakes.get(name) ?? 0) + 1;
      namesakes.set(name, count);

      const known = declared.get(name + count);
      const isOpen = !known || known.notRun === 'other-shard' || known.notRun === 'unselected';
      // What replaces a test is found again, among the tests of all shards.
      if (isOpen) declared.set(name + count, { ...test, replaced: undefined });
    }
  }

  const settled = Array.from(declared.values(), (test): TestResult => {
    if (test.notRun !== 'other-shard') return test;
    return { ...test, status: 'fail', reason: undefined, notRun: undefined, failures: [NO_RESULT] };
  });
  return [...settled, ...otherTests(shards)];
}

/** What a single run would have found. */
export function merged(parts: readonly Part[]): RunRecord {
  const shards = renumbered(ordered(parts));
  const tests = mergedTests(shards);

  const definitions = distinctDefinitions(shards.flatMap((shard) => shard.definitions ?? []));
  const usageIsPartial = shards.every((shard) => shard.usageIsPartial);

  const interrupted = shards.some((shard) => shard.interrupted);
  const selective = shards.some(({ shard }) => shard!.selective);

  return {
    testTime: shards.map(({ testTime }) => testTime).sort()[0]!,
    duration: Math.max(...shards.map(({ duration }) => duration)),
    partial: selective || interrupted || tests.some(({ notRun }) => notRun),
    ...(interrupted && { interrupted }),
    only: shards[0]!.only,
    selection: shards[0]!.selection,
    proving: shards[0]!.proving,
    errors: distinctErrors(shards.flatMap(({ errors }) => errors)),
    warnings: distinctWarnings(shards.flatMap(warningsOfTests)),
    leaks: shards.flatMap(({ leaks }) => leaks),
    layers: summed(shards.flatMap(({ layers }) => layers)),
    timeline: shards.flatMap(({ timeline }) => timeline),
    ...(definitions.length > 0 && { definitions }),
    ...(usageIsPartial && { usageIsPartial }),
    tests,
  };
}
