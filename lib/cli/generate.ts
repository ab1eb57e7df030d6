import { resolve } from 'node:path';
import { print, warn } from '../base/terminal.ts';
import { withoutControlCodes } from '../base/words.ts';
import type { Catalogue, Story } from '../catalogue/model.ts';
import { isRequired, storiesOf } from '../catalogue/progress.ts';
import { isCriterion } from '../catalogue/requirement.ts';
import { generateLibrary } from '../generate/library.ts';
import { generateStories, usualFolder } from '../generate/stories.ts';
import { resultMaker } from '../runner/recorder.ts';
import { loadStories, reportProblems } from '../runner/story-files.ts';
import { findStoryFiles, readSettings } from '../settings/settings.ts';
import { command } from './command.ts';
import { CATALOGUE, NODE_OPTION } from './flags.ts';
import { requirements, warnOfUnreadable, withSources } from './requirements.ts';

const MOST_IDS = 20;

function warnOfNoCriteria(stories: readonly Story[]): void {
  const ids = stories.filter(({ scenarios, problem }) => scenarios.length === 0 && !problem).map(({ id }) => id);
  if (ids.length === 0) return;
  warn(`No criteria were found for ${ids.slice(0, MOST_IDS).join(', ')}${ids.length > MOST_IDS ? ', …' : '.'}`);
}

function warnOfNoSteps(catalogue: Catalogue): void {
  const criteria = storiesOf(catalogue).flatMap(({ scenarios }) => scenarios.filter(isRequired).filter(isCriterion));
  if (criteria.length === 0) return;
  warn(`Criteria have no steps, so each needs a chain: "corejet generate" writes those. There are ${criteria.length}.`);
}

export default command({
  operands: '[sources]',
  about:
    'Writes a story file with pending steps for each story that has no code. It changes no file:\n' +
    'for a new or mismatched scenario of a story that has code, it prints what to paste.\n' +
    'With --steps it writes a step library instead, or prints the definitions that yours lacks.',
  example: 'corejet generate export.csv -o stories',
  flags: {
    output: { value: 'folder', short: 'o', help: 'Where new files go (default: stories)' },
    steps: { help: 'Write a pending definition for each kind of undefined step' },
    ...CATALOGUE,
    ...NODE_OPTION,
  },
  async run(operands, flags) {
    const { sources, settings } = withSources(operands, flags.catalogue);
    const folder = flags.output ? resolve(flags.output) : usualFolder(settings);
    const { files } = findStoryFiles([...settings.stories, folder], settings.root);
    const stories = files.length > 0 ? await loadStories(files, settings) : undefined;
    const catalogue = await requirements(settings);
    if (stories && reportProblems(stories.recorder)) {
      warn('Nothing was written, since it cannot be told which stories have code.');
      return 1;
    }

    if (flags.steps) {
      const { root } = settings;
      const tests = stories?.loaded.slots.map(({ info }) => info) ?? [];
      const definitions = stories?.recorder.definitions.record(root).definitions ?? [];
      warnOfUnreadable(catalogue);
      warnOfNoSteps(catalogue);
      print(
        withoutControlCodes(
          `${generateLibrary(catalogue, { root, folder, sources, tests, definitions }).join('\n\n')}\n`,
        ),
      );
      return 0;
    }

    const declared = stories?.loaded.slots.map(resultMaker(process.cwd())) ?? [];
    const { written, changes } = generateStories(catalogue, declared, folder);
    warnOfUnreadable(catalogue);
    warnOfNoCriteria(written);

    print(withoutControlCodes(changes.map((change) => `\n${change}`).join('')));
    if (written.length + changes.length === 0) print('Every story and scenario has code, and it matches.\n');
    if (written.length > 0 && sources.length > 0 && !readSettings().catalogue) {
      print(
        `\nTo match runs to it, add to package.json: "corejet": { "catalogue": ${JSON.stringify(sources.length > 1 ? sources : sources[0])} }\n`,
      );
    }
    return 0;
  },
});
