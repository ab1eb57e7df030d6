// Tells a step that was reworded from one that is new, by how close it is to a definition that does not match it.
// A pattern is first spelt out as sentences, whose words are then aligned with those of the step.
import { comparable } from '../story/wording.ts';
import { invertedIndexOf } from './likeness.ts';

/** Options multiply. Past this many wordings, each further option is shown only once. */
const MOST_WORDINGS = 64;

function joined(heads: readonly string[], tails: readonly string[]): string[] {
  if (heads.length * tails.length <= MOST_WORDINGS) return heads.flatMap((head) => tails.map((tail) => head + tail));
  return [...heads.map((head) => head + tails[0]), ...tails.slice(1).map((tail) => heads[0] + tail)];
}

const inSequence = (parts: readonly (readonly string[])[]): string[] => parts.reduce<string[]>(joined, ['']);

/** What a slash divides reaches from one space or parameter to the next. */
const EXPRESSION_PART = /\{[^{}]*\}|\s+|(?:\\.|\((?:\\.|[^\\)])*\)|[^\s{\\])+|./gs;
const ALTERNATIVE = /(?:\\.|\((?:\\.|[^\\)])*\)|[^/])+/gs;
const OPTIONAL_OR_TEXT = /\(((?:\\.|[^\\)])*)\)|\\.|./gs;

const unescaped = (text: string) => text.replace(/\\(.)/gs, '$1');

function withOptionalText(alternative: string): string[] {
  const pieces = Array.from(alternative.matchAll(OPTIONAL_OR_TEXT), ([whole, optional]) =>
    optional === undefined ? [unescaped(whole)] : ['', unescaped(optional)],
  );
  return inSequence(pieces);
}

/** The ways to say a Cucumber expression. Its parameters stay as they are. */
export function wordingsOfExpression(expression: string): string[] {
  const parts = (expression.match(EXPRESSION_PART) ?? []).map((part) => {
    const isPlain = part.startsWith('{') || !/[(/\\]/.test(part);
    return isPlain ? [part] : (part.match(ALTERNATIVE) ?? [part]).flatMap(withOptionalText);
  });
  return inSequence(parts);
}

const REGEXP_TOKEN =
  /\((?:\?(?:<?[=!]|<[^>]*>|[a-z-]*:))?|\[(?:\\.|[^\\\]])*\]|\\(?:[pPu]\{[^}]*\}|u[\da-fA-F]{4}|.)|(?:[*+?]|\{\d+,?\d*\})\??|./gsu;
const QUANTIFIER = /^(?:[*+?]|\{\d)/;
const LOOKAROUND = /^\(\?<?[=!]/;

function wordingsOfAtom(token: string): string[] {
  if (/^(?:[$^]|\\[bB])$/.test(token)) return [''];
  if (/^\\[snt]$/.test(token)) return [' '];
  if (/^\\u/.test(token)) return [String.fromCodePoint(Number.parseInt(token.replace(/\\u|[{}]/g, ''), 16) || 32)];
  if (/^\\d$|^\[[-+.,]*(?:\\d|[01]-9)[-+.,\\]*\]$/.test(token)) return ['{int}'];
  if (/^\[[\p{L}'" ]{1,3}\]$/u.test(token)) return [...token.slice(1, -1)];
  if (/^(?:\.$|\[|\\[a-zA-Z\d])/.test(token)) return ['{}'];
  return [unescaped(token)];
}

/** Takes tokens up to the end of the group that they start in. */
function wordingsOfGroup(tokens: string[]): string[] {
  const branches: string[][][] = [[]];
  for (let token = tokens.shift(); token !== undefined && token !== ')'; token = tokens.shift()) {
    const parts = branches.at(-1)!;
    if (token === '|') {
      branches.push([]);
    } else if (token.startsWith('(')) {
      const inner = wordingsOfGroup(tokens);
      parts.push(LOOKAROUND.test(token) ? [''] : inner);
    } else if (QUANTIFIER.test(token)) {
      const repeated = parts.at(-1);
      const mayBeAbsent = /^(?:[*?]|\{0)/.test(token) && !/^\{(?:int)?\}$/.test(repeated?.[0] ?? '');
      if (mayBeAbsent) repeated?.unshift('');
    } else {
      parts.push(wordingsOfAtom(token));
    }
  }
  return branches.flatMap(inSequence);
}

/** The ways to say a RegExp. What is not plain text in it becomes `{int}` or `{}`. */
export function wordingsOfRegExp(source: string): string[] {
  const wordings = wordingsOfGroup(source.match(REGEXP_TOKEN) ?? []).map((wording) =>
    wording.replace(/-?\{int\}(?:[.,]?\{int\})*/g, '{int}').replace(/(?:\{(?:int)?\}){2,}/g, '{}'),
  );
  return [...new Set(wordings)];
}

interface Pattern {
  /** A Cucumber expression, or the source of a RegExp. */
  readonly pattern: string;
  readonly regExp?: boolean;
}

/** The share of their words that a step and a definition must have in common. */
const LEAST_CLOSENESS = 0.65;

/** What a word counts for in another form, such as a plural, or in another place. */
const PARTIAL_MATCH = 0.75;

/** Aligning takes the product of two lengths, and what a longer step says is in its start. */
const MOST_WORDS = 100;

const MOST_CANDIDATES = 12;

interface Word {
  /** `any` is a parameter that takes any text. Numbers and quotations are values in a step, and parameters in a pattern. */
  readonly kind: 'word' | 'number' | 'quoted' | 'any';
  readonly key: string;
  /** Short words say little, in any language. */
  readonly weight: number;
  readonly isParameter: boolean;
  readonly start: number;
  readonly end: number;
}

// Scripts that put no space between words are taken a character at a time.
const UNSPACED = String.raw`[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]`;
const PARAMETER = String.raw`\{[^{}\s"]*\}`;
const QUOTED = String.raw`"[^"]*"|“[^”]*”|\x60[^\x60]*\x60|(?<![\p{L}\d])['‘][^'’]*['’](?![\p{L}\d])`;
const NUMBER = String.raw`-?\d+(?:[.,]\d+)*`;
const WORD = new RegExp(
  String.raw`(${PARAMETER})|(${QUOTED})|(${NUMBER})|${UNSPACED}|(?:(?!${UNSPACED})[\p{L}\p{M}])+`,
  'gu',
);

const QUOTED_PARAMETER = /(["'`])\{\w*\}\1/g;

function kindOfParameter(parameter: string): Word['kind'] {
  if (parameter === '{string}') return 'quoted';
  return /^\{(?:int|float|double|long|short|byte|biginteger|bigdecimal)\}$/.test(parameter) ? 'number' : 'any';
}

/** "A" turns into "an" with the word after it, which is one change and not two. */
const keyOf = (word: string) => comparable(word).replace(/^an$/, 'a');

function wordsOf(sentence: string): Word[] {
  return [...sentence.matchAll(WORD)]
    .slice(0, MOST_WORDS)
    .map(({ 0: text, 1: parameter, 2: quoted, 3: number, index }) => {
      const plainKind = quoted ? 'quoted' : number ? 'number' : 'word';
      const kind = parameter ? kindOfParameter(parameter) : plainKind;
      const weight = { word: Math.min(text.length, 4), number: 2, quoted: 2, any: 1 }[kind];
      return {
        kind,
        key: keyOf(text),
        weight,
        isParameter: Boolean(parameter),
        start: index,
        end: index + text.length,
      };
    });
}

/** Whether two words differ only in their endings, or in a letter or two. */
function areSimilar(one: string, other: string): boolean {
  const shorter = Math.min(one.length, other.length);
  let head = 0;
  while (head < shorter && one[head] === other[head]) head++;
  let tail = 0;
  while (head + tail < shorter && one.at(-1 - tail) === other.at(-1 - tail)) tail++;
  return head > 0 && head + tail >= Math.max(3, 0.6 * Math.max(one.length, other.length));
}

/** How well a word of a step stands for one of a pattern, from 0 to 1. */
function fitOf(expected: Word, found: Word): number {
  if (expected.isParameter) return expected.kind === 'any' || expected.kind === found.kind ? 1 : 0;
  if (expected.key === found.key) return 1;
  if (expected.kind !== found.kind) return 0;
  return expected.kind !== 'word' || areSimilar(expected.key, found.key) ? PARTIAL_MATCH : 0;
}

/** Pairs the words of a pattern with those of a step, in order, so that most weight is paired. */
function aligned(pattern: readonly Word[], step: readonly Word[]): Map<Word, Word> {
  const width = step.length + 1;
  const best = new Float64Array((pattern.length + 1) * width);
  for (let row = pattern.length - 1; row >= 0; row--) {
    for (let column = step.length - 1; column >= 0; column--) {
      const at = row * width + column;
      // A parameter takes only what no word of the pattern wants.
      const worth = pattern[row]!.kind === 'any' ? 0.5 : pattern[row]!.weight;
      const paired = best[at + width + 1]! + worth * fitOf(pattern[row]!, step[column]!);
      best[at] = Math.max(paired, best[at + width]!, best[at + 1]!);
    }
  }

  // Of equal pairings the later wins: a word that was put in is likelier to stand before a value than after it.
  const pairs = new Map<Word, Word>();
  for (let at = 0; best[at]! > 0; ) {
    if (best[at] === best[at + 1]) at += 1;
    else if (best[at] === best[at + width]) at += width;
    else {
      pairs.set(pattern[Math.floor(at / width)]!, step[at % width]!);
      at += width + 1;
    }
  }
  return pairs;
}

const weightOf = (words: readonly Word[]) => words.reduce((sum, { weight }) => sum + weight, 0);

/** From 0, for nothing in common, to 1. */
function closenessOf(pattern: readonly Word[], step: readonly Word[], pairs: ReadonlyMap<Word, Word>): number {
  const taken = new Set(pairs.values());
  const dropped = pattern.filter((word) => !pairs.has(word));
  const added = step.filter((word) => !taken.has(word));
  const sharedWords = [...pairs.keys()].filter(({ kind }) => kind === 'word').length;
  if (sharedWords === 0) return 0;

  let shared = 0;
  let total = weightOf(dropped) + weightOf(added);
  for (const [expected, found] of pairs) {
    shared += 2 * expected.weight * fitOf(expected, found);
    total += 2 * expected.weight;
  }

  const unclaimed = new Set(added.map(({ key }) => key));
  const moved = dropped.filter(({ key }) => unclaimed.delete(key));
  shared += 2 * PARTIAL_MATCH * weightOf(moved);

  // In a short step one word is most of the weight, and yet changing one is the commonest rewording.
  const differsInOneWord = dropped.length <= 1 && added.length <= 1 && (sharedWords >= 2 || pairs.size >= 3);
  return Math.max(shared / total, differsInOneWord ? LEAST_CLOSENESS : 0);
}

interface Wording {
  readonly text: string;
  readonly words: readonly Word[];
}

/** Of the ways to say a pattern, the one that has most words of the step and fewest others. */
function likeliest(wordings: readonly Wording[], step: readonly Word[]): Wording {
  const keys = new Set(step.map(({ key }) => key));
  const overlaps = wordings.map(({ words }) =>
    words.reduce((sum, { key, weight, isParameter }) => sum + (isParameter ? 0 : keys.has(key) ? weight : -weight), 0),
  );
  return wordings[overlaps.indexOf(Math.max(...overlaps))]!;
}

/** A wording with the step's own values for its parameters, so that a diff marks only what was reworded. */
function filledIn({ text, words }: Wording, step: string, pairs: ReadonlyMap<Word, Word>): string {
  let filled = text;
  for (const word of words.toReversed()) {
    const value = word.isParameter && pairs.get(word);
    if (value) filled = filled.slice(0, word.start) + step.slice(value.start, value.end) + filled.slice(word.end);
  }
  // If that leaves nothing to mark, it is a value that the definition does not take.
  return filled.trim() === step.trim().replace(/[.,]$/, '') ? text : filled;
}

function wordingsOf({ pattern, regExp }: Pattern): Wording[] {
  const texts = regExp ? wordingsOfRegExp(pattern) : wordingsOfExpression(pattern);
  return texts
    .map((text) => text.replace(QUOTED_PARAMETER, '{string}'))
    .map((text) => ({ text, words: wordsOf(text) }));
}

/** The words that are no values, each also by its start, which its other forms share. */
const vocabularyOf = (words: readonly Word[]) =>
  new Set(words.filter(({ kind }) => kind === 'word').flatMap(({ key }) => [key, `${key.slice(0, 3)}…`]));

/** Gives the places of the few vocabularies that are most like another. Only those are worth aligning with a step. */
function candidateFinder(vocabularies: readonly ReadonlySet<string>[]): (own: ReadonlySet<string>) => number[] {
  const index = invertedIndexOf(vocabularies);

  return (own) => {
    const shares = new Float64Array(vocabularies.length);
    for (const word of own) for (const at of index.get(word) ?? []) shares[at]!++;

    const best: number[] = [];
    for (let at = 0; at < shares.length; at++) {
      shares[at]! /= own.size + vocabularies[at]!.size;
      const toBeat = best.length < MOST_CANDIDATES ? 0 : shares[best.at(-1)!]!;
      if (!(shares[at]! > toBeat)) continue;

      best.push(at);
      best.sort((one, other) => shares[other]! - shares[one]!).splice(MOST_CANDIDATES);
    }
    return best;
  };
}

/** For each step text that is close to one of the definitions: the closest, and how that would say the step. */
export function closestDefinitions<Definition extends Pattern>(
  texts: readonly string[],
  definitions: readonly Definition[],
): Map<string, { definition: Definition; wording: string }> {
  const closest = new Map<string, { definition: Definition; wording: string }>();
  if (definitions.length === 0) return closest;

  const wordings = definitions.map(wordingsOf);
  const candidatesFor = candidateFinder(wordings.map((own) => vocabularyOf(own.flatMap(({ words }) => words))));

  for (const text of texts) {
    const step = wordsOf(text);
    const candidates = candidatesFor(vocabularyOf(step)).map((at) => {
      const wording = likeliest(wordings[at]!, step);
      const pairs = aligned(wording.words, step);
      return { definition: definitions[at]!, wording, pairs, closeness: closenessOf(wording.words, step, pairs) };
    });

    const [best] = candidates.sort((one, other) => other.closeness - one.closeness);
    if (!best || best.closeness < LEAST_CLOSENESS) continue;
    closest.set(text, { definition: best.definition, wording: filledIn(best.wording, text, best.pairs) });
  }
  return closest;
}
