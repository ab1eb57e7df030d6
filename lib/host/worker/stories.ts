import { portable } from '../../base/paths.ts';
import type { Answer, Question } from '../../journal/requirements.ts';
import type { Problem } from '../../results/results.ts';
import { answeredStories, borrowedStories, questionOf } from '../requirements.ts';
import { currentLoader, type LoadedRequirements, type LoadedStory, type StoryLoader } from '../story-loader.ts';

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

export async function givenTo(loader: StoryLoader, files: readonly string[]): Promise<Given> {
  await loader.load(() => files);
  await loader.idle();
  return { stories: loader.take(), asked: loader.takeRequirements(), files: loader.files };
}

export function refuseLateRuns(): void {
  const loader = currentLoader()!;
  for (const { source } of [...loader.take(), ...loader.takeRequirements()]) {
    loader.problem({ message: `${portable(source)} called run() after it had loaded. Await whatever leads up to it.` });
  }
}

/** The stories of the files, and then those that `requirements()` stands for. `loaded` leaves out borrowed files. */
export async function storiesIn(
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
