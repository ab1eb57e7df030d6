import { InputError } from '../base/input-error.ts';
import type { Warning } from '../base/warnings.ts';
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

export interface Part {
  /** Where it was read from. */
  readonly source: string;
  readonly results: Results;
}

const shardOf = ({ results }: Part): Shard => results.shard!;

const nameOf = (part: Part) => `${part.source} (shard ${shardOf(part).index}/${shardOf(part).count})`;

function refuse(foreign: readonly Part[], model: Part, difference: string): never {
  throw new InputError(
    `${foreign.map(nameOf).join(' and ')} must be from another run than ${nameOf(model)}: ${difference}.`,
  );
}

/** Those that differ from most of the others are the ones to name. */
function checkSplit(parts: readonly Part[]): void {
  const splitOf = (part: Part) => `${shardOf(part).count} ${shardOf(part).fingerprint}`;
  const support = (part: Part) => parts.filter((other) => splitOf(other) === splitOf(part)).length;
  const model = parts.reduce((best, part) => (support(part) > support(best) ? part : best));

  const foreign = parts.filter((part) => splitOf(part) !== splitOf(model));
  if (foreign.length === 0) return;
  refuse(foreign, model, 'the story files, the selection, the timings or the number of shards differ');
}

/** Refuses two shards that give different values for one key. A key that only one of them has proves nothing. */
function checkAgreement(
  parts: readonly Part[],
  valuesOf: (part: Part) => Readonly<Record<string, unknown>> | undefined,
  difference: (key: string) => string,
): void {
  const seen = new Map<string, { value: unknown; part: Part }>();
  for (const part of parts) {
    for (const [key, value] of Object.entries(valuesOf(part) ?? {})) {
      if (value === undefined) continue;
      const first = seen.get(key);
      if (!first) seen.set(key, { value, part });
      else if (first.value !== value) refuse([part], first.part, difference(key));
    }
  }
}

function checkInputs(parts: readonly Part[]): void {
  const check = (valuesOf: (inputs: ShardInputs) => Record<string, unknown>, difference: (key: string) => string) => {
    const valuesOfPart = (part: Part) => shardOf(part).inputs && valuesOf(shardOf(part).inputs!);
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
function requirementsOf({ results }: Part): Record<string, string> {
  const texts = (steps: readonly StepText[]) => steps.map(textOf);
  const stories = storiesOf(results.catalogue).filter(isRequirement);

  return Object.fromEntries(
    stories.map(({ id, problem, steps, scenarios }) => {
      const required = scenarios.filter(isRequired).map((it) => [it.name, it.tags, texts(it.steps)]);
      return [id, JSON.stringify([problem === undefined, texts(steps), required])];
    }),
  );
}

/** Refuses shards that read different requirements, since the verdict would depend on which of them came first. */
export function checkRequirements(parts: readonly Part[]): void {
  const all = new Map(parts.map((part) => [part, requirementsOf(part)]));
  const absent = Object.fromEntries([...all.values()].flatMap(Object.keys).map((id) => [id, 'absent']));

  checkAgreement(
    parts,
    (part) => ({ ...absent, ...all.get(part) }),
    (id) => `the requirements of ${id} differ. To judge all of them by one catalogue, give merge a --catalogue`,
  );
}

/** Puts the shards of one run in order, and refuses any other set. */
function ordered(parts: readonly Part[]): Results[] {
  const stray = parts.find(({ results }) => !results.shard);
  if (stray) throw new InputError('It is not a shard. Merge takes what "corejet run --shard" wrote.', stray);
  checkSplit(parts);
  checkInputs(parts);
  checkAgreement(
    parts,
    ({ results }) => ({ proving: Boolean(results.proving) }),
    () => 'one is of "corejet prove", and the other of "corejet run"',
  );

  const { count } = shardOf(parts[0]!);
  const places = Array.from({ length: count }, (_, at) => parts.filter((part) => shardOf(part).index === at + 1));

  const repeated = places.find((place) => place.length > 1);
  if (repeated) throw new InputError(`A shard is repeated: ${repeated.map(nameOf).join(' and ')}.`);

  const missing = places.flatMap((place, at) => (place.length > 0 ? [] : [`${at + 1}/${count}`]));
  if (missing.length > 0) throw new InputError(`Missing: shard ${missing.join(', shard ')}.`);

  return places.map(([part]) => part!.results);
}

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
