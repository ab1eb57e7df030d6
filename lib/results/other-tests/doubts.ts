// Tells when a title may match a scenario by chance. Such a match counts, with a warning.
import type { Story } from '../../catalogue/model.ts';
import { comparable } from '../../story/wording.ts';
import { type Ending, PROSE, placesOf, type Spelling, wordsOf } from './spelling.ts';

export type Doubt = 'tail of a sentence' | 'bare number';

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
  return [...marked, ...titled].every((form) => placesOf(form, text, PROSE).length === 0);
}

/** `suites` are the test's own. Mocha's reporter repeats a test's name there, which shows where the name starts. */
export function doubtOf(story: Story, ending: Ending, suites: string, spelling: Spelling): Doubt | undefined {
  if (spelling === PROSE && isBareNumber(story, ending.rest)) return 'bare number';
  const isRepeated = spelling.nameOf(suites.split(' › ').at(-1)!) === ending.name;
  return isRepeated || startsPhrase(story, ending, spelling) ? undefined : 'tail of a sentence';
}
