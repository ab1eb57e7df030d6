import { createRequire } from 'node:module';
import { join } from 'node:path';
import { exit } from '../../base/real.ts';
import { importFrom } from '../../compat/commonjs.ts';
import type { Preload } from '../../journal/messages.ts';
import { adviceFor } from '../../journal/problems.ts';
import { failureOf } from '../../story/failure.ts';

/** Loads the modules of `--import`, in turn. No test may run without one, so a failure ends the process. */
export async function preload(preloads: readonly Preload[]): Promise<void> {
  for (const { specifier, directory, isRequired } of preloads) {
    const from = join(directory, 'package.json');
    try {
      await (isRequired ? createRequire(from)(specifier) : importFrom(from)(specifier));
    } catch (error) {
      const { message, stack = '' } = failureOf(error);
      console.error(`${specifier} failed to load: ${message}${adviceFor(message)}\n${stack}`);
      exit(1);
    }
  }
}
