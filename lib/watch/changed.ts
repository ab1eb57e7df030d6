import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { print } from '../base/terminal.ts';
import { counted, withoutControlCodes } from '../base/words.ts';
import { cataloguesOf } from '../runner/catalogues.ts';
import { type ResultSlot, sourceOf } from '../runner/recorder.ts';
import type { RunRequest } from '../runner/run-tests.ts';
import { isStoryFile, type Settings } from '../settings/settings.ts';
import { type Choice, choose } from './choose-tests.ts';
import { type Difference, Differences } from './git.ts';
import { ImportGraph } from './import-graph.ts';

const REPORT =
  /^(results\.json|history\.json|corejet\.xml|junit\.xml|index\.html|summary\.md|lcov\.info)(\.previous)?$/;

/** Another run, such as another shard, may have had another `--out`. */
const holdsReport = (folder: string) => ['results.json', 'corejet.xml'].every((name) => existsSync(join(folder, name)));

/** Whether corejet wrote this file. If it counted, a project that does not ignore its reports would always differ. */
function isOwnOutput({ file, isUntracked }: Difference, { out, history }: Settings): boolean {
  if (file === history) return true;

  const isAttachment = basename(dirname(file)) === 'corejet-attachments';
  if (!isAttachment && !REPORT.test(basename(file))) return false;

  const folder = isAttachment ? dirname(dirname(file)) : dirname(file);
  return folder === out || (isUntracked && holdsReport(folder));
}

/** The files of the run: those that hold stories, and the results of other runners. */
export interface Inputs {
  readonly files: readonly string[];
  readonly imported?: readonly string[];
}

function lineAbout(ref: string, files: number, { tests, why }: Choice, selected: number): string {
  const difference = files === 0 ? 'Nothing differs' : counted(files, 'file differs', 'files differ');
  const some = `${tests.length === selected && selected > 1 ? 'all' : `${tests.length} of`} ${counted(selected, 'test')}`;
  const running = tests.length === 0 ? 'No test is affected, so none runs' : `Running ${some}`;
  return `${difference} from ${ref}. ${running}${why && tests.length > 0 ? `, since ${why}` : ''}.`;
}

/** What a run needs to take only the tests that the differences from a git ref can affect. */
export function changedSince(
  ref: string,
  { files, imported = [] }: Inputs,
  settings: Settings,
): Pick<RunRequest, 'imports' | 'choose' | 'changed'> {
  const git = new Differences(ref, settings.root);
  const foreign = git.all.filter(({ file }) => !imported.includes(file));
  const imports = new ImportGraph();

  const narrow = (selected: readonly ResultSlot[]) => {
    const { parts } = cataloguesOf(settings);
    const holdsRequirements = (file: string) => parts.some(([name]) => name === file);
    const differences = foreign.filter((each) => !isOwnOutput(each, settings) || holdsRequirements(each.file));

    // The command line may have left a changed story file out.
    const changedStories = differences.map(({ file }) => file).filter(isStoryFile);
    const storyFiles = new Set([...files, ...selected.map(sourceOf), ...changedStories]);
    const known = { differences, git, importers: imports.importers, storyFiles, parts };
    // The mark has left out the tests that are affected, and must not go unnoticed too.
    const choice = selected[0]?.info.only ? { tests: selected, why: '.only() chose them' } : choose(selected, known);

    const line = lineAbout(ref, differences.length, choice, selected.length);
    print(`${withoutControlCodes(line.replaceAll('\n', '\\n'))}\n`);
    return choice.tests;
  };
  return { imports, choose: narrow, changed: { isNothing: foreign.every((each) => isOwnOutput(each, settings)) } };
}
