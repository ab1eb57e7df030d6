import { statSync } from 'node:fs';
import { globSync } from 'tinyglobby';
import { git } from '../base/git.ts';
import { portable } from '../base/paths.ts';
import { type Warning, warningAt } from '../base/warnings.ts';
import { isStoryFile, type Settings } from '../settings/settings.ts';

const CODE = '**/*.{js,jsx,mjs,cjs,ts,tsx,mts,cts,vue,svelte,py,rb,go,rs,java,kt,cs,php}';
const GENERATED = '**/{node_modules,dist,build,out,target,coverage,generated,tmp,venv,test-results,*-report}/**';

const changedAt = (path: string) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** In CI, a later job's checkout gives every file a new time, so nothing is taken to be newer than its commit. */
function latestPossible(root: string): number {
  if (!process.env.CI) return Infinity;
  const { output } = git(root, ['log', '-1', '--format=%ct']);
  return output ? Number(output) * 1000 : Infinity;
}

/** A warning for each of these files of results that is older than some of the project's code. */
export function staleWarnings(files: readonly string[], { root }: Settings): Warning[] {
  const code = globSync(CODE, { cwd: root, ignore: GENERATED, absolute: true, followSymbolicLinks: false });
  let newest = { path: '', time: 0 };
  for (const path of code.filter((each) => !isStoryFile(each))) {
    const time = changedAt(path);
    if (time > newest.time) newest = { path, time };
  }

  const changed = Math.min(newest.time, latestPossible(root));
  const reason = `It is older than ${portable(newest.path, root)}, so its results may be stale. Run its tests again.`;
  return files
    .filter((file) => changedAt(file) < changed)
    .map((it) => warningAt(portable(it, root), undefined, reason));
}
