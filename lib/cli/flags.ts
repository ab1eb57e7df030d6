import { randomInt } from 'node:crypto';
import { resolve } from 'node:path';
import { InputError } from '../base/input-error.ts';
import type { ScheduleOptions } from '../runner/workers/schedule.ts';
import type { Settings } from '../settings/settings.ts';
import { isRef } from '../watch/git.ts';
import { type Flags, type Values, wholeFrom } from './command.ts';

export const CATALOGUE = {
  catalogue: { value: 'source', many: true, help: 'Where the requirements are; may be repeated' },
} as const satisfies Flags;

export const OUT = {
  out: { value: 'folder', help: 'Where the reports go (default: corejet-report)' },
} as const satisfies Flags;

export const HISTORY = {
  history: { value: 'file', help: 'Where the trend is kept (default: history.json beside the reports)' },
} as const satisfies Flags;

export const IMPORT_JUNIT = {
  'import-junit': { value: 'glob', many: true, help: "Count the tests in another runner's JUnit XML; may be repeated" },
} as const satisfies Flags;

export const CHANGED = {
  changed: {
    value: 'ref',
    alone: () => 'HEAD',
    takes: isRef,
    help: 'Only the tests that what differs from this git ref can affect (default: HEAD)',
  },
} as const satisfies Flags;

export const SINCE = {
  since: { value: 'ref', help: 'Say what this branch did to the requirements, since it left this git ref' },
} as const satisfies Flags;

/** For `--since`. Call it before the run, and what it gives after. */
export async function mergeBaseFor({ since }: Values<typeof SINCE>, settings: Settings) {
  return since === undefined ? undefined : (await import('../runner/merge-base.ts')).mergeBaseReader(since, settings);
}

export const STRICT = {
  strict: { help: 'Also fail on anything pending, superfluous or unreadable' },
} as const satisfies Flags;

export const FAIL_ON_WARNING = {
  'fail-on-warning': { help: 'Fail if there is a warning' },
} as const satisfies Flags;

export const NODE_OPTION = {
  'node-option': {
    value: 'flag',
    many: true,
    dashed: true,
    help: "One of Node's options for the workers, such as --import=./setup.ts; may be repeated",
  },
} as const satisfies Flags;

export const SELECTING = {
  story: { value: 'id', many: true, help: 'Only this story, epic or suite; may be repeated' },
  name: { value: 'text', many: true, help: 'Only tests with this name, or else with this in their name' },
  layer: { value: 'name', many: true, help: 'Only tests that run on this layer' },
  tags: { value: 'expression', many: true, help: 'Only tests whose tags match, as in "@fast and not @ui"' },
  use: { value: 'resource', many: true, help: 'Enable what .requires() asks for: names, "all", or "all,-name"' },
} as const satisfies Flags;

export const SPLITTING = {
  workers: {
    value: 'n',
    number: wholeFrom(1),
    help: 'The most processes at once, 1 or more (default: as many as help)',
  },
  shard: { value: 'i/n', help: 'Only part i of n, which is the same on every machine' },
  timings: { value: 'file', help: 'Plan by a results.json, or by what "corejet bench --json" printed' },
} as const satisfies Flags;

export const RUNNING = {
  'fail-fast': { help: 'Start no test after the first failure' },
  timeout: { value: 'ms', number: wholeFrom(1), help: 'The time limit of a test that sets none, in milliseconds' },
  verbose: { help: 'Show every test, and all that it prints' },
  ...NODE_OPTION,
} as const satisfies Flags;

export const PERFORMING = {
  ...SELECTING,
  failed: { help: 'Only the tests that failed or mismatched in the last results' },
  ...SPLITTING,
  ...RUNNING,
  shuffle: {
    value: 'seed',
    number: wholeFrom(0),
    alone: () => String(randomInt(1_000_000)),
    help: 'Run in a random order, which the same whole number repeats',
  },
  repeat: { value: 'n', number: wholeFrom(1), help: 'Run each test n times, 1 or more; one failure fails it' },
  retries: { value: 'n', number: wholeFrom(0), help: 'Try a failed test up to n more times; a pass is then flaky' },
  'fail-on-leak': { help: 'Fail if a test or layer leaves something changed or open' },
} as const satisfies Flags;

/** Every key is there, so that these replace the flags of the same names. */
type SplitOptions = { [Key in 'workers' | 'shard' | 'timings']: ScheduleOptions[Key] };

export async function scheduleOptions({ workers, shard, timings }: Values<typeof SPLITTING>): Promise<SplitOptions> {
  const [index = 0, count = 0] =
    /^(\d{1,4})\/(\d{1,4})$/
      .exec(shard ?? '')
      ?.slice(1)
      .map(Number) ?? [];
  if (shard && !(index >= 1 && index <= count)) {
    throw new InputError(`--shard cannot be "${shard}". Write it as 2/4, with the first number from 1 to the second.`);
  }
  return {
    workers,
    shard: shard ? { index, count } : undefined,
    timings: timings ? (await import('../settings/read-results.ts')).readTimings(resolve(timings)) : undefined,
  };
}
