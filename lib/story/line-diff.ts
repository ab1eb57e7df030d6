import { createRequire } from 'node:module';
import { onRealDisk } from '../compat/real-disk.ts';

// Loaded late, because a test process needs it only once something has failed.
const library = (): typeof import('diff') => onRealDisk(() => createRequire(import.meta.url)('diff'));

/** All lines of both texts, each after `- ` if only expected, `+ ` if only actual, or two spaces. */
export function lineDiff(expected: string[], actual: string[]): string[] {
  // Past so many edits a diff is slow, and no help.
  const changes = library().diffArrays(expected, actual, { maxEditLength: 400 }) ?? [
    { value: expected, added: false, removed: true },
    { value: actual, added: true, removed: false },
  ];
  return changes.flatMap(({ value, added, removed }) =>
    value.map((line) => `${added ? '+' : removed ? '-' : ' '} ${line}`),
  );
}
