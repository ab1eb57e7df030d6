import { statSync } from 'node:fs';
import { join } from 'node:path';
import { readFile } from '../base/input-files.ts';
import { parseJson } from '../base/json.ts';
import { asResults, LARGEST_RESULTS } from '../results/parse.ts';
import type { Results } from '../results/results.ts';

/** A results folder stands for the `results.json` in it. */
export const resultsFileOf = (path: string): string =>
  statSync(path, { throwIfNoEntry: false })?.isDirectory() ? join(path, 'results.json') : path;

export const readResults = (path: string): Results =>
  readFile(resultsFileOf(path), (bytes) => asResults(parseJson(bytes)), LARGEST_RESULTS);
