import { spawnSync } from 'node:child_process';
import { relative } from 'node:path';
import { InputError } from './input-error.ts';

export interface GitAnswer {
  /** The exit status, or undefined if git could not be started or was killed. */
  readonly status: number | undefined;
  /** What git printed, or undefined if it failed. */
  readonly output: string | undefined;
  /** What git, or the system, said about a failure. */
  readonly complaint: string;
}

interface GitOptions {
  readonly input?: string;
  /** More environment variables. */
  readonly env?: Readonly<Record<string, string>>;
}

/** Runs git in a folder, without a shell. It does not throw, since most callers can do without git. */
export function git(folder: string, words: readonly string[], { input, env }: GitOptions = {}): GitAnswer {
  const options = {
    cwd: folder,
    input,
    env: { ...process.env, ...env },
    encoding: 'utf8',
    maxBuffer: Infinity,
  } as const;
  const { status, stdout, stderr, error } = spawnSync('git', words, options);
  return {
    status: status ?? undefined,
    output: status === 0 ? stdout : undefined,
    complaint: stderr?.trim() || (error?.message ?? ''),
  };
}

/** The names that git listed with `-z`. There are none if it failed. */
export function namesIn({ output }: GitAnswer): string[] {
  return output?.split('\0').filter(Boolean) ?? [];
}

export function commitOf(ref: string, folder: string): string | undefined {
  if (ref.startsWith('-')) return undefined;
  const { output = '' } = git(folder, ['rev-parse', '--verify', '--quiet', `${ref}^{commit}`]);
  return /^[\da-f]+$/.exec(output.trim())?.[0];
}

/** The repository of a project, for a flag that cannot do without git. Every failure is an error of that flag. */
export class Repository {
  /** The top folder of the working tree. */
  readonly top: string;
  readonly #flag: string;

  constructor(root: string, flag: string) {
    this.#flag = flag;
    const { status, output, complaint } = git(root, ['rev-parse', '--show-toplevel']);
    if (status === undefined)
      throw this.#refusal(`It needs git, which cannot be started (${complaint}). Is it on PATH?`);
    if (!output) throw this.#refusal(`${root} is in no repository that git can read. Git says: ${complaint}`);

    this.top = output.replace(/\r?\n$/, '');
    const isIgnored = relative(this.top, root) !== '' && git(root, ['check-ignore', '--quiet', root]).status === 0;
    if (isIgnored) throw this.#refusal(`The repository in ${this.top} ignores ${root}, so git sees no change there.`);
  }

  /** The commits where a ref and HEAD parted. There is at least one. */
  mergeBasesOf(ref: string): string[] {
    const head = commitOf('HEAD', this.top);
    if (!head) throw this.#refusal('There is no commit yet, so there is nothing to compare with. Run without it.');

    const commit = commitOf(ref, this.top);
    if (!commit) {
      const advice = this.#adviceIfShallow();
      throw this.#refusal(
        `Git knows no commit "${ref}". ${advice ? `Fetch it. ${advice}` : 'Check its spelling, or fetch it.'}`,
      );
    }

    const { output } = git(this.top, ['merge-base', '--all', commit, head]);
    if (!output)
      throw this.#refusal(`Git finds no commit that ${ref} and HEAD share. ${this.#adviceIfShallow()}`.trim());
    return output.trim().split(/\s+/);
  }

  /** A list that git failed to make must not pass for an empty one. */
  ask(words: readonly string[], options?: GitOptions): GitAnswer {
    const answer = git(this.top, words, options);
    if (answer.status !== 0) throw this.#refusal(`"git ${words[0]}" failed. Git says: ${answer.complaint}`);
    return answer;
  }

  #adviceIfShallow(): string {
    const isShallow = git(this.top, ['rev-parse', '--is-shallow-repository']).output?.trim() === 'true';
    return isShallow ? 'This clone is shallow: run "git fetch --unshallow", or check out with fetch-depth: 0.' : '';
  }

  #refusal(reason: string): InputError {
    return new InputError(`${this.#flag}: ${reason}`);
  }
}
