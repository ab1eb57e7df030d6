import { groupedBy } from '../base/grouped.ts';
import { warn } from '../base/terminal.ts';
import type { Catalogue, Scenario, Story } from '../catalogue/model.ts';
import { pairsOf } from '../catalogue/pairing.ts';
import { isRequired, storiesOf } from '../catalogue/progress.ts';
import { clock } from '../journal/journal.ts';
import type { Answer, Call, Chain, Question, ScenarioToRun, StoryToRun } from '../journal/requirements.ts';
import type { Problem } from '../results/results.ts';
import { startsInspector } from '../settings/node-options.ts';
import { findStoryFiles, type Settings } from '../settings/settings.ts';
import { textOf } from '../story/step.ts';
import { comparable, scenarioKey } from '../story/wording.ts';
import { cataloguesOf } from './catalogues.ts';
import { Recorder, sourceOf } from './recorder.ts';
import { loadTests, stopWorkers } from './workers/load-tests.ts';

interface Survey {
  readonly chains: readonly (Chain & { readonly source: string })[];
  readonly calls: readonly Call[];
  readonly problems: readonly Problem[];
}

const CONSEQUENCE = 'requirements() loads every story file, to tell which scenarios have chains.';

/** Finds out what is in the project's story files that are not among `loaded`, and runs none of it. */
async function survey(loaded: readonly string[], settings: Settings): Promise<Survey> {
  const { stories, root, timeout, layerTimeout, use } = settings;
  const known = new Set(loaded);
  const files = findStoryFiles(stories, root).files.filter((file) => !known.has(file));
  if (files.length === 0) return { chains: [], calls: [], problems: [] };

  const calls: Call[] = [];
  const answer = async (question: Question) => {
    calls.push(...question.calls);
    return { stories: [], elsewhere: [], problems: [] };
  };
  const recorder = new Recorder(clock(), root);
  const rules = { timeout, layerTimeout, use };
  const node = settings.node.filter((option) => !startsInspector(option));
  const { slots, started } = await loadTests({ files, rules, node, answer, listeners: [], features: [] }, recorder);
  stopWorkers(started);

  return {
    chains: slots.filter(({ info }) => info.kind === 'scenario').map((it) => ({ ...it.info, source: sourceOf(it) })),
    calls,
    problems: recorder.problems.map(({ message, stack }) => ({ message: `${CONSEQUENCE} ${message}`, stack })),
  };
}

/** No two tests may share a name. Requirements that do, or whose number a chain has, are paired by their steps. */
function freeName(name: string, taken: Set<string>): string {
  let free = name;
  for (let count = 2; taken.has(comparable(free)); count++) free = `${name} (${count})`;
  taken.add(comparable(free));
  return free;
}

function scenariosToRun(story: Story, scenarios: readonly Scenario[], chains: readonly Chain[]): ScenarioToRun[] {
  const taken = new Set(chains.map(({ name }) => comparable(name)));

  return scenarios.map((scenario) => ({
    name: freeName(scenario.name, taken),
    steps: [...story.steps, ...scenario.steps].map(textOf),
    tags: scenario.tags,
    line: scenario.place?.line,
  }));
}

/** Divides a catalogue into what is to run on libraries, and the chains that stand for the rest. */
function toRun<Test extends Chain>(catalogue: Catalogue, chains: readonly Test[]) {
  const byStory = groupedBy(chains, ({ story }) => comparable(story));
  const stories: StoryToRun[] = [];
  const paired: Test[] = [];

  for (const story of storiesOf(catalogue)) {
    const own = byStory.get(comparable(story.id)) ?? [];
    const pairs = own.length > 0 ? pairsOf(story, own) : [];
    for (const { test } of pairs) paired.push(test);

    const chained = new Set(pairs.map(({ requirement }) => requirement));
    const free = story.scenarios.filter((each) => isRequired(each) && each.steps.length > 0 && !chained.has(each));
    if (free.length === 0) continue;

    const { id, title, place, link } = story;
    stories.push({ id, title, place, link, scenarios: scenariosToRun(story, free, own) });
  }
  return { stories, paired };
}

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

/** Answers the workers of one run. They all ask the same, so the answer is worked out once. */
export function answerer(settings: Settings): (question: Question) => Promise<Answer> {
  const answers = new Map<string, Promise<Answer>>();

  return (question) => {
    const key = JSON.stringify([question.calls, question.files]);
    if (!answers.has(key)) answers.set(key, answerTo(question, settings));
    return answers.get(key)!;
  };
}
