import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { replaceFiles } from '../base/atomic-files.ts';
import { isOwnFile } from '../base/mistake.ts';
import { portable } from '../base/paths.ts';
import { print, warn } from '../base/terminal.ts';
import { builtUrl } from '../loader/built.ts';
import type { RunFeature } from '../runner/feature.ts';
import type { Settings } from '../settings/settings.ts';
import { countsIn, withoutCompilerCode } from './counts.ts';

async function report(directory: string, { root, out }: Settings, storyFiles: readonly string[]): Promise<void> {
  const stories = new Set(storyFiles);
  const isWanted = (file: string) =>
    !stories.has(file) && !isOwnFile(file) && !/^\.\.\/|(^|\/)node_modules\//.test(portable(file, root));
  const counts = Array.from(countsIn(directory, isWanted), withoutCompilerCode);

  const bundle = fileURLToPath(builtUrl('istanbul.cjs'));
  const istanbul: typeof import('./istanbul.ts') = createRequire(import.meta.url)(bundle);
  const map = await istanbul.coverageOf(counts, (file, error) =>
    warn(`The coverage of ${portable(file)} is left out: ${error.message}`),
  );
  istanbul.writeReports(map, directory);

  print(`\n${readFileSync(join(directory, 'text'), 'utf8')}`);
  replaceFiles([[join(out, 'lcov.info'), readFileSync(join(directory, 'lcov.info'))]]);
}

/** Has V8 count what the workers run, and Istanbul map that back to the sources. */
export function coverage(settings: Settings, storyFiles: readonly string[]): RunFeature {
  const directory = mkdtempSync(join(tmpdir(), 'corejet-coverage-'));
  return {
    env: { NODE_V8_COVERAGE: directory },
    async finish(run) {
      await report(directory, settings, storyFiles);
      return run;
    },
    close: () => rmSync(directory, { recursive: true, force: true }),
  };
}
