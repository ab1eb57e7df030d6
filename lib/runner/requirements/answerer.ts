import type { Answer, Question } from '../../journal/requirements.ts';
import type { Settings } from '../../settings/settings.ts';
import { readAhead } from './read-ahead.ts';

let hasReadAhead = false;

/** Answers the workers of one run, which load `files`. They all ask the same, so the answer is worked out once. */
export function answerer(settings: Settings, files: readonly string[]): (question: Question) => Promise<Answer> {
  // A later run of this process finds the feature files parsed.
  const asked = new AbortController();
  if (!hasReadAhead) void readAhead(files, settings.root, asked.signal);
  hasReadAhead = true;

  const answers = new Map<string, Promise<Answer>>();
  const workOut = async (question: Question) => (await import('./answer.ts')).answerTo(question, settings);

  return (question) => {
    asked.abort();
    const key = JSON.stringify([question.calls, question.files]);
    if (!answers.has(key)) answers.set(key, workOut(question));
    return answers.get(key)!;
  };
}
