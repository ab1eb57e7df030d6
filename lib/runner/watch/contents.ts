import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { dirname } from 'node:path';

/** A file of more bytes than this is known by its size and time. */
const MOST_READ = 16 * 2 ** 20;

/** A file as it was when it was looked at. */
export interface Look {
  readonly digest: string;
  /** When it was last written, in milliseconds since 1970. */
  readonly time: number;
}

/** `undefined` for whatever is not a readable file. */
export function lookAt(path: string): Look | undefined {
  try {
    const stats = statSync(path);
    if (!stats.isFile()) return undefined;

    const time = stats.ctimeMs;
    if (stats.size > MOST_READ) return { digest: `${stats.size} ${stats.mtimeMs}`, time };
    return { digest: createHash('sha256').update(readFileSync(path)).digest('base64'), time };
  } catch {
    return undefined;
  }
}

/** When a file that is gone was removed, at the latest. Its folder tells. */
export function timeOfRemoval(path: string): number {
  try {
    return statSync(dirname(path)).ctimeMs;
  } catch {
    return path === dirname(path) ? Date.now() : timeOfRemoval(dirname(path));
  }
}

/** Whether a file is missing or empty, as it is for a moment while an editor saves it. */
export function isHollow(path: string): boolean {
  try {
    return statSync(path).size === 0;
  } catch {
    return true;
  }
}
