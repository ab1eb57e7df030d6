import { warn } from '../../base/terminal.ts';
import type { Answer, Chain, Question } from '../../journal/requirements.ts';
import type { Settings } from '../../settings/settings.ts';
import { scenarioKey } from '../../story/wording.ts';
import { cataloguesOf } from '../catalogues.ts';
import { survey } from './survey.ts';
import { toRun } from './to-run.ts';

const keyOf = ({ story, name }: Chain) => scenarioKey(story, name);

/** Tells a test process what its calls of `requirements()` stand for. Throws an `InputError` if that cannot be read. */
export async function answerTo({ calls, chains, files }: Question, settings: Settings): Promise<Answer> {
  const others = await survey(files, settings);
  const catalogues = cataloguesOf(settings, warn);
  catalogues.note(calls, others.calls);

  // A story file may import another, whose chains are then seen twice.
  const own = new Set(chains.map(keyOf));
  const foreign = others.chains.filter((chain) => !own.has(keyOf(chain)));

  const read = await Promise.all(calls.map((call) => catalogues.ofCall(call)));
  const divided = read.map((catalogue) => toRun(catalogue, [...chains, ...foreign]));
  const paired = new Set(divided.flatMap((each) => each.paired));
  return {
    stories: divided.map(({ stories }) => stories),
    elsewhere: foreign.filter((chain) => paired.has(chain)).map(({ story, name, source }) => ({ story, name, source })),
    problems: others.problems,
  };
}
