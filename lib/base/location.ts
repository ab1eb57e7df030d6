import { findSourceMap } from 'node:module';
import { fileURLToPath } from 'node:url';
import { isOwnFile } from './mistake.ts';
import { processWide } from './process-wide.ts';

export interface Location {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

type Callee = (...parameters: never[]) => unknown;

const rawSites = (_: Error, sites: NodeJS.CallSite[]) => sites;

function sitesAbove(callee: Callee, depth: number): NodeJS.CallSite[] {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const holder: { stack?: NodeJS.CallSite[] } = {};
  Error.prepareStackTrace = rawSites;
  Error.stackTraceLimit = depth;
  Error.captureStackTrace(holder, callee);
  const sites = holder.stack ?? [];
  Error.prepareStackTrace = prepareStackTrace;
  Error.stackTraceLimit = stackTraceLimit;
  return sites;
}

let last = { name: '', path: '' };

function pathOf(name: string): string {
  if (name !== last.name) last = { name, path: name.startsWith('file:') ? fileURLToPath(name) : name };
  return last.path;
}

/** A built-in function, such as an array's `map`, has a frame without a file. Each frame costs time to capture. */
const placedSite = (callee: Callee, depth: number) => sitesAbove(callee, depth).find((site) => site.getFileName());

/** Where in the user's source `callee` was called from. */
export function callerOf(callee: Callee): Location {
  const site = placedSite(callee, 1) ?? placedSite(callee, 2);
  const name = site?.getFileName() ?? '<unknown>';
  const line = site?.getLineNumber() ?? 1;
  const column = site?.getColumnNumber() ?? 1;
  const origin = findSourceMap(name)?.findEntry(line - 1, column - 1);
  return Object.freeze(
    origin && 'originalSource' in origin && origin.originalSource
      ? { file: pathOf(origin.originalSource), line: origin.originalLine + 1, column: origin.originalColumn + 1 }
      : { file: pathOf(name), line, column },
  );
}

const steps = processWide('stepLocations', { areWanted: false });

/** Has each later step record where it is written. That takes a stack for each, so it is off in an ordinary run. */
export function locateSteps(): void {
  steps.areWanted = true;
}

export const callerOfStep = (callee: Callee): Location | undefined => (steps.areWanted ? callerOf(callee) : undefined);

/** The user's files on the stack above `callee`, innermost first. */
export function callingFiles(callee: Callee): string[] {
  return sitesAbove(callee, 20)
    .map((site) => site.getFileName() ?? '')
    .filter(
      (name) => name !== '' && !name.startsWith('node:') && !isOwnFile(name) && !/node_modules[\\/]tsx[\\/]/.test(name),
    )
    .map(pathOf);
}
