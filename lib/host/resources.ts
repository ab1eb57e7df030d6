import { nearest, suggestion } from '../base/nearest.ts';
import { warnAt } from '../base/warnings.ts';
import { findStoryFiles, readSettings } from '../settings/settings.ts';
import type { Test } from '../story/test.ts';

function areAllStoryFiles(loaded: readonly string[]): boolean {
  const { stories, root } = readSettings();
  const { files } = findStoryFiles(stories, root);
  return files.length > 0 && files.every((file) => loaded.includes(file));
}

/** Warns of each name in `use` that no test requires, unless a file that was not loaded might. */
export function warnOfUnknownResources(use: readonly string[], tests: readonly Test[], files: readonly string[]): void {
  if (use.length === 0 || tests.length === 0) return;

  const required = [...new Set(tests.flatMap((test) => test.requires))];
  const unknown = use
    .filter((word) => word !== 'all' && !required.includes(word))
    .map((word) => word.replace(/^-/, ''))
    .filter((name) => !required.includes(name));
  if (unknown.length === 0 || !areAllStoryFiles(files)) return;

  for (const name of unknown) {
    const meant = nearest(name, required) ?? required[0];
    const user = tests.find((test) => meant !== undefined && test.requires.includes(meant));
    const reason = `--use or COREJET_USE names "${name}", which no test requires. ${suggestion(name, required)}`;
    warnAt(user?.location ?? { file: tests[0]!.location.file }, reason.trim());
  }
}
