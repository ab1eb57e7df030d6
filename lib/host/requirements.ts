// All that a test process knows of requirements(). Whoever answers its question reads the sources.
import type { Answer, Chain, Question } from '../journal/requirements.ts';
import { runningOrder } from '../story/order.ts';
import { textOf } from '../story/step.ts';
import { scenarioKey } from '../story/wording.ts';
import type { LoadedRequirements, LoadedStory } from './story-loader.ts';

// Registered, so that every copy of corejet knows the requirements of every other.
export const REQUIREMENTS = Symbol.for('corejet.requirements');

function chainsOf({ parent }: LoadedStory): Chain[] {
  if (parent.kind !== 'story') return [];

  return parent.scenarios.map(({ name, steps, asWritten = parent.asWritten }) => ({
    story: parent.id,
    name,
    steps: steps.length > 0 ? runningOrder(parent.steps, steps, asWritten).map(textOf) : [],
  }));
}

export function questionOf(
  asked: readonly LoadedRequirements[],
  stories: readonly LoadedStory[],
  files: readonly string[],
): Question {
  const calls = asked.map(({ requirements: { sources, location } }) => ({ sources, location }));
  return { calls, chains: stories.flatMap(chainsOf), files };
}

export function answeredStories(asked: readonly LoadedRequirements[], { stories }: Answer): LoadedStory[] {
  return asked.flatMap(({ requirements, source }, at) =>
    requirements.build(stories[at] ?? []).map((parent) => ({ parent, source })),
  );
}

/** Cuts the stories of other files down to the chains that stand for the requirements. */
export function borrowedStories(stories: readonly LoadedStory[], { elsewhere }: Answer): LoadedStory[] {
  const wanted = new Set(elsewhere.map(({ story, name }) => scenarioKey(story, name)));

  return stories.flatMap(({ parent, source }) => {
    if (parent.kind !== 'story') return [];
    const scenarios = parent.scenarios.filter(({ name }) => wanted.has(scenarioKey(parent.id, name)));
    return scenarios.length > 0 ? [{ parent: { ...parent, scenarios }, source }] : [];
  });
}
