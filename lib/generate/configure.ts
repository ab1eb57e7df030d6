import { basename, join } from 'node:path';
import { readFile } from '../base/input-files.ts';
import { portable } from '../base/paths.ts';
import type { Settings } from '../settings/settings.ts';
import { findStoryFiles } from '../settings/story-files.ts';
import type { Builds } from './builds.ts';
import { findSources } from './find-sources.ts';
import type { Manifest } from './manifest.ts';
import { ignoreFolder, projectFiles } from './project-files.ts';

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
