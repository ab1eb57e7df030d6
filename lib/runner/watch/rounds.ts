import { resolve } from 'node:path';
import type { JournalRecord } from '../../journal/records.ts';
import { isFailure, type Problem, type RunRecord } from '../../results/results.ts';
import { envFilesOf } from '../../settings/node-options.ts';
import type { Settings } from '../../settings/settings.ts';
import { affectedBy } from '../affected.ts';
import { cataloguesOf } from '../catalogues.ts';
import type { ProcessTracker } from '../process-tracker.ts';
import type { RunRequest } from '../run-tests.ts';
import { reportProblems } from '../stories.ts';
import { KeptWorkers } from '../workers/kept-workers.ts';
import type { Change, Changes } from './changes.ts';
import { classify } from './classify.ts';
import { EarlierNotes } from './earlier-notes.ts';
import { EarlierResults } from './earlier-results.ts';
import { ImportGraph, realPath } from './import-graph.ts';
import { Inputs } from './inputs.ts';
import { PROGRAM, Uses } from './uses.ts';

/** The flags under which a round must do more than a change calls for. */
export interface RoundFlags {
  readonly shard?: unknown;
}

/** What passes from one round of `--watch` to the next: workers, the import graph, and results. */
export class Rounds {
  /** Whether a set-up has failed in this round beside kept layers, which may not be as new. Fastify takes no late route. */
  hasFailedOnKept = false;
  readonly #changes: Changes;
  readonly #flags: RoundFlags;
  readonly #root: string;
  readonly #kept = new KeptWorkers();
  readonly #results = new EarlierResults();
  #notes: EarlierNotes;
  #inputs: Inputs;
  #graph = new ImportGraph((file) => this.#inputs.addModule(file));
  #uses = new Uses();
  readonly #storyFiles = new Set<string>();
  /** Lists the requirements and imported results of the last round, as they were then and as they are now. */
  #listReread = async (): Promise<string[]> => [];
  /** Why the next round must start afresh, whatever changes. */
  #doubt?: string;
  #isAfresh = true;
  /** Whether this round runs all the tests and set-ups that use a program. */
  #owesPrograms = true;
  #hasRecorded = false;

  constructor(changes: Changes, root: string, flags: RoundFlags) {
    this.#changes = changes;
    this.#flags = flags;
    this.#root = root;
    this.#notes = new EarlierNotes(root);
    this.#inputs = new Inputs(changes, root);
  }

  get hasFailures(): boolean {
    return this.#results.hasFailures;
  }

  /** Drops the modules and results that these changes can affect. */
  async prepare(all: readonly Change[]): Promise<void> {
    this.hasFailedOnKept = false;
    if (this.#doubt) return this.restart(this.#doubt);

    const changes = all.filter(({ path, isOwn }) => !isOwn || this.#graph.importers.has(path));
    const reread = await this.#rereadAmong(changes);
    const reaction = classify(changes, { graph: this.#graph, storyFiles: this.#storyFiles, reread });
    if ('afresh' in reaction) return this.restart(reaction.afresh);

    const { modules } = reaction;
    this.#owesPrograms = modules.some((file) => !this.#storyFiles.has(file));
    const used = [...changes.map(({ path }) => realPath(path)), ...(this.#owesPrograms ? [PROGRAM] : [])];
    this.#results.drop(({ uses }) => uses.some((own) => used.some((each) => own.has(each))));
    this.#oweImportersOf([...modules, ...this.#uses.modulesUsing(used)]);

    this.#kept.forget(modules);
    this.#graph.dropImportsOf(affectedBy(modules, this.#graph.importers));
  }

  #oweImportersOf(modules: readonly string[]): void {
    const affected = affectedBy(modules, this.#graph.importers);
    this.#results.drop(({ files }) => files.some((file) => affected.has(file)));
  }

  owe(tests: 'all' | 'failures'): void {
    this.#results.drop(({ outcome }) => tests === 'all' || isFailure(outcome));
  }

  /** Forgets everything. What goes wrong in tearing down is printed, and is no part of the next round. */
  async restart(why: string): Promise<void> {
    reportProblems({ problems: await this.#kept.close(why) });
    this.#doubt = undefined;
    this.#owesPrograms = true;
    this.#results.drop(() => true);
    this.#notes = new EarlierNotes(this.#root);
    this.#inputs = new Inputs(this.#changes, this.#root);
    this.#graph = new ImportGraph((file) => this.#inputs.addModule(file));
    this.#uses = new Uses();
    this.#storyFiles.clear();
  }

  close(): Promise<Problem[]> {
    return this.#kept.close();
  }

  /** What a round adds to the request for its tests. */
  request(files: readonly string[]): Pick<RunRequest, 'imports' | 'kept' | 'choose' | 'complete'> {
    for (const file of files) this.#storyFiles.add(realPath(file));
    const { shard } = this.#flags;

    return {
      imports: { record: (record, tracker) => this.#hear(record, tracker) },
      complete: (run) => this.#complete(run),
      kept: this.#kept,
      choose: (chosen, { isAfresh }) => {
        this.#isAfresh = isAfresh;
        if (isAfresh || shard) this.owe('all');
        const owed = this.#results.choose(chosen);
        // Shards must all split the same tests, in the same order.
        return shard ? { first: [], rest: [...chosen] } : owed;
      },
    };
  }

  #hear(record: JournalRecord, tracker: ProcessTracker): void {
    this.#graph.record(record);
    this.#notes.record(record, tracker);
    this.#uses.record(record, tracker);

    if (record.type === 'write') this.#changes.noteWritten(record.path);
    else if (record.type === 'use' && record.file) this.#inputs.addData(record.file);
    else if (record.type === 'use') this.#followProgram(record.named, record.at);
    else if (record.type === 'tainted') this.#oweImportersOf(record.modules);
    else if (record.type === 'declare') for (const file of record.files) this.#storyFiles.add(realPath(file));
  }

  /** A build that ends before the program starts calls for no more, if every test that uses a program is run anyway. */
  #followProgram(named: readonly string[] = [], start = 0): void {
    for (const module of named) this.#inputs.addProgram(module, this.#owesPrograms ? start : 0);
  }

  /** Keeps what a round has found, and adds the warnings and leaks of earlier ones. */
  #complete(run: RunRecord): RunRecord {
    // Errors of loading have an id, and come again by themselves. Any other may be of any test.
    if (run.errors.some(({ id }) => id === undefined)) this.#doubt = 'the last round had an error outside its tests';

    const hasKept = [...this.#kept.layersUp.values()].some((names) => names.length > 0);
    this.hasFailedOnKept = hasKept && run.timeline.some(({ hook, failed }) => hook === 'setUp' && failed);

    const fresh = this.#results.remember(run.tests, run.testTime, this.#uses);
    this.#uses.endRound();
    this.#inputs.endRound();
    return this.#notes.complete(run, this.#results.all, fresh, this.#graph.importers);
  }

  /** Whether a round goes into the history and the timings. Only cold ones do, up to the first that is whole. */
  records({ partial }: RunRecord): boolean {
    if (this.#hasRecorded || !this.#isAfresh) return false;
    this.#hasRecorded = !partial;
    return true;
  }

  /** Takes the settings that a round ran with, and the files that it imported results from. */
  async follow(settings: Settings, imported: readonly string[]): Promise<void> {
    const { node, catalogue } = settings;
    for (const file of envFilesOf(node)) this.#changes.need(file);
    for (const source of catalogue?.sources ?? []) this.#changes.need(resolve(catalogue!.directory, source));

    const catalogues = cataloguesOf(settings);
    const read = [...catalogues.files, ...(await catalogues.namedFiles()), ...imported];
    this.#changes.needRequirements(read);
    this.#listReread = async () => [...read, ...(await catalogues.namedFiles())];
  }

  async #rereadAmong(changes: readonly Change[]): Promise<Set<string>> {
    if (changes.every(({ path }) => this.#graph.importers.has(path))) return new Set();
    return new Set((await this.#listReread()).filter((file) => !this.#uses.isHeld(file)));
  }
}
