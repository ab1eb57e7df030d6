// --changed: chooses tests by what git says differs from a ref.
import { existsSync } from 'node:fs';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { isCode, portable } from '../base/paths.ts';
import { print } from '../base/terminal.ts';
import { counted, withoutControlCodes } from '../base/words.ts';
import { builtUrl } from '../loader/built.ts';
import { cataloguesOf } from '../runner/catalogues.ts';
import { storedFailures } from '../runner/conclude.ts';
import type { RunFeature } from '../runner/feature.ts';
import { type ResultSlot, sourceOf } from '../runner/recorder.ts';
import { findStoryFiles, type Settings } from '../settings/settings.ts';
import { chooseTests, ImportGraph, storyIdsIn, storyOf } from './choose-tests.ts';
import { type Difference, Differences } from './git.ts';
import type { WorkerNews } from './worker-side.ts';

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

function lineAbout(ref: string, files: number, chosen: number, selected: number, why: string | undefined): string {
  const difference = files === 0 ? 'Nothing differs' : counted(files, 'file differs', 'files differ');
  const some = `${chosen === selected && selected > 1 ? 'all' : `${chosen} of`} ${counted(selected, 'test')}`;
  const running = chosen === 0 ? 'No test is affected, so none runs' : `Running ${some}`;
  return `${difference} from ${ref}. ${running}${why && chosen > 0 ? `, since ${why}` : ''}.`;
}

/** Has a run take only the tests that the differences from a git ref call for. */
export function changedSince(
  ref: string,
  { files, imported = [] }: Inputs,
  settings: Settings,
): RunFeature<WorkerNews> & { readonly isNothing: boolean } {
  const git = new Differences(ref, settings.root);
  const foreign = git.all.filter(({ file }) => !imported.includes(file));
  const imports = new ImportGraph();

  function choose(selected: readonly ResultSlot[]) {
    const { parts, callers } = cataloguesOf(settings);
    const holdsRequirements = (file: string) => parts.some(([name]) => name === file);
    const changes = foreign
      .filter((each) => !isOwnOutput(each, settings) || holdsRequirements(each.file))
      .map(({ file, kind }) => ({ file, isFile: kind === 'file' }));

    // The stories of a tracker, a module or an ignored file can change without git's knowing.
    const beyondGit = storyIdsIn(parts.filter(([name]) => !isAbsolute(name) || isCode(name) || !git.sees(name)));
    const runsRequirements = imports.withImporters(callers);
    // The mark has left out the tests that are affected, and must not go unnoticed too.
    const hasOnly = Boolean(selected[0]?.info.only);
    const choice = chooseTests(selected, {
      changes,
      imports,
      // The command line may have left a changed story file out.
      storyFiles: [...files, ...selected.map(sourceOf), ...findStoryFiles(settings.stories, settings.root).files],
      parts,
      lastFailures: storedFailures(settings.out),
      isDueAnyway: (slot) => hasOnly || (beyondGit.has(storyOf(slot)) && runsRequirements.has(sourceOf(slot))),
    });

    const why = hasOnly ? '.only() chose them' : choice.cause && `${portable(choice.cause)} differs`;
    const line = lineAbout(ref, changes.length, choice.tests.length, selected.length, why);
    print(`${withoutControlCodes(line.replaceAll('\n', '\\n'))}\n`);
    return choice;
  }

  return {
    workerModule: builtUrl('watch-worker.js'),
    receive: (news) => 'file' in news && imports.add(news),
    choose,
    isNothing: foreign.every((each) => isOwnOutput(each, settings)),
  };
}
