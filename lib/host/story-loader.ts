import { pathToFileURL } from 'node:url';
import { importUrl } from '../base/import-url.ts';
import { processWide } from '../base/process-wide.ts';
import { failedToLoad, runsNoStory } from '../journal/problems.ts';
import type { Call, StoryToRun } from '../journal/requirements.ts';
import type { Problem } from '../results/results.ts';
import type { BuiltStory, BuiltSuite } from '../story/definition.ts';
import { noteExports } from '../story/dropped.ts';

export interface LoadedStory {
  readonly parent: BuiltStory | BuiltSuite;
  /** The story file that ran it. */
  readonly source: string;
}

/** What `requirements()` gives to `run()`. */
export interface Requirements extends Call {
  build(stories: readonly StoryToRun[]): BuiltStory[];
}

export interface LoadedRequirements {
  readonly requirements: Requirements;
  readonly source: string;
}

export type Addition = BuiltStory | BuiltSuite | Requirements;

/** Whoever runs the stories of this process: a session under `node --test`, or a worker. */
export interface Host {
  /** Stories were added, or a file has loaded. */
  changed(): void;
  problem(problem: Problem): void;
  loading?(file: string | undefined): void;
  /** Hears what the import of a story file has thrown. */
  failed?(error: unknown): void;
}

type Finder = () => readonly string[];

/** The stories that this process was given, and the files that gave them. */
export class StoryLoader {
  readonly #host: Host;
  readonly #storyFiles = new Set<string>();
  readonly #productive = new Set<string>();
  readonly #importing: string[] = [];
  readonly #loads: Promise<void>[] = [];
  #entries: LoadedStory[] = [];
  #requirements: LoadedRequirements[] = [];
  #busy = 0;

  constructor(host: Host) {
    this.#host = host;
  }

  get isBusy(): boolean {
    return this.#busy > 0;
  }

  get isEmpty(): boolean {
    return this.#entries.length === 0 && this.#requirements.length === 0;
  }

  get importing(): string | undefined {
    return this.#importing.at(-1);
  }

  /** Every file that was loaded as a story file, or that took part in a call of `run()`. */
  get files(): string[] {
    return [...new Set([...this.#storyFiles, ...this.#productive])];
  }

  /** `callers` are the files on the stack, innermost first. */
  add(additions: readonly Addition[], callers: readonly string[]): void {
    const source = callers.findLast((file) => this.#storyFiles.has(file)) ?? this.importing ?? callers.at(-1);
    for (const file of [...callers, source ?? '']) this.#productive.add(file);
    for (const added of additions) {
      const file = source ?? added.location.file;
      if ('kind' in added) this.#entries.push({ parent: added, source: file });
      else this.#requirements.push({ requirements: added, source: file });
    }
    this.#host.changed();
  }

  /** Hands over the stories that were added since the last call. */
  take(): LoadedStory[] {
    const entries = this.#entries;
    this.#entries = [];
    return entries;
  }

  /** Hands over the `requirements()` that were added since the last call. */
  takeRequirements(): LoadedRequirements[] {
    return this.#requirements.splice(0);
  }

  problem(problem: Problem): void {
    this.#host.problem(problem);
  }

  /** Imports story files in turn. What goes wrong is a problem of the run, and stops no other file. */
  load(find: Finder): Promise<void> {
    const loaded = this.#load(find);
    this.#loads.push(loaded);
    return loaded;
  }

  async #load(find: Finder): Promise<void> {
    this.#busy++;
    try {
      // The caller goes on first, as it would if it had imported nothing.
      const files = await Promise.resolve().then(find);
      for (const file of files) this.#storyFiles.add(file);
      if (files.length > 2) await prefetch(files.map(urlOf));
      const loaded: string[] = [];
      for (const file of files) if (await this.#import(file)) loaded.push(file);
      this.checkProductive(loaded);
    } finally {
      this.#busy--;
      this.#host.changed();
    }
  }

  /** Waits for every `discover()` that is under way. */
  async idle(): Promise<void> {
    await Promise.all(this.#loads);
    if (this.isBusy) await this.idle();
  }

  checkProductive(files: readonly string[]): void {
    for (const file of files) if (!this.#productive.has(file)) this.problem(runsNoStory(file));
  }

  async #import(file: string): Promise<boolean> {
    this.#importing.push(file);
    this.#host.loading?.(file);
    try {
      noteExports(await importUrl(urlOf(file)));
      return true;
    } catch (error) {
      this.#host.failed?.(error);
      this.problem(failedToLoad(file, error));
      return false;
    } finally {
      this.#importing.splice(this.#importing.lastIndexOf(file), 1);
      this.#host.loading?.(this.importing);
    }
  }
}

const urlOf = (file: string) => pathToFileURL(file).href;

const asModule = (code: string) => `data:text/javascript,${encodeURIComponent(code)}`;

/**
 * Has Node read and compile files side by side, as it does static imports, and evaluate none: the first import throws
 * before their turn. What is wrong with a file shows again when it is imported by itself.
 */
async function prefetch(urls: readonly string[]): Promise<void> {
  for (let at = 0; at < urls.length; at += 100) {
    const batch = [asModule('throw 0'), ...urls.slice(at, at + 100)];
    await importUrl(asModule(batch.map((url) => `import ${JSON.stringify(url)};`).join(''))).catch(() => {});
  }
}

const shared = processWide<{ loader?: StoryLoader }>('loader', {});

export const currentLoader = (): StoryLoader | undefined => shared.loader;

export function shareLoader(loader: StoryLoader): StoryLoader {
  shared.loader = loader;
  return loader;
}
