import { callingFiles } from '../base/location.ts';
import { asText, refuse } from '../base/mistake.ts';
import { directoryFor, portable } from '../base/paths.ts';
import { findStoryFiles } from '../settings/settings.ts';
import type { BuiltStory, BuiltSuite } from '../story/definition.ts';
import { REQUIREMENTS } from './requirements.ts';
import { loader, settingsOrMistake } from './session.ts';
import type { Addition, Requirements } from './story-loader.ts';

type Built = BuiltStory | BuiltSuite;
type Runnable = Built | { build(): Built | readonly Built[] } | { readonly [REQUIREMENTS]: unknown };

function builtOf(value: unknown): Addition[] {
  if (Array.isArray(value)) return value.flatMap(builtOf);
  const requirements: Requirements | undefined = Object(value)[REQUIREMENTS];
  if (requirements) return [requirements];

  const { build, kind, location } = Object(value) as Partial<Built> & { build?: () => unknown };
  if (typeof build === 'function') return builtOf(build.call(value));
  if ((kind === 'story' || kind === 'suite') && location) return [value as Built];
  return refuse(() => 'run()', 'stories or suites', value);
}

/**
 * Hands stories, suites and `requirements()` to node:test, as builders or as built data. All calls in one process are
 * planned together, so that they share their layers.
 */
export function run(...stories: readonly (Runnable | readonly Runnable[])[]): void {
  const built = builtOf(stories);
  if (built.length === 0) refuse(() => 'run()', 'at least one story or suite', stories.flat()[0]);
  loader().add(built, callingFiles(run));
}

/**
 * Imports every story file that the globs match, so that all of them share their layers. A glob that starts with `./`
 * or `../` is relative to the calling file, and any other to the working directory; `!glob` leaves files out. With no
 * globs it takes the `stories` setting. There is no need to await it.
 */
export function discover(...globs: readonly (string | readonly string[])[]): Promise<void> {
  const patterns = globs.flat().map((glob) => asText(() => 'discover()', 'globs as text', glob));
  const callers = callingFiles(discover);
  const { root, stories } = settingsOrMistake();
  const excluded = patterns.filter((pattern) => pattern.startsWith('!'));
  const searches = patterns
    .filter((pattern) => !pattern.startsWith('!'))
    .map((pattern) => ({
      patterns: [pattern, ...excluded],
      directory: directoryFor(pattern, callers[0]),
    }));
  if (searches.length === 0) searches.push({ patterns: [...stories, ...excluded], directory: root });
  const target = loader();
  target.add([], callers);
  return target.load(() => {
    const found = new Set<string>();
    for (const search of searches) {
      // Importing a file that is waiting for this very call would never end.
      const files = findStoryFiles(search.patterns, search.directory).files.filter((file) => !callers.includes(file));
      for (const file of files) found.add(file);
      if (files.length > 0) continue;
      const place = callers[0] ? `${portable(callers[0])}: ` : '';
      target.problem({
        message: `${place}discover() found no file for "${search.patterns[0]}" in ${search.directory}.`,
      });
    }
    return [...found];
  });
}
