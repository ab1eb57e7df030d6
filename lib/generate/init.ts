import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { appendLine } from '../base/atomic-files.ts';
import { readFile } from '../base/input-files.ts';
import { portable } from '../base/paths.ts';
import type { Catalogue } from '../catalogue/model.ts';
import { isRequirement, storiesOf } from '../catalogue/progress.ts';
import { findStoryFiles, type Settings } from '../settings/settings.ts';
import type { Builds } from './builds.ts';
import { findSources, projectFiles } from './find-sources.ts';
import { generateLibrary } from './library.ts';
import type { Manifest } from './manifest.ts';
import { usualFolder, writeNew } from './stories.ts';
import { fileNameOf, storyCode, writableScenarios } from './story-code.ts';

const SCRIPT_NAMES = ['test', 'test:stories', 'test:corejet'];
const STORY_FOLDERS = [
  'stories',
  'acceptance',
  'corejet-stories',
  'test/stories',
  'tests/stories',
  'spec/stories',
  'e2e/stories',
];

function addScript(manifest: Manifest): void {
  const { scripts = {} } = manifest.content;
  if (Object.values(scripts).some((script) => /\bcorejet run\b/.test(script))) return;

  const name = SCRIPT_NAMES.find((each) => !Object.hasOwn(scripts, each));
  if (name) manifest.add('scripts', name, 'corejet run');
}

/**
 * Gives our story files a folder of their own if all *.story.ts are another tool's, such as Storybook's, or if the
 * build would compile the usual folder. The setting also tells `generate` where to write.
 */
function placeStories(manifest: Manifest, { root, stories }: Settings, builds: Builds): void {
  const { files } = findStoryFiles(stories, root);
  const isOurs = (file: string) => /corejet|\brun\(/.test(readFile(file, String));
  if (files.some(isOurs)) return;

  const isFree = (folder: string) => !files.some((file) => portable(file, root).startsWith(`${folder}/`));
  const free = STORY_FOLDERS.filter(isFree);
  const folder = free.find((each) => builds.leaveOut(join(root, each))) ?? free[0];

  const isUsual = files.length === 0 && folder === STORY_FOLDERS[0];
  if (folder && !isUsual) manifest.add('corejet', 'stories', `${folder}/**/${basename(stories[0]!)}`);
}

/** Adds what package.json and .gitignore lack. Gives the paragraphs that say so, and what it left out of the catalogue. */
export async function configure(manifest: Manifest, settings: Settings, builds: Builds) {
  const { root, out } = settings;
  const isSet = manifest.content.corejet?.catalogue !== undefined;
  const { sources, leftOut } = isSet ? { sources: [], leftOut: [] } : await findSources(projectFiles(root), settings);

  addScript(manifest);
  if (sources.length > 0) manifest.add('corejet', 'catalogue', sources.length > 1 ? sources : sources[0]);
  placeStories(manifest, settings, builds);
  manifest.add('corejet', 'failOnWarning', true);

  // This may refuse, so it comes before package.json is changed.
  const line = ignoreFolder(root, out);

  const done: string[] = [];
  const added = manifest.save();
  if (added.length > 0) done.push(`Added to ${portable(join(root, 'package.json'))}:\n  ${added.join('\n  ')}`);
  if (line) done.push(`Added ${line} to ${portable(join(root, '.gitignore'))}.`);
  return { done, leftOut };
}

/** Adds a folder to .gitignore, and gives the new line, unless a line names it already. */
function ignoreFolder(root: string, folder: string): string | undefined {
  const name = portable(folder, root);
  if (name === '.' || name.startsWith('..')) return undefined;

  const pattern = name.replace(/[[\]*?\\]|^[#!]/g, '\\$&');
  const namesIt = (line: string) => line.replace(/^!?(\*\*)?\/?|\/\**$/g, '') === pattern;
  return appendLine(join(root, '.gitignore'), `${pattern}/`, namesIt) ? `${pattern}/` : undefined;
}

const EXAMPLE = `import assert from 'node:assert/strict';
import { run, story } from 'corejet';

run(
  story('EXAMPLE-1', 'As a customer, I can see what my basket costs')
    .scenario('Two packets')
    .given('2 packets of tea at €4', () => ({ packets: 2, price: 4 }))
    .when('I open my basket', ({ packets, price }) => ({ total: packets * price }))
    .then('the total is €8', ({ total }) => assert.equal(total, 8)),
);
`;

/** Writes the step skeleton, or else the first story of the requirements, or else an example. Says what, and what next. */
export function writeFirstStory(catalogue: Catalogue | undefined, settings: Settings): { done: string; next: string } {
  const { root } = settings;
  const folder = usualFolder(settings);

  if (catalogue) {
    const paragraphs = generateLibrary(catalogue, { root, folder, sources: [], tests: [], definitions: [] });
    if (findStoryFiles([folder], root).files.length > 0) {
      return {
        done: paragraphs.join('\n'),
        next: 'Give each definition a closure. Until then its scenarios are pending.',
      };
    }
  }

  const stories = catalogue ? storiesOf(catalogue).filter(isRequirement) : [];
  const first = stories.find((story) => writableScenarios(story).length > 0);
  if (first) {
    const path = portable(writeNew(folder, fileNameOf(first.id), storyCode(first)));
    return { done: `Wrote ${path}, for ${first.id}.`, next: `Write the steps in ${path}. Until then it is pending.` };
  }

  const path = portable(writeNew(folder, 'example', EXAMPLE));
  return { done: `Wrote ${path}.`, next: `Replace the example in ${path} with a story of your own.` };
}

const RECIPES = 'node_modules/corejet/docs/recipes.md';
const CUCUMBER_CONFIGS = ['js', 'cjs', 'mjs', 'json', 'yaml', 'yml'].map((ending) => `cucumber.${ending}`);
const RUNNERS = { Vitest: ['vitest'], Jest: ['jest'], Playwright: ['@playwright/test', 'playwright'] };

/** A line for cucumber-js and one for the other test runners, if the project has them. */
export function adviceOnOtherRunners({ content }: Manifest, root: string): string[] {
  const packages = { ...content.dependencies, ...content.devDependencies };
  const scripts = Object.values(content.scripts ?? {});
  const words = scripts.flatMap((script) => String(script).split(/[\s;&|]+/));
  const lines: string[] = [];

  if ('@cucumber/cucumber' in packages || CUCUMBER_CONFIGS.some((name) => existsSync(join(root, name)))) {
    const fact = 'cucumber-js works as before, but corejet does not read its step definitions or tag settings.';
    lines.push(`${fact} See ${RECIPES}#moving-from-cucumber-js`);
  }

  const isUsed = (name: string) => name in packages || words.includes(name);
  const runners = Object.entries(RUNNERS).flatMap(([runner, names]) => (names.some(isUsed) ? runner : []));
  if (runners.length > 0) {
    const fact = `Your ${runners.join(' and ')} tests can count. Scenarios that they cover should not also have pending stubs.`;
    lines.push(`${fact} See ${RECIPES}#counting-vitest-tests`);
  }
  return lines;
}
