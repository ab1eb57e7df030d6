import { mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { groupedBy } from '../base/grouped.ts';
import { InputError } from '../base/input-error.ts';
import { portable } from '../base/paths.ts';
import { print, warn } from '../base/terminal.ts';
import { counted } from '../base/words.ts';
import type { Catalogue, Story } from '../catalogue/model.ts';
import { isRequired, isRequirement, storiesOf } from '../catalogue/progress.ts';
import type { TestResult } from '../results/results.ts';
import type { Settings } from '../settings/settings.ts';
import { comparable } from '../story/wording.ts';
import { changesTo } from './story-changes.ts';
import { fileNameOf, storyCode, writableScenarios } from './story-code.ts';

/** The folder that the first glob of the `stories` setting starts in. */
export function usualFolder({ root, stories }: Settings): string {
  const fixed = stories[0]!.replace(/[^/]*[*?{[(].*$|[^/]*\.[cm]?[jt]s$/s, '').replace(/^\.\/$/, '');
  return resolve(root, fixed || 'stories');
}

/** Writes a story file, and gives its path. It never replaces a file: if the name is taken, it takes the next. */
export function writeNew(folder: string, name: string, code: string): string {
  for (let count = 1; ; count++) {
    const path = join(folder, `${name}${count > 1 ? `_${count}` : ''}.story.ts`);
    try {
      mkdirSync(folder, { recursive: true });
      writeFileSync(path, code, { flag: 'wx' });
      return path;
    } catch (error) {
      const { code, syscall, message } = error as NodeJS.ErrnoException;
      const isTaken = code === 'EEXIST' && syscall === 'open';
      if (!isTaken) throw new InputError(`It cannot be written: ${message}`, { source: portable(path) });
    }
  }
}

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
