// How a test's title may spell an id or a name: as prose, or as an identifier such as `test_lib_1_late_loans`.
import { comparable, wordingOf } from '../../story/wording.ts';

/** A way to cut a title in two. `name` is in the form of `Spelling.nameOf`, and `rest` in that of `formsOf`. */
export interface Ending {
  readonly name: string;
  readonly rest: string;
  /** The part of `rest` that comes before the name. */
  readonly before: string;
}

export interface Spelling {
  nameOf(name: string): string;
  /** The forms that a story's id may take. */
  formsOf(id: string): string[];
  /** A whole title in the form of `formsOf`, or nothing if the test is not named in this way. */
  textOf(suites: string, name: string): string;
  /** Every ending that starts at a word, or none if the test is not named in this way. */
  endingsOf(suites: string, name: string): Ending[];
  /** Whether `id` is a whole word between these two texts. */
  standsAlone(before: string, id: string, after: string): boolean;
}

/** Where a text holds `id` as a whole word. */
export function offsetsOf(id: string, text: string, { standsAlone }: Spelling): number[] {
  const offsets: number[] = [];
  for (let at = text.indexOf(id); at >= 0 && at < text.length; at = text.indexOf(id, at + 1)) {
    if (standsAlone(text.slice(0, at), id, text.slice(at + id.length))) offsets.push(at);
  }
  return offsets;
}

const WORD_START = /(?<=^|[ ：]|:(?!\d))(?=\S)/g;
const CLOSING_TAGS = /(?: @\S+)+$/;
// comparable() writes › as a quotation mark.
const SUITE_SEPARATOR = / [>'] /g;

function proseEndings(title: string, tags = ''): Ending[] {
  return Array.from(title.matchAll(WORD_START)).flatMap(({ index }) => {
    const [before, end] = [title.slice(0, index), title.slice(index)];
    // A name may run on from a suite into the test.
    const names = new Set([end, end.replace(SUITE_SEPARATOR, ' ')]);
    return Array.from(names, (name) => ({ name: wordingOf(name), rest: before + tags, before }));
  });
}

export const PROSE: Spelling = {
  nameOf: wordingOf,
  formsOf: (id) => [comparable(id)],
  textOf: (suites, name) => comparable(`${suites} › ${name}`),

  endingsOf(suites, name) {
    const title = comparable(`${suites} › ${name}`.trim());
    const tags = CLOSING_TAGS.exec(title)?.[0];
    return [...proseEndings(title), ...(tags ? proseEndings(title.replace(CLOSING_TAGS, ''), tags) : [])];
  },

  standsAlone(before, id, after) {
    const endsInDigit = /\d$/.test(id);
    const continuesWord = /[\p{L}\p{N}\p{M}][-_]?$/u.test(before) || (/\d\.$/.test(before) && /^\d/.test(id));
    // LIB-1 is in "lib-1-loans.test.ts", but not in LIB-1.2, and "loans" is not in "loans-overdue".
    const goesOn = endsInDigit ? /^([\p{L}\p{N}\p{M}]|[-_.]\d)/u : /^[-_]?[\p{L}\p{N}\p{M}]/u;
    return !continuesWord && !goesOn.test(after);
  },
};

const IDENTIFIER = /^([\p{L}_][\p{L}\p{N}\p{M}_]*)(?:\[.*\]|\(\))?$/su;
const WORD_BREAK = /[^\p{L}\p{N}\p{M}]+|(?<=[\p{Ll}\p{N}])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})|(?<=\p{L})(?=\p{N})/u;

export const wordsOf = (text: string): string[] =>
  text.replace(/['’]/g, '').split(WORD_BREAK).filter(Boolean).map(comparable);

/** Without the spaces, so that iPhone meets iphone. Two numbers stay two. */
const withoutSpaces = (words: readonly string[]) => words.join(' ').replace(/(?<!\d) | (?!\d)/g, '');

const wordsOfName = (name: string) => wordsOf(IDENTIFIER.exec(name)?.[1] ?? '');
const wordsOfSuites = (suites: string) => suites.split(' › ').flatMap((suite) => [...wordsOf(suite), '›']);

export const IDENTIFIERS: Spelling = {
  nameOf: (name) => withoutSpaces(wordsOf(name)),

  formsOf(id) {
    const words = wordsOf(id).join(' ');
    // Without its mark, #1 would be any 1.
    if (/^[\d ]+$/.test(words)) return [`issue ${words}`, `story ${words}`];
    return words ? [words] : [];
  },

  textOf(suites, name) {
    const own = wordsOfName(name);
    return own.length < 2 ? '' : [...wordsOfSuites(suites), ...own].join(' ');
  },

  endingsOf(suites, name) {
    const own = wordsOfName(name);
    if (own.length < 2) return [];

    const outer = wordsOfSuites(suites);
    return own.map((_, at) => {
      const before = [...outer, ...own.slice(0, at)].join(' ');
      return { name: withoutSpaces(own.slice(at)), rest: before, before };
    });
  },

  standsAlone: (before, _id, after) => /(^| )$/.test(before) && /^($| (?!\d))/.test(after),
};
