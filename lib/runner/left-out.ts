import { readFileSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { findFiles } from '../base/input-files.ts';
import { portable, START_DIRECTORY } from '../base/paths.ts';
import { warningAt } from '../base/warnings.ts';
import type { RunRecord } from '../results/results.ts';
import { isStoryFile, type Settings, STORY_FILES } from '../settings/settings.ts';

const NEAR_MISSES = '**/{,*[._-]}[sS]tor{y,ies}.{ts,mts,cts,tsx,js,mjs,cjs,jsx}';

export const LEFT_OUT =
  `This looks like a story file, but ${STORY_FILES} leaves it out, so it does not run. ` +
  'Rename it, or set "stories" in package.json.';

/** Storybook's files have such names too, so the code decides. */
function runsStories(file: string): boolean {
  try {
    const code = readFileSync(file, 'utf8');
    const signs = [/['"]corejet['"/]/.test(code), /(?<![.\w])run\s*\(/.test(code)];
    return isStoryFile(file) ? signs.some(Boolean) : signs.every(Boolean);
  } catch {
    return false;
  }
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

/** The files that look like story files, in the places where the default glob chose `files` and left these out. */
export function leftOutFiles(operands: readonly string[], { stories, root }: Settings, files: readonly string[]) {
  const named = operands.filter((operand) => !operand.startsWith('!'));
  const patterns = named.length > 0 ? operands : [...stories, ...operands];
  const directory = named.length > 0 ? START_DIRECTORY : root;

  const widened = patterns.flatMap((pattern) => {
    if (pattern === STORY_FILES) return [NEAR_MISSES];
    return pattern.startsWith('!') || isFolder(resolve(directory, pattern)) ? [pattern] : [];
  });
  const chosen = new Set(files);
  return findFiles(widened, directory, NEAR_MISSES).files.filter((file) => !chosen.has(file) && runsStories(file));
}

/** Adds a warning for each file that was left out of a run of `files`. One that a story file imports has run. */
export function withLeftOut(
  run: RunRecord,
  operands: readonly string[],
  settings: Settings,
  files: readonly string[],
): RunRecord {
  const { root } = settings;
  const withTests = [...new Set(run.tests.map(({ file }) => file))].map((file) => resolve(root, file));
  const warnings = leftOutFiles(operands, settings, [...files, ...withTests]).map((file) =>
    warningAt(portable(file, root), undefined, LEFT_OUT),
  );
  return { ...run, warnings: [...(run.warnings ?? []), ...warnings] };
}
