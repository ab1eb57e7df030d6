import { createHash, randomBytes } from 'node:crypto';
import {
  appendFileSync,
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { InputError } from './input-error.ts';
import { readFile } from './input-files.ts';
import { portable } from './paths.ts';

const DRAFT = /^\..+\.[\da-f]{12}\.corejet-draft$/;
const ABANDONED_AFTER = 10 * 60_000;
const SHORTEST_WRITE = 16 * 1024;

/** Removes what a killed run left half written. */
function removeStaleDrafts(directory: string): void {
  for (const name of readdirSync(directory)) {
    const stats = DRAFT.test(name) && statSync(join(directory, name), { throwIfNoEntry: false });
    if (stats && Date.now() - stats.mtimeMs > ABANDONED_AFTER) rmSync(join(directory, name), { force: true });
  }
}

/** All of a file, or its text in pieces, which are written as they are made and so need never be held together. */
export type Content = string | Uint8Array | Iterable<string>;

/** Joins short pieces, since each write is a call to the system. */
function* buffered(pieces: Iterable<string>): Generator<string> {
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
  const pieces = typeof content === 'string' || content instanceof Uint8Array ? [content] : buffered(content);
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
      removeStaleDrafts(dirname(current));
      const draft = join(dirname(current), `.${basename(current)}.${randomBytes(6).toString('hex')}.corejet-draft`);
      drafts.set(current, draft);
      write(draft, content, earlier?.mode);
    }
    for (const [path, draft] of drafts) {
      current = path;
      renameWithRetries(draft, path);
    }
  } catch (error) {
    for (const draft of drafts.values()) rmSync(draft, { force: true });
    throw new InputError(`It cannot be written: ${(error as Error).message}`, { source: portable(current) });
  }
}

/** Windows PowerShell writes UTF-16 with `>`. Git reads no pattern of such a file, and a line in UTF-8 would spoil it. */
function patternsIn(bytes: Buffer): string {
  if (bytes.includes(0)) throw new InputError('Git cannot read UTF-16. Save it as UTF-8, and run this again.');
  return bytes.toString();
}

/** Adds a line to one of git's files, such as .gitignore, unless one there does its job. Gives whether it did. */
export function appendLine(path: string, line: string, doesItsJob: (line: string) => boolean): boolean {
  const text = existsSync(path) ? readFile(path, patternsIn) : '';
  if (text.split('\n').some((each) => doesItsJob(each.trim()))) return false;

  const lineEnd = /\r?\n/.exec(text)?.[0] ?? '\n';
  const isOpen = text !== '' && !text.endsWith('\n');
  try {
    appendFileSync(path, `${isOpen ? lineEnd : ''}${line}${lineEnd}`);
  } catch (error) {
    throw new InputError(`It cannot be written: ${(error as Error).message}`, { source: portable(path) });
  }
  return true;
}

/** What Windows answers while another program, such as a virus scanner or an editor, has either file open. */
const IN_USE = ['EPERM', 'EACCES', 'EBUSY'];

/** The milliseconds between tries, about two and a half seconds in all. */
const PAUSES = [10, 20, 40, 80, 160, 320, 640, 1280];

/** Sleeps synchronously. */
function pause(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** Renames a file. On Windows it tries again while the file is in use. */
export function renameWithRetries(from: string, to: string): void {
  for (const milliseconds of process.platform === 'win32' ? PAUSES : []) {
    try {
      renameSync(from, to);
      return;
    } catch (error) {
      if (!IN_USE.includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
      pause(milliseconds);
    }
  }
  renameSync(from, to);
}

/** Each file is replaced atomically even without the lock, so it is not worth a longer wait. */
const LOCK_TIMEOUT = 20_000;

function isAbandoned(lock: string): boolean {
  try {
    // An empty lock has only just been made, or its owner was killed in that moment.
    return !process.kill(Number(readFileSync(lock, 'utf8')) || process.pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}

function acquire(lock: string): boolean {
  for (const deadline = Date.now() + LOCK_TIMEOUT; Date.now() < deadline; ) {
    try {
      writeFileSync(lock, String(process.pid), { flag: 'wx' });
      return true;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') return false;
      if (isAbandoned(lock)) rmSync(lock, { force: true });
      else pause(20);
    }
  }
  return true;
}

/** Lets one run at a time write to a folder, so that its files are all of one run and the history misses none. */
export function withFolderLock<Value>(folder: string, work: () => Value): Value {
  const name = createHash('sha256').update(`${process.getuid?.()} ${folder}`).digest('hex').slice(0, 16);
  const lock = join(tmpdir(), `corejet-${name}.lock`);
  const isHeld = acquire(lock);
  try {
    return work();
  } finally {
    if (isHeld) rmSync(lock, { force: true });
  }
}
