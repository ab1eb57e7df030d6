import { print } from '../../base/terminal.ts';
import { counted, withoutControlCodes } from '../../base/words.ts';
import { isStoryFile, type Settings } from '../../settings/settings.ts';
import { cataloguesOf } from '../catalogues.ts';
import { type ResultSlot, sourceOf } from '../recorder.ts';
import type { RunRequest } from '../run-tests.ts';
import { ImportGraph } from '../watch/import-graph.ts';
import { type Choice, choose } from './choice.ts';
import { Differences } from './differences.ts';
import { isOwnOutput } from './own-output.ts';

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
