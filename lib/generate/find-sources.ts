import { existsSync, mkdtempSync, realpathSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { escapePath, globSync } from 'tinyglobby';
import { git, namesIn } from '../base/git.ts';
import type { InputError } from '../base/input-error.ts';
import { portable } from '../base/paths.ts';
import type { Catalogue } from '../catalogue/model.ts';
import { storiesOf } from '../catalogue/progress.ts';
import type { Settings } from '../settings/settings.ts';
import { readFiles } from '../sources/load.ts';
import { InputErrors, repeatedIds } from '../sources/merge.ts';
import { filesOf } from '../sources/source-files.ts';
import { TRACKERS } from '../sources/trackers.ts';
import { type Candidate, candidatesAmong } from './source-candidates.ts';

const LIST = ['ls-files', '-z', '--cached', '--others', '--exclude-standard', '--exclude=node_modules'];

/** Git reads .gitignore only for a repository, so this makes an empty one. */
function listedOutsideRepository(root: string): string[] {
  const scratch = mkdtempSync(join(tmpdir(), 'corejet-'));
  try {
    git(root, [`--git-dir=${scratch}`, 'init', '--bare', '--quiet']);
    return namesIn(git(root, [`--git-dir=${scratch}`, `--work-tree=${root}`, ...LIST]));
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

function isFile(path: string): boolean {
  return existsSync(path) && statSync(path).isFile();
}

/** The project's own files, relative to its root: none in node_modules and, if git is installed, none that it ignores. */
export function projectFiles(root: string): string[] {
  let files = namesIn(git(root, LIST));
  if (files.length === 0) files = listedOutsideRepository(root);
  if (files.length === 0) files = globSync('**', { cwd: root, dot: true, ignore: ['**/node_modules', '**/.git'] });

  return [...new Set(files)].filter((file) => !/(^|\/)node_modules\//.test(file) && isFile(join(root, file))).sort();
}

/** Keeps each fault, to be named only if its file turns out to matter. */
class KeptFaults extends InputErrors {
  readonly errors: InputError[] = [];

  override add(error: InputError): void {
    this.errors.push(error);
  }
}

/** The share of a file's stories that have criteria. In a sheet of data, the odd description may read like one. */
function shareWithCriteria(catalogue?: Catalogue): number {
  const stories = catalogue ? storiesOf(catalogue) : [];
  return stories.filter(({ scenarios }) => scenarios.length > 0).length / Math.max(stories.length, 1);
}

/** The fewest entries of the `catalogue` setting that stand for these files of a candidate, and for no others. */
async function entriesFor({ path, pattern }: Candidate, wanted: readonly string[], root: string): Promise<string[]> {
  if (wanted.length === 0) return [];
  const plain = TRACKERS.has(path) || path.startsWith('!') ? `./${path}` : path;
  if (!pattern) return [plain];

  const filesIn = async (source: string) =>
    (await new InputErrors().attempt(() => filesOf(source, [], root).files)) ?? [];
  const inFolder = await filesIn(plain);
  if (inFolder.length === wanted.length && inFolder.every((file) => wanted.includes(file))) return [plain];

  const glob = `${escapePath(path)}/${pattern}`;
  const unwanted = (await filesIn(glob)).filter((file) => !wanted.includes(file));
  return [glob, ...unwanted.map((file) => `!${escapePath(portable(file, root))}`)];
}

/** Finds the requirements among a project's files. `leftOut` says what was meant to be a source and is not, and why. */
export async function findSources(files: readonly string[], { root, jira }: Settings) {
  const { candidates, samples } = candidatesAmong(files, root);
  const pathsOf = (some: readonly Candidate[]) => [
    ...new Set(some.flatMap((candidate) => candidate.files.map((file) => realpathSync(join(root, file))))),
  ];

  // Tell the sources from what only looks like one.
  const inputErrors = new KeptFaults();
  const read = await readFiles(pathsOf(candidates), root, inputErrors, jira);
  const hasShare = (each: Candidate, least: number) =>
    pathsOf([each]).some((path) => shareWithCriteria(read.get(path)) > least);
  const real = candidates.filter((each) => each.isCertain || hasShare(each, 0.5));
  const doubtful = candidates.filter((each) => !real.includes(each) && hasShare(each, 0));
  const names = new Set(pathsOf(real).map((path) => portable(path)));
  const unreadable = inputErrors.errors.filter(({ source }) => source === undefined || names.has(source));

  // Of two files with the same story, the first stays.
  const readable = pathsOf(real).filter((path) => read.has(path));
  const clashes = repeatedIds(new Map(readable.map((path) => [portable(path), read.get(path)!])));
  const repeated = new Map(clashes.map((error) => [error.source, error]));
  const isWanted = (path: string) => read.has(path) && !repeated.has(portable(path));

  const entries = await Promise.all(real.map((each) => entriesFor(each, pathsOf([each]).filter(isWanted), root)));
  const leftOut = [
    ...[...unreadable, ...repeated.values()].map(({ message }) => message),
    ...doubtful.map(
      ({ path }) => `${path}: Too little of it reads as criteria. If it is a source, add it to "catalogue".`,
    ),
    ...samples.map(({ path }) => `${path}: Its place suggests a sample, or another project's file.`),
  ];
  if (files.some((file) => /(^|\/)openspec\/changes\/(?!archive\/).*\/spec\.md$/.test(file))) {
    leftOut.push('OpenSpec changes. To count one, add its folder to "catalogue".');
  }
  return { sources: entries.flat(), leftOut };
}
