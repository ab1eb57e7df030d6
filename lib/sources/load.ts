import { extname, resolve } from 'node:path';
import { InputError } from '../base/input-error.ts';
import { readFile } from '../base/input-files.ts';
import { portable } from '../base/paths.ts';
import type { Catalogue, Story } from '../catalogue/model.ts';
import { storiesOf } from '../catalogue/progress.ts';
import type { ParsedFeatures } from './gherkin/read.ts';
import { type Catalogues, InputErrors, mergedCatalogue, repeatedIds } from './merge.ts';
import { filesOf, SOURCE_KINDS } from './source-files.ts';
import { isFeature, isMarkdown, specLocationOf } from './specs/layout.ts';
import type { JiraSettings, TrackerSettings } from './tracker-settings.ts';
import { TRACKERS } from './trackers.ts';

export interface SourceOptions extends TrackerSettings {
  /** What paths and globs are relative to. By default, the working directory. */
  readonly directory?: string;
  /** Told how a pull from a tracker is going, of a file that holds no story, and of a change that is left out. */
  readonly progress?: (message: string) => void;
}

/** Sources, and the folder that they are relative to. */
export interface Listing {
  readonly sources: readonly string[];
  readonly directory: string;
}

/** Gets the catalogue of each file and tracker. */
export interface SourceReader {
  files(paths: readonly string[], inputErrors: InputErrors): Promise<ReadonlyMap<string, Catalogue>>;
  tracker(name: string, pull: () => Promise<Catalogue>): Promise<Catalogue>;
}

/** Whether the ids of a file's stories depend on the other files that are read. */
export const idsDependOnOtherFiles = (path: string): boolean => isFeature(path) || isMarkdown(path);

async function catalogueOfFile(path: string, jira?: JiraSettings): Promise<Catalogue> {
  const extension = extname(path).toLowerCase();
  if (/^\.[cm]?[jt]s$/.test(extension))
    return withoutPlaces(await (await import('./module.ts')).catalogueOfModule(path));

  if (/^\.(csv|tsv|txt|xlsx)$/.test(extension)) {
    const { parseCsv } = await import('./csv/parse.ts');
    return readFile(path, (bytes) => parseCsv(bytes, jira, path));
  }

  const { parseCatalogue } = await import('../catalogue/xml/read.ts');
  return readFile(path, (bytes) => {
    if (extension !== '.xml' && !bytes.subarray(0, 16).includes('<')) throw new InputError(SOURCE_KINDS);
    return parseCatalogue(bytes);
  });
}

/** The catalogue of each file that can be read, by its path. */
export async function readFiles(
  paths: readonly string[],
  directory: string,
  inputErrors: InputErrors,
  jira?: JiraSettings,
  parsed?: ParsedFeatures,
) {
  const features = paths.filter(isFeature);
  const specs = paths.filter(isMarkdown);
  const catalogues = new Map([
    ...(features.length > 0
      ? await (await import('./gherkin/read.ts')).readFeatures(features, directory, inputErrors, parsed)
      : []),
    ...(specs.length > 0 ? await (await import('./specs/read.ts')).readSpecs(specs, directory, inputErrors) : []),
  ]);

  for (const path of paths.filter((each) => !idsDependOnOtherFiles(each))) {
    await inputErrors.attempt(async () => catalogues.set(path, await catalogueOfFile(path, jira)));
  }
  return catalogues;
}

/** What to say of files that hold no story. A feature file or a tool's spec has a warning instead, or is a change. */
function noStoryIn(paths: readonly string[]): string[] {
  const names = paths.filter((path) => !specLocationOf(path) && !isFeature(path)).map((path) => portable(path));
  const markdown = names.filter(isMarkdown);
  if (markdown.length <= 3) return names.map((name) => `${name} holds no story.`);

  // A repository has much Markdown that is not meant to hold one.
  const others = names.filter((name) => !isMarkdown(name)).map((name) => `${name} holds no story.`);
  return [
    ...others,
    `${markdown.slice(0, 2).join(', ')} and ${markdown.length - 2} more Markdown files hold no story.`,
  ];
}

/** The catalogue of each file and tracker that a listing names. Throws an `InputError` that names every fault. */
export async function readSources(
  { sources, directory }: Listing,
  options: SourceOptions,
  reader: SourceReader,
): Promise<Catalogues> {
  const { progress = () => {} } = options;
  const listed = [...new Set(sources)];
  const excluded = listed.filter((source) => source.startsWith('!'));
  const included = listed.filter((source) => !source.startsWith('!'));
  if (included.length === 0) throw new InputError(`No source is named. ${SOURCE_KINDS}`);

  // All files are found first: a story's id may depend on other files, and a change on the spec that it changes.
  const inputErrors = new InputErrors();
  const found = new Map<string, ReturnType<typeof filesOf>>();
  for (const source of included.filter((each) => !TRACKERS.has(each))) {
    await inputErrors.attempt(() => found.set(source, filesOf(source, excluded, directory)));
  }
  const paths = [...new Set([...found.values()].flatMap(({ files }) => files))];
  const ofFile = await reader.files(paths, inputErrors);

  const applied = new Set(paths.map((path) => specLocationOf(path)?.change));
  for (const change of new Set([...found.values()].flatMap(({ changes }) => changes))) {
    if (!applied.has(change)) progress(`The change ${portable(change)} is left out. To count it, name it as a source.`);
  }

  // Stories keep the order of their sources.
  const catalogues = new Map<string, Catalogue>();
  for (const source of included) {
    const tracker = TRACKERS.get(source);
    if (tracker) {
      const pull = () => tracker.pull(options, progress);
      await inputErrors.attempt(async () => catalogues.set(tracker.title, await reader.tracker(source, pull)));
    }

    const files = (found.get(source)?.files ?? []).filter((path) => ofFile.has(path));
    for (const path of files) catalogues.set(portable(path), ofFile.get(path)!);

    const empty = files.filter((path) => storiesOf(ofFile.get(path)!).length === 0);
    for (const message of noStoryIn(empty)) progress(message);
  }

  const unread = new Set([...found.values()].flatMap((each) => each.unread).filter((path) => !ofFile.has(path)));
  for (const path of unread) {
    const warning = (await import('./criteria.ts')).warningOfUnreadSteps(path);
    if (warning) catalogues.set(portable(path), { epics: [], warnings: [warning] });
  }

  for (const error of repeatedIds(catalogues)) inputErrors.add(error);
  inputErrors.throwIfAny();
  return catalogues;
}

/** Programs store and compare what they load, so it holds no path of this machine. */
function withoutPlaces(catalogue: Catalogue): Catalogue {
  const bare = (story: Story): Story => {
    const { place: _, ...rest } = story;
    const hasMore = story.scenarios.some((scenario) => scenario.place);
    return hasMore ? { ...rest, scenarios: story.scenarios.map(({ place: _, ...scenario }) => scenario) } : rest;
  };
  return { ...catalogue, epics: catalogue.epics.map((epic) => ({ ...epic, stories: epic.stories.map(bare) })) };
}

/**
 * Reads requirements from one source or several, which are merged: a tracker's name, or the path of an XML, CSV, feature
 * or Markdown file, of a folder of features or specs, or of a module whose default export returns a catalogue. A path
 * may be a glob. Throws an `InputError` that names every place at fault.
 */
export async function loadCatalogue(
  sources: string | readonly string[],
  options: SourceOptions = {},
): Promise<Catalogue> {
  const directory = resolve(options.directory ?? '.');
  const reader: SourceReader = {
    files: (paths, inputErrors) => readFiles(paths, directory, inputErrors, options.jira),
    tracker: (_, pull) => pull(),
  };
  return withoutPlaces(mergedCatalogue(await readSources({ sources: [sources].flat(), directory }, options, reader)));
}
