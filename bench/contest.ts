import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** One way of doing a contest's work: the arguments of a Node process. */
export interface Entrant {
  readonly words: readonly string[];
  /** What its output must show, so that a run which skipped the work cannot win. */
  readonly proof: RegExp;
  /** The process prints the milliseconds of the part that counts, after `ms: `. */
  readonly timesItself?: boolean;
  /** Where it starts, within the contest's folder. */
  readonly folder?: string;
  /** It takes long, so it runs once, and is timed and weighed in that run. */
  readonly isSlow?: boolean;
}

export interface Target {
  readonly ours: string;
  /** The fastest of these is the yardstick. */
  readonly beside: readonly string[];
  /** The highest ratios that meet the target. */
  readonly time?: number;
  readonly memory?: number;
  /** The most memory that meets it. */
  readonly megabytes?: number;
}

export interface Contest {
  readonly about: string;
  readonly rounds: number;
  files(): Record<string, string>;
  readonly entrants: Readonly<Record<string, Entrant>>;
  readonly targets: readonly Target[];
}

export const times = <Item>(count: number, make: (index: number) => Item): Item[] =>
  Array.from({ length: count }, (_, index) => make(index));

export const filesOf = (count: number, make: (index: number) => [string, string]) =>
  Object.fromEntries(times(count, make));

const NODE_TEST = ['--import', 'tsx', '--test', '--test-reporter=tap'];

/** Where the contests' files are written, beside a copy of corejet. */
export const WORK = fileURLToPath(new URL('work', import.meta.url));

export const corejet = (passes: number, ...words: string[]): Entrant => ({
  words: [join(WORK, 'node_modules/corejet/dist/cli.js'), 'run', ...words],
  proof: new RegExp(`Scenarios +${passes} pass\\n`),
});

export const nodeTest = (passes: number, ...words: string[]): Entrant => ({
  words: [...NODE_TEST, ...words],
  proof: new RegExp(`# pass ${passes}\\n`),
});

const PEERS = '../../node_modules';

export const cucumber = (passes: number, ...words: string[]): Entrant => ({
  words: ['--import', 'tsx', `${PEERS}/@cucumber/cucumber/bin/cucumber.js`, '--import', 'steps.ts', ...words],
  proof: new RegExp(`${passes} scenarios \\(${passes} passed\\)`),
});

export const mocha = (passes: number, ...words: string[]): Entrant => ({
  words: ['--import', 'tsx', `${PEERS}/mocha/bin/mocha.js`, '--timeout=60000', ...words],
  proof: new RegExp(`${passes} passing`),
});

export const vitest = (passes: number, ...words: string[]): Entrant => ({
  words: [`${PEERS}/vitest/vitest.mjs`, 'run', '--hookTimeout=60000', ...words],
  proof: new RegExp(`Tests +${passes} passed`),
});
