// The rounds of --watch: what each runs, on which worker, and which results it takes over from the one before.
import { resolve } from 'node:path';
import { portable } from '../base/paths.ts';
import { print } from '../base/terminal.ts';
import { timeInWords, withoutControlCodes } from '../base/words.ts';
import type { JournalRecord } from '../journal/records.ts';
import { chainOf } from '../layer/chain.ts';
import type { LayerNode } from '../layer/definition.ts';
import { failedTests } from '../results/failed.ts';
import { isFailure, type Results, type RunRecord, type TestName } from '../results/results.ts';
import { cataloguesOf } from '../runner/catalogues.ts';
import { storedFailures } from '../runner/conclude.ts';
import type { RunFeature, TestChoice } from '../runner/feature.ts';
import type { ProcessTracker } from '../runner/process-tracker.ts';
import { type ResultSlot, sourceOf } from '../runner/recorder.ts';
import { reportProblems } from '../runner/story-files.ts';
import type { WorkerOptions, WorkerProcess } from '../runner/workers/worker-process.ts';
import { envFilesOf } from '../settings/node-options.ts';
import type { Settings } from '../settings/settings.ts';
import type { TestInfo } from '../story/result.ts';
import type { Inputs } from './changed.ts';
import { chooseTests, ImportGraph } from './choose-tests.ts';
import type { Change, FileWatcher } from './file-watcher.ts';
import { canStartEarly, type Launch, Spare, type Warming, WORKER_MODULE, warmingOf } from './spare.ts';
import type { WorkerNews } from './worker-side.ts';

/** A layer that takes this many milliseconds to set up is worth keeping warm. */
const SLOW_SET_UP = 500;

const say = (text: string) => print(`${withoutControlCodes(text)}\n`);

type EarlierResult = NonNullable<ResultSlot['earlier']> & { readonly info: TestInfo };

/** Tests of a suite may share a name, so they are also counted. */
function keysOf(slots: readonly ResultSlot[]): Map<ResultSlot, string> {
  const counts = new Map<string, number>();
  const keyOf = (slot: ResultSlot) => {
    const key = JSON.stringify([sourceOf(slot), slot.info.story, slot.info.name]);
    counts.set(key, (counts.get(key) ?? 0) + 1);
    return `${key} ${counts.get(key)}`;
  };
  return new Map(slots.map((slot) => [slot, keyOf(slot)]));
}

/** What passes from one round to the next. */
export class WatchState {
  readonly watcher: FileWatcher;
  /** The changes that no finished round has answered, by their file. */
  readonly changes = new Map<string, Change>();
  /** The results that stand in for running their tests, by `keysOf`. */
  earlier = new Map<string, EarlierResult>();
  lastFailures?: readonly TestName[];
  imports = new ImportGraph();
  /** Lists the files of requirements and of imported results, as they were in the last round and as they are now. */
  listRequirements = async (): Promise<string[]> => [];
  spare?: Spare;
  /** What the next spare is started with. */
  warming: Warming = { layers: [], refusals: [] };
  readonly hintedLayers = new Set<string>();
  /** Rounds go into the history and the timings up to the first that is whole. */
  hasRecorded = false;

  constructor(watcher: FileWatcher) {
    this.watcher = watcher;
  }

  forgetResults(which: 'all' | 'failures'): void {
    for (const [key, { outcome }] of this.earlier) if (which === 'all' || isFailure(outcome)) this.earlier.delete(key);
  }

  /** Ends the spare worker. Gives 1 if a layer of it failed to come down. */
  async closeSpare(): Promise<number> {
    const problems = (await this.spare?.close()) ?? [];
    this.spare = undefined;
    return reportProblems({ problems });
  }
}

export class Round implements RunFeature<WorkerNews> {
  readonly workerModule = WORKER_MODULE;
  /** Whether it ran every test, and took over no result. */
  ranAll = false;
  readonly #state: WatchState;
  readonly #changes: readonly Change[];
  readonly #runsAll: boolean;
  readonly #cut = new AbortController();
  readonly #imports = new ImportGraph();
  readonly #readyTops: string[] = [];
  /** The tests that gave a warning, which they can give again only by running. */
  readonly #warned = new Set<ResultSlot>();
  #settings?: Settings;
  #inputs: Inputs = { files: [] };
  #launch?: Launch;
  #joined?: WorkerProcess;
  #keys = new Map<ResultSlot, string>();
  #changedByStories: readonly string[] = [];
  #hasStartedTests = false;
  #hasWarnedOutsideTests = false;

  /** With `runsAll` it takes over no results, as a shard must: all shards have to split the same tests. */
  constructor(state: WatchState, runsAll: boolean) {
    this.#state = state;
    this.#runsAll = runsAll;
    this.#changes = [...state.changes.values()];
    state.watcher.beginRound();
  }

  /** Aborts when the round is cut short. Nothing of such a round is reported or kept. */
  get signal(): AbortSignal {
    return this.#cut.signal;
  }

  cutShort(why: string): void {
    if (!this.signal.aborted) say(`\nStarting again, because ${why}.`);
    this.#cut.abort();
  }

  begin(inputs: Inputs, settings: Settings): this {
    this.#inputs = inputs;
    this.#settings = settings;
    return this;
  }

  readonly earlyWorker = async (options: WorkerOptions, plain: boolean): Promise<WorkerProcess | undefined> => {
    const state = this.#state;
    const { spare } = state;
    this.#launch = { options, plain };
    if (!spare) return undefined;

    const changed = this.#changes.map(({ file }) => file);
    const reason = (await this.#whyNotOnlyModules()) ?? (await spare.whyUnusable(this.#launch, changed));
    this.signal.throwIfAborted();
    for (const refusal of state.warming.refusals) say(refusal);
    if (reason) {
      if (spare.hasLayers) say(`Starting afresh, because ${reason}.`);
      await state.closeSpare();
      return undefined;
    }
    state.spare = undefined;
    this.#joined = spare.worker;
    return spare.worker;
  };

  record(record: JournalRecord, { running }: ProcessTracker): void {
    if (record.type === 'start' || record.type === 'hook') this.#hasStartedTests = true;
    if (record.type !== 'warning' || !this.#hasStartedTests) return;
    if (running) this.#warned.add(running.slot);
    else this.#hasWarnedOutsideTests = true;
  }

  receive(news: WorkerNews): void {
    if ('file' in news) {
      this.#imports.add(news);
      this.#state.watcher.followModule(news.file);
    } else if ('ready' in news) {
      this.#readyTops.push(news.ready);
    } else if ('changedByStories' in news) {
      const [name] = news.changedByStories;
      this.#changedByStories = news.changedByStories;
      if (name && this.#readyTops.length > 0) this.cutShort(`the story files change ${name} as they load`);
    }
  }

  choose(selected: readonly ResultSlot[]): TestChoice {
    const state = this.#state;
    const { files, imported = [] } = this.#inputs;
    this.#keys = keysOf(selected);
    const earlierOf = (slot: ResultSlot) => {
      const result = this.#runsAll ? undefined : state.earlier.get(this.#keys.get(slot)!);
      // A tracker can change a test while no file changes.
      return result && JSON.stringify(result.info) === JSON.stringify(slot.info) ? result : undefined;
    };

    const choice = chooseTests(selected, {
      changes: this.#changes.filter(({ file }) => !imported.includes(file)),
      imports: this.#imports,
      storyFiles: [...files, ...selected.map(sourceOf)],
      parts: cataloguesOf(this.#settings!).parts,
      lastFailures: state.lastFailures ?? storedFailures(this.#settings!.out),
      isDueAnyway: (slot) => !earlierOf(slot),
    });
    const chosen = new Set(choice.tests);
    for (const slot of selected) if (!chosen.has(slot)) slot.earlier = earlierOf(slot);
    this.ranAll = chosen.size === selected.length;

    const tops = this.#layers().filter(({ name }) => this.#readyTops.includes(name));
    const readyLayers = tops.flatMap((top) => Array.from(chainOf(top), ({ name }) => name));
    if (readyLayers.length > 0 && !this.signal.aborted) say(`Ready: ${readyLayers.join(', ')}.`);
    return { ...choice, readyLayers };
  }

  /** Whether the run is to go into the history and the timings. */
  records({ partial }: RunRecord): boolean {
    if (this.#state.hasRecorded || this.#readyTops.length > 0 || !this.ranAll) return false;
    this.#state.hasRecorded = !partial;
    return true;
  }

  /** Keeps what the next round needs. There are no `results` if this one was cut short or refused. */
  async end(results: Results | undefined): Promise<void> {
    await this.#joined?.ended;
    if (this.#settings) await this.#followInputs(this.#settings);
    if (!results) return;

    const state = this.#state;
    for (const change of this.#changes)
      if (state.changes.get(change.file) === change) state.changes.delete(change.file);
    state.imports = this.#imports;
    state.lastFailures = failedTests(results);
    state.earlier = this.#resultsToKeep(results);
    // A file that does not load hides its layers, which are still wanted once it is mended.
    if (results.errors.length === 0 || state.warming.layers.length === 0) state.warming = this.#warming();
    this.#hintAtSlowLayers(results);
  }

  startSpare(): void {
    if (!this.#launch || !canStartEarly(this.#launch)) return;
    this.#state.spare ??= new Spare(this.#launch, this.#state.warming.layers, this.#settings!.root);
  }

  /** The layers that the selected tests stand on. */
  #layers(): LayerNode[] {
    const tops = new Set([...this.#keys.keys()].flatMap(({ layer, info }) => (layer && !info.pending ? [layer] : [])));
    return [...new Set([...tops].flatMap((top) => [...chainOf(top)]))];
  }

  #warming(): Warming {
    const warming = warmingOf(this.#layers(), this.#inputs.files);
    const [name] = this.#changedByStories;
    if (!name || warming.layers.length === 0) return warming;

    const reason = `the story files, or what they import, change ${name} as they load. Set it with --env-file or --import`;
    return { layers: [], refusals: [`No layer is kept warm, because ${reason}.`] };
  }

  async #whyNotOnlyModules(): Promise<string | undefined> {
    const { imports, listRequirements } = this.#state;
    const isModule = ({ file, isFile }: Change) => isFile && (imports.has(file) || this.#inputs.files.includes(file));
    const others = this.#changes.filter((change) => !isModule(change));
    const requirements = others.length > 0 ? await listRequirements() : [];

    const other = others.find(({ file }) => !requirements.includes(file));
    return other && `${portable(other.file)} ${!other.isFile ? 'is gone' : other.isNew ? 'is new' : 'changed'}`;
  }

  async #followInputs(settings: Settings): Promise<void> {
    const { watcher } = this.#state;
    const { node, catalogue } = settings;
    for (const file of envFilesOf(node)) watcher.follow(file);
    for (const source of catalogue?.sources ?? []) watcher.follow(resolve(catalogue!.directory, source));

    const catalogues = cataloguesOf(settings);
    const read = [...catalogues.files, ...(await catalogues.namedFiles()), ...(this.#inputs.imported ?? [])];
    watcher.followRequirements(read);
    this.#state.listRequirements = async () => [...read, ...(await catalogues.namedFiles())];
  }

  /** A leak, an error or a warning must show again in the next round, so the tests that may have caused it run again. */
  #resultsToKeep({ errors, leaks, testTime }: Results): Map<string, EarlierResult> {
    // Errors that have an id, such as those of loading, come again by themselves.
    const hasUnknownCulprit = this.#hasWarnedOutsideTests || leaks.length > 0 || errors.some(({ id }) => !id);
    const kept = new Map<string, EarlierResult>();
    for (const [slot, key] of this.#keys) {
      const { info, outcome, output, earlier } = slot;
      const isKept = earlier || (!hasUnknownCulprit && !this.#warned.has(slot));
      if (outcome && !outcome.notRun && isKept)
        kept.set(key, { info, outcome, output, time: earlier?.time ?? testTime });
    }
    return kept;
  }

  #hintAtSlowLayers({ layers: times }: Results): void {
    const { hintedLayers } = this.#state;
    for (const { name, keepWarm, isolated, bases } of this.#layers()) {
      const time = times.find((each) => each.name === name);
      const setUp = time?.setUps ? time.setUp / time.setUps : 0;
      if (keepWarm || isolated || setUp < SLOW_SET_UP || hintedLayers.has(name)) continue;

      hintedLayers.add(name);
      const what = bases.length > 0 ? 'it and its bases' : 'it';
      say(`"${name}" takes ${timeInWords(setUp)} to set up. To have it ready before a save, mark ${what} .keepWarm().`);
    }
  }
}
