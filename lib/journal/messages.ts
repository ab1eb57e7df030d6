import type { Answer } from './requirements.ts';

/** How the workers of a run treat their tests. */
export interface Rules {
  readonly timeout: number;
  readonly layerTimeout: number;
  readonly repeat?: number;
  readonly retries?: number;
  readonly failFast?: boolean;
  readonly use: readonly string[];
}

/** All workers load the same files in the same order, and so number their tests alike. The name proves it. */
export type TestRef = readonly [id: number, name: string];

/** A module that a worker loads before the story files, for `--import` or `--require`. */
export interface Preload {
  readonly specifier: string;
  /** Where a package is looked for from. */
  readonly directory: string;
  readonly isRequired: boolean;
}

/** A worker's first order. */
export interface Load {
  readonly type: 'load';
  /** The story files. Without them, it waits for the order `import`. */
  readonly files?: readonly string[];
  readonly rules: Rules;
  readonly worker: number;
  readonly declare: boolean;
  readonly watchdog?: number;
  /** The features' worker modules. */
  readonly features: readonly { readonly url: string; readonly options?: unknown }[];
  readonly preloads: readonly Preload[];
  /** Node's options for the processes that tests fork. */
  readonly execArgv: readonly string[];
}

/** What `corejet run` tells a worker, as a line of JSON. All but `overdue` and `halt` answer the worker's `READY`. */
export type Order =
  | Load
  | { type: 'import'; files: readonly string[] }
  | { type: 'answer'; answer: Answer }
  | { type: 'run'; refs: readonly TestRef[] }
  | { type: 'bench'; layers: readonly string[] }
  | { type: 'stop' }
  | { type: 'overdue'; limit: number }
  | { type: 'halt'; interrupt: boolean };

/** All that a worker sends; the rest is in its journal. */
export const READY = '.';

/** The pipe for orders and `READY`. */
export const CHANNEL_DESCRIPTOR = 4;

/** A worker's journal is its standard output. */
export const JOURNAL_DESCRIPTOR = 1;

/** How often a worker shows that its event loop still turns, in milliseconds. */
export const HEARTBEAT = 500;
