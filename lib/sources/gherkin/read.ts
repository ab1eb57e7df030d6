import { basename, dirname } from 'node:path';
import { readFile } from '../../base/input-files.ts';
import { portable } from '../../base/paths.ts';
import { warningAt } from '../../base/warnings.ts';
import type { Catalogue, Epic, Story } from '../../catalogue/model.ts';
import type { InputErrors } from '../merge.ts';
import { distinctPaths } from '../source-files.ts';
import { FEATURE_ENDING } from '../specs/layout.ts';
import { LARGEST_FEATURE, parseFeature } from './parse.ts';

function epicOf(path: string, directory: string, story: Story): Epic {
  const title = basename(dirname(path));
  const within = portable(dirname(path), directory);
  const isInSubfolder = !/^(\.\.?(\/|$)|$)/.test(within);
  return { id: isInSubfolder ? within : title, title, stories: [story] };
}

function catalogueOf(path: string, directory: string, story?: Story): Catalogue {
  const epics = story ? [epicOf(path, directory, story)] : [];
  if (story?.scenarios.length || story?.problem) return { epics };
  return { epics, warnings: [warningAt(portable(path), undefined, 'It has no scenario, so nothing in it is tested.')] };
}

/** What each file held when it was last parsed, by its path. */
export type ParsedFeatures = Map<string, { readonly bytes: Buffer; readonly story?: Story }>;

/** The story of a feature file, with the path as its id unless a tag names a ticket. */
export function storyIn(path: string, parsed?: ParsedFeatures): Story | undefined {
  const parse = (bytes: Buffer) => {
    const known = parsed?.get(path);
    if (known?.bytes.equals(bytes)) return known.story;

    const story = parseFeature(bytes, path, portable(path), path);
    parsed?.set(path, { bytes, story });
    return story;
  };
  return readFile(path, parse, LARGEST_FEATURE);
}

/** The catalogue of each feature file, by its path. They are read together, since their ids depend on each other. */
export async function readFeatures(
  paths: readonly string[],
  directory: string,
  inputErrors: InputErrors,
  parsed?: ParsedFeatures,
): Promise<Map<string, Catalogue>> {
  const catalogues = new Map<string, Catalogue>();
  const untagged: { path: string; story: Story }[] = [];

  for (const path of paths) {
    await inputErrors.attempt(() => {
      const story = storyIn(path, parsed);
      catalogues.set(path, catalogueOf(path, directory, story));
      if (story?.id === path) untagged.push({ path, story });
    });
  }

  const ids = distinctPaths(
    untagged.map(({ path }) => ({
      path: portable(path, directory).replace(FEATURE_ENDING, ''),
      name: basename(path).replace(FEATURE_ENDING, ''),
    })),
  );
  for (const [at, { path, story }] of untagged.entries()) {
    catalogues.set(path, catalogueOf(path, directory, { ...story, id: ids[at]! }));
  }
  return catalogues;
}
