// How a test's title may spell an id or a name: as prose, or as an identifier such as `test_lib_1_late_loans`.
import { comparable, wordingOf } from '../../story/wording.ts';

/** A way to cut a title in two. `name` is in the form of `Spelling.nameOf`, and `rest` in that of `formsOf`. */
export interface Ending {
  readonly name: string;
  readonly rest: string;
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

const WORD_START = /(?<=^|[ ：]|:(?!\d))(?=\S)/g;
const CLOSING_TAGS = /(?: @\S+)+$/;
const SUITE_SEPARATOR = / [>›] /g;

function proseEndings(title: string, tags = ''): Ending[] {
  return Array.from(title.matchAll(WORD_START), ({ index }) => ({
    name: wordingOf(title.slice(index)),
    rest: title.slice(0, index) + tags,
  }));
}

export const PROSE: Spelling = {
  nameOf: wordingOf,
  formsOf: (id) => [comparable(id)],
  textOf: (suites, name) => comparable(`${suites} › ${name}`),

  endingsOf(suites, name) {
    const title = `${suites} › ${name}`.trim();
    const tags = CLOSING_TAGS.exec(comparable(title))?.[0];
    const titles = new Set([title, title.replace(SUITE_SEPARATOR, ' ')].map(comparable));
    return [...titles].flatMap((each) => [
      ...proseEndings(each),
      ...(tags ? proseEndings(each.replace(CLOSING_TAGS, ''), tags) : []),
    ]);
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

const wordsOf = (text: string) => text.replace(/['’]/g, '').split(WORD_BREAK).filter(Boolean).map(comparable);

/** Without the spaces, so that iPhone meets iphone. Two numbers stay two. */
const squashed = (words: readonly string[]) => words.join(' ').replace(/(?<!\d) | (?!\d)/g, '');

const wordsOfName = (name: string) => wordsOf(IDENTIFIER.exec(name)?.[1] ?? '');
const wordsOfSuites = (suites: string) => suites.split(' › ').flatMap((suite) => [...wordsOf(suite), '›']);

export const IDENTIFIERS: Spelling = {
  nameOf: (name) => squashed(wordsOf(name)),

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
    return own.map((_, at) => ({ name: squashed(own.slice(at)), rest: [...outer, ...own.slice(0, at)].join(' ') }));
  },

  standsAlone: (before, _id, after) => /(^| )$/.test(before) && /^($| (?!\d))/.test(after),
};
