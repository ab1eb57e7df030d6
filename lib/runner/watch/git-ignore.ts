import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { git, namesIn } from '../../base/git.ts';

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
    return git(this.#root, [...this.#repository, ...words], input);
  }
}
