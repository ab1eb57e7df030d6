import { clearTimeout, setTimeout } from '../../base/real.ts';
import type { Journal } from '../../journal/journal.ts';
import type { Load } from '../../journal/messages.ts';
import type { Question } from '../../journal/requirements.ts';
import type { Problem } from '../../results/results.ts';
import { definitionsOf } from '../../story/step-usage.ts';
import type { Test } from '../../story/test.ts';
import type { Reloader } from '../reload/reloader.ts';
import { warnOfUnknownResources } from '../resources.ts';
import { type Host, StoryLoader, shareLoader } from '../story-loader.ts';
import { TestList } from '../test-list.ts';
import type { Channel } from './channel.ts';
import { givenTo, refuseLateRuns, type StorySource, storiesIn } from './stories.ts';

/** How long plain tests wait for a file that may itself be waiting for them. */
const PATIENCE = 5000;

/** Loads a worker's story files, and holds their tests. */
export class WorkerTests implements Host, StorySource {
  /** There are none while story files load. */
  all?: Test[];
  /** Under --watch, this knows which files need no loading. */
  reloader?: Reloader;
  /** Called if loading stands still. */
  onStall = () => {};
  readonly #loader = shareLoader(new StoryLoader(this));
  readonly #journal: Journal;
  readonly #channel: Channel;
  readonly #use: readonly string[];
  readonly #errors = new WeakSet<object>();
  #files: readonly string[] = [];
  /** The problems of this round, which a second load in it must not repeat. */
  #problems = new Set<string>();
  #repeats?: ReadonlySet<string>;
  #patience?: NodeJS.Timeout;

  constructor(journal: Journal, channel: Channel, { rules }: Load) {
    this.#journal = journal;
    this.#channel = channel;
    this.#use = rules.use;
  }

  changed(): void {
    if (this.all) refuseLateRuns();
  }

  problem(problem: Problem): void {
    if (this.#repeats?.has(problem.message)) return;
    this.#problems.add(problem.message);
    this.#journal.write({ type: 'problem', problem });
  }

  failed(error: unknown): void {
    this.#errors.add(Object(error));
  }

  /** Whether this error has been reported as that of a story file. */
  hasReported(error: unknown): boolean {
    return this.#errors.has(Object(error));
  }

  loading(file: string | undefined): void {
    this.#patience?.refresh();
    this.reloader?.loading();
    this.#journal.write({ type: 'loading', file });
  }

  /** Gives a function that declares the tests. */
  load(files: readonly string[]): Promise<() => void> {
    this.#files = files;
    this.#problems = new Set();
    return this.#load();
  }

  /** Loads the same files once more, after modules were dropped. */
  async loadAgain(): Promise<void> {
    this.#repeats = new Set(this.#problems);
    await this.#load();
    this.#repeats = undefined;
  }

  async read(files: readonly string[]) {
    this.#patience = setTimeout(this.onStall, PATIENCE).unref();
    const given = await (this.reloader?.read(files) ?? givenTo(this.#loader, files));
    clearTimeout(this.#patience);
    return given;
  }

  async ask(question: Question) {
    this.#journal.write({ type: 'question', question });
    const order = await this.#channel.ask();
    return order.type === 'answer' ? order.answer : undefined;
  }

  async #load(): Promise<() => void> {
    this.all = undefined;
    const { stories, loaded, files } = await storiesIn(this.#files, this);
    const list = () => new TestList(this.#use, (problem) => this.problem(problem)).add(stories);
    const { tests, layers } = this.reloader?.listing(files, list) ?? list();
    this.all = tests;
    warnOfUnknownResources(this.#use, tests, loaded);

    return () => {
      const definitions = definitionsOf(tests);
      this.#journal.write({ type: 'declare', tests: tests.map(({ info }) => info), layers, definitions, files });
    };
  }
}
