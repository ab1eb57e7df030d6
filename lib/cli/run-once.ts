import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { START_DIRECTORY } from '../base/paths.ts';
import { paintFor, print, warn } from '../base/terminal.ts';
import type { Catalogue } from '../catalogue/model.ts';
import { leakDetection } from '../leaks/runner-side.ts';
import { nodeOptionFlags, rerunCommand, shellWord } from '../report/rerun.ts';
import type { Results, TestName, TestResult } from '../results/results.ts';
import { verdictOn } from '../results/verdict.ts';
import { cataloguesOf } from '../runner/catalogues.ts';
import type { RunFeature } from '../runner/feature.ts';
import { readImports, withImports } from '../runner/junit-imports.ts';
import { PreviousReport } from '../runner/previous-report.ts';
import { runTests } from '../runner/run-tests.ts';
import { storyFiles, withLeftOut } from '../runner/story-files.ts';
import { lockOf } from '../settings/lock-file.ts';
import { carriedOptions, typedOptions } from '../settings/node-options.ts';
import { findStoryFiles, readSettings, type Settings } from '../settings/settings.ts';
import type { Inputs } from '../watch/changed.ts';
import type { Round } from '../watch/rounds.ts';
import type { Values } from './command.ts';
import {
  CATALOGUE,
  CHANGED,
  FAIL_ON_WARNING,
  HISTORY,
  IMPORT_JUNIT,
  mergeBaseFor,
  OUT,
  PERFORMING,
  SINCE,
  STRICT,
  scheduleOptions,
} from './flags.ts';

/** The flags that `run` and `prove` have in common. */
export const RUN_FLAGS = {
  ...PERFORMING,
  ...CHANGED,
  ...SINCE,
  ...STRICT,
  ...FAIL_ON_WARNING,
  ...CATALOGUE,
  ...IMPORT_JUNIT,
  ...OUT,
  ...HISTORY,
} as const;

type RunFlags = Values<typeof RUN_FLAGS> & { readonly coverage?: true; readonly prove?: boolean };

const NO_STORY_FILES = { files: [], isAll: true, places: undefined };

/** The flags without which a test would not run again as it did. */
function carriedOver({ use = [], catalogue = [], timeout }: RunFlags, { node }: Settings): string {
  return [
    ...use.map((name) => ` --use ${shellWord(name)}`),
    ...catalogue.map((source) => ` --catalogue ${shellWord(source)}`),
    timeout ? ` --timeout ${timeout}` : '',
    nodeOptionFlags(carriedOptions(node)),
  ].join('');
}

async function lastFailures({ out }: Settings): Promise<TestName[]> {
  const { readResults } = await import('../settings/read-results.ts');
  const { failedTests } = await import('../results/failed.ts');
  return failedTests(readResults(join(out, 'results.json')));
}

async function changesFor({ changed }: RunFlags, inputs: Inputs, settings: Settings) {
  if (changed === undefined) return undefined;
  const { changedSince } = await import('../watch/changed.ts');
  return changedSince(changed, inputs, settings);
}

/** Each feature is loaded only if the run uses it. */
async function featuresFor(flags: RunFlags, settings: Settings, files: readonly string[]): Promise<RunFeature[]> {
  const features: RunFeature[] = [leakDetection({ failOnLeak: flags['fail-on-leak'] })];
  const nodeHasSnapshots = 'snapshot' in process.getBuiltinModule('node:test');
  if (nodeHasSnapshots) features.push((await import('../snapshots/runner-side.ts')).snapshots(settings.root));
  if (flags.prove) features.push((await import('../prove/runner-side.ts')).proving(settings.root));
  if (flags.coverage) features.push((await import('../coverage/coverage.ts')).coverage(settings, files));
  return features;
}

function removeLastReport(settings: Settings | undefined, flagged: string | undefined): void {
  const out = settings?.out ?? (flagged && resolve(START_DIRECTORY, flagged));
  if (!out) return;
  const previous = new PreviousReport({ out, catalogue: settings?.catalogue });
  previous.setAside();
  previous.discard();
}

/** A shard with a mistyped flag has failed to start too. */
export function misused(words: readonly string[]): void {
  const options = {
    shard: { type: 'string' },
    out: { type: 'string' },
    catalogue: { type: 'string', multiple: true },
  } as const;
  const { shard, out, catalogue } = parseArgs({ args: [...words], options, strict: false }).values;
  if (!shard || typeof out === 'boolean') return;
  removeLastReport(readSettings({ out, catalogue: catalogue?.map(String) }), out);
}

/** Reads all that may come from the last results. A shard then removes them, so that they cannot pass for its own. */
async function prepare(flags: RunFlags) {
  let settings: Settings | undefined;
  try {
    settings = readSettings(flags);
    const failed = flags.failed ? await lastFailures(settings) : undefined;
    return { settings, failed, runOptions: { ...flags, ...(await scheduleOptions(flags)) } };
  } finally {
    if (flags.shard) removeLastReport(settings, flags.out);
  }
}

/** Runs the chosen tests, prints the summary and writes the reports. */
export async function runOnce(
  operands: readonly string[],
  flags: RunFlags,
  signal: AbortSignal,
  round?: Round,
): Promise<{ status: number; results: Results }> {
  const { settings, failed, runOptions } = await prepare(flags);
  // A damaged lock is refused before any test runs.
  lockOf(settings);
  const readMergeBase = await mergeBaseFor(flags, settings);
  // The files of the setting are for the merge, and need not be on the machine of a shard.
  const imports = flags.shard && !flags['import-junit'] ? undefined : await readImports(settings);
  const onlyImports = imports && operands.length === 0 && !findStoryFiles(settings.stories, settings.root).files[0];
  const { files, isAll, places } = onlyImports ? NO_STORY_FILES : storyFiles(operands, settings);
  const inputs = { files, imported: imports?.files };
  const changed = await changesFor(flags, inputs, settings);
  const chooser = changed ?? round?.begin(inputs, settings);
  const features: RunFeature[] = [...(await featuresFor(flags, settings, files)), ...(chooser ? [chooser] : [])];
  let catalogue: Catalogue | undefined;
  const readCatalogue = async () => {
    catalogue = await cataloguesOf(settings, warn).ofRun();
    // Loaded while the workers are busy.
    void import('../runner/conclude.ts');
    return catalogue;
  };

  try {
    const run = await runTests(
      {
        files,
        isAll,
        places,
        failed,
        imported: imports?.tests,
        features,
        readCatalogue,
        changed,
        earlyWorker: round?.earlyWorker,
      },
      settings,
      runOptions,
      signal,
    );

    const { conclude, styleFor } = await import('../runner/conclude.ts');
    const mergeBase = await readMergeBase?.(catalogue);
    round?.signal.throwIfAborted();
    const style = styleFor(settings, paintFor(process.stdout));
    const rerun = (test: TestResult) =>
      rerunCommand(test, style.path(test.source ?? test.file), typedOptions(settings.node)) +
      (test.kind === 'node' ? '' : carriedOver(flags, settings));
    const results = conclude(
      withLeftOut(withImports(run, imports), operands, settings, files),
      catalogue,
      settings,
      { ...style, rerun },
      print,
      { ...flags, mergeBase, isRepeat: round && !round.records(run) },
    );
    return { status: signal.aborted ? signal.reason : verdictOn(results, flags).status, results };
  } finally {
    for (const feature of features) feature.close?.();
  }
}
