import { groupedBy } from '../base/grouped.ts';
import { portable } from '../base/paths.ts';
import { print, warn } from '../base/terminal.ts';
import { counted } from '../base/words.ts';
import type { Catalogue, Story } from '../catalogue/model.ts';
import { isRequired, isRequirement, storiesOf } from '../catalogue/progress.ts';
import type { TestResult } from '../results/results.ts';
import { comparable } from '../story/wording.ts';
import { writeNew } from './files.ts';
import { changesTo } from './story-changes.ts';
import { fileNameOf, storyCode, writableScenarios } from './story-code.ts';

function warnOfUnwritable(story: Story): void {
  const left = story.scenarios.filter(isRequired).length - writableScenarios(story).length;
  if (left === 0) return;
  warn(
    `${story.id}: left out ${counted(left, 'scenario')} with an empty step, a ragged table or a repeated criterion.`,
  );
}

/** Writes a file for each story that has no code. For those that have, it gives what to paste. */
export function generateStories(catalogue: Catalogue, tests: readonly TestResult[], folder: string) {
  const ofStories = tests.filter(({ kind }) => kind !== 'test');
  const byStory = groupedBy(ofStories, ({ story }) => comparable(story));
  const written: Story[] = [];
  const changes: string[] = [];

  for (const story of storiesOf(catalogue).filter(isRequirement)) {
    warnOfUnwritable(story);
    const own = byStory.get(comparable(story.id));
    if (own) {
      changes.push(...changesTo(story, own));
    } else {
      print(`Wrote ${portable(writeNew(folder, fileNameOf(story.id), storyCode(story)))}\n`);
      written.push(story);
    }
  }
  return { written, changes };
}
