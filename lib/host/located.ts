import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Script } from 'node:vm';
import type { Location } from '../base/location.ts';
import { START_DIRECTORY } from '../base/paths.ts';
import { rerunFile } from '../journal/node-flags.ts';

/** How many runs --test-rerun-failures has on record. */
function earlierAttempts(): number {
  if (!rerunFile) return 0;
  try {
    return JSON.parse(readFileSync(resolve(START_DIRECTORY, rerunFile), 'utf8')).length ?? 0;
  } catch {
    // There is none yet, or Node refuses it.
    return 0;
  }
}

/** Calls `describe`, `it` or a hook as if from the user's file and line: node:test locates a test by its caller. */
export type CallAt = <Given extends unknown[]>(
  place: Location,
  define: (...given: Given) => unknown,
  ...given: Given
) => void;

type Caller = (line: number, define: unknown, given: unknown[]) => unknown;

const LAST_COLUMN = 200;

// --test-rerun-failures passes a test unrun if one at its line and column passed last time. A story and its scenarios,
// or the rows of a table, may share a place, so each attempt gets columns that the one before did not have.
const SHIFT = (earlierAttempts() % 2) * (LAST_COLUMN + 1);

/** One function with a call on each of these lines, at its column. */
function callerFor(file: string, columns: ReadonlyMap<number, number>): Caller {
  let [code, at] = ['(function corejetPlace(line,f,a){switch(line){', 0];
  for (const [line, column] of [...columns].sort(([one], [other]) => one - other)) {
    code += `case ${line}:return(${'\n'.repeat(line - at)}${' '.repeat(SHIFT + Math.min(column - 1, LAST_COLUMN))}f(...a));`;
    at = line;
  }
  // The fragment keeps Node from applying the file's source map to a place that is already mapped, and its
  // text keeps this script out of coverage.
  const filename = `${pathToFileURL(file).href}#/node_modules/`;
  return new Script(`${code}}})`, { filename, lineOffset: -1 }).runInThisContext();
}

/** Gives a way to call from any of these places. */
export function callingFrom(places: readonly Location[]): CallAt {
  const files = new Map<string, Map<number, number>>();
  for (const { file, line, column } of places) files.set(file, (files.get(file) ?? new Map()).set(line, column));
  const callers = new Map(Array.from(files, ([file, columns]) => [file, callerFor(file, columns)]));
  return ({ file, line }, define, ...given) => void callers.get(file)!(line, define, given);
}
