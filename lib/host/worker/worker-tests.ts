import { portable } from '../../base/paths.ts';
import { clearTimeout, setTimeout } from '../../base/real.ts';
import type { Journal } from '../../journal/journal.ts';
import type { Load } from '../../journal/messages.ts';
import type { Answer, Question } from '../../journal/requirements.ts';
import type { Problem } from '../../results/results.ts';
import { definitionsOf } from '../../story/result.ts';
import type { Test } from '../../story/test.ts';
import { answeredStories, borrowedStories, questionOf } from '../requirements.ts';
import {
  currentLoader,
  type Host,
  type LoadedRequirements,
  type LoadedStory,
  StoryLoader,
  shareLoader,
} from '../story-loader.ts';
import { TestList, warnOfUnknownResources } from '../test-list.ts';
import type { Channel } from './channel.ts';

/** What story files gave to `run()`. */
export interface Given {
  readonly stories: LoadedStory[];
  readonly asked: LoadedRequirements[];
  /** The story files, and whichever others took part. */
  readonly files: string[];
}

/** What a worker needs to get from files to stories. */
export interface StorySource {
  read(files: readonly string[]): Promise<Given>;
  /** Gives nothing if the run has ended. */
  ask(question: Question): Promise<Answer | undefined>;
  problem(problem: Problem): void;
}

async function givenTo(loader: StoryLoader, files: readonly string[]): Promise<Given> {
  await loader.load(() => files);
  await loader.idle();
  return { stories: loader.take(), asked: loader.takeRequirements(), files: loader.files };
}

function refuseLateRuns(): void {
  const loader = currentLoader()!;
  for (const { source } of [...loader.take(), ...loader.takeRequirements()]) {
    loader.problem({ message: `${portable(source)} called run() after it had loaded. Await whatever leads up to it.` });
  }
}

/** The stories of the files, and then those that `requirements()` stands for. `loaded` leaves out borrowed files. */
async function storiesIn(
  named: readonly string[],
  source: StorySource,
): Promise<{ stories: LoadedStory[]; loaded: string[]; files: string[] }> {
  const { stories, asked, files } = await source.read(named);
  const all = { loaded: files, files };
  if (asked.length === 0) return { ...all, stories };

  const answer = await source.ask(questionOf(asked, stories, files));
  if (!answer) return { ...all, stories: [] };
  refuseLateRuns();
  for (const problem of answer.problems) source.problem(problem);
  if (answer.elsewhere.length === 0) return { ...all, stories: [...stories, ...answeredStories(asked, answer)] };

  // The run did not name the files of these chains, so it takes nothing else from them.
  const borrowed = await source.read([...new Set(answer.elsewhere.map((chain) => chain.source))]);
  return {
    stories: [...stories, ...borrowedStories(borrowed.stories, answer), ...answeredStories(asked, answer)],
    loaded: files,
    files: [...new Set([...files, ...borrowed.files])],
  };
}

/** How long plain tests wait for a file that may itself be waiting for them. */
const STALL_TIMEOUT = 5000;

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
  #stallTimer?: NodeJS.Timeout;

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
    this.#stallTimer?.refresh();
    this.#journal.write({ type: 'loading', file });
  }

  async read(files: readonly string[]) {
    this.#stallTimer = setTimeout(this.onStall, STALL_TIMEOUT).unref();
    const given = await givenTo(this.#loader, files);
    clearTimeout(this.#stallTimer);
    return given;
  }

  async ask(question: Question) {
    this.#journal.write({ type: 'question', question });
    const order = await this.#channel.ask();
    return order.type === 'answer' ? order.answer : undefined;
  }

  async load(named: readonly string[]): Promise<void> {
    const { use } = this.#load.rules;
    const { stories, loaded, files } = await storiesIn(named, this);
    const { tests, layers } = new TestList(use, (problem) => this.problem(problem)).add(stories);
    this.all = tests;
    warnOfUnknownResources(use, tests, loaded);
    if (!this.#load.declare) return;

    const definitions = definitionsOf(tests);
    this.#journal.write({ type: 'declare', tests: tests.map(({ info }) => info), layers, definitions, files });
  }
}
