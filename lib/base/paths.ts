import { dirname, join, relative, sep } from 'node:path';

// Taken now, because a test may change the working directory.
export const START_DIRECTORY: string = process.cwd();

/** What a path or glob in the user's code is relative to: with `./` or `../` the file that it stands in, if known. */
export const directoryFor = (pattern: string, file: string | undefined): string =>
  file && /^\.\.?[\\/]/.test(pattern) ? dirname(file) : START_DIRECTORY;

/** A path as it is stored and shown: relative, with `/` on every system. */
export const portable = (path: string, from = START_DIRECTORY): string =>
  relative(from, path).split(sep).join('/') || '.';

/** Whether an absolute path is that folder, or lies in it. */
export const isWithin = (path: string, folder: string): boolean =>
  path === folder || path.startsWith(join(folder, sep));
