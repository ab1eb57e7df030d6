import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { posix, relative, resolve } from 'node:path';
import { LARGEST_INPUT, tooLarge } from './decode.ts';
import { InputError, reading } from './input-error.ts';
import { portable, START_DIRECTORY } from './paths.ts';

// Loaded on first use, which a single story file never makes.
const globber = () => createRequire(import.meta.url)('tinyglobby') as typeof import('tinyglobby');

/** On Windows a backslash parts folders, but before a bracket in a glob with slashes, where it is an escape. */
function slashed(pattern: string): string {
  if (process.platform !== 'win32') return pattern;
  return pattern.replace(pattern.includes('/') ? /\\(?![()[\]{}])/g : /\\/g, '/');
}

/** Expands globs to files and folders, as the shells of Windows do not. What matches nothing is left as it is. */
export function expandGlobs(words: readonly string[], directory: string): string[] {
  return words.flatMap((word) => {
    if (existsSync(resolve(directory, word))) return word;

    const options = { cwd: directory, onlyFiles: false, expandDirectories: false };
    const found = globber().globSync(slashed(word), options);
    return found.length > 0 ? found.map((path) => path.replace(/\/$/, '')).sort() : word;
  });
}

/**
 * The files that paths, folders and globs name, outside node_modules, in an order that is the same on every machine.
 * A folder stands for the files in it that match `inFolder`. `unmatched` holds the patterns that found nothing.
 */
export function findFiles(
  patterns: readonly string[],
  directory: string,
  inFolder: string | readonly string[],
): { files: string[]; unmatched: string[] } {
  const excluded = patterns.filter((pattern) => pattern.startsWith('!')).map((pattern) => slashed(pattern.slice(1)));
  const glob = (pattern: string | readonly string[], cwd: string) => {
    // In a folder that was named, an exclusion may count from there or from `directory`.
    const fromDirectory = excluded.map((each) => posix.join(portable(directory, cwd), each));
    const ignore = ['**/node_modules/**', ...excluded, ...fromDirectory];
    return globber()
      .globSync([pattern].flat().map(slashed), { cwd, ignore, absolute: true, expandDirectories: false })
      .sort();
  };
  const files = new Set<string>();
  const unmatched: string[] = [];
  for (const pattern of patterns.filter((each) => !each.startsWith('!'))) {
    // A path that exists is taken as it is, though it may hold brackets.
    const path = resolve(directory, pattern);
    const stats = statOf(path);
    const found = stats && !stats.isDirectory() ? [path] : stats ? glob(inFolder, path) : glob(pattern, directory);
    if (found.length === 0) unmatched.push(pattern);
    for (const file of found) files.add(stats && !stats.isFile() && !stats.isDirectory() ? file : realPathOf(file));
  }
  return { files: [...files], unmatched: files.size + unmatched.length === 0 ? [...patterns] : unmatched };
}

/** One spelling for each file. On Windows an editor may write c:\shop where the working directory is C:\Shop. */
function realPathOf(file: string): string {
  return resolve(START_DIRECTORY, relative(START_DIRECTORY, realpathSync(file)));
}

function statOf(path: string) {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

const CAUSES: Record<string, string> = {
  ENOENT: 'There is no such file.',
  ENOTDIR: 'There is no such file.',
  EISDIR: 'It is a folder, and a file is needed.',
  EACCES: 'There is no permission to read it.',
};

/** Gives a file's bytes to `parse`, and names the file in any input error. */
export function readFile<Value>(path: string, parse: (bytes: Buffer) => Value, largest = LARGEST_INPUT): Value {
  return reading(portable(path), () => {
    let bytes: Buffer;
    try {
      if (statSync(path).size > largest) throw tooLarge(largest);
      bytes = readFileSync(path);
    } catch (error) {
      if (error instanceof InputError) throw error;
      const { code = '', message } = error as NodeJS.ErrnoException;
      throw new InputError(CAUSES[code] ?? `It cannot be read: ${message}`);
    }
    return parse(bytes);
  });
}
