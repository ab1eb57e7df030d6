import { isAbsolute, resolve } from 'node:path';
import { InputError } from '../base/input-error.ts';
import { directoryFor, portable } from '../base/paths.ts';
import type { Catalogue, Story } from '../catalogue/model.ts';
import { storiesOf } from '../catalogue/progress.ts';
import type { Call, Parts } from '../journal/requirements.ts';
import type { Settings } from '../settings/settings.ts';
import type { Listing } from '../sources/load.ts';
import type { RunSources } from '../sources/run-sources.ts';

const NO_SOURCE = 'requirements() has no source. Name one, or set "catalogue" under "corejet" in package.json.';

/** The requirements of one run: those of the settings, and those that calls of `requirements()` name. */
class Catalogues {
  readonly #settings: Settings;
  readonly #progress?: (message: string) => void;
  readonly #running: Call[] = [];
  readonly #known: Call[] = [];
  readonly #parts = new Map<string, Catalogue>();
  #sources?: Promise<RunSources>;

  constructor(settings: Settings, progress?: (message: string) => void) {
    this.#settings = settings;
    this.#progress = progress;
  }

  /** Notes the calls that are part of the run, and those in story files that are not. */
  note(running: readonly Call[], others: readonly Call[] = []): void {
    this.#running.push(...running);
    this.#known.push(...running, ...others);
  }

  /** The sources that the run is judged by. */
  get listings(): Listing[] {
    const { catalogue } = this.#settings;
    return catalogue ? [catalogue] : this.#named(this.#running);
  }

  async ofRun(): Promise<Catalogue | undefined> {
    const { listings } = this;
    return listings.length > 0 ? this.#read(listings) : undefined;
  }

  async ofCall(call: Call): Promise<Catalogue> {
    const [listing = this.#settings.catalogue] = this.#named([call]);
    if (listing) return this.#read([listing]);
    throw new InputError(NO_SOURCE, { source: portable(call.location.file), line: call.location.line });
  }

  /** All that was read, for another process of the run to `adopt`. */
  get parts(): Parts {
    return [...this.#parts];
  }

  get files(): string[] {
    return [...this.#parts.keys()].filter((name) => isAbsolute(name));
  }

  /** The files that the sources stand for at this moment, whether or not they can be read. */
  async namedFiles(): Promise<string[]> {
    const { catalogue } = this.#settings;
    const listings = [...(catalogue ? [catalogue] : []), ...this.#named(this.#known)];
    if (listings.length === 0) return [];

    const { filesIn } = await import('../sources/run-sources.ts');
    return (await Promise.all(listings.map(filesIn))).flat();
  }

  /** The files in which the run calls `requirements()`. */
  get callers(): string[] {
    return this.#running.map(({ location }) => location.file);
  }

  /** The stories of every file and tracker that has been read. */
  get stories(): Story[] {
    return [...this.#parts.values()].flatMap(storiesOf);
  }

  adopt(parts: Parts): void {
    for (const [name, catalogue] of parts) this.#parts.set(name, catalogue);
  }

  #named(calls: readonly Call[]): Listing[] {
    const { root } = this.#settings;
    const fromRoot = (path: string, file: string) =>
      /^\.\.?[\\/]/.test(path) ? `./${portable(resolve(directoryFor(path, file), path), root)}` : path;

    return calls.flatMap(({ sources, location: { file } }) => {
      const paths = sources?.map((each) =>
        each[0] === '!' ? `!${fromRoot(each.slice(1), file)}` : fromRoot(each, file),
      );
      return paths ? [{ sources: paths, directory: root }] : [];
    });
  }

  async #read(listings: readonly Listing[]): Promise<Catalogue> {
    const { catalogue } = this.#settings;
    return (await this.#reader()).read(listings, [catalogue ? [catalogue] : [], this.#named(this.#known)]);
  }

  #reader(): Promise<RunSources> {
    this.#sources ??= import('../sources/run-sources.ts').then(
      ({ RunSources }) => new RunSources({ ...this.#settings, progress: this.#progress }, this.#parts),
    );
    return this.#sources;
  }
}

const ofRuns = new WeakMap<Settings, Catalogues>();

/** Each run reads its settings once, so they stand for it: all who pass the same object share what has been read. */
export function cataloguesOf(settings: Settings, progress?: (message: string) => void): Catalogues {
  if (!ofRuns.has(settings)) ofRuns.set(settings, new Catalogues(settings, progress));
  return ofRuns.get(settings)!;
}
