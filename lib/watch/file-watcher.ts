import { createHash } from 'node:crypto';
import { existsSync, readFileSync, statSync, unwatchFile, watchFile } from 'node:fs';
import { dirname, extname, isAbsolute, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { type FSWatcher, watch } from 'chokidar';
import { isWithin, portable } from '../base/paths.ts';
import { warn } from '../base/terminal.ts';
import { isStoryFile, type Settings } from '../settings/settings.ts';
import { GitIgnore } from './git.ts';

/** A file of more bytes than this is known by its size and time. */
const MOST_READ = 16 * 2 ** 20;

/** A file as it was when it was looked at. */
export interface Look {
  readonly digest: string;
  /** When it was last written, in milliseconds since 1970. */
  readonly time: number;
}

/** `undefined` for whatever is not a readable file. */
function lookAt(path: string): Look | undefined {
  try {
    const stats = statSync(path);
    if (!stats.isFile()) return undefined;

    const time = stats.ctimeMs;
    if (stats.size > MOST_READ) return { digest: `${stats.size} ${stats.mtimeMs}`, time };
    return { digest: createHash('sha256').update(readFileSync(path)).digest('base64'), time };
  } catch {
    return undefined;
  }
}

/** When a file that is gone was removed, at the latest. Its folder tells. */
function timeOfRemoval(path: string): number {
  try {
    return statSync(dirname(path)).ctimeMs;
  } catch {
    return path === dirname(path) ? Date.now() : timeOfRemoval(dirname(path));
  }
}

/** Whether a file is missing or empty, as it is for a moment while an editor saves it. */
function isHollow(path: string): boolean {
  try {
    return statSync(path).size === 0;
  } catch {
    return true;
  }
}

/**
 * Tells the files that tests write from those that people edit, so that a round does not cause the next one for ever.
 * Workers say what they write. What other programs write shows only by changing in every round.
 */
class OwnWork {
  /** Files and folders. */
  readonly #written = new Set<string>();
  readonly #restless = new Set<string>();
  #streaks = new Map<string, number>();
  #suspects = new Set<string>();

  noteWritten(path: string): void {
    this.#written.add(path);
  }

  /** Whether a worker has written it, or a folder around it. */
  wasWritten(path: string): boolean {
    for (let at = path; at !== dirname(at); at = dirname(at)) {
      if (this.#written.has(at)) return true;
    }
    return false;
  }

  isRestless(key: string): boolean {
    return this.#restless.has(key);
  }

  /** A person has edited it after all. */
  acquit(key: string): void {
    this.#restless.delete(key);
  }

  /** Notes a change that tests may have made, and says whether its `key` has had one in `streak` rounds in a row. */
  suspect(key: string, path: string, streak: number): boolean {
    this.#suspects.add(key);
    const isDue = (this.#streaks.get(key) ?? 0) + 1 >= streak;
    if (isDue && !this.#restless.has(key)) {
      warn(
        `${portable(path)} changes in every round, so it is taken for the tests' own work. If no test reads it, let git ignore it.`,
      );
      this.#restless.add(key);
    }
    return this.#restless.has(key);
  }

  /** `isKnown` tells the files whose removal is still to be heard of. */
  nextRound(isKnown: (path: string) => boolean): void {
    this.#streaks = new Map(Array.from(this.#suspects, (key) => [key, (this.#streaks.get(key) ?? 0) + 1]));
    this.#suspects = new Set();

    for (const path of this.#written) {
      if (!isKnown(path) && !existsSync(path)) this.#written.delete(path);
    }
  }
}

/** What people edit, also several times in a row while rounds run. */
const EDITED = /\.([cm]?[jt]sx?|feature|md)$|(^|[\\/])(package|tsconfig[^\\/]*)\.json$/;

/** How often a needed file that the project's watcher passes over is looked at, in milliseconds. */
const POLL = { usual: 100, slow: 500 };

/** Tests may look for files of a new name in every round, so only this many missing ones are followed. */
const MOST_MISSING = 1000;

/** An editor saves in several steps. It gets longer if it seems to be in the middle of them. */
const SETTLE = { usual: 10, midway: 150 };

/** The times of files lag behind the clock by up to this many milliseconds. */
const LAG = 10;

/** In how many rounds in a row a file must change to be taken for the tests' work. One that they read gets longer. */
const STREAK = { usual: 3, ofInput: 8 };

/** After this many milliseconds without a round or a write, a change is no longer put down to a layer's program. */
const QUIET = 1000;

export interface Change {
  readonly path: string;
  readonly kind: 'new' | 'changed' | 'gone';
  /** Tests made it, so it calls for no round by itself. It is listed only if they have also read the file. */
  readonly isOwn?: boolean;
  /** Only a program that tests start has used it. */
  readonly isOfProgram?: boolean;
}

interface Sighting extends Change {
  /** It was written, and holds the bytes that it held. */
  readonly isSame: boolean;
  /** It was surely made while a round ran. */
  readonly isInRound: boolean;
  /** It came out of the blue. */
  readonly isAfterQuiet: boolean;
}

const warnOf = (error: unknown) => warn(`Some files cannot be watched: ${(error as Error).message}`);

/** Watches a project and what its rounds read, and tells what has changed. */
export class Changes {
  /** Called for any sign of a change. */
  onTouch?: () => void;
  readonly #root: string;
  readonly #reports: readonly string[];
  readonly #git: GitIgnore;
  readonly #own = new OwnWork();
  /** The files that exist, as they were last seen. */
  readonly #looks = new Map<string, Look>();
  /** Folders and files that the project's watcher does not enter. */
  readonly #passedOver: Set<string>;
  readonly #project: FSWatcher;
  /** The folders of requirements that are outside the project, or in a folder such as .kiro. */
  readonly #outer = watch([], { depth: 0, ignoreInitial: true });
  /** What rounds have read, which counts wherever it is and whatever git says. */
  readonly #needed = new Set<string>();
  /** Those that only a program of the tests may load. Another such program may be what builds them. */
  readonly #ofPrograms = new Set<string>();
  /** Needed files that were first seen when their round had already changed them. A build may be making them. */
  readonly #doubted = new Set<string>();
  readonly #touched = new Set<string>();
  #missing = 0;
  #round = { began: 0, ended: 0 };

  constructor({ root, out, history }: Settings) {
    this.#root = root;
    this.#reports = [out, history].filter((path) => path !== root);
    this.#git = new GitIgnore(root);
    this.#passedOver = new Set([...this.#git.existing(), ...this.#reports]);
    this.#passedOver.delete(root);

    this.#project = watch(root, { ignored: (path) => this.#isPassedOver(path) }).on('error', warnOf);
    this.#outer.on('error', warnOf).on('all', (_, path) => EDITED.test(path) && this.#touch(path));
  }

  /** Takes note of what the files hold now. */
  async start(): Promise<void> {
    const note = (path: string) => void this.#look(path);
    this.#project.on('add', note).on('change', (path) => this.#touch(path));
    await new Promise<void>((ready) => this.#project.once('ready', ready));

    this.#project.off('add', note);
    for (const event of ['add', 'unlink'] as const) this.#project.on(event, (path) => this.#touch(path));
  }

  /** What changes while `work` is done may be its own doing, or may have come too late for it. */
  async during(work: () => Promise<void>): Promise<void> {
    this.#own.nextRound((path) => this.#looks.has(path));
    this.#round = { began: Date.now(), ended: Infinity };
    await work();
    this.#round.ended = Date.now();
  }

  /** Follows a file that this round has read. */
  need(file: string): void {
    this.#ofPrograms.delete(file);
    if (this.#needed.has(file)) return;
    this.#follow(file, POLL.usual);
    if (this.#looks.has(file)) return;

    // What the round read is not known if the file was written since the round began.
    const look = this.#look(file);
    if (!look || look.time < this.#round.began) return;
    this.#looks.set(file, { digest: 'unknown', time: 0 });
    this.#doubted.add(file);
    this.#touch(file);
  }

  /** Follows a file that tests have read, unless this round may have made it. */
  needData(file: string): void {
    this.#ofPrograms.delete(file);
    if (this.#isAccountedFor(file)) return;

    const look = this.#looks.get(file) ?? lookAt(file);
    if (look && look.time < this.#round.began) this.need(file);
  }

  /** Follows a file that tests have looked for in vain. */
  needMissing(file: string): void {
    if (!this.#isAccountedFor(file) && this.#missing++ < MOST_MISSING) this.#follow(file, POLL.slow);
  }

  /** Follows a module that a program may load, which is starting now. If it was written before `builtBy`, that is no change. */
  needOfProgram(file: string, builtBy: number): void {
    if (!this.#isAccountedFor(file)) {
      this.#ofPrograms.add(file);
      this.#follow(file, POLL.slow);
    }
    if (!this.#ofPrograms.has(file)) return;

    const look = lookAt(file);
    if (look && (look.time < builtBy - LAG || !this.#looks.has(file))) this.#looks.set(file, look);
  }

  /** Follows files of requirements, and those that appear beside them. */
  needRequirements(files: readonly string[]): void {
    const unseen = files.filter((file) => !this.#needed.has(file) && this.#isPassedOver(file));
    for (const file of files) this.need(file);
    this.#outer.add([...new Set(unseen.map((file) => dirname(file)))]);
  }

  /** A worker has written or removed this file or folder. */
  noteWritten(path: string): void {
    if (!isWithin(this.#root, path)) this.#own.noteWritten(path);
  }

  /** Whether a file or folder counts even if no round needs it. */
  isWatched(path: string): boolean {
    return !this.#isPassedOver(path) && this.#git.among([path]).size === 0;
  }

  get isTouched(): boolean {
    return this.#touched.size > 0;
  }

  /** The changes that count, since this was last asked. */
  async take(): Promise<Change[]> {
    if (!this.isTouched) return [];
    await sleep(SETTLE.usual);
    if ([...this.#touched].some((path) => this.#mayBeMidway(path))) await sleep(SETTLE.midway);

    const sightings = [...this.#touched].flatMap((path) => this.#sight(path) ?? []);
    this.#touched.clear();

    const ignored = this.#ignoredAmong(sightings.filter(({ isOwn }) => !isOwn).map(({ path }) => path));
    return sightings
      .filter(({ path }) => !ignored.has(path))
      .map((sighting) => ({ ...sighting, isOwn: sighting.isOwn || this.#isRestless(sighting) }))
      .filter(({ path, kind, isSame, isOwn }) => !isOwn || (this.#needed.has(path) && kind === 'changed' && !isSame));
  }

  async close(): Promise<void> {
    for (const file of this.#needed) unwatchFile(file);
    await Promise.all([this.#project.close(), this.#outer.close()]);
  }

  #isAccountedFor(file: string): boolean {
    return this.#needed.has(file) || this.#own.wasWritten(file) || this.#reports.some((path) => isWithin(file, path));
  }

  #follow(file: string, interval: number): void {
    this.#needed.add(file);
    if (!this.#isPassedOver(file)) return;

    // Polling outlasts a build that removes the folder and makes it again.
    watchFile(file, { interval }, () => this.#touch(file));
    // The polling takes its own first look a moment later.
    setTimeout(() => this.#touch(file), interval).unref();
  }

  /** A save may empty or remove the file first, or write a new one beside it. */
  #mayBeMidway(path: string): boolean {
    if (this.#own.wasWritten(path)) return false;
    return this.#looks.has(path) ? isHollow(path) : existsSync(path);
  }

  #sight(path: string): Sighting | undefined {
    const before = this.#looks.get(path);
    const after = this.#look(path);
    const { began, ended } = this.#round;
    const time = after?.time ?? timeOfRemoval(path);
    const isInRound = time < ended;

    // A file that was changed and changed back during a round may have been read in between.
    const isSame = before?.digest === after?.digest;
    const wasRewritten = this.#needed.has(path) && isInRound && time >= began && after?.time !== before?.time;
    const isOfProgram = this.#ofPrograms.has(path);
    if (isSame && (!wasRewritten || isOfProgram)) return undefined;

    const kind = !before ? 'new' : !after ? 'gone' : 'changed';
    const isAfterQuiet = time > Math.max(ended, before?.time ?? 0) + QUIET;
    const isOwn = isInRound && this.#own.wasWritten(path);
    return { path, kind, isSame, isInRound: time < ended - LAG, isAfterQuiet, isOwn, isOfProgram };
  }

  /** Whether some program of the tests keeps making this change. */
  #isRestless({ path, kind, isSame, isInRound, isAfterQuiet, isOfProgram }: Sighting): boolean {
    const isDoubted = this.#doubted.has(path);
    const isEditedByHand = kind === 'changed' ? EDITED.test(path) && !isSame && !isDoubted : isStoryFile(path);
    if (isEditedByHand && !isOfProgram) return false;

    if (isAfterQuiet) this.#own.acquit(path);

    // A layer that stays up may go on writing between rounds.
    const isOfLayer = !this.#needed.has(path) && (this.#own.wasWritten(path) || this.#own.isRestless(path));
    // Files that are made anew may have a new name each time, so they are counted by their kind.
    const key = kind === 'changed' && !isDoubted ? path : `*${extname(path)}`;
    const isInput = key === path && this.#needed.has(path) && !isSame;
    return (isInRound || isOfLayer) && this.#own.suspect(key, path, isInput ? STREAK.ofInput : STREAK.usual);
  }

  /** Git is not asked about what rounds have read or written, so a saved module does not wait for it. */
  #ignoredAmong(paths: readonly string[]): Set<string> {
    const isPlain = (path: string) => !this.#needed.has(path) && !this.#isPassedOver(path);
    return this.#git.among(paths.filter(isPlain));
  }

  #look(path: string): Look | undefined {
    const look = lookAt(path);
    if (look) this.#looks.set(path, look);
    else this.#looks.delete(path);
    return look;
  }

  #touch(path: string): void {
    this.#touched.add(resolve(path));
    this.onTouch?.();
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
