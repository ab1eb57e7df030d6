// Finds the stories and scenarios that a test's title names.
import { groupedBy } from '../../base/grouped.ts';
import type { Scenario, Story } from '../../catalogue/model.ts';
import { isRequired } from '../../catalogue/progress.ts';
import { isCriterion } from '../../catalogue/requirement.ts';
import { unnumbered } from '../../story/outline.ts';
import { comparable, wordingOf } from '../../story/wording.ts';
import type { TestName } from '../results.ts';
import { type Ending, IDENTIFIERS, offsetsOf, PROSE, type Spelling, wordsOf } from './spelling.ts';

/** Why a title may match a scenario only by chance. Such a match counts, with a warning. */
type Doubt = 'tail of a sentence' | 'bare number';

/** All up to the last thing that ends a phrase: a suite, a tag, a dash or other punctuation. In prose, › has become '. */
const EARLIER_PHRASES = /^.*(?:[›：|–—\])]|[>:.] |(?:^| )['-] |@\S+ )/s;

/** Words that introduce a test's name, and add nothing to its meaning. */
const INTRODUCTION = /(?: (?:test|it|should|scenario))+$/;

const spaced = (text: string) => ['', ...wordsOf(text)].join(' ');

/** Whether only the story's id and title stand before the name in its phrase. */
function startsPhrase(story: Story, { before }: Ending, spelling: Spelling): boolean {
  const lead = spaced(before.replace(EARLIER_PHRASES, ''));
  const ids = spelling.formsOf(story.id).map(spaced);
  const title = spaced(comparable(story.title));

  return [lead, lead.replace(INTRODUCTION, '')].some(
    (words) => words === '' || words === title || ids.some((id) => words.endsWith(id) || words.endsWith(id + title)),
  );
}

/** Whether an id is a number that the text neither marks as an id nor follows with the story's title. */
function isBareNumber({ id, title }: Story, text: string): boolean {
  if (!/^[\d.]+$/.test(id)) return false;
  const marked = ['#', '@', 'story ', 'issue '].map((mark) => mark + id);
  const titled = title ? [' ', ': ', ' - '].map((gap) => id + gap + comparable(title)) : [];
  return [...marked, ...titled].every((form) => offsetsOf(form, text, PROSE).length === 0);
}

/** `suites` are the test's own. Mocha's reporter repeats a test's name there, which shows where the name starts. */
function doubtOf(story: Story, ending: Ending, suites: string, spelling: Spelling): Doubt | undefined {
  if (spelling === PROSE && isBareNumber(story, ending.rest)) return 'bare number';
  const isRepeated = spelling.nameOf(suites.split(' › ').at(-1)!) === ending.name;
  return isRepeated || startsPhrase(story, ending, spelling) ? undefined : 'tail of a sentence';
}

/** The scenarios of one story that a test is named after. */
export interface NameMatch {
  readonly story: Story;
  readonly scenarios: readonly Scenario[];
  readonly doubt?: Doubt;
}

type Finder = (test: TestName) => NameMatch[];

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
      offsetsOf(id, text, spelling).some((at) => {
        const longerIds = all.filter((other) => other.story !== story && other.id.includes(id));
        const covers = (other: string) =>
          offsetsOf(other, text, spelling).some((start) => start <= at && at + id.length <= start + other.length);
        return !longerIds.some((longer) => covers(longer.id));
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
    const found = new Map<Story, NameMatch>();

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
export function isAmbiguous({ scenarios }: NameMatch): boolean {
  const sentences = new Set(scenarios.map(({ name }) => wordingOf(unnumbered(name))));
  return scenarios.length > 1 && !(scenarios.every(isCriterion) && sentences.size === 1);
}
