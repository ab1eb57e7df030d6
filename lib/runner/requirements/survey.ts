import { clock } from '../../journal/journal.ts';
import type { Call, Chain, Question } from '../../journal/requirements.ts';
import type { Problem } from '../../results/results.ts';
import { startsInspector } from '../../settings/node-options.ts';
import { findStoryFiles, type Settings } from '../../settings/settings.ts';
import { Recorder, sourceOf } from '../recorder.ts';
import { loadTests, stopWorkers } from '../workers/load-tests.ts';

interface Survey {
  readonly chains: readonly (Chain & { readonly source: string })[];
  readonly calls: readonly Call[];
  readonly problems: readonly Problem[];
}

const CONSEQUENCE = 'requirements() loads every story file, to tell which scenarios have chains.';

/** Finds out what is in the project's story files that are not among `loaded`, and runs none of it. */
export async function survey(loaded: readonly string[], settings: Settings): Promise<Survey> {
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
