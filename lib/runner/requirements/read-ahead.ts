// Parses feature files while the first worker starts, so that its question finds them ready. Which files it will ask
// for is guessed from the text of the story files. A wrong guess only costs time: the answer reads them all again.
import { readFileSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { findFiles } from '../../base/input-files.ts';

const CALL = /\brequirements\(([^()]*)\)/g;
const QUOTED = /(['"`])([^'"`!]+)\1/g;

/** The sources that a story file seems to give to `requirements()`, or nothing if it does not seem to call that. */
function sourcesIn(file: string): string[] | undefined {
  if (!statSync(file).isFile()) return undefined;

  const bytes = readFileSync(file);
  if (!bytes.includes('requirements(')) return undefined;

  const calls = [...bytes.toString().matchAll(CALL)];
  return calls.flatMap(([, given]) => Array.from(given!.matchAll(QUOTED), ([, , source]) => source!));
}

async function parseFeatures(source: string, directory: string, signal: AbortSignal): Promise<void> {
  const features = findFiles([source], directory, '**/*.feature').files.filter(
    (path) => path.endsWith('.feature') && statSync(path).isFile(),
  );
  if (features.length === 0) return;

  const { storyIn } = await import('../../sources/features.ts');
  const { parsedFeatures } = await import('../../sources/run-sources.ts');
  for (const path of features) {
    await setImmediate(undefined, { signal });
    storyIn(path, parsedFeatures);
  }
}

/** Works until it is done or `signal` stops it. */
export async function readAhead(files: readonly string[], root: string, signal: AbortSignal): Promise<void> {
  try {
    await setImmediate(undefined, { signal });
    for (const file of files) {
      const sources = sourcesIn(file);
      if (!sources) continue;

      await import('./answer.ts');
      for (const source of sources) await parseFeatures(source, /^\.\.?\//.test(source) ? dirname(file) : root, signal);
    }
  } catch {
    // What is wrong with a file is said when it is really needed.
  }
}
