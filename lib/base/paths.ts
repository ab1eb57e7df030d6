import { dirname, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isOwnFile } from './mistake.ts';

// Taken now, because a test may change the working directory.
export const START_DIRECTORY: string = process.cwd();

/** What a path or glob in the user's code is relative to: with `./` or `../` the file that it stands in, if known. */
export const directoryFor = (pattern: string, file: string | undefined): string =>
  file && /^\.\.?[\\/]/.test(pattern) ? dirname(file) : START_DIRECTORY;

/** A path as it is stored and shown: relative, with `/` on every system. */
export const portable = (path: string, from = START_DIRECTORY): string =>
  relative(from, path).split(sep).join('/') || '.';

export const isCode = (file: string): boolean => /\.[cm]?[jt]sx?$/.test(file);

const isInstalled = (module: string): boolean => /[\\/]node_modules[\\/]/.test(module) && !isOwnFile(module);

/** The path of a module, given by URL or path, if it is a file that the user may edit. */
export function editable(module: string | undefined): string | undefined {
  const path = module?.startsWith('file:') ? fileURLToPath(module) : module;
  const isFile = path !== undefined && /^([a-z]:)?[\\/]/i.test(path);
  return isFile && !isInstalled(path) && !isOwnFile(path) ? path : undefined;
}
