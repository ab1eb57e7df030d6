// Tells whether results, our own or another runner's, are older than what they are about.
import { existsSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { globSync } from 'tinyglobby';
import { git } from '../base/git.ts';
import { portable } from '../base/paths.ts';
import { type Warning, warningAt } from '../base/warnings.ts';
import { storiesOf } from '../catalogue/progress.ts';
import type { Results } from '../results/results.ts';
import { isStoryFile, type Settings } from '../settings/settings.ts';
import { cataloguesOf } from './catalogues.ts';

const CODE = '**/*.{js,jsx,mjs,cjs,ts,tsx,mts,cts,vue,svelte,py,rb,go,rs,java,kt,cs,php}';
const GENERATED = '**/{node_modules,dist,build,out,target,coverage,generated,tmp,venv,test-results,*-report}/**';

const changedAt = (path: string) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** In CI, a later job's checkout gives every file a new time, so nothing is taken to be newer than its commit. */
function latestPossible(root: string): number {
  if (!process.env.CI) return Infinity;
  const { output } = git(root, ['log', '-1', '--format=%ct']);
  return output ? Number(output) * 1000 : Infinity;
}

/** The one of these files that was changed last, and when. */
function newestOf(files: readonly string[]): { path: string; time: number } {
  let newest = { path: '', time: 0 };
  for (const path of files) {
    const time = changedAt(path);
    if (time > newest.time) newest = { path, time };
  }
  return newest;
}

/** A project's source files, in any language. */
const codeIn = (root: string): string[] =>
  globSync(CODE, { cwd: root, ignore: GENERATED, absolute: true, followSymbolicLinks: false });

/** A warning for each of these files of results that is older than some of the project's code. */
export function staleWarnings(files: readonly string[], { root }: Settings): Warning[] {
  const newest = newestOf(codeIn(root).filter((each) => !isStoryFile(each)));
  const changed = Math.min(newest.time, latestPossible(root));
  const reason = `It is older than ${portable(newest.path, root)}, so its results may be stale. Run its tests again.`;
  return files
    .filter((file) => changedAt(file) < changed)
    .map((it) => warningAt(portable(it, root), undefined, reason));
}

/** Says so if the code or the requirements have changed since stored results were made. A tracker is not asked. */
export async function staleness(
  { testTime, tests, catalogue }: Results,
  settings: Settings,
): Promise<string | undefined> {
  const { root, out } = settings;
  const absolute = (files: readonly string[]) => [...new Set(files)].map((file) => resolve(root, file));
  const ofTests = absolute(tests.flatMap(({ file, source }) => [file, source ?? file]));
  const ofScenarios = absolute(
    storiesOf(catalogue).flatMap(({ scenarios }) => scenarios.flatMap(({ file }) => file ?? [])),
  );
  const groups = {
    'the requirements': [...ofScenarios, ...(await cataloguesOf(settings).namedFiles())],
    'the code': [...ofTests, ...codeIn(root)],
  };

  for (const [subject, all] of Object.entries(groups)) {
    const files = all.filter((file) => portable(file, out).startsWith('..'));
    const deleted = files.find((file) => !existsSync(file));
    const newest = newestOf(files);
    if (!deleted && newest.time <= Date.parse(testTime)) continue;

    const cause = deleted ? `${portable(deleted)} is gone` : `${portable(newest.path)} has changed`;
    return `The results are older than ${subject}: ${cause}. Run the tests again.`;
  }
  return undefined;
}
