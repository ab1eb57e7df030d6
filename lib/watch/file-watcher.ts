// Tells which files have changed: those of the project, and those elsewhere that its tests are made from.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, unwatchFile, watchFile } from 'node:fs';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { type FSWatcher, watch } from 'chokidar';
import { parseTsconfig } from 'get-tsconfig';
import { portable } from '../base/paths.ts';
import { warn } from '../base/terminal.ts';
import { referencesOf } from '../loader/tsconfigs.ts';
import type { Settings } from '../settings/settings.ts';
import type { ChangedFile } from './choose-tests.ts';
import { GitIgnore } from './git.ts';

/** A file of more bytes than this is known by its size and time. */
const MOST_READ = 16 * 2 ** 20;

/** How often a followed file that the project's watcher passes over is looked at, in milliseconds. */
const POLL = 100;

/** An editor saves in several steps. The wait for the rest is longer if a file is missing, empty or new. */
const SETTLE = { usual: 10, midway: 150 };

/** What decides how the modules in a folder, and in those below it, load and run. */
const CONFIGURATION = /^(package\.json|[jt]sconfig.*\.json|\.env(\..+)?)$/;

/** What npm, pnpm, Yarn and Bun write when they install. A lock file that git has brought may be installed later. */
const OF_INSTALLS = [
  'package-lock.json',
  'pnpm-lock.yaml',
  'yarn.lock',
  'bun.lock',
  'node_modules/.package-lock.json',
  'node_modules/.modules.yaml',
  'node_modules/.yarn-integrity',
  'node_modules/.yarn-state.yml',
];

const REQUIREMENTS = /\.(feature|md)$/;

/** Gives `undefined` for whatever is not a readable file. */
function digestOf(path: string): string | undefined {
  try {
    const stats = statSync(path);
    if (!stats.isFile()) return undefined;
    if (stats.size > MOST_READ) return `${stats.size} ${stats.mtimeMs}`;
    return createHash('sha256').update(readFileSync(path)).digest('base64');
  } catch {
    return undefined;
  }
}

/** When a file was last written. For one that is gone, its folder tells. */
function timeOf(path: string): number {
  try {
    return statSync(path).ctimeMs;
  } catch {
    return path === dirname(path) ? Date.now() : timeOf(dirname(path));
  }
}

function isMissingOrEmpty(path: string): boolean {
  try {
    return statSync(path).size === 0;
  } catch {
    return true;
  }
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

/** These tsconfigs, and all that they extend or refer to. get-tsconfig names bases only in the keys of its cache. */
function withTheirParts(tsconfigs: readonly string[]): string[] {
  const cache = new Map<string, string>();
  const found = new Set(tsconfigs);
  for (const tsconfig of found) {
    try {
      for (const reference of referencesOf(tsconfig, parseTsconfig(tsconfig, cache))) found.add(reference);
    } catch {
      // What was read up to the fault is still of use.
    }
  }
  return [...cache.keys()].flatMap((key) => /^readFileSync:(.+):utf8$/.exec(key)?.slice(1) ?? []);
}

function configurationIn(folder: string): string[] {
  const own = namesIn(folder)
    .filter((name) => CONFIGURATION.test(name))
    .map((name) => join(folder, name));
  const tsconfigs = withTheirParts(own.filter((file) => basename(file) === 'tsconfig.json'));
  return [...own, ...tsconfigs, ...OF_INSTALLS.map((name) => join(folder, name)).filter((file) => existsSync(file))];
}

export interface Change extends ChangedFile {
  readonly isNew: boolean;
  /** When it happened, in milliseconds since 1970. */
  readonly time: number;
}

const warnOf = (error: unknown) => warn(`Some files cannot be watched: ${(error as Error).message}`);

export class FileWatcher {
  readonly #root: string;
  readonly #onChanges: (changes: readonly Change[]) => void;
  readonly #git: GitIgnore;
  /** The files that exist, as they were last seen. */
  readonly #digests = new Map<string, string>();
  /** Folders and files that the project's watcher does not enter. */
  readonly #passedOver: Set<string>;
  readonly #project: FSWatcher;
  /** Watches the folders of requirements that are outside the project, or in a folder such as .kiro. */
  readonly #outer = watch([], { depth: 0, ignoreInitial: true });
  /** What rounds have read, which counts wherever it is and whatever git says. */
  readonly #followed = new Set<string>();
  readonly #touched = new Set<string>();
  #configuredFolders = new Set<string>();
  #roundBegan = 0;
  #timer?: NodeJS.Timeout;

  constructor({ root, out, history }: Settings, onChanges: (changes: readonly Change[]) => void) {
    this.#root = root;
    this.#onChanges = onChanges;
    this.#git = new GitIgnore(root);
    this.#passedOver = new Set([...this.#git.existing(), out, history]);
    this.#passedOver.delete(root);

    this.#project = watch(root, { ignored: (path) => this.#isPassedOver(path) }).on('error', warnOf);
    this.#outer.on('error', warnOf).on('all', (_, path) => REQUIREMENTS.test(path) && this.#touch(path));
  }

  /** Takes note of what the files hold now. */
  async start(): Promise<void> {
    const note = (path: string) => void this.#read(path);
    this.#project.on('add', note).on('change', (path) => this.#touch(path));
    await new Promise<void>((ready) => this.#project.once('ready', ready));

    this.#project.off('add', note);
    for (const event of ['add', 'unlink'] as const) this.#project.on(event, (path) => this.#touch(path));
  }

  beginRound(): void {
    this.#roundBegan = Date.now();
    this.#configuredFolders = new Set();
  }

  isFollowed(file: string): boolean {
    return this.#followed.has(file);
  }

  /** Follows a file that this round has read. */
  follow(file: string): void {
    if (this.#followed.has(file)) return;
    this.#followed.add(file);
    if (this.#isPassedOver(file)) {
      // Polling outlasts a build that removes the folder and makes it again. It takes its first look a moment later.
      watchFile(file, { interval: POLL }, () => this.#touch(file));
      setTimeout(() => this.#touch(file), POLL).unref();
    }
    if (this.#digests.has(file) || !this.#read(file) || timeOf(file) < this.#roundBegan) return;

    // It was written since the round began, so what the round has read is not known.
    this.#digests.set(file, 'unknown');
    this.#touch(file);
  }

  /** Follows a module, and the configuration above it. */
  followModule(file: string): void {
    this.follow(file);
    for (let folder = dirname(file); !this.#configuredFolders.has(folder); folder = dirname(folder)) {
      this.#configuredFolders.add(folder);
      for (const configuration of configurationIn(folder)) this.follow(configuration);
    }
  }

  /** Follows files of requirements, and those that appear beside them. */
  followRequirements(files: readonly string[]): void {
    const unseen = files.filter((file) => !this.#followed.has(file) && this.#isPassedOver(file));
    for (const file of files) this.follow(file);
    this.#outer.add([...new Set(unseen.map((file) => dirname(file)))]);
  }

  async close(): Promise<void> {
    for (const file of this.#followed) unwatchFile(file);
    await Promise.all([this.#project.close(), this.#outer.close()]);
    clearTimeout(this.#timer);
  }

  #touch(path: string): void {
    this.#touched.add(resolve(path));
    this.#timer ??= setTimeout(() => {
      const isMidway = (file: string) => (this.#digests.has(file) ? isMissingOrEmpty(file) : existsSync(file));
      if ([...this.#touched].some(isMidway)) this.#timer = setTimeout(() => this.#report(), SETTLE.midway);
      else this.#report();
    }, SETTLE.usual);
  }

  #report(): void {
    const changes = [...this.#touched].flatMap((file) => {
      const before = this.#digests.get(file);
      const after = this.#read(file);
      return before === after ? [] : [{ file, isFile: after !== undefined, isNew: !before, time: timeOf(file) }];
    });
    this.#touched.clear();
    this.#timer = undefined;

    // Git is not asked about what rounds have read, so a saved module does not wait for it.
    const unknown = changes.map(({ file }) => file).filter((it) => !this.#followed.has(it) && !this.#isPassedOver(it));
    const ignored = this.#git.among(unknown);
    this.#onChanges(changes.filter(({ file }) => !ignored.has(file)));
  }

  #read(path: string): string | undefined {
    const digest = digestOf(path);
    if (digest) this.#digests.set(path, digest);
    else this.#digests.delete(path);
    return digest;
  }

  #isPassedOver(path: string): boolean {
    const relative = portable(path, this.#root);
    if (isAbsolute(relative) || /(^|\/)(node_modules|\.[^/]+)(\/|$)/.test(relative)) return true;

    for (let at = resolve(path); at.length > this.#root.length; at = dirname(at)) {
      if (this.#passedOver.has(at)) return true;
    }
    return false;
  }
}
