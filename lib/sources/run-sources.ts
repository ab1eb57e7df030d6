import type { Catalogue } from '../catalogue/model.ts';
import type { ParsedFeatures } from './gherkin/read.ts';
import {
  idsDependOnOtherFiles,
  type Listing,
  readFiles,
  readSources,
  type SourceOptions,
  type SourceReader,
} from './load.ts';
import { type Catalogues, InputErrors, mergedCatalogue, repeatedIds } from './merge.ts';
import { filesOf } from './source-files.ts';
import { TRACKERS } from './trackers.ts';

/** It outlives a run, so that a round of `--watch` parses only the feature files that have changed. */
const parsedFeatures: ParsedFeatures = new Map();

/** The files that sources stand for. What is wrong with one is said when that source itself is read. */
export async function filesIn({ sources, directory }: Listing): Promise<string[]> {
  const excluded = sources.filter((source) => source.startsWith('!'));
  const found = sources
    .filter((source) => !source.startsWith('!') && !TRACKERS.has(source))
    .map((source) => new InputErrors().attempt(() => filesOf(source, excluded, directory).files));
  return (await Promise.all(found)).flatMap((files) => files ?? []);
}

/** Reads the sources of one run: each tracker and each file once, however many lists name it. */
export class RunSources {
  readonly #parts: Map<string, Catalogue>;
  readonly #options: SourceOptions;
  readonly #catalogues = new Map<string, Promise<Catalogues>>();
  #queue: Promise<unknown> = Promise.resolve();

  /** `parts` has what is read already, by a tracker's name or a file's path, and gains the rest. */
  constructor(options: SourceOptions, parts: Map<string, Catalogue>) {
    this.#parts = parts;
    this.#options = options;
  }

  /**
   * The stories of all these listings as one catalogue. A story's id depends on the files that are read with it, so a
   * file is read with the rest of the first of `groups` that has it.
   */
  async read(listings: readonly Listing[], groups: readonly (readonly Listing[])[] = []): Promise<Catalogue> {
    const all = await Promise.all(listings.map((listing) => this.#readSources(listing, [...groups, listings])));
    const catalogues = new Map(all.flatMap((each) => [...each]));

    const inputErrors = new InputErrors();
    for (const error of repeatedIds(catalogues)) inputErrors.add(error);
    inputErrors.throwIfAny();
    return mergedCatalogue(catalogues);
  }

  #readSources(listing: Listing, groups: readonly (readonly Listing[])[]): Promise<Catalogues> {
    const key = JSON.stringify([listing.directory, listing.sources]);
    const reader: SourceReader = {
      files: (paths, inputErrors) => this.#files(paths, listing.directory, groups, inputErrors),
      tracker: async (name, pull) => this.#parts.get(name) ?? this.#parts.set(name, await pull()).get(name)!,
    };

    if (!this.#catalogues.has(key)) {
      // In turn, so that each finds what the one before has read. After a refusal nothing more is asked.
      const read = this.#queue.then(() => readSources(listing, this.#options, reader));
      this.#queue = read;
      this.#catalogues.set(key, read);
    }
    return this.#catalogues.get(key)!;
  }

  async #files(
    paths: readonly string[],
    directory: string,
    groups: readonly (readonly Listing[])[],
    inputErrors: InputErrors,
  ) {
    const tried = new Set(this.#parts.keys());
    const read = async (some: readonly string[], base: string) => {
      const fresh = [...new Set(some)].filter((path) => !tried.has(path));
      for (const path of fresh) tried.add(path);
      const parts = await readFiles(fresh, base, inputErrors, this.#options.jira, parsedFeatures);
      for (const [path, part] of parts) this.#parts.set(path, part);
    };

    for (const group of groups) {
      const missing = new Set(paths.filter((path) => !tried.has(path)));
      if (missing.size === 0) break;

      const members = (await Promise.all(group.map(filesIn))).flat().filter(idsDependOnOtherFiles);
      if (members.some((path) => missing.has(path))) await read(members, group[0]!.directory);
    }
    await read(paths, directory);
    return this.#parts;
  }
}
