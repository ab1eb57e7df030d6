// A compiler of decorator metadata is slow to load and to run, so what it made of each file is kept.
import { createHash, randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { REGISTER_URL } from './built.ts';

const hashOf = (data: string | Buffer) => createHash('sha256').update(data).digest('hex');

let loaderHash: string | undefined;

/** In the nearest node_modules at or above a directory. */
function folderFor(directory: string): string | undefined {
  const modules = join(directory, 'node_modules');
  if (existsSync(modules)) return join(modules, '.cache', 'corejet', 'metadata');
  return dirname(directory) === directory ? undefined : folderFor(dirname(directory));
}

/** An entry that is missing or damaged is no entry. */
function read(path: string, key: string): string | undefined {
  try {
    const entry = JSON.parse(readFileSync(path, 'utf8'));
    return entry.key === key && typeof entry.code === 'string' ? entry.code : undefined;
  } catch {
    return undefined;
  }
}

function write(path: string, key: string, code: string): void {
  try {
    // Another worker may be reading it.
    const draft = `${path}.${randomUUID()}`;
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(draft, JSON.stringify({ key, code }));
    renameSync(draft, path);
  } catch {
    // The project may be read-only.
  }
}

/** What `compile` gave for this file before, if `inputs` and corejet are the same. A file has one entry at most. */
export function cached(file: string, inputs: unknown, compile: () => string | undefined): string | undefined {
  const folder = folderFor(dirname(file));
  if (!folder) return compile();

  loaderHash ??= hashOf(readFileSync(new URL(REGISTER_URL)));
  const key = hashOf(JSON.stringify([loaderHash, file, inputs]));
  const path = join(folder, `${hashOf(file)}.json`);
  const kept = read(path, key);
  if (kept !== undefined) return kept;

  const code = compile();
  if (code !== undefined) write(path, key, code);
  return code;
}
