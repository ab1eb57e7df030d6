// Short names for stories and epics, in which what tells them apart comes first.
import { groupedBy } from '../../base/grouped.ts';
import type { ReportData, StoryReport } from '../report-data.ts';

type Named = Pick<StoryReport, 'id' | 'title'>;

const endsWithTitle = ({ id, title }: Named) => id === title || id.endsWith(`/${title}`);

/** The title to put after the id: none if the id ends with it, as in OpenSpec. */
export const titleAfterId = (story: Named): string => (endsWithTitle(story) ? '' : story.title);

/** Of each id that is a path, as few of the last parts as no other id ends with. */
export function shortIds(all: readonly Named[]): string[] {
  const endings = all.map((named) => {
    // A slash in a title does not start a part.
    const shortest = endsWithTitle(named) ? named.title.split('/').length : 1;
    const parts = named.id.split('/');
    return parts.map((_, at) => parts.slice(-at - 1).join('/')).slice(shortest - 1);
  });
  const uses = groupedBy(endings.flat(), (ending) => ending);
  return endings.map((own, at) => own.find((ending) => ending && uses.get(ending)!.length === 1) ?? all[at]!.id);
}

/** Epics go by their titles. Namesakes, such as two folders called "hooks", also show their ids. */
export function epicNames({ epics }: ReportData): string[] {
  const namesakes = groupedBy(epics, ({ title }) => title);
  const ids = shortIds(epics);
  return epics.map((epic, at) => {
    if (!epic.title) return epic.id;
    if (namesakes.get(epic.title)!.length === 1) return epic.title;
    return endsWithTitle(epic) ? ids[at]! : `${ids[at]} ${epic.title}`;
  });
}

// A "not" is never part of the prefix: without it the title would say the opposite.
const WISH = /can|(?:(?:want|need|wish|expect|would like)(?: to)?|should|must|will|am)(?: be)?(?: able to)?/.source;
const STORY_PREFIX = new RegExp(
  `^as (?:an?|the) (.{1,60}?),? (?:I|we)(?:['’]d like(?: to)?| (?:${WISH})(?! not ))? +(?=\\S)`,
  'i',
);

/** Titles without "As a customer, I can" and the like. The role stays where nothing else differs. */
export function shortTitles(titles: readonly string[]): string[] {
  const parts = titles.map((title) => {
    const [prefix = '', role] = STORY_PREFIX.exec(title) ?? [];
    return { role, rest: title.slice(prefix.length) };
  });
  const namesakes = groupedBy(parts, ({ rest }) => rest);
  return parts.map(({ role, rest }) =>
    role && namesakes.get(rest)!.some((other) => other.role !== role) ? `${role}: ${rest}` : rest,
  );
}

export interface Name {
  readonly text: string;
  /** The start that it shares with texts beside it: whole, and then ever shorter. */
  readonly prefixes: readonly string[];
  /** What only it has. */
  readonly rest: string;
}

/** Japanese and Chinese have no spaces, so there a word may start anywhere. */
const WORD_START = /(?<=[\s/_:,.、。，：\p{sc=Han}\p{sc=Hiragana}-])\S|(?<=\p{L})\d/uy;

/** The length of the whole words with which both start. */
export function commonPrefixLength(text: string, other = ''): number {
  let at = 0;
  while (at < text.length && text[at] === other[at]) at++;
  for (; at > 0; at--) {
    WORD_START.lastIndex = at;
    // Inside a surrogate pair, the match starts one place back.
    const found = WORD_START.exec(text);
    if (found) return found.index;
  }
  return 0;
}

/** Splits each text into the prefix that it shares with others, and the rest. */
export function namesOf(texts: readonly string[]): Name[] {
  const sorted = [...new Set(texts)].sort();
  const shared = new Set(sorted.map((text, at) => text.slice(0, commonPrefixLength(text, sorted[at + 1]))));
  const lengths = [...new Set([...shared].map(({ length }) => length))].sort((one, other) => one - other);
  const names = sorted.map((text) => ({
    text,
    cuts: [0, ...lengths.filter((length) => length > 0 && length < text.length && shared.has(text.slice(0, length)))],
  }));

  const known = new Map<string, Name>();
  for (const [rest, group] of groupedBy(names, ({ text, cuts }) => text.slice(cuts.at(-1)))) {
    const safe = group.length > 1 ? commonPrefixLength(group[0]!.text, group.at(-1)!.text) : Infinity;
    for (const { text, cuts } of group) {
      const prefix = text.slice(0, -rest.length);
      const from = (cut: number) => (cut > 0 ? '…' : '') + prefix.slice(cut);
      const prefixes = cuts.filter((cut) => cut <= safe).map(from);
      // "duplicate file" and "rename file" must not both become "…file", so they keep a few letters.
      if (prefix.length > safe) prefixes.push(from(safe).replace(/^(…?.{4}).{2,}/su, '$1…'));
      known.set(text, { text, prefixes, rest });
    }
  }
  return texts.map((text) => known.get(text)!);
}
