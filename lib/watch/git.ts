import { existsSync, lstatSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { commitOf, git, namesIn, Repository } from '../base/git.ts';
import { InputError } from '../base/input-error.ts';
import { START_DIRECTORY } from '../base/paths.ts';

/** A glob, a pattern that leaves files out, or a file and line. */
const ONLY_AN_OPERAND = /^!|[*?[]|\{.*,.*\}|:\d+$/;

/** Whether the word after `--changed` is its ref, and not something to run. */
export function isRef(word: string): boolean {
  if (ONLY_AN_OPERAND.test(word)) return false;
  if (!existsSync(word)) return true;
  if (!commitOf(word, START_DIRECTORY)) return false;
  const advice = `Write --changed=${word} for the one, or ./${word} for the other.`;
  throw new InputError(`--changed: "${word}" is both a ref and a path. ${advice}`);
}

export interface Difference {
  /** An absolute path. */
  readonly file: string;
  /** A `repository` is a submodule, or a clone that nobody has added. Git was told not to look at an `unwatched` file. */
  readonly kind: 'file' | 'deleted' | 'link' | 'repository' | 'unwatched';
  readonly isUntracked: boolean;
}

/** Whatever the user's git settings are, this shows every change, and runs no program of theirs. */
const DIFF = ['diff', '--no-renames', '--no-ext-diff', '--no-textconv', '--no-color', '--ignore-submodules=none'];

/** How `ls-files -v` marks a file with assume-unchanged or skip-worktree. */
const UNWATCHED = /^[a-zS] /;

function kindOf(file: string): Difference['kind'] {
  try {
    const stats = lstatSync(file);
    if (stats.isSymbolicLink()) return 'link';
    return stats.isDirectory() ? 'repository' : 'file';
  } catch {
    return 'deleted';
  }
}

/** What git says of a whole working tree, compared with a ref. */
export class Differences {
  /** What is committed, staged, unstaged or untracked, in the order of its paths. */
  readonly all: readonly Difference[];
  readonly #seen: ReadonlySet<string>;

  constructor(ref: string, root: string) {
    const repository = new Repository(root, '--changed');
    const bases = new Set([...repository.mergeBasesOf(ref), commitOf(ref, root)!]);
    const absolute = (name: string) => resolve(repository.top, name);
    const list = (...words: string[]) => namesIn(repository.ask(words));

    const differing = [...bases].flatMap((base) => [
      ...list(...DIFF, '--name-only', '-z', base, '--'),
      ...list(...DIFF, '--name-only', '-z', '--cached', base, '--'),
    ]);
    const untracked = list('ls-files', '-z', '--others', '--exclude-standard', '--exclude=node_modules');
    const tracked = list('ls-files', '-z', '-v');
    const unmarked = (entry: string) => absolute(entry.slice(2));
    this.#seen = new Set([...tracked.map(unmarked), ...untracked.map(absolute)]);

    const found = new Map<string, Difference>();
    // A sparse checkout marks the files that it leaves out in the same way.
    for (const file of tracked.filter((entry) => UNWATCHED.test(entry)).map(unmarked)) {
      if (kindOf(file) !== 'deleted') found.set(file, { file, kind: 'unwatched', isUntracked: false });
    }
    for (const file of untracked.map(absolute)) found.set(file, { file, kind: kindOf(file), isUntracked: true });
    for (const file of differing.map(absolute)) found.set(file, { file, kind: kindOf(file), isUntracked: false });
    this.all = [...found.keys()].sort().map((file) => found.get(file)!);
  }

  /** Whether git would notice a change to this file: it is in the working tree, and is not ignored. */
  sees(file: string): boolean {
    return this.#seen.has(file);
  }
}

/** Asks git what it ignores in a project. Without git, nothing is ignored. */
export class GitIgnore {
  readonly #root: string;
  #repository: string[] = [];

  constructor(root: string) {
    this.#root = root;

    // A project that a repository around it ignores whole is not part of that repository.
    const isInRepository = this.#git(['check-ignore', '--quiet', root]).status === 1;
    if (isInRepository || existsSync(join(root, '.git'))) return;

    // Its own .gitignore still counts, and git reads that only for a repository.
    const empty = mkdtempSync(join(tmpdir(), 'corejet-'));
    process.on('exit', () => rmSync(empty, { recursive: true, force: true }));
    this.#repository = [`--git-dir=${empty}`, `--work-tree=${root}`];
    this.#git(['init', '--quiet']);
  }

  /** The ignored files and folders that exist now, without what is in those folders. */
  existing(): Set<string> {
    const listed = this.#paths(['ls-files', '-z', '--others', '--ignored', '--exclude-standard', '--directory']);
    // The list also has folders that merely hold nothing else so far.
    return this.among([...listed]);
  }

  /** Those of these paths in the project that are ignored. */
  among(paths: readonly string[]): Set<string> {
    return paths.length > 0 ? this.#paths(['check-ignore', '-z', '--stdin'], paths.join('\0')) : new Set();
  }

  #paths(words: readonly string[], input?: string): Set<string> {
    return new Set(namesIn(this.#git(words, input)).map((name) => resolve(this.#root, name)));
  }

  #git(words: readonly string[], input?: string) {
    return git(this.#root, [...this.#repository, ...words], { input });
  }
}
