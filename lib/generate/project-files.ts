import { appendFileSync, existsSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { globSync } from 'tinyglobby';
import { git, namesIn } from '../base/git.ts';
import { InputError } from '../base/input-error.ts';
import { readFile } from '../base/input-files.ts';
import { portable } from '../base/paths.ts';

const LIST = ['ls-files', '-z', '--cached', '--others', '--exclude-standard', '--exclude=node_modules'];

/** Git reads .gitignore only for a repository, so it is lent an empty one. */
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

/** Windows PowerShell writes UTF-16 with `>`. Git reads no pattern of such a file, and a line in UTF-8 would spoil it. */
function patternsIn(bytes: Buffer): string {
  if (bytes.includes(0)) throw new InputError('Git cannot read UTF-16. Save it as UTF-8, and run this again.');
  return bytes.toString();
}

/** Adds a folder to .gitignore, and gives the new line, unless a line names it already. */
export function ignoreFolder(root: string, folder: string): string | undefined {
  const name = portable(folder, root);
  if (name === '.' || name.startsWith('..')) return undefined;

  const path = join(root, '.gitignore');
  const text = existsSync(path) ? readFile(path, patternsIn) : '';
  const pattern = name.replace(/[[\]*?\\]|^[#!]/g, '\\$&');
  const named = text.split('\n').map((line) => line.trim().replace(/^!?(\*\*)?\/?|\/\**$/g, ''));
  if (named.includes(pattern)) return undefined;

  const lineEnd = /\r?\n/.exec(text)?.[0] ?? '\n';
  const isOpen = text !== '' && !text.endsWith('\n');
  try {
    appendFileSync(path, `${isOpen ? lineEnd : ''}${pattern}/${lineEnd}`);
  } catch (error) {
    throw new InputError(`It cannot be written: ${(error as Error).message}`, { source: portable(path) });
  }
  return `${pattern}/`;
}
