import { readFileSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from '../base/input-error.ts';
import { findFiles } from '../base/input-files.ts';
import { portable, START_DIRECTORY } from '../base/paths.ts';
import { warn } from '../base/terminal.ts';
import { warningAt } from '../base/warnings.ts';
import type { Catalogue } from '../catalogue/model.ts';
import { clock } from '../journal/journal.ts';
import type { Problem, RunRecord } from '../results/results.ts';
import { findStoryFiles, isStoryFile, type Settings, STORY_FILES } from '../settings/settings.ts';
import { cataloguesOf } from './catalogues.ts';
import { holdsRequirements, type NamedPlace, placesNamedBy, slotsAt } from './places.ts';
import { Recorder, type ResultSlot } from './recorder.ts';
import { answerer } from './requirements.ts';
import { type Selection, select } from './selection.ts';
import { type LoadedTests, loadTests, stopWorkers } from './workers/load-tests.ts';

const NEAR_MISSES = '**/{,*[._-]}[sS]tor{y,ies}.{ts,mts,cts,tsx,js,mjs,cjs,jsx}';

const LEFT_OUT =
  `This looks like a story file, but ${STORY_FILES} leaves it out, so it does not run. ` +
  'Rename it, or set "stories" in package.json.';

/** Storybook's files have such names too, so the code decides. */
function runsStories(file: string): boolean {
  try {
    const code = readFileSync(file, 'utf8');
    const signs = [/['"]corejet['"/]/.test(code), /(?<![.\w])run\s*\(/.test(code)];
    return isStoryFile(file) ? signs.some(Boolean) : signs.every(Boolean);
  } catch {
    return false;
  }
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

/** The files that look like story files, in the places where the default glob chose `files` and left these out. */
function leftOutFiles(operands: readonly string[], { stories, root }: Settings, files: readonly string[]) {
  const named = operands.filter((operand) => !operand.startsWith('!'));
  const patterns = named.length > 0 ? operands : [...stories, ...operands];
  const directory = named.length > 0 ? START_DIRECTORY : root;

  const widened = patterns.flatMap((pattern) => {
    if (pattern === STORY_FILES) return [NEAR_MISSES];
    return pattern.startsWith('!') || isFolder(resolve(directory, pattern)) ? [pattern] : [];
  });
  const chosen = new Set(files);
  return findFiles(widened, directory, NEAR_MISSES).files.filter((file) => !chosen.has(file) && runsStories(file));
}

/** Adds a warning for each file that was left out of a run of `files`. One that a story file imports has run. */
export function withLeftOut(
  run: RunRecord,
  operands: readonly string[],
  settings: Settings,
  files: readonly string[],
): RunRecord {
  const { root } = settings;
  const withTests = [...new Set(run.tests.map(({ file }) => file))].map((file) => resolve(root, file));
  const warnings = leftOutFiles(operands, settings, [...files, ...withTests]).map((file) =>
    warningAt(portable(file, root), undefined, LEFT_OUT),
  );
  return { ...run, warnings: [...(run.warnings ?? []), ...warnings] };
}

interface StoryFiles {
  readonly files: readonly string[];
  /** Whether those of the settings are all among them. */
  readonly isAll: boolean;
  /** What was named, if that is more exact than these files. */
  readonly places?: readonly NamedPlace[];
}

/** The story files that a command line names, or else those of the settings. */
export function storyFiles(operands: readonly string[], settings: Settings): StoryFiles {
  const usual = findStoryFiles(settings.stories, settings.root);
  if (!operands.some((operand) => !operand.startsWith('!'))) {
    const { files } = operands.length > 0 ? findStoryFiles([...settings.stories, ...operands], settings.root) : usual;
    if (files.length > 0) return { files, isAll: files.length === usual.files.length };
    const patterns = settings.stories.join(' or ');
    const advice = settings.catalogue ? 'Write some with "corejet generate"' : 'Name the files';
    const near = leftOutFiles(operands, settings, []).map((file) => `\nIt leaves out ${portable(file)}.`);
    throw new InputError(
      `No story file matches ${patterns} in ${settings.root}. ${advice}, or set "stories".${near.join('')}`,
    );
  }

  // A requirement's test may be in any story file.
  const places = placesNamedBy(operands);
  const named = places.map(({ file }) => file).filter((file) => !holdsRequirements(file));
  if (named.length < places.length) return { files: [...new Set([...usual.files, ...named])], isAll: true, places };

  const files = new Set(named);
  const hasLines = places.some(({ line }) => line !== undefined);
  return { files: [...files], isAll: usual.files.every((file) => files.has(file)), ...(hasLines && { places }) };
}

export interface LoadedStories {
  readonly loaded: LoadedTests;
  readonly recorder: Recorder;
  readonly isAll: boolean;
  readonly places?: readonly NamedPlace[];
}

/** Finds out what the story files define, and runs none of it. */
export async function loadStories(operands: readonly string[], settings: Settings): Promise<LoadedStories> {
  const { files, isAll, places } = storyFiles(operands, settings);
  const recorder = new Recorder(clock(), settings.root);
  recorder.definitions.missesScenarios = !isAll;
  const { timeout, layerTimeout, use } = settings;
  const rules = { timeout, layerTimeout, use };
  const found = await loadTests(
    { files, rules, node: settings.node, answer: answerer(settings), listeners: [], features: [] },
    recorder,
  );
  stopWorkers(found.started);

  const withTests = found.slots.map(({ info }) => info.file);
  for (const file of leftOutFiles(operands, settings, [...files, ...withTests])) {
    recorder.warning({ file, reason: LEFT_OUT });
  }
  return { loaded: found, recorder, isAll, places };
}

/** A command that judges nothing still works where the requirements are out of reach, such as without a token. */
async function catalogueIfReadable(settings: Settings): Promise<Catalogue | undefined> {
  try {
    return await cataloguesOf(settings, warn).ofRun();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    warn(`--tags sees only the tags in code, because the requirements cannot be read. ${error.message}`);
    return undefined;
  }
}

/** The tests that a run would choose. The requirements are read only if their tags or places are needed. */
export async function selectedSlots(
  { loaded: { slots }, places }: LoadedStories,
  selection: Selection,
  settings: Settings,
): Promise<readonly ResultSlot[]> {
  const catalogue = (selection.tags ?? selection.story) && (await catalogueIfReadable(settings));
  const catalogues = cataloguesOf(settings, warn);
  if (places?.some(({ file }) => holdsRequirements(file))) await catalogues.ofRun();
  return select(slots, { ...selection, catalogue, within: places && slotsAt(slots, places, catalogues.stories) });
}

/** Prints the problems that were found, and gives the exit status that they call for. */
export function reportProblems({ problems }: { readonly problems: readonly Problem[] }): number {
  for (const { message, stack } of problems) warn([message, stack].filter(Boolean).join('\n'));
  return problems.length > 0 ? 1 : 0;
}
