import { findStoryFiles, readSettings } from '../settings/settings.ts';
import { warnOfDropped } from '../story/dropped.ts';
import { warnOfMissingThens, warnOfUnfitDefinitions } from '../story/empty-checks.ts';
import type { Test } from '../story/test.ts';

function areAllStoryFiles(loaded: ReadonlySet<string>): boolean {
  const { stories, root } = readSettings();
  const { files } = findStoryFiles(stories, root);
  return files.length > 0 && files.every((file) => loaded.has(file));
}

/** Warns of what the story files leave unchecked or never run. Call it once they have loaded. */
export function warnOfGaps(tests: readonly Test[]): void {
  const stories = new Set(tests.map(({ parent }) => parent));
  const files = new Set(tests.map(({ info }) => info.source ?? info.file));

  warnOfDropped([...stories], files, () => areAllStoryFiles(files));
  warnOfMissingThens(tests);
  warnOfUnfitDefinitions(tests);
}
