import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { replaceFiles } from '../../base/atomic-files.ts';
import { isOwnFile } from '../../base/mistake.ts';
import { portable } from '../../base/paths.ts';
import { print, warn } from '../../base/terminal.ts';
import { ISTANBUL_URL } from '../../loader/built.ts';
import type { Settings } from '../../settings/settings.ts';
import { withoutCompilerCode } from './compiler-code.ts';
import { countsIn } from './counts.ts';

/** Has V8 count what the workers run, and Istanbul map that back to the sources. */
export class Coverage {
  readonly #directory = mkdtempSync(join(tmpdir(), 'corejet-coverage-'));
  readonly env = { NODE_V8_COVERAGE: this.#directory };

  async report({ root, out }: Settings, storyFiles: readonly string[]): Promise<void> {
    const stories = new Set(storyFiles);
    const isWanted = (file: string) =>
      !stories.has(file) && !isOwnFile(file) && !/^\.\.\/|(^|\/)node_modules\//.test(portable(file, root));
    const counts = Array.from(countsIn(this.#directory, isWanted), withoutCompilerCode);

    const istanbul: typeof import('./istanbul.ts') = createRequire(import.meta.url)(fileURLToPath(ISTANBUL_URL));
    const map = await istanbul.coverageOf(counts, (file, error) =>
      warn(`The coverage of ${portable(file)} is left out: ${error.message}`),
    );
    istanbul.writeReports(map, this.#directory);

    print(`\n${readFileSync(join(this.#directory, 'text'), 'utf8')}`);
    replaceFiles([[join(out, 'lcov.info'), readFileSync(join(this.#directory, 'lcov.info'))]]);
  }

  discard(): void {
    rmSync(this.#directory, { recursive: true, force: true });
  }
}
