// Checks that shards belong to one run, and joins them.
import { InputError } from '../base/input-error.ts';
import { distinctWarnings, type Warning } from '../base/warnings.ts';
import { isRequired, isRequirement, storiesOf, warningsOf } from '../catalogue/progress.ts';
import { HOOKS } from '../layer/definition.ts';
import { distinctDefinitions, rounded } from '../story/result.ts';
import { type StepText, textOf } from '../story/step.ts';
import {
  distinctErrors,
  type LayerTime,
  NO_RESULT,
  type Results,
  type RunRecord,
  type Shard,
  type ShardInputs,
  type TestResult,
} from './results.ts';

export interface ShardFile {
  /** Where it was read from. */
  readonly source: string;
  readonly results: Results;
}

const shardOf = ({ results }: ShardFile): Shard => results.shard!;

const nameOf = (part: ShardFile) => `${part.source} (shard ${shardOf(part).index}/${shardOf(part).count})`;

function refuse(foreign: readonly ShardFile[], reference: ShardFile, difference: string): never {
  throw new InputError(
    `${foreign.map(nameOf).join(' and ')} must be from another run than ${nameOf(reference)}: ${difference}.`,
  );
}

/** Refuses shards that split the tests differently. The error names those that differ from the majority. */
function checkSplit(parts: readonly ShardFile[]): void {
  const splitOf = (part: ShardFile) => `${shardOf(part).count} ${shardOf(part).fingerprint}`;
  const countAlike = (part: ShardFile) => parts.filter((other) => splitOf(other) === splitOf(part)).length;
  const reference = parts.reduce((best, part) => (countAlike(part) > countAlike(best) ? part : best));

  const foreign = parts.filter((part) => splitOf(part) !== splitOf(reference));
  if (foreign.length === 0) return;
  refuse(foreign, reference, 'the story files, the selection, the timings or the number of shards differ');
}

/** Refuses two shards that give different values for one key. A key that only one of them has proves nothing. */
function checkAgreement(
  parts: readonly ShardFile[],
  valuesOf: (part: ShardFile) => Readonly<Record<string, unknown>> | undefined,
  difference: (key: string) => string,
): void {
  const seen = new Map<string, { value: unknown; part: ShardFile }>();
  for (const part of parts) {
    for (const [key, value] of Object.entries(valuesOf(part) ?? {})) {
      if (value === undefined) continue;
      const first = seen.get(key);
      if (!first) seen.set(key, { value, part });
      else if (first.value !== value) refuse([part], first.part, difference(key));
    }
  }
}

function checkInputs(parts: readonly ShardFile[]): void {
  const check = (valuesOf: (inputs: ShardInputs) => Record<string, unknown>, difference: (key: string) => string) => {
    const valuesOfPart = (part: ShardFile) => shardOf(part).inputs && valuesOf(shardOf(part).inputs!);
    checkAgreement(parts, valuesOfPart, difference);
  };

  check(
    ({ commit }) => ({ commit }),
    () => 'they ran on different commits',
  );
  check(
    ({ code }) => code,
    (file) => `${file} differs`,
  );
  check(
    ({ settings }) => settings,
    (name) => `the setting "${name}" differs`,
  );
}

/** What each story asks for. A ticket's status or points may change while the shards run, and decide nothing. */
function requirementsOf({ results }: ShardFile): Record<string, string> {
  const texts = (steps: readonly StepText[]) => steps.map(textOf);
  const stories = storiesOf(results.catalogue).filter(isRequirement);

  return Object.fromEntries(
    stories.map(({ id, statement, problem, steps, scenarios }) => {
      const required = scenarios.filter(isRequired).map((it) => [it.name, it.tags, texts(it.steps)]);
      return [id, JSON.stringify([problem === undefined, statement, texts(steps), required])];
    }),
  );
}

/** Refuses shards that read different requirements, since the verdict would depend on which of them came first. */
export function checkRequirements(parts: readonly ShardFile[]): void {
  const all = new Map(parts.map((part) => [part, requirementsOf(part)]));
  const absent = Object.fromEntries([...all.values()].flatMap(Object.keys).map((id) => [id, 'absent']));

  checkAgreement(
    parts,
    (part) => ({ ...absent, ...all.get(part) }),
    (id) => `the requirements of ${id} differ. To judge all of them by one catalogue, give merge a --catalogue`,
  );
}

/** Puts the shards of one run in order, and refuses any other set. */
function orderShards(parts: readonly ShardFile[]): Results[] {
  const notShard = parts.find(({ results }) => !results.shard);
  if (notShard) throw new InputError('It is not a shard. Merge takes what "corejet run --shard" wrote.', notShard);
  checkSplit(parts);
  checkInputs(parts);
  checkAgreement(
    parts,
    ({ results }) => ({ proving: Boolean(results.proving) }),
    () => 'one is of "corejet prove", and the other of "corejet run"',
  );

  const { count } = shardOf(parts[0]!);
  const byIndex = Array.from({ length: count }, (_, at) => parts.filter((part) => shardOf(part).index === at + 1));

  const repeated = byIndex.find((same) => same.length > 1);
  if (repeated) throw new InputError(`A shard is repeated: ${repeated.map(nameOf).join(' and ')}.`);

  const missing = byIndex.flatMap((same, at) => (same.length > 0 ? [] : [`${at + 1}/${count}`]));
  if (missing.length > 0) throw new InputError(`Missing: shard ${missing.join(', shard ')}.`);

  return byIndex.map(([part]) => part!.results);
}

function sumLayerTimes(times: readonly LayerTime[]): LayerTime[] {
  const sums = new Map<string, LayerTime>();
  for (const time of times) {
    const sum = sums.get(time.name);
    const added =
      sum && Object.fromEntries([...HOOKS, 'setUps' as const].map((key) => [key, rounded(sum[key] + time[key])]));
    sums.set(time.name, { ...time, ...added });
  }
  return [...sums.values()];
}

/** Warnings about the requirements are left out, because they come again with the catalogue that the merge uses. */
function warningsOfTests({ warnings = [], catalogue }: Results): Warning[] {
  const ofCatalogue = new Set(warningsOf(catalogue).map(({ message }) => message));
  return warnings.filter(({ message }) => !ofCatalogue.has(message));
}

/** Numbers the workers on from shard to shard. */
function renumberWorkers(shards: readonly Results[]): Results[] {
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

/** Every shard lists all tests. Each takes its result from the shard that was to run it, and fails if there is none. */
function mergedTests(shards: readonly Results[]): TestResult[] {
  const declared = new Map<string, TestResult>();
  for (const { tests } of shards) {
    const countsByName = new Map<string, number>();
    for (const test of tests.filter(({ kind }) => kind !== 'node')) {
      const name = JSON.stringify([test.kind, test.story, test.name]);
      const count = (countsByName.get(name) ?? 0) + 1;
      countsByName.set(name, count);

      const known = declared.get(name + count);
      const hasNoResult = !known || known.notRun === 'other-shard' || known.notRun === 'unselected';
      // What replaces a test is found again, among the tests of all shards.
      if (hasNoResult) declared.set(name + count, { ...test, replaced: undefined });
    }
  }

  const settled = Array.from(declared.values(), (test): TestResult => {
    if (test.notRun !== 'other-shard') return test;
    return { ...test, status: 'fail', reason: undefined, notRun: undefined, failures: [NO_RESULT] };
  });
  return [...settled, ...otherTests(shards)];
}

/** Joins the shards of a run into the record that a single run would have made. */
export function mergeShards(parts: readonly ShardFile[]): RunRecord {
  const shards = renumberWorkers(orderShards(parts));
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
    // Every shard loads all the story files, and so gives much the same warnings.
    warnings: distinctWarnings(shards.flatMap(warningsOfTests)),
    leaks: shards.flatMap(({ leaks }) => leaks),
    layers: sumLayerTimes(shards.flatMap(({ layers }) => layers)),
    timeline: shards.flatMap(({ timeline }) => timeline),
    ...(definitions.length > 0 && { definitions }),
    ...(usageIsPartial && { usageIsPartial }),
    tests,
  };
}
