import { relative, sep } from 'node:path';

// Taken now, because a test may change the working directory.
export const START_DIRECTORY: string = process.cwd();

/** A path as it is stored and shown: relative, with `/` on every system. */
export const portable = (path: string, from = START_DIRECTORY): string =>
  relative(from, path).split(sep).join('/') || '.';
