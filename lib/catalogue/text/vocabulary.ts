// The words by which the parts of a ticket are known.
import { withoutEmphasis } from './markup.ts';

const anyOf = (...words: string[]) => words.join('|');

const CRITERIA = anyOf(
  '(?:[\\w-]+ ){0,2}?ac+ept\\w* (?:test )?(?:crit\\w+|scenarios?|tests?|conditions|checklist)',
  'acceptance',
  '(?:conditions|criteria) (?:of|for) (?:acceptance|satisfaction)',
  "a[/.]?c\\.?(?:'?s)?",
  'criteria',
  'crit[eé]rios de ac\\p{L}+',
  "critères d['’]accept\\p{L}+",
  'criteri di accettazione',
  '(?:akzeptanz|abnahme)kriterien',
  'acceptatiecriteria',
  'критерии при[её]мки',
  '受け?入れ?(?:基準|条件)',
  '验收标准',
);
const CRITERIA_HEADING = new RegExp(`^(?:${CRITERIA})(?![\\p{L}\\p{N}])(.*)$`, 'isu');

const OTHER_SECTIONS = anyOf(
  '(?:\\w+ ){0,2}(?:notes?|details|context|information|info|considerations|comments?|questions?|links?|references?)',
  '(?:\\w+[ -]){0,2}(?:tasks?|sub-?tasks|dependencies|assumptions|risks?|resources|docs|documentation|estimates?)',
  '(?:out[ -]of|not in|in)[ -]scope|scope|non-goals?|goals?',
  'definition of (?:done|ready)|do[dr]',
  'description|summary|overview|motivation|problem|(?:proposed )?solution|why|value|background|(?:user )?story',
  'implementation|design|mock-?ups?|wireframes?|screenshots?|attachments?|related(?: \\w+)?|see also',
  'priority|(?:story )?points|effort|size|labels?|parent|(?:parent )?epic|sprint|status|assignees?|owner|blocked by|depends on',
  'to[ -]?dos?|checklist|next steps|steps to reproduce|test plan|how to test|independent test',
);
const OTHER_HEADING = new RegExp(`^(?:${OTHER_SECTIONS})(?: ?(?:[/&(]|and\\b).{0,40})?$`, 'i');

// The others may also head a group of criteria, as "Book details" or "Comments" does.
const NEVER_CRITERIA =
  /^(?:(?:\w+ )?notes?$|(?:out[ -]of|not in)[ -]scope|non-goals?$|definition of|do[dr]$|(?:open )?questions$|dependencies$|assumptions$|references$|(?:dev\w* |technical |sub-?)?tasks$)/i;

const GENERIC_HEADING =
  /^(?:(?:test |bdd )?(?:scenarios|cases)|tests?|gherkin|bdd|steps|expected(?: \w+)?|requirements)$/i;

/** A heading's words, without emphasis, icons and closing marks. */
export function headingWords(text: string): string {
  const words = withoutEmphasis(text.slice(0, 400)).replace(/\p{Extended_Pictographic}|\ufe0f/gu, '');
  return words.replace(/^[\s\d.)[=]+|[\s:：#\]=]+$/g, '');
}

/** If this is an "Acceptance criteria" heading: what follows its colon on the same line. */
export function afterCriteriaHeading(text: string, isHeading: boolean): string | undefined {
  const rest = CRITERIA_HEADING.exec(headingWords(text))?.[1]?.trim();
  if (rest === undefined || /^[-#]?\s?\d/.test(rest)) return undefined;
  if (rest.startsWith('- [')) return text.slice(text.indexOf('- ['));

  if (/^(?:\([^()]*\))?\s?[:：]/.test(rest))
    return text
      .slice(text.search(/[:：]/) + 1)
      .replace(/^[*_]+(?=\s)/, '')
      .trim();
  const isRemark = /^(?:|[([].*[)\]]|[/&].*)$/.test(rest);
  const standsOut = isHeading || /[:：][*_]{0,3}$/.test(text);
  return isRemark || (standsOut && rest.length < 50) ? '' : undefined;
}

/** Whether these words head a part of a ticket that holds no criteria, such as "Notes". */
export const isOtherHeading = (words: string): boolean => OTHER_HEADING.test(words);

export const isNeverCriteria = (words: string): boolean => NEVER_CRITERIA.test(words);

/** "Priority: High" and its like. A note is none, since it may well hold a requirement. */
export function isOtherField(text: string): boolean {
  const name = /^[*_]{0,2}([^*_:]{1,40})[*_]{0,2}:/.exec(text)?.[1];
  return name !== undefined && isOtherHeading(name) && !isNote(name);
}

/** Whether these words would head any scenarios, and so name none. */
export const isGenericHeading = (words: string): boolean =>
  words === '' || GENERIC_HEADING.test(words) || isOtherHeading(words);

/** "As a…", "I want…", "So that…", and Gherkin's "Feature:". They tell why, and are no criteria. */
export const isNarrative = (text: string): boolean =>
  /^(?:as (?:an?|the)\b|i (?:want|need|would like)\b|so that\b|in order to\b|(?:feature|rule|(?:user )?story):)/i.test(
    withoutEmphasis(text.slice(0, 400)),
  );

/** What stands where there is nothing to say, or only a picture. */
export const isPlaceholder = (text: string): boolean =>
  /^[*_]*(?:none|n\/a|tb[ad]|to be \w+|no response|see (?:above|below)|\.{3}|!\[[^\]]*\]\(\S*\))\.?[*_]*$/i.test(text);

/** Whether a title or a lead-in says something that is required, as "Guests cannot:" and "Fine is 2 euros" do. */
export const isStatement = (text: string): boolean =>
  /\b(?:not|never|cannot|\w+n['’]t)\b/i.test(text) ||
  (/\b(?:is|are|can|may|must|shall|should|will)\b/i.test(text) &&
    !/\b(?:following|below|these|done|complete|criteria)\b/i.test(text));

export const isNote = (text: string): boolean =>
  /^[*_(]{0,3}(?:notes?|n\.?b|todo|tbd|fyi|p\.?s|see also)\b/i.test(text);

export interface Label {
  /** "Scenario 2 - name" is a scenario's header, and "AC1: name" a criterion unless steps follow. "Case 3" is neither. */
  readonly says?: 'scenario' | 'criterion';
  readonly rest: string;
}

const COUNTED = 'scenario|ac|ca|tc|sc|(?:acceptance )?criteri(?:on|a)|acceptance test|(?:test |use )?case|test|example';
const SEPARATOR = '(?:\\s*[:：.)\\]]|\\s+[-–—]+(?=\\s|$)|[-–—](?=\\s))';
const LABEL = new RegExp(
  `^\\[?(?:(${COUNTED})[ _#-]{0,3}(?:[a-z]{1,4}-?)?\\d{1,4}(?:[.-]\\d{1,4}){0,3}[a-z]?|(scenario)(?: [a-z]\\b| one| two| three)?)` +
    `(?:${SEPARATOR}{1,2}|$|(?=\\s+\\S))`,
  'i',
);

/** Finds "AC1:", "Scenario 2 -" and their like at the start of a text. */
export function labelOf(text: string): Label | undefined {
  const opened = /^[*_]{0,3}/.exec(text)![0];
  const closes = opened ? text.indexOf(opened, opened.length) : -1;
  const plain = closes < 0 ? text : text.slice(opened.length, closes) + text.slice(closes + opened.length);
  const found = LABEL.exec(plain);
  if (!found) return undefined;

  const rest = plain.slice(found[0].length).trim();
  const isSentence = /\w$/.test(found[0]) && (found[2] ? rest !== '' : /^\p{Ll}/u.test(rest));
  if (isSentence) return undefined;

  const word = found[1] ?? found[2]!;
  if (/^scenario/i.test(word)) return { says: 'scenario', rest };
  return /^(?:ac|criteri)/i.test(word) ? { says: 'criterion', rest } : { rest };
}
