import { clearTimeout, setTimeout } from '../../base/real.ts';
import type { Journal } from '../../journal/journal.ts';
import type { Load } from '../../journal/messages.ts';
import type { Question } from '../../journal/requirements.ts';
import type { Problem } from '../../results/results.ts';
import { definitionsOf } from '../../story/result.ts';
import type { Test } from '../../story/test.ts';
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
  /** Called if loading stands still. */
  onStall = () => {};
  readonly #loader = shareLoader(new StoryLoader(this));
  readonly #journal: Journal;
  readonly #channel: Channel;
  readonly #load: Load;
  readonly #errors = new WeakSet<object>();
  #patience?: NodeJS.Timeout;

  constructor(journal: Journal, channel: Channel, load: Load) {
    this.#journal = journal;
    this.#channel = channel;
    this.#load = load;
  }

  changed(): void {
    if (this.all) refuseLateRuns();
  }

  problem(problem: Problem): void {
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
    this.#journal.write({ type: 'loading', file });
  }

  async read(files: readonly string[]) {
    this.#patience = setTimeout(this.onStall, PATIENCE).unref();
    const given = await givenTo(this.#loader, files);
    clearTimeout(this.#patience);
    return given;
  }

  async ask(question: Question) {
    this.#journal.write({ type: 'question', question });
    const order = await this.#channel.ask();
    return order.type === 'answer' ? order.answer : undefined;
  }

  async load(): Promise<void> {
    const { use } = this.#load.rules;
    const { stories, loaded, files } = await storiesIn(this.#load.files, this);
    const { tests, layers } = new TestList(use, (problem) => this.problem(problem)).add(stories);
    this.all = tests;
    warnOfUnknownResources(use, tests, loaded);
    if (!this.#load.declare) return;

    const definitions = definitionsOf(tests);
    this.#journal.write({ type: 'declare', tests: tests.map(({ info }) => info), layers, definitions, files });
  }
}
