import { lstatSync } from 'node:fs';
import { resolve } from 'node:path';
import { git, namesIn } from '../../base/git.ts';
import { InputError } from '../../base/input-error.ts';
import { basesOf, workingTreeOf } from './ref.ts';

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
  readonly #top: string;
  readonly #bases: readonly string[];
  readonly #seen: ReadonlySet<string>;

  constructor(ref: string, root: string) {
    this.#top = workingTreeOf(root);
    this.#bases = basesOf(ref, this.#top);
    const absolute = (name: string) => resolve(this.#top, name);
    const list = (...words: string[]) => namesIn(this.#ask(words));

    const differing = this.#bases.flatMap((base) => [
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

  /** A list that git failed to make must not pass for an empty one. */
  #ask(words: readonly string[]) {
    const answer = git(this.#top, words);
    if (answer.status !== 0) throw new InputError(`--changed: "git ${words[0]}" failed. Git says: ${answer.complaint}`);
    return answer;
  }
}
