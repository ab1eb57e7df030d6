import { warnAt } from '../base/warnings.ts';
import type { StoryToRun } from '../journal/requirements.ts';
import { overlaid } from '../layer/context.ts';
import type { BuiltScenario, BuiltStory, Marks, Sharing } from '../story/definition.ts';
import type { Location } from '../story/location.ts';

type Settled = Omit<Marks, 'location'> & Sharing;

/** One call of a method of `requirements()`. */
export interface Rule {
  readonly marks: Partial<Settled>;
  readonly fits: (tags: readonly string[]) => boolean;
}

/** Lists add up, and of anything else the last counts. */
function settled(rules: readonly Rule[]): Settled {
  const all = rules.map(({ marks }) => marks);
  return Object.assign({}, ...all, {
    tags: [...new Set(all.flatMap(({ tags = [] }) => tags))],
    requires: all.flatMap(({ requires = [] }) => requires),
    libraries: [...new Set(all.flatMap(({ libraries = [] }) => libraries))],
  });
}

/** Scenarios that fit the same rules share one list of libraries, by which their matcher is found again. */
function marksByTags(rules: readonly Rule[]): (tags: readonly string[]) => Settled {
  const known = new Map<string, Settled>();

  return (tags) => {
    const verdicts = rules.map(({ fits }) => fits(tags));
    const key = verdicts.join();
    if (!known.has(key)) known.set(key, settled(rules.filter((_, at) => verdicts[at])));
    return known.get(key)!;
  };
}

/** A mistyped tag would turn its libraries off, and leave their scenarios pending. */
function warnOfUnfitting(stories: readonly StoryToRun[], rules: readonly Rule[], call: Location): void {
  const scenarios = stories.flatMap((story) => story.scenarios);
  const fitsNone = ({ marks, fits }: Rule) => marks.libraries && !scenarios.some(({ tags = [] }) => fits(tags));
  if (scenarios.length > 0 && rules.some(fitsNone)) warnAt(call, 'A tag expression of .steps() fits no scenario.');
}

/** `call` is where `requirements()` stands, which is the place of whatever has no line of its own. */
export function builtStories(stories: readonly StoryToRun[], rules: readonly Rule[], call: Location): BuiltStory[] {
  const marksOf = marksByTags(rules);
  warnOfUnfitting(stories, rules, call);

  return stories.map(({ id, title, place, link, scenarios }) => {
    const locationAt = (line?: number) => (place ? { file: place.file, line: line ?? place.line, column: 1 } : call);
    const built = scenarios.map(({ name, steps, tags = [], line }): BuiltScenario => {
      const marks = marksOf(tags);
      const allTags = tags.length > 0 ? [...new Set([...tags, ...marks.tags])] : marks.tags;
      return overlaid(marks, { name, steps, tags: allTags, location: locationAt(line) });
    });

    return {
      kind: 'story',
      id,
      title,
      ticket: link,
      location: locationAt(),
      tags: [],
      requires: [],
      asWritten: true,
      steps: [],
      scenarios: built,
    };
  });
}
