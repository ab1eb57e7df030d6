import { editable } from '../../base/editable.ts';
import { groupedBy } from '../../base/grouped.ts';
import type { Problem } from '../../results/results.ts';
import {
  type Addition,
  type Host,
  type LoadedRequirements,
  type LoadedStory,
  StoryLoader,
  shareLoader,
} from '../story-loader.ts';
import { type Given, givenTo } from '../worker/stories.ts';

interface OfFile {
  readonly stories: readonly LoadedStory[];
  readonly asked: readonly LoadedRequirements[];
  /** The files that were on the stack in its calls of `run()`. */
  readonly callers: readonly string[];
}

/** A loader that notes who calls it. */
class NotingLoader extends StoryLoader {
  readonly calls: (readonly string[])[] = [];
  /** The files that have called `discover()`, which adds nothing. */
  readonly discoverers: string[] = [];

  readonly failed: string[] = [];

  override problem(problem: Problem): void {
    if (this.importing) this.failed.push(this.importing);
    super.problem(problem);
  }

  override add(additions: readonly Addition[], callers: readonly string[]): void {
    if (additions.length === 0) this.discoverers.push(...callers);
    else this.calls.push(callers);
    super.add(additions, callers);
  }

  /** Counts these files as having called `run()`. */
  credit(callers: readonly string[]): void {
    super.add([], callers);
  }
}

/** Keeps what each story file gave to `run()`, so that it is imported again only once it has been dropped. */
export class KeptStories {
  /** The modules that call `run()` as they load and are no story files. They must be evaluated for each round. */
  readonly helpers = new Set<string>();
  /** A file that has called `discover()`. What that loads cannot be kept apart. */
  discoverer?: string;
  readonly #host: Host;
  readonly #kept = new Map<string, OfFile>();
  /** Importing one of these again gives its error again. */
  readonly #failed = new Set<string>();

  constructor(host: Host) {
    this.#host = host;
  }

  drop(files: Iterable<string>): void {
    for (const file of files) {
      this.#kept.delete(file);
      this.helpers.delete(file);
    }
  }

  async read(files: readonly string[]): Promise<Given> {
    const loader = new NotingLoader(this.#host);
    shareLoader(loader);
    for (const file of files) if (this.#kept.has(file)) loader.credit(this.#kept.get(file)!.callers);

    const missing = files.filter((file) => !this.#kept.has(file) || this.#failed.has(file));
    const given = await givenTo(loader, missing);
    for (const file of missing) this.#failed.delete(file);
    for (const file of loader.failed) this.#failed.add(file);
    this.discoverer ??= loader.discoverers[0];
    if (this.discoverer) return given;
    this.#keep(given, loader.calls, new Set(files));

    // In the order of the files, so that a new worker numbers the tests as one that was kept.
    const all = files.flatMap((file) => this.#kept.get(file) ?? []);
    return {
      stories: all.flatMap(({ stories }) => stories),
      asked: all.flatMap(({ asked }) => asked),
      files: [...new Set([...files, ...given.files])],
    };
  }

  #keep(given: Given, calls: readonly (readonly string[])[], files: ReadonlySet<string>): void {
    const stories = groupedBy(given.stories, ({ source }) => source);
    const asked = groupedBy(given.asked, ({ source }) => source);
    const callsBy = groupedBy(calls, (callers) => callers.findLast(editable));

    for (const caller of callsBy.keys()) if (caller && !files.has(caller)) this.helpers.add(caller);
    for (const file of new Set([...stories.keys(), ...asked.keys()])) {
      const callers = [...new Set([...(callsBy.get(file) ?? []).flat(), file])];
      this.#kept.set(file, { stories: stories.get(file) ?? [], asked: asked.get(file) ?? [], callers });
    }
  }
}
