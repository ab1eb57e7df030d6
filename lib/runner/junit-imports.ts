import { statSync } from 'node:fs';
import { globSync } from 'tinyglobby';
import { git } from '../base/git.ts';
import { InputError } from '../base/input-error.ts';
import { findFiles, readFile } from '../base/input-files.ts';
import { portable, START_DIRECTORY } from '../base/paths.ts';
import { warn } from '../base/terminal.ts';
import { type Warning, warningAt } from '../base/warnings.ts';
import type { JunitFile } from '../results/junit/read.ts';
import type { RunRecord } from '../results/results.ts';
import { isStoryFile, type Settings } from '../settings/settings.ts';
import { notRun } from '../story/result.ts';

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
function staleWarnings(files: readonly string[], { root }: Settings): Warning[] {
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

/** What `--import-junit` brings to a run. */
export interface Imports extends JunitFile {
  readonly files: readonly string[];
  readonly warnings: readonly Warning[];
}

/** Reads the JUnit files that paths, folders and globs name. Each of those must give at least one test. */
export async function readImports(
  patterns: readonly string[] | undefined,
  settings: Settings,
): Promise<Imports | undefined> {
  if (!patterns) return undefined;
  const { parseJunit } = await import('../results/junit/read.ts');

  const exclusions = patterns.filter((pattern) => pattern.startsWith('!'));
  const wanted = patterns.filter((pattern) => !exclusions.includes(pattern));
  if (wanted.length === 0) throw new InputError('--import-junit only leaves files out. Name some to read too.');

  const read = new Map<string, JunitFile | undefined>();
  for (const pattern of wanted) {
    const refusal = (reason: string) => new InputError(`--import-junit "${pattern}" ${reason}`);
    const { files } = findFiles([pattern, ...exclusions], START_DIRECTORY, '**/*.xml');
    if (files.length === 0) throw refusal('matches no file. Run the tests that write it first.');

    for (const file of files.filter((each) => !read.has(each))) {
      const content = readFile(file, (bytes) => parseJunit(bytes, portable(file, settings.root)));
      if (!content) warn(`${portable(file)} is corejet's own, so it is not imported.`);
      read.set(file, content);
    }

    const found = files.flatMap((file) => read.get(file) ?? []);
    if (found.length === 0) throw refusal("matches only corejet's own files. Name what the other runner wrote.");
    if (found.every(isEmpty)) throw refusal('matches only files that hold no test.');
  }

  const files = [...read.keys()].filter((file) => read.get(file));
  const contents = files.map((file) => read.get(file)!);
  const empty = files.filter((file) => isEmpty(read.get(file)!));
  return {
    files,
    tests: contents.flatMap(({ tests }) => tests),
    errors: contents.flatMap(({ errors }) => errors),
    warnings: [
      ...empty.map((file) => warningAt(portable(file, settings.root), undefined, 'It holds no test.')),
      ...staleWarnings(files, settings),
    ],
  };
}

const isEmpty = ({ tests, errors }: JunitFile) => tests.length + errors.length === 0;

export function withImports(run: RunRecord, imports: Imports | undefined): RunRecord {
  if (!imports) return run;
  return {
    ...run,
    tests: [...run.tests, ...imports.tests],
    errors: [...run.errors, ...imports.errors],
    warnings: [...(run.warnings ?? []), ...imports.warnings],
  };
}

/** Only which tests there are, for a command that does not ask how they went. */
export function namesOnly(imports: Imports | undefined): Imports | undefined {
  return (
    imports && { ...imports, errors: [], tests: imports.tests.map((test) => ({ ...test, ...notRun('unselected') })) }
  );
}
