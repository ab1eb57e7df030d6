import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { InputError } from '../base/input-error.ts';
import { START_DIRECTORY } from '../base/paths.ts';
import { print } from '../base/terminal.ts';
import { counted, withoutControlCodes } from '../base/words.ts';
import type { Catalogue } from '../catalogue/model.ts';
import { isRequired, storiesOf, warningsOf } from '../catalogue/progress.ts';
import { isCriterion } from '../catalogue/requirement.ts';
import { Builds } from '../generate/builds.ts';
import { adviceOnOtherRunners, configure, writeFirstStory } from '../generate/init.ts';
import { createManifest, Manifest, projectAround } from '../generate/manifest.ts';
import { usualFolder } from '../generate/stories.ts';
import { LOCK_FILE } from '../results/lock/format.ts';
import { catalogueFor } from '../runner/conclude.ts';
import { writeLock } from '../settings/lock-file.ts';
import { findStoryFiles, readSettings, type Settings } from '../settings/settings.ts';
import { TRACKERS } from '../sources/trackers.ts';
import { command } from './command.ts';

const MOST_WARNINGS = 10;

const say = (text: string) => print(`${withoutControlCodes(text)}\n`);

function list(heading: string, lines: readonly string[]): void {
  if (lines.length > 0) say(`\n${heading}:\n${lines.map((line) => `  ${line}`).join('\n')}`);
}

const findsStories = (patterns: readonly string[], { root }: Settings) =>
  findStoryFiles(patterns, root).files.length > 0;

function isInstalled(root: string): boolean {
  try {
    createRequire(join(root, 'package.json')).resolve('corejet/package.json');
    return true;
  } catch {
    return false;
  }
}

/** The requirements, or what is to be done for want of them. A tracker is not asked, since it may need a login. */
async function requirementsOf(settings: Settings): Promise<{ catalogue?: Catalogue; advice?: string }> {
  const generate = '"npx corejet generate" then writes their stories.';
  if (!settings.catalogue) {
    return {
      advice: `No requirements were found. Name yours in package.json, as "catalogue" under "corejet". ${generate}`,
    };
  }
  if (settings.catalogue.sources.some((source) => TRACKERS.has(source))) {
    return { advice: `The tracker was not asked for your requirements. Set its credentials; ${generate}` };
  }

  try {
    return { catalogue: await catalogueFor(settings) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { advice: `Mend the "catalogue" setting, or no run can start. ${error.message}` };
  }
}

/** Prints what the requirements hold and what is wrong with them, and gives what is to be done about it. */
function review(catalogue: Catalogue, { failOnWarning }: Settings): string[] {
  const stories = storiesOf(catalogue);
  const required = stories.flatMap(({ scenarios }) => scenarios.filter(isRequired));
  const criteria = required.filter(isCriterion).length;
  const scenarios = required.length - criteria;
  say(`\nRequirements: stories ${stories.length}, scenarios ${scenarios}, criteria ${criteria}.`);

  const warnings = [...new Set(warningsOf(catalogue).map(({ message }) => message))];
  const more = warnings.length > MOST_WARNINGS ? [`… and ${warnings.length - MOST_WARNINGS} more`] : [];
  list('Warnings', [...warnings.slice(0, MOST_WARNINGS), ...more]);

  const advice: string[] = [];
  if (failOnWarning && warnings.length > 0) {
    const cause = `The requirements give ${counted(warnings.length, 'warning')}, so a run will fail.`;
    advice.push(`${cause} Mend them, or set "failOnWarning" to false. "npx corejet check" lists them all.`);
  }
  if (criteria > 0) advice.push('Criteria have no steps, so each needs a chain: "npx corejet generate" writes those.');
  return advice;
}

export default command({
  operands: '',
  about:
    'Finds your feature files, spec folders and exports, adds settings and a script to package.json and a line to\n' +
    '.gitignore, and writes an empty lock and a step library or a first story. It asks nothing and overwrites nothing.',
  example: 'corejet init',
  flags: {},
  async run(operands) {
    if (operands.length > 0)
      throw new InputError('"corejet init" takes no arguments. Run it in the folder of the project.');
    // This sets the project up for every run, so what is meant for one run does not count.
    delete process.env.COREJET_CATALOGUE;
    delete process.env.COREJET_OUT;

    if (!projectAround(START_DIRECTORY)) {
      createManifest(START_DIRECTORY);
      say('Wrote package.json.');
    }
    const before = readSettings();
    const manifest = new Manifest(before.root);
    const builds = new Builds(before.root, manifest.content.scripts);
    const { done, leftOut } = await configure(manifest, before, builds);

    const settings = readSettings();
    const { catalogue, advice } = await requirementsOf(settings);
    const hasStories = findsStories([...settings.stories, usualFolder(settings)], settings);
    const first = hasStories ? undefined : writeFirstStory(catalogue, settings);
    const ofLock = existsSync(join(settings.root, LOCK_FILE)) ? [] : writeLock(settings.root, [], catalogue);
    say(
      [...done, ...(first ? [first.done] : []), ...ofLock].join('\n') ||
        'The project is set up already. Nothing was changed.',
    );
    list('Left out', leftOut);

    const { files } = findStoryFiles([...settings.stories, usualFolder(settings)], settings.root);
    const next = [
      ...builds.advice(files),
      !isInstalled(settings.root) && 'Install corejet in this project, as a dev dependency.',
      !findsStories(settings.stories, settings) && 'Add "**/*.story.ts" to the "stories" setting, which finds no file.',
      advice,
      ...(catalogue ? review(catalogue, settings) : []),
      'Run "npx corejet run", and open the report that it names.',
      first?.next,
      ofLock.length > 0 && 'Once scenarios pass, "npx corejet accept" records them, so that they stay done.',
      hasStories && settings.failOnWarning && 'A warning about your story files fails a run too.',
      hasStories && catalogue && '"npx corejet check" lists what has no code yet.',
      ...adviceOnOtherRunners(manifest, settings.root),
    ];
    list(
      'Next',
      next.filter((line) => typeof line === 'string'),
    );
    return 0;
  },
});
