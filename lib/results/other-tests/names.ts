import { groupedBy } from '../../base/grouped.ts';
import type { Scenario, Story } from '../../catalogue/model.ts';
import { isRequired } from '../../catalogue/progress.ts';
import { isCriterion } from '../../catalogue/requirement.ts';
import { unnumbered } from '../../story/outline.ts';
import { wordingOf } from '../../story/wording.ts';
import type { TestName } from '../results.ts';
import { type Doubt, doubtOf } from './doubts.ts';
import { IDENTIFIERS, PROSE, placesOf, type Spelling } from './spelling.ts';

/** The scenarios of one story that a test is named after. */
export interface Named {
  readonly story: Story;
  readonly scenarios: readonly Scenario[];
  readonly doubt?: Doubt;
}

type Finder = (test: TestName) => Named[];

/** Reconciling repeats a criterion, numbered, for each row of an outline that meets it. */
const namesOf = (scenario: Scenario) => [
  ...new Set([scenario.name, isCriterion(scenario) ? unnumbered(scenario.name) : scenario.name]),
];

/** Tells whether a text holds a story's id, other than as part of another's: `login` is not in `admin/login`. */
function idFinder(stories: readonly Story[], spelling: Spelling): (story: Story, text: string) => boolean {
  const forms = new Map(stories.map((story) => [story, spelling.formsOf(story.id)]));
  const all = [...forms].flatMap(([story, ids]) => ids.map((id) => ({ story, id })));

  return (story, text) =>
    forms.get(story)!.some((id) =>
      placesOf(id, text, spelling).some((at) => {
        const rivals = all.filter((other) => other.story !== story && other.id.includes(id));
        const covers = (other: string) =>
          placesOf(other, text, spelling).some((start) => start <= at && at + id.length <= start + other.length);
        return !rivals.some((rival) => covers(rival.id));
      }),
    );
}

function finderIn(stories: readonly Story[], spelling: Spelling): Finder {
  const holdsId = idFinder(stories, spelling);
  const entries = stories.flatMap((story) =>
    story.scenarios
      .filter(isRequired)
      .flatMap((scenario) => namesOf(scenario).map((name) => ({ story, scenario, name: spelling.nameOf(name) }))),
  );
  const byName = groupedBy(entries, ({ name }) => name);

  return (test) => {
    const endings = spelling.endingsOf(test.story, test.name).sort((a, b) => b.name.length - a.name.length);
    const found = new Map<Story, Named>();

    for (const ending of endings) {
      const { name, rest } = ending;
      for (const [story, own] of groupedBy(byName.get(name) ?? [], (entry) => entry.story)) {
        // A word inside a scenario's name may be another story's id by chance. One that leads the name is meant.
        const leads = /\d/.test(story.id) && /\D/.test(story.id) && holdsId(story, name.split(' ', 1)[0]!);
        if (found.has(story) || !(leads || holdsId(story, rest))) continue;
        const doubt = leads ? undefined : doubtOf(story, ending, test.story, spelling);
        found.set(story, { story, scenarios: own.map(({ scenario }) => scenario), doubt });
      }
    }
    return [...found.values()];
  };
}

/** Finds, in each story whose id a test's title holds, the scenarios with the longest name that ends the title. */
export function scenarioFinder(stories: readonly Story[]): Finder {
  const finders = [PROSE, IDENTIFIERS].map((spelling) => finderIn(stories, spelling));
  return (test) => {
    const named = finders.flatMap((find) => find(test));
    // Both spellings may fit, and the longer name wins again.
    const longestLast = named.toSorted((a, b) => a.scenarios[0]!.name.length - b.scenarios[0]!.name.length);
    return [...new Map(longestLast.map((each) => [each.story, each])).values()];
  };
}

/** Finds the stories whose id a test's title holds, whether or not it names one of their scenarios. */
export function storyFinder(stories: readonly Story[]): (test: TestName) => Story[] {
  const spellings = [PROSE, IDENTIFIERS].map((spelling) => ({ spelling, holdsId: idFinder(stories, spelling) }));
  return (test) => {
    const found = spellings.flatMap(({ spelling, holdsId }) => {
      const text = spelling.textOf(test.story, test.name);
      return text ? stories.filter((story) => holdsId(story, text)) : [];
    });
    return [...new Set(found)];
  };
}

/** Whether a name fits several scenarios that ask for different things. */
export function isAmbiguous({ scenarios }: Named): boolean {
  const sentences = new Set(scenarios.map(({ name }) => wordingOf(unnumbered(name))));
  return scenarios.length > 1 && !(scenarios.every(isCriterion) && sentences.size === 1);
}
