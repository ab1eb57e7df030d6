import { availableParallelism } from 'node:os';
import { paintFor, warn } from '../base/terminal.ts';
import type { Catalogue } from '../catalogue/model.ts';
import { clock } from '../journal/journal.ts';
import type { RunRecord, TestName } from '../results/results.ts';
import { storiesOfEpic } from '../results/scope.ts';
import type { Settings } from '../settings/settings.ts';
import { cataloguesOf } from './catalogues.ts';
import type { RunFeature } from './feature.ts';
import { type NamedPlace, slotsAt } from './places.ts';
import { Progress } from './progress.ts';
import { Recorder, type ResultSlot } from './recorder.ts';
import { answerer } from './requirements.ts';
import { type Selection, select, wantsPlainTests } from './selection.ts';
import { settle } from './settle.ts';
import { reportProblems } from './story-files.ts';
import { execute } from './workers/dispatcher.ts';
import { loadTests, stopWorkers } from './workers/load-tests.ts';
import { type ScheduleOptions, schedule } from './workers/schedule.ts';
import type { WorkerOptions, WorkerProcess } from './workers/worker-process.ts';

/** What the command line asks of a run. */
export interface RunOptions
  extends Omit<Selection, 'catalogue' | 'failed' | 'imported' | 'within'>,
    Omit<ScheduleOptions, 'seed'> {
  readonly shuffle?: number;
  readonly repeat?: number;
  readonly retries?: number;
  readonly verbose?: boolean;
  readonly strict?: boolean;
  readonly 'fail-fast'?: boolean;
}

export interface RunRequest {
  readonly files: readonly string[];
  /** Whether these are all the story files of the project. */
  readonly isAll: boolean;
  readonly places?: readonly NamedPlace[];
  /** The only tests to run, for `--failed`. */
  readonly failed?: readonly TestName[];
  /** The tests that `--import-junit` adds after the run. */
  readonly imported?: readonly TestName[];
  readonly features: readonly RunFeature[];
  /** It is called while the first worker starts, and again after that if it gave nothing. If it fails, no test runs. */
  readonly readCatalogue?: () => Promise<Catalogue | undefined>;
  /** Set if a feature chooses by what git says has changed. With `isNothing`, no plain node:test test runs either. */
  readonly changed?: { readonly isNothing: boolean };
  /** Hears how the first worker is to be started, and may give one that was started early. */
  readonly earlyWorker?: (options: WorkerOptions, plain: boolean) => Promise<WorkerProcess | undefined>;
}

/**
 * A requirement without a test has only a story and tags to be selected by. Its test may also be in another file.
 * Any change may have cost it its test, so `--changed` leaves none out.
 */
function selectionOfRequirements(selection: Selection, { isAll, places, changed }: RunRequest) {
  const { story, name, layer, failed, tags = (story ?? changed) && [] } = selection;
  const needsTests = name ?? layer ?? failed ?? places;
  return tags && isAll && !needsTests ? { tags, stories: story } : undefined;
}

function chosenBy(choose: () => readonly ResultSlot[], recorder: Recorder): readonly ResultSlot[] {
  try {
    return choose();
  } catch (error) {
    // The test that was asked for may be in a file that did not load.
    reportProblems(recorder);
    throw error;
  }
}

/** Runs the tests of story files on workers, and shows how it goes. */
export async function runTests(
  request: RunRequest,
  settings: Settings,
  flags: RunOptions,
  signal: AbortSignal,
): Promise<RunRecord> {
  const { files, isAll, places, failed, features, readCatalogue } = request;
  const { root, timeout, layerTimeout, use } = settings;
  const recorder = new Recorder(clock(), root);
  recorder.definitions.missesScenarios = !isAll;
  const selection = { story: flags.story, name: flags.name, layer: flags.layer, tags: flags.tags, failed };
  const ofRequirements = selectionOfRequirements(selection, request);
  // Such a selection leaves requirements out even if it picks every test that was declared.
  const isNarrowed = Boolean(flags.story ?? flags.name ?? flags.layer ?? failed ?? places);
  const options = { ...flags, seed: flags.shuffle };
  const progress = new Progress(paintFor(process.stdout), Boolean(flags.verbose));
  const rules = {
    timeout,
    layerTimeout,
    use,
    repeat: flags.repeat,
    retries: flags.retries,
    failFast: flags['fail-fast'],
  };
  const inputs = flags.shard && (await import('./shard-inputs.ts')).shardInputs(settings, flags);

  const isIdle = Boolean(request.changed?.isNothing);
  const plain = !places && !isIdle && wantsPlainTests(selection) && (options.shard?.index ?? 1) === 1;
  // Workers that were asked for start at once; otherwise the plan must first show that they help.
  const workers = Math.min(flags.workers ?? 1, availableParallelism());
  const workerOptions = {
    files,
    rules,
    node: settings.node,
    features,
    answer: answerer(settings),
    listeners: [progress],
  };
  const load = (early?: WorkerProcess) => loadTests(workerOptions, recorder, { plain, workers, signal, early });
  const loading = request.earlyWorker?.(workerOptions, plain).then(load) ?? load();
  try {
    const [ofSettings, found] = await Promise.all([readCatalogue?.(), loading]);
    const catalogue = ofSettings ?? (await readCatalogue?.());
    const selected = chosenBy(() => {
      const within = places && slotsAt(found.slots, places, cataloguesOf(settings).stories);
      // Only a selection of requirements makes --strict judge a story that has no test here.
      const imported = ofRequirements && request.imported;
      return select(found.slots, { ...selection, catalogue, within, imported });
    }, recorder);
    if (selected[0]?.info.only) warn('Running only what is marked with .only().');
    const choice = features.find(({ choose }) => choose)?.choose?.(selected) ?? { tests: selected };

    const plan = schedule(choice, found, root, options);
    progress.total = plan.lanes.flat().length;
    const ending = await execute(found, plan, recorder, signal);

    const settled = settle(recorder, root, {
      ...ending,
      slots: found.slots,
      chosen: choice.tests,
      own: plan.own,
      hasUnseenTests: !isAll || isIdle || isNarrowed,
      shard: plan.shard && { ...plan.shard, strict: flags.strict, inputs },
    });
    progress.stop();

    const stories = ofRequirements?.stories?.flatMap((word) => [
      word,
      ...(catalogue ? storiesOfEpic(word, catalogue) : []),
    ]);
    const covered = ofRequirements && { ...ofRequirements, stories };
    let run: RunRecord = { ...settled, selection: covered, failedEarlier: failed, seed: flags.shuffle };
    const facts = { ranPlainTests: Boolean(found.plain) };
    for (const feature of features) run = (await feature.finish?.(run, facts)) ?? run;
    return run;
  } finally {
    progress.stop();
    const stopping = loading.then(({ started }) => stopWorkers(started)).catch(() => {});
    // The next run must not ask for the same early worker meanwhile.
    if (request.earlyWorker) await stopping;
  }
}
