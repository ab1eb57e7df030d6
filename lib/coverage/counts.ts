import { readdirSync, readFileSync } from 'node:fs';
import type { Profiler } from 'node:inspector';
import type { SourceMapPayload } from 'node:module';
import { SourceMap } from 'node:module';
import { isAbsolute, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** What Node keeps of a compiled file: its source map, and the shape of the code that ran. */
export interface Compiled {
  readonly data: SourceMapPayload;
  readonly lineLengths: readonly number[];
}

/** How often one process ran each part of one file. */
export interface Counted {
  readonly file: string;
  readonly functions: Profiler.FunctionCoverage[];
  readonly compiled?: Compiled;
}

interface ProcessCounts {
  readonly result: Profiler.ScriptCoverage[];
  readonly 'source-map-cache'?: Record<string, Compiled | { data: null }>;
}

function readCounts(path: string): ProcessCounts {
  try {
    return JSON.parse(readFileSync(path, 'utf8'));
  } catch {
    // The process was killed while it wrote.
    return { result: [] };
  }
}

/** V8 and Node do not escape the same characters in a URL. */
const pathOf = (url: string) => (url.startsWith('file:') ? fileURLToPath(url) : url);

/** Reads what V8 left in a directory, for the files that are wanted. */
export function* countsIn(directory: string, isWanted: (file: string) => boolean): Generator<Counted> {
  for (const name of readdirSync(directory)) {
    const { result, 'source-map-cache': byUrl = {} } = readCounts(join(directory, name));
    const maps = new Map(Object.entries(byUrl).map(([url, compiled]) => [pathOf(url), compiled]));

    for (const { url, functions } of result) {
      const file = pathOf(url);
      if (!isAbsolute(file) || !isWanted(file)) continue;

      const compiled = maps.get(file);
      yield { file, functions, compiled: compiled?.data ? compiled : undefined };
    }
  }
}

/** Gives the place in the user's file that an offset in the compiled code comes from. */
function originFinder({ data, lineLengths }: Compiled): (offset: number) => string {
  const map = new SourceMap(data);
  return (offset) => {
    let line = 0;
    let column = offset;
    while (column > (lineLengths[line] ?? Infinity)) column -= lineLengths[line++]! + 1;
    const { originalLine = 0, originalColumn = 0 } = Object(map.findEntry(line, column));
    return `${originalLine}:${originalColumn}`;
  };
}

/** esbuild adds code of its own to a file, most of all for CommonJS. Its functions and branches are not the user's. */
export function withoutCompilerCode(counted: Counted): Counted {
  if (!counted.compiled) return counted;
  const originOf = originFinder(counted.compiled);

  // What is added before the user's code maps to nowhere or to the file's start, and what is added after it to its end.
  const edges = [originOf(0), originOf(Infinity)];
  const isAdded = ({ startOffset, endOffset }: Profiler.CoverageRange) =>
    edges.some((edge) => originOf(startOffset) === edge && originOf(endOffset - 1) === edge);

  const functions = counted.functions
    .filter(({ ranges }) => ranges[0]!.startOffset === 0 || !isAdded(ranges[0]!))
    .map((each) => ({ ...each, ranges: each.ranges.filter((range, index) => index === 0 || !isAdded(range)) }));
  return { ...counted, functions };
}
