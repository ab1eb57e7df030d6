// Narrows down the definitions that may match a step, by the fixed text in their patterns.

import { withPlainSpaces, withStraightQuotes } from '../story/step-forms.ts';

const GAP = '\0';

function ofExpression(expression: string): string {
  const outline = expression.replace(/\\./gs, GAP).replace(/\([^()]*\)|\{[^{}]*\}|[(){}\\]/g, GAP);
  return outline
    .split(' ')
    .map((word) => (word.includes('/') ? GAP : word))
    .join(' ');
}

// An escape with all that may belong to it, a class, a count, or one character.
const TOKEN = /\\(?:[pPu]\{[\w=]*\}|[ux][\da-fA-F]*|c[A-Za-z]|\d+|.)|\[(?:\\.|[^\]\\])*\]|\{[\d,]*\}|./gs;
const QUANTIFIER = /^[?*+{]/;
const PLAIN = /^(?:[^\\^$.?*+()[\]{}\ud800-\udfff]|\\[ -/:-@[-`{-~])$/;

function ofRegExp({ source, flags }: RegExp): string {
  // Classes nest under this flag, and the name in a back reference would look like text.
  if (flags.includes('v') || source.includes('\\k')) return '';

  const tokens = source.match(TOKEN) ?? [];
  let depth = 0;
  let outline = '';
  for (const [at, token] of tokens.entries()) {
    if (token === '|' && depth === 0) return '';
    if (token === '(') depth++;
    if (token === ')') depth--;

    const isFixed = depth === 0 && PLAIN.test(token) && !QUANTIFIER.test(tokens[at + 1] ?? '');
    outline += isFixed ? token.at(-1) : GAP;
  }
  return outline;
}

/** The runs of text that every match contains. Missing one only costs time, so anything unclear is left out. */
export function fixedTextOf(pattern: string | RegExp): string[] {
  const outline = typeof pattern === 'string' ? ofExpression(pattern) : ofRegExp(pattern);
  return outline.split(GAP).filter(Boolean);
}

/** Pieces are cut by length and not at spaces, which some languages do not have. */
const PIECE = 4;

// Upper case comes last, because only lower case depends on a letter's neighbours.
const folded = (text: string) => withPlainSpaces(withStraightQuotes(text)).toLowerCase().toUpperCase();

function piecesOf(text: string): string[] {
  const pieces: string[] = [];
  for (let at = 0; at + PIECE <= text.length; at++) pieces.push(text.slice(at, at + PIECE));
  return pieces;
}

/** Finds the items all of whose runs of text are in a step, whatever the letter case, the spaces and the style of quotes. */
export class TextIndex<Item> {
  readonly #items: readonly Item[];
  readonly #runs: readonly string[][];
  /** Each item's position is filed under its rarest piece, or under '' if it has none. */
  readonly #filed = new Map<string, number[]>();

  constructor(items: readonly Item[], runsOf: (item: Item) => readonly string[]) {
    this.#items = items;
    this.#runs = items.map((item) => runsOf(item).map(folded));

    const pieces = this.#runs.map((runs) => runs.flatMap(piecesOf));
    const counts = new Map<string, number>();
    for (const piece of pieces.flat()) counts.set(piece, (counts.get(piece) ?? 0) + 1);
    const rarer = (one: string, other: string) => (counts.get(other)! < counts.get(one)! ? other : one);

    for (const [position, own] of pieces.entries()) {
      const rarest = own.reduce(rarer, own[0] ?? '');
      if (!this.#filed.has(rarest)) this.#filed.set(rarest, []);
      this.#filed.get(rarest)!.push(position);
    }
  }

  /** In the order in which they were given. */
  candidatesFor(step: string): Item[] {
    const text = folded(step);
    const found = new Set<number>();

    for (const piece of ['', ...piecesOf(text)]) {
      for (const position of this.#filed.get(piece) ?? []) {
        if (this.#runs[position]!.every((run) => text.includes(run))) found.add(position);
      }
    }
    return [...found].sort((one, other) => one - other).map((position) => this.#items[position]!);
  }
}
