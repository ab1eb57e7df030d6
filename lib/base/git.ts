import { spawnSync } from 'node:child_process';

export interface GitAnswer {
  /** The exit status, or undefined if git could not be started or was killed. */
  readonly status: number | undefined;
  /** What git printed, or undefined if it failed. */
  readonly output: string | undefined;
  /** What git, or the system, said about a failure. */
  readonly complaint: string;
}

/** Runs git in a folder, without a shell. It does not throw, since most callers can do without git. */
export function git(folder: string, words: readonly string[], input?: string): GitAnswer {
  const options = { cwd: folder, input, encoding: 'utf8', maxBuffer: Infinity } as const;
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
