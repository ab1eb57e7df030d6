import { groupedBy } from '../../base/grouped.ts';
import type { Catalogue, Scenario, Story } from '../../catalogue/model.ts';
import { pairsOf } from '../../catalogue/pairing.ts';
import { isRequired, storiesOf } from '../../catalogue/progress.ts';
import type { Chain, ScenarioToRun, StoryToRun } from '../../journal/requirements.ts';
import { textOf } from '../../story/step.ts';
import { comparable } from '../../story/wording.ts';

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
export function toRun<Test extends Chain>(catalogue: Catalogue, chains: readonly Test[]) {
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
