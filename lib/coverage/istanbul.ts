import { mergeScriptCovs } from '@bcoe/v8-coverage';
import { type CoverageMap, createCoverageMap } from 'istanbul-lib-coverage';
import { createContext } from 'istanbul-lib-report';
import LcovReport from 'istanbul-reports/lib/lcovonly/index.js';
import TextReport from 'istanbul-reports/lib/text/index.js';
import v8ToIstanbul from 'v8-to-istanbul';
import type { Compiled, Counted } from './counts.ts';

// The build bundles this file with the libraries that it imports.

/** Counts add up only for the same code, and a file is compiled one way for `import` and another for `require()`. */
function groupsOf(counts: readonly Counted[]): Iterable<Counted[]> {
  const groups = new Map<string, Counted[]>();
  for (const counted of counts) {
    const key = `${counted.file}\0${counted.compiled?.lineLengths}`;
    groups.set(key, [...(groups.get(key) ?? []), counted]);
  }
  return groups.values();
}

/** Node does not keep the compiled code. Lines of the same lengths serve as well to place an offset. */
function sourcesOf({ data, lineLengths }: Compiled) {
  return { source: lineLengths.map((length) => `${'x'.repeat(length)}\n`).join(''), sourceMap: { sourcemap: data } };
}

/** Adds up the counts of all processes, and maps them to the lines of the sources. */
export async function coverageOf(
  counts: readonly Counted[],
  onError: (file: string, error: Error) => void,
): Promise<CoverageMap> {
  const map = createCoverageMap();

  for (const group of groupsOf(counts)) {
    const { file, compiled } = group[0]!;
    const { functions } = mergeScriptCovs(group.map(({ functions }) => ({ scriptId: '0', url: file, functions })));
    try {
      const converter = v8ToIstanbul(file, 0, compiled && sourcesOf(compiled));
      await converter.load();
      converter.applyCoverage(functions);
      map.merge(converter.toIstanbul());
    } catch (error) {
      onError(file, error as Error);
    }
  }
  return map;
}

/** Writes a table, in a file named `text`, and `lcov.info`. */
export function writeReports(coverageMap: CoverageMap, dir: string): void {
  const context = createContext({ dir, coverageMap });
  new TextReport({ file: 'text', maxCols: process.stdout.columns || 100 }).execute(context);
  new LcovReport({}).execute(context);
}
