import type { StepKind } from '../../story/step.ts';
import type { Recogniser } from './keywords.ts';

export type StepWord = StepKind | 'and';

export interface Clause {
  readonly keyword: StepWord;
  readonly text: string;
}

/** How a keyword inside a line stands out, from the surest way to the least sure. */
const SIGNS = ['emphasis', 'comma', 'capital'] as const;

interface Cut {
  readonly at: number;
  readonly keyword: StepWord;
  readonly sign: (typeof SIGNS)[number];
}

export const isStepWord = (keyword: string): keyword is StepWord => /^(?:given|when|then|and)$/.test(keyword);

const QUOTED = /`[^`]*`|(?<!\d)"[^"]*"|“[^“”]*”|«[^«»]*»|(?<![\p{L}\p{N}])['‘][^'‘’]*['’](?![\p{L}\p{N}])|\([^()]*\)/gu;

/** The same text with what is in quotes, code or brackets replaced by dots. */
export const unquoted = (text: string): string => text.replace(QUOTED, (found) => '·'.repeat(found.length));

/** Every keyword inside a text that stands out from the words around it. */
function cutsIn(text: string, recognise: Recogniser, leadIsInCapitals: boolean, startsWithGiven: boolean): Cut[] {
  const cuts: Cut[] = [];
  const visible = unquoted(text);
  for (const { 0: word, index: at } of visible.matchAll(/(?<=[\s,;])[*_]{0,3}\p{L}+/gu)) {
    const before = visible.slice(Math.max(0, at - 4), at);
    const followsComma = /[,;]\s*$/.test(before);
    if (!followsComma && /^\p{Ll}/u.test(word)) continue;
    const keyword = recognise(visible.slice(at, at + 40))?.keyword;
    if (!keyword || !isStepWord(keyword)) continue;

    const isInCapitals = word.length > 1 && word === word.toUpperCase() && (keyword !== 'and' || leadIsInCapitals);
    if (/^[*_]/.test(word) || isInCapitals) cuts.push({ at, keyword, sign: 'emphasis' });
    else if (followsComma) cuts.push({ at, keyword, sign: 'comma' });
    else if (startsWithGiven || !/[.!?]\s+$/.test(before)) cuts.push({ at, keyword, sign: 'capital' });
  }
  return cuts;
}

/** Leaves out the plain keywords that are only words: the "and" of "a, b, and c", and a "when" after the Then. */
function withoutPlainWords(cuts: readonly Cut[], text: string, first: StepWord): Cut[] {
  const kept: Cut[] = [];
  let kind = first;
  let isEnumeration = false;
  let checkedTo = 0;
  for (const cut of cuts) {
    isEnumeration ||= unquoted(text.slice(checkedTo, cut.at)).trimEnd().slice(0, -1).includes(',');
    checkedTo = cut.at;

    const isAnd = cut.keyword === 'and';
    const goesOn = kind !== 'then' && cut.keyword !== 'given' && cut.keyword !== kind;
    const joinsKeyword = isAnd && /^\S+\s+(?:when|then)\b/i.test(text.slice(cut.at, cut.at + 20));
    if (cut.sign !== 'emphasis' && (isAnd ? isEnumeration || joinsKeyword : !goesOn)) continue;

    kept.push(cut);
    isEnumeration = false;
    if (!isAnd) kind = cut.keyword;
  }
  return kept;
}

function chosenCuts(all: readonly Cut[], text: string, first: StepWord): Cut[] {
  const choices = SIGNS.map((_, index) => {
    const sureEnough = all.filter(({ sign }) => SIGNS.indexOf(sign) <= index);
    return withoutPlainWords(sureEnough, text, first);
  });
  const has = (cuts: Cut[], wanted: StepWord) => cuts.some(({ keyword }) => keyword === wanted);

  const [byEmphasis, byComma] = choices as [Cut[], Cut[]];
  const whole = choices.find((cuts) => has(cuts, 'then') && (first !== 'given' || has(cuts, 'when')));
  return whole ?? choices.find((cuts) => has(cuts, 'then')) ?? (has(byComma, 'when') ? byComma : byEmphasis);
}

/** Cuts "a, when b, then c" into its steps. `first` is the keyword that stood before it, as it was `written`. */
export function clausesOf(first: StepWord, written: string, text: string, recognise: Recogniser): Clause[] {
  const leadIsInCapitals = /^[*_]*\p{Lu}{2}/u.test(written);
  const cuts = chosenCuts(cutsIn(text, recognise, leadIsInCapitals, first === 'given'), text, first);
  if (cuts.length === 0) return [{ keyword: first, text }];

  const tidy = (words: string) => words.trim().replace(/ ?[,;]$| (?:-+>?|[–—→])$/, '');
  const later = cuts.map(({ at, keyword }, index) => {
    const words = text.slice(at, cuts[index + 1]?.at);
    return { keyword, text: tidy(recognise(words.trim())?.rest ?? '') };
  });

  // In "**And** **When** b" the first keyword has no words of its own. A last "then:" has them in a list below.
  const clauses = [{ keyword: first, text: tidy(text.slice(0, cuts[0]!.at)) }, ...later];
  return clauses.filter((clause) => clause.text !== '' || (clause === later.at(-1) && clause.keyword === 'then'));
}
