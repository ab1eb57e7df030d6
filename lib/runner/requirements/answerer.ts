import type { Answer, Question } from '../../journal/requirements.ts';
import type { Settings } from '../../settings/settings.ts';

/** Answers the workers of one run. They all ask the same, so the answer is worked out once. */
export function answerer(settings: Settings): (question: Question) => Promise<Answer> {
  const answers = new Map<string, Promise<Answer>>();
  const workOut = async (question: Question) => (await import('./answer.ts')).answerTo(question, settings);

  return (question) => {
    const key = JSON.stringify([question.calls, question.files]);
    if (!answers.has(key)) answers.set(key, workOut(question));
    return answers.get(key)!;
  };
}
