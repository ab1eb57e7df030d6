// For --since: reads the requirement files and the lock as they were where a branch left a ref.
import { existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, extname, join, relative, resolve } from 'node:path';
import { git, namesIn, Repository } from '../base/git.ts';
import { InputError } from '../base/input-error.ts';
import { readFile } from '../base/input-files.ts';
import { isCode, portable } from '../base/paths.ts';
import type { Catalogue, Story } from '../catalogue/model.ts';
import { storiesOf } from '../catalogue/progress.ts';
import type { MergeBase } from '../results/lock/since.ts';
import { readLock } from '../settings/lock-file.ts';
import { type Settings, writtenIn } from '../settings/settings.ts';
import type { Listing } from '../sources/load.ts';
import { filesIn, RunSources } from '../sources/run-sources.ts';
import { TRACKERS } from '../sources/trackers.ts';
import { cataloguesOf } from './catalogues.ts';

/** The endings of files that may hold requirements or settings. A link to a folder mostly has none. */
const WANTED = /^(\.(feature|md|markdown|csv|tsv|txt|xml|json|lock))?$/i;

/** Writes those files of a commit to `folder`, by way of an index of its own, so the user's checkout is not touched. */
function checkOut(repository: Repository, commit: string, folder: string): void {
  const env = { GIT_INDEX_FILE: `${folder}.index` };
  repository.ask(['read-tree', '--no-sparse-checkout', commit], { env });
  const names = namesIn(repository.ask(['ls-files', '-z'], { env })).filter((name) => WANTED.test(extname(name)));
  mkdirSync(folder);
  repository.ask(['checkout-index', `--prefix=${folder}/`, '-z', '--stdin'], { env, input: names.join('\0') });
}

/** A tracker is not in git, and a module's old code is not run. */
const isReadable = (source: string) => !TRACKERS.has(source) && !isCode(source);

/** The sources as today's run names them. A merge has loaded no story file, but its results know their files. */
function listingsOf(settings: Settings, catalogue: Catalogue | undefined): Listing[] {
  const { listings } = cataloguesOf(settings);
  if (listings.length > 0) return listings;

  const stories = catalogue ? storiesOf(catalogue) : [];
  const files = new Set(stories.flatMap(({ scenarios }) => scenarios.flatMap(({ file }) => file ?? [])));
  return files.size > 0 ? [{ sources: [...files], directory: settings.root }] : [];
}

/** Leaves out the sources that stand for no file. */
async function existing({ sources, directory }: Listing): Promise<Listing[]> {
  const kept: string[] = [];
  for (const source of sources.filter(isReadable)) {
    const files = source.startsWith('!') ? [source] : await filesIn({ sources: [source], directory });
    if (files.length > 0 && !files.some(isCode)) kept.push(source);
  }
  return kept.some((source) => !source.startsWith('!')) ? [{ sources: kept, directory }] : [];
}

/** Reads one commit's copy of a project. What cannot be read there cannot be mended either, so it is only a note. */
class OldProject {
  readonly notes: string[] = [];
  readonly #top: string;
  readonly #copy: string;
  readonly #settings: Settings;

  constructor(top: string, copy: string, settings: Settings) {
    this.#top = top;
    this.#copy = copy;
    this.#settings = settings;
  }

  lock() {
    return this.#attempt('The lock', () => readLock(this.#inCopy(this.#settings.root)));
  }

  catalogue(today: readonly Listing[]): Promise<Catalogue | undefined> {
    return this.#attempt('The requirements', async () => {
      const listings = (await Promise.all(this.#listings(today).map(existing))).flat();
      return listings.length > 0
        ? new RunSources({ jira: this.#settings.jira }, new Map()).read(listings)
        : { epics: [] };
    });
  }

  /** The setting of that time counts, or else a branch could drop requirements from it unseen. */
  #listings(today: readonly Listing[]): Listing[] {
    const { root, catalogue } = this.#settings;
    const manifest = join(this.#inCopy(root), 'package.json');
    const setting = !catalogue?.isOverride && existsSync(manifest) && readFile(manifest, writtenIn).catalogue;
    const listings = setting ? [{ sources: [setting].flat(), directory: root }] : today;

    return listings.map(({ sources, directory }) => ({
      directory: this.#inCopy(directory),
      // An absolute path would lead back to the file of today.
      sources: sources.map((source) => (source === resolve(source) ? portable(source, directory) : source)),
    }));
  }

  #inCopy(folder: string): string {
    return join(this.#copy, relative(this.#top, realpathSync(folder)));
  }

  async #attempt<Value>(subject: string, read: () => Value | Promise<Value>): Promise<Value | undefined> {
    try {
      return await read();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const reason = error.message.replaceAll(`${portable(this.#copy)}/`, '').split('\n', 1)[0];
      this.notes.push(`${subject} of that commit cannot be read: ${reason}`);
      return undefined;
    }
  }
}

/** Which of today's stories come from files that git keeps. */
async function keptByGit(listings: readonly Listing[], { root }: Settings): Promise<(story: Story) => boolean> {
  const files = (await Promise.all(listings.map(filesIn))).flat();
  // Git answers 1 only if no file is ignored, outside the repository or in a submodule.
  const input = files.join('\0');
  if (files.length === 0 || git(root, ['check-ignore', '-z', '--stdin'], { input }).status !== 1) return () => false;

  const areAllFiles = listings.every(({ sources }) => sources.every(isReadable)) && !files.some(isCode);
  return ({ place, scenarios }) => areAllFiles || place !== undefined || scenarios.some(({ file }) => file);
}

/** Finds the merge base at once, so that a wrong ref costs no run. Gives a function that reads it. */
export function mergeBaseReader(ref: string, settings: Settings): (today: Catalogue | undefined) => Promise<MergeBase> {
  const repository = new Repository(settings.root, '--since');
  const commit = repository.mergeBasesOf(ref)[0]!;

  return async (today) => {
    const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'corejet-')));
    try {
      // A spec at the top takes its id from the name of its folder.
      const copy = join(scratch, basename(repository.top) || 'top');
      checkOut(repository, commit, copy);

      const old = new OldProject(repository.top, copy, settings);
      const listings = listingsOf(settings, today);
      const lock = await old.lock();
      const catalogue = await old.catalogue(listings);
      const wouldHold = catalogue ? await keptByGit(listings, settings) : () => false;

      const hasOthers = !today || !storiesOf(today).every((story) => story.scenarios.length === 0 || wouldHold(story));
      const notes = hasOthers ? ['Requirements that are in no file of git are compared with the lock alone.'] : [];
      return { ref, commit, lock, catalogue: catalogue ?? { epics: [] }, wouldHold, notes: [...old.notes, ...notes] };
    } finally {
      rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
    }
  };
}
