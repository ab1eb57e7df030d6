import { randomBytes } from 'node:crypto';
import {
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  realpathSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError } from './input-error.ts';
import { portable } from './paths.ts';
import { renamePatiently } from './rename.ts';

const DRAFT = /^\..+\.[\da-f]{12}\.corejet-draft$/;
const ABANDONED_AFTER = 10 * 60_000;
const SHORTEST_WRITE = 16 * 1024;

/** Removes what a killed run left half written. */
function sweep(directory: string): void {
  for (const name of readdirSync(directory)) {
    const stats = DRAFT.test(name) && statSync(join(directory, name), { throwIfNoEntry: false });
    if (stats && Date.now() - stats.mtimeMs > ABANDONED_AFTER) rmSync(join(directory, name), { force: true });
  }
}

/** All of a file, or its text in pieces, which are written as they are made and so need never be held together. */
export type Content = string | Uint8Array | Iterable<string>;

/** Joins short pieces, since each write is a call to the system. */
function* gathered(pieces: Iterable<string>): Generator<string> {
  let waiting = '';
  for (const piece of pieces) {
    waiting += piece;
    if (waiting.length < SHORTEST_WRITE) continue;
    yield waiting;
    waiting = '';
  }
  yield waiting;
}

function write(path: string, content: Content, mode: number | undefined): void {
  const pieces = typeof content === 'string' || content instanceof Uint8Array ? [content] : gathered(content);
  const file = openSync(path, 'w', mode);
  try {
    for (const piece of pieces) writeFileSync(file, piece);
  } finally {
    closeSync(file);
  }
}

/** Writes files so that each is the old one or the new one at every moment. None is replaced until all are written. */
export function replaceFiles(files: readonly (readonly [path: string, content: Content])[]): void {
  const drafts = new Map<string, string>();
  let current = '';
  try {
    for (const [path, content] of files) {
      current = existsSync(path) ? realpathSync(path) : path;
      const earlier = statSync(current, { throwIfNoEntry: false });
      if (earlier && !earlier.isFile()) throw new Error('it is not a plain file');
      mkdirSync(dirname(current), { recursive: true });
      sweep(dirname(current));
      const draft = join(dirname(current), `.${basename(current)}.${randomBytes(6).toString('hex')}.corejet-draft`);
      drafts.set(current, draft);
      write(draft, content, earlier?.mode);
    }
    for (const [path, draft] of drafts) {
      current = path;
      renamePatiently(draft, path);
    }
  } catch (error) {
    for (const draft of drafts.values()) rmSync(draft, { force: true });
    throw new InputError(`It cannot be written: ${(error as Error).message}`, { source: portable(current) });
  }
}
