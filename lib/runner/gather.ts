import { readdirSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { InputError } from '../base/input-error.ts';
import { dataWithoutPasswords } from '../base/passwords.ts';
import { portable } from '../base/paths.ts';
import { clock } from '../journal/journal.ts';
import { isFiltered } from '../journal/node-flags.ts';
import { adviceFor, runsNoStory, twoTests } from '../journal/problems.ts';
import { JournalReader } from '../journal/reader.ts';
import type { NodeResult } from '../journal/records.ts';
import type { RunRecord } from '../results/results.ts';
import { findStoryFiles, isStoryFile, type Settings } from '../settings/settings.ts';
import { scenarioKey } from '../story/wording.ts';
import { cataloguesOf } from './catalogues.ts';
import { ProcessTracker } from './process-tracker.ts';
import { Recorder, type ResultSlot } from './recorder.ts';
import { applyNodeVerdicts, settle } from './settle.ts';

/** What node:test told the reporter. */
export interface NodeReports {
  readonly results: NodeResult[];
  readonly strayErrors: string[];
  /** What each file's process wrote to standard error. */
  readonly stderr: Map<string, string>;
}

/** Reads and removes the journals, so that in watch mode each round reports the files that ran in it. */
function trackAll(directory: string, recorder: Recorder): ProcessTracker[] {
  return readdirSync(directory)
    .sort()
    .map((name, worker) => {
      const tracker = new ProcessTracker(recorder, worker);
      new JournalReader(join(directory, name), tracker).close();
      rmSync(join(directory, name));
      return tracker;
    });
}

const RANKS = { fail: 3, pass: 2, pending: 1 };
const rankOf = ({ outcome }: ResultSlot) => (outcome ? RANKS[outcome.status] - (outcome.defect ? 0.5 : 0) : 0);

/** One file may run in two processes, by itself and through `discover`. That is one test, with the worse outcome. */
function distinct(trackers: readonly ProcessTracker[], recorder: Recorder): ResultSlot[] {
  if (trackers.length === 1) return trackers[0]!.slots;
  const slots = new Map<string, ResultSlot>();
  const scenarios = new Map<string, ResultSlot>();
  for (const tracker of trackers) {
    const repeats = new Map<string, number>();
    for (const slot of tracker.slots) {
      const { info } = slot;
      const place = JSON.stringify([info.kind, info.story, info.name, info.file, info.line, slot.info.source]);
      const key = `${place}${repeats.set(place, (repeats.get(place) ?? 0) + 1).get(place)}`;
      const same = slots.get(key);
      if (!same || rankOf(slot) > rankOf(same)) slots.set(key, slot);
      if (same || info.kind !== 'scenario') continue;
      const rival = scenarios.get(scenarioKey(info.story, info.name));
      if (rival) recorder.problemOfLoading(twoTests(rival.info, info));
      else scenarios.set(scenarioKey(info.story, info.name), slot);
    }
  }
  return [...slots.values()];
}

/** Node reports a file as a test if it has no tests, or if its process failed. */
const isOfFile = ({ path, file }: NodeResult) => path.length === 1 && file !== undefined && resolve(path[0]!) === file;

/** Fails what each process was in the middle of. Gives the entry files whose failure the run now has a cause for. */
function endAll(trackers: readonly ProcessTracker[], reported: NodeReports): Set<string | undefined> {
  const ofFiles = reported.results.filter(isOfFile);
  const explained = new Set<string | undefined>();

  for (const tracker of trackers) {
    const entry = tracker.process?.entry;
    const how = ofFiles.find(({ file }) => file === entry)?.killed ?? 'ended before it was over';
    const wasBusy = tracker.ended(how, clock());
    const hasStrayErrors = tracker.uncaught.length > 0 && reported.strayErrors.length > 0;
    if (wasBusy || tracker.hasProblems || hasStrayErrors) explained.add(entry);
  }
  return explained;
}

/** From Node 22 on, tests in the reporter's own process obey a plain test's `only` without any flag. */
function obeysOnlyUnasked(directory: string): boolean {
  const ranHere = readdirSync(directory).some((name) => name.endsWith(`-${process.pid}`));
  return ranHere && Number.parseInt(process.versions.node, 10) >= 22;
}

/** The tests that node:test's own filters left out. It does not name them, so they are those that it did not start. */
function filteredOut(tracker: ProcessTracker, plainOnly: boolean): ResultSlot[] {
  const unstarted = tracker.slots.filter(({ info, outcome }) => !outcome && !info.pending);
  if (isFiltered || tracker.process?.filtered) return unstarted;

  const hasOnly = plainOnly || tracker.slots.some(({ info }) => info.only);
  return hasOnly ? unstarted.filter(({ info }) => !info.only) : [];
}

/** Takes over the requirements that the processes have read, so that no tracker is asked again. */
function adoptRequirements(trackers: readonly ProcessTracker[], settings: Settings): void {
  for (const { calls, parts, refusal } of trackers.flatMap(({ read }) => read)) {
    if (refusal !== undefined) throw new InputError(refusal);
    cataloguesOf(settings).note(calls);
    cataloguesOf(settings).adopt(parts);
  }
}

/** Puts together what the processes of a `node --test` run wrote to their journals and what node:test reported. */
export function gather(directory: string, reported: NodeReports, settings: Settings, began: number): RunRecord {
  const recorder = new Recorder(began, settings.root);
  const obeysOnly = obeysOnlyUnasked(directory);
  const trackers = trackAll(directory, recorder);
  const explained = endAll(trackers, reported);
  adoptRequirements(trackers, settings);

  // The tests
  const slots = distinct(trackers, recorder);
  const ofTests = dataWithoutPasswords(reported.results.filter((result) => !isOfFile(result)));
  const plain = applyNodeVerdicts(slots, ofTests);
  const charged = trackers.flatMap((tracker) => tracker.chargedErrors);
  recorder.strayErrors(reported.strayErrors, charged, slots);

  // The files
  const loaded = new Set(trackers.flatMap((tracker) => [...tracker.files]));
  for (const { file, outcome } of reported.results.filter(isOfFile)) {
    const [failure] = outcome.failures ?? [];
    if (!failure && isStoryFile(file!) && !loaded.has(file!)) recorder.problemOfLoading(runsNoStory(file!));
    if (!failure || explained.has(file)) continue;

    const stack = failure.stack ?? reported.stderr.get(file!)?.trim();
    const message = `${portable(file!)} failed. ${failure.message}${adviceFor(stack ?? '')}`;
    recorder.problem(dataWithoutPasswords({ message, stack }));
  }

  // What was asked of the run
  const mayHavePlainOnly = obeysOnly && plain.length > 0;
  const leftOut = new Set(trackers.flatMap((tracker) => filteredOut(tracker, mayHavePlainOnly)));
  const chosen = slots.filter((slot) => !leftOut.has(slot));
  const { files } = findStoryFiles(settings.stories, settings.root);
  recorder.definitions.missesScenarios ||= files.some((file) => !loaded.has(file));
  const hasFilters = isFiltered || trackers.some((tracker) => tracker.process?.filtered);
  return settle(recorder, settings.root, {
    slots,
    chosen,
    own: chosen,
    plain,
    hasUnseenTests: hasFilters || files.some((file) => !loaded.has(file)),
    stoppedBy: trackers.some((tracker) => tracker.wasInterrupted) ? 'signal' : undefined,
  });
}
