import type { Profiler } from 'node:inspector';
import { SourceMap } from 'node:module';
import type { Compiled, Counted } from './counts.ts';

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
