import { refuse } from '../base/mistake.ts';
import type { BuiltStory, BuiltSuite } from '../story/definition.ts';
import { callingFiles } from '../story/location.ts';
import { REQUIREMENTS, type Requirements } from './requirements.ts';
import { loader } from './session.ts';
import type { Addition } from './story-loader.ts';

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
