import { statSync } from 'node:fs';
import { join } from 'node:path';
import { readFile } from '../base/input-files.ts';
import { parseJson } from '../base/json.ts';
import { checkVersion, type Shape, shaped } from '../base/shape.ts';
import { HOOKS } from '../layer/definition.ts';
import type { LayerCost } from '../layer/measure.ts';
import { asResults, LARGEST_RESULTS } from '../results/parse.ts';
import type { Results } from '../results/results.ts';
import { type Timings, timingsOf } from './timings.ts';

/** A results folder stands for the `results.json` in it. */
const resultsFileOf = (path: string): string =>
  statSync(path, { throwIfNoEntry: false })?.isDirectory() ? join(path, 'results.json') : path;

export const readResults = (path: string): Results =>
  readFile(resultsFileOf(path), (bytes) => asResults(parseJson(bytes)), LARGEST_RESULTS);

export const BENCH_VERSION = 1;

/** What `corejet bench --json` prints. Times are in milliseconds. */
export interface BenchReport {
  readonly formatVersion: typeof BENCH_VERSION;
  /** `share` is the part of a whole run on one worker that the layer's hooks take, from 0 to 1. */
  readonly layers: readonly (LayerCost & { readonly share: number })[];
  /** All set-ups and tear-downs in the planned order, and if each story file did its own. */
  readonly planned: number;
  readonly perFile: number;
}

const HOOK: Shape = { median: 'number', spread: 'number' };
const REPORT: Shape = { layers: [{ name: 'string', ...Object.fromEntries(HOOKS.map((hook) => [`${hook}?`, HOOK])) }] };

function asBenchReport(json: unknown): BenchReport {
  checkVersion(json, BENCH_VERSION, 'a file of timings');
  return shaped(json, REPORT, 'timings');
}

export const readBenchReport = (path: string): BenchReport =>
  readFile(path, (bytes) => asBenchReport(parseJson(bytes)));

export function timingsOfCosts(costs: readonly LayerCost[]): Timings {
  const measured = costs.filter(({ problem, skipped }) => !problem && !skipped);
  const layers = measured.map(
    ({ name, setUp, tearDown }) => [name, (setUp?.median ?? 0) + (tearDown?.median ?? 0)] as const,
  );
  return { layers: new Map(layers), stories: new Map() };
}

/** Reads the measurements in a `results.json`, or in what `corejet bench --json` printed. */
export function readTimings(path: string): Timings {
  const parse = (bytes: Buffer) => {
    const json = parseJson(bytes);
    return 'tests' in Object(json) ? timingsOf(asResults(json)) : timingsOfCosts(asBenchReport(json).layers);
  };
  return readFile(resultsFileOf(path), parse, LARGEST_RESULTS);
}
