import { existsSync } from 'node:fs';
import { relative } from 'node:path';
import { git } from '../../base/git.ts';
import { InputError } from '../../base/input-error.ts';
import { START_DIRECTORY } from '../../base/paths.ts';

/** A glob, a pattern that leaves files out, or a file and line. */
const ONLY_AN_OPERAND = /^!|[*?[]|\{.*,.*\}|:\d+$/;

const refusal = (reason: string) => new InputError(`--changed: ${reason}`);

function commitOf(ref: string, folder: string): string | undefined {
  if (ref.startsWith('-')) return undefined;
  const { output = '' } = git(folder, ['rev-parse', '--verify', '--quiet', `${ref}^{commit}`]);
  return /^[\da-f]+$/.exec(output.trim())?.[0];
}

const isShallow = (top: string) => git(top, ['rev-parse', '--is-shallow-repository']).output?.trim() === 'true';

const DEEPEN = 'This clone is shallow: run "git fetch --unshallow", or check out with fetch-depth: 0.';

/** Whether the word after `--changed` is its ref, and not something to run. */
export function isRef(word: string): boolean {
  if (ONLY_AN_OPERAND.test(word)) return false;
  if (!existsSync(word)) return true;
  if (!commitOf(word, START_DIRECTORY)) return false;
  throw refusal(`"${word}" is both a ref and a path. Write --changed=${word} for the one, or ./${word} for the other.`);
}

/** The top folder of the working tree that holds a project. */
export function workingTreeOf(root: string): string {
  const { status, output, complaint } = git(root, ['rev-parse', '--show-toplevel']);
  if (status === undefined) throw refusal(`It needs git, which cannot be started (${complaint}). Is it on PATH?`);
  if (!output) throw refusal(`${root} is in no repository that git can read. Git says: ${complaint}`);

  const top = output.replace(/\r?\n$/, '');
  const isIgnored = relative(top, root) !== '' && git(root, ['check-ignore', '--quiet', root]).status === 0;
  if (isIgnored) throw refusal(`The repository in ${top} ignores ${root}, so git sees no change there.`);
  return top;
}

/** The commits to compare with: the ref's own, and those where it and HEAD parted. */
export function basesOf(ref: string, top: string): string[] {
  const head = commitOf('HEAD', top);
  if (!head) throw refusal('There is no commit yet, so there is nothing to compare with. Run without it.');

  const commit = commitOf(ref, top);
  if (!commit) {
    const advice = isShallow(top) ? `Fetch it. ${DEEPEN}` : 'Check its spelling, or fetch it.';
    throw refusal(`Git knows no commit "${ref}". ${advice}`);
  }

  const { output } = git(top, ['merge-base', '--all', commit, head]);
  if (!output) throw refusal(`Git finds no commit that ${ref} and HEAD share. ${isShallow(top) ? DEEPEN : ''}`.trim());
  return [...new Set([commit, ...output.trim().split(/\s+/)])];
}
