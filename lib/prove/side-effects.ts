// A try gives a then false values, or an incomplete context. A step that acted on those could destroy a user's files or
// data. So the side effects of each step are recorded in the unchanged try, and later tries may only repeat them.

import { AsyncLocalStorage } from 'node:async_hooks';
import childProcess from 'node:child_process';
import { subscribe } from 'node:diagnostics_channel';
import fs from 'node:fs';
import http from 'node:http';
import { syncBuiltinESMExports } from 'node:module';
import { tmpdir } from 'node:os';
import { join, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import threads from 'node:worker_threads';

type Action = 'writes a file' | 'removes a file' | 'starts a process' | `sends a ${string} request`;

export interface SideEffect {
  readonly action: Action;
  /** The path, the command line or the URL's path. */
  readonly target: string;
}

/** Stands between the calls of one step, in one try, and the world outside the process. */
export class SideEffectGuard {
  readonly effects: SideEffect[] = [];
  hasRefused = false;
  readonly allowed?: readonly SideEffect[];

  /** Without `allowed`, it only records. */
  constructor(allowed?: readonly SideEffect[]) {
    this.allowed = allowed;
  }

  /** Calls `work`. The guard also holds for all that `work` starts, however late that runs. */
  run<Value>(work: () => Value): Value {
    return guards.run(this, work);
  }

  /** Called before a side effect happens. Throws to prevent it. */
  check(effect: SideEffect): void {
    if (!this.allowed) this.effects.push(effect);
    else if (!this.allowed.some((known) => isRepeatOf(known, effect))) {
      this.hasRefused = true;
      throw new Error(`corejet prove stopped a step that ${effect.action} only when something is made wrong.`);
    }
  }
}

const guards = new AsyncLocalStorage<SideEffectGuard>();

/** What `mkdtemp()` has been given. It adds six random characters, which differ from try to try. */
const temporaryPrefixes = new Set<string>();

function withoutRandomNames(target: string): string {
  let plain = target;
  for (const prefix of temporaryPrefixes) {
    const [start, ...rests] = plain.split(prefix);
    plain = [start, ...rests.map((rest) => rest.replace(/^[a-z\d]{6}(?![a-z\d])/i, 'XXXXXX'))].join(prefix);
  }
  return plain;
}

/** Node removes a folder by removing what is in it, so a removal covers the paths below its own. */
const isRepeatOf = (known: SideEffect, { action, target }: SideEffect): boolean =>
  action === known.action &&
  (target === known.target || (action === 'removes a file' && target.startsWith(known.target + sep)));

/** Playwright records each look at a page in a trace, in a temporary folder of its own. That is none of a step's doing. */
const PLAYWRIGHT_FOLDER = join(tmpdir(), 'playwright-artifacts-');

function announce(action: Action, target: string): void {
  if (action.endsWith('a file') && target.startsWith(PLAYWRIGHT_FOLDER)) return;
  guards.getStore()?.check({ action, target: withoutRandomNames(target) });
}

/** Calls `before` ahead of each call of these functions or classes. Those that this Node lacks are passed over. */
function intercept<Self>(owner: object, names: readonly string[], before: (given: unknown[], self: Self) => void) {
  const handler: ProxyHandler<() => unknown> = {
    apply(target, self, given) {
      before(given, self);
      return Reflect.apply(target, self, given);
    },
    construct(target, given, subclass) {
      before(given, undefined as Self);
      return Reflect.construct(target, given, subclass);
    },
  };
  for (const name of names) {
    const original = Reflect.get(owner, name);
    if (original) Reflect.set(owner, name, new Proxy(original, handler));
  }
}

const OPEN_FILE = 'an open file';

function pathOf(file: unknown): string {
  if (file instanceof URL) return fileURLToPath(file);
  return typeof file === 'string' || Buffer.isBuffer(file) ? resolve(String(file)) : OPEN_FILE;
}

function opensToWrite(flags: unknown): boolean {
  if (typeof flags === 'number') return (flags & (fs.constants.O_WRONLY | fs.constants.O_RDWR)) !== 0;
  return typeof flags === 'string' && /[wa+]/.test(flags);
}

/** Each function of node:fs comes with a callback, with a promise, and synchronous. */
function interceptFs(names: readonly string[], before: (given: unknown[]) => void): void {
  intercept(fs, [...names, ...names.map((name) => `${name}Sync`)], before);
  intercept(fs.promises, names, before);
}

async function interceptFiles(): Promise<void> {
  const writes = (file: unknown) => {
    const isStandardOutput = file === 1 || file === 2;
    if (!isStandardOutput) announce('writes a file', pathOf(file));
  };

  interceptFs(['mkdtemp'], ([prefix]) => {
    temporaryPrefixes.add(pathOf(prefix));
    writes(prefix);
  });
  interceptFs(['rm', 'rmdir', 'unlink', 'rename'], ([file]) => announce('removes a file', pathOf(file)));
  interceptFs(['copyFile', 'cp', 'link', 'symlink', 'rename'], ([, destination]) => writes(destination));
  interceptFs(['writeFile', 'appendFile', 'write', 'writev', 'truncate', 'ftruncate'], ([file]) => writes(file));
  interceptFs(['mkdir', 'chmod', 'chown', 'utimes', 'createWriteStream'], ([file]) => writes(file));
  interceptFs(['open'], ([file, flags]) => opensToWrite(flags) && writes(file));
  intercept(fs.WriteStream.prototype, ['write', 'end'], () => writes(undefined));

  // Node does not export the class of file handles.
  const handle = await fs.promises.open(process.execPath);
  await handle.close();
  const methods = ['write', 'writev', 'writeFile', 'appendFile', 'truncate'];
  intercept(Object.getPrototypeOf(handle), methods, () => writes(undefined));
}

function interceptProcesses(): void {
  const starts = (given: unknown[]) => {
    const words = given.flatMap((each) => {
      if (Array.isArray(each)) return each;
      if (typeof each === 'string' || each instanceof URL) return [each];
      const { args = [], cwd = '' } = Object(each);
      return [...args, cwd];
    });
    announce('starts a process', words.join(' '));
  };

  intercept(childProcess, ['spawnSync', 'execSync', 'execFileSync'], starts);
  // Every function that starts a process without waiting for it ends in this method.
  intercept(childProcess.ChildProcess.prototype, ['spawn'], starts);
  intercept(threads, ['Worker'], starts);
}

function interceptRequests(): void {
  const sends = (method: string, url: string) => {
    const name = method.toUpperCase();
    // A server that each test starts has another port in each try.
    if (name !== 'GET' && name !== 'HEAD') announce(`sends a ${name} request`, url.replace(/^\w+:\/\/[^/]*/, ''));
  };

  intercept(globalThis, ['fetch'], ([input, options]) => {
    const request = Object(input);
    sends(Object(options).method ?? request.method ?? 'GET', request.url ?? String(input));
  });
  intercept(http.ClientRequest.prototype, ['write', 'end', 'flushHeaders'], (_, request: http.ClientRequest) =>
    sends(request.method, request.path),
  );

  // The package undici uses neither of those. Its channel can tell of a request, but cannot prevent it.
  subscribe('undici:request:create', (message) => {
    const { method, path } = (message as { request: { method: string; path: string } }).request;
    if (!guards.getStore()?.allowed) sends(method, path);
  });
}

/** Done once, before the story files load, so that a test's own mocks go on top and come off cleanly. */
export async function interceptSideEffects(): Promise<void> {
  await interceptFiles();
  interceptProcesses();
  interceptRequests();
  syncBuiltinESMExports();
}
