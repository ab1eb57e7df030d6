// The fourth stage of reading: each passage is cut into scenarios.
import { InputError, quoted } from '../../base/input-error.ts';
import { cutIntoScenarios } from './cuts.ts';
import { type Entry, wordsOf } from './entries.ts';
import { unquoted } from './one-liner.ts';
import { isScenarioHeader, type Passage } from './passages.ts';
import { isOneLiner, isSentence, type Piece, splitPieces, unsplitPieces } from './pieces.ts';

export interface Draft {
  readonly passage: Passage;
  /** The givens above a list of when-then items, which each of its scenarios starts with. */
  readonly shared: readonly Piece[];
  readonly pieces: readonly Piece[];
}

export interface Drafts {
  readonly background: readonly Piece[];
  readonly drafts: readonly Draft[];
  /** Runs of lines that start with a keyword, and make no scenario. */
  readonly strays: readonly (readonly Entry[])[];
  /** The passages that are meant as a scenario and make none, each with the reason. */
  readonly refused: ReadonlyMap<Passage, InputError>;
}

/** Givens, whens and thens in that order, in one round or several. No line of such a scenario is ever cut up. */
function readsProperly(pieces: readonly Piece[]): boolean {
  const kinds = pieces.map(({ kind }) => kind?.[0] ?? '?').join('');
  return kinds.endsWith('t') && !/^t|\?|gt|wg/.test(kinds);
}

const entriesIn = (pieces: readonly Piece[]) => [...new Set(pieces.map(({ entry }) => entry))];

/** Whether steps with a Then are scenarios by their layout, although a "Scenario:" line comes only after them. */
function isSetApart({ title, steps }: Passage, pieces: readonly Piece[]): boolean {
  const { label, shown } = steps[0]!.line;

  const isInTable = shown[0]!.text.trimStart().startsWith('|');
  const hasOneLiner = pieces.some((piece) => piece.keyword === 'when' && isOneLiner(piece) && !piece.endsEntry);
  return Boolean(title || label) || isInTable || hasOneLiner || cutIntoScenarios(pieces).length > 1;
}

class Drafter {
  readonly background: Piece[] = [];
  readonly drafts: Draft[] = [];
  readonly strays: Entry[][] = [];
  readonly refused = new Map<Passage, InputError>();

  get #hasScenario(): boolean {
    return this.drafts.length > 0 || this.refused.size > 0;
  }

  read(passage: Passage, next: Passage | undefined): void {
    if (passage.steps.length === 0) return;
    if (isScenarioHeader(passage.header) || passage.title?.line.label?.says === 'scenario') this.#readScenario(passage);
    else if (passage.isReport && !passage.header) this.strays.push(passage.steps);
    else if (this.#isBackground(passage, next)) this.#readBackground(passage);
    else this.#readLoose(passage, splitPieces(passage.steps));
  }

  #readScenario(passage: Passage): void {
    const unsplit = unsplitPieces(passage.steps);
    const pieces = readsProperly(unsplit) ? unsplit : splitPieces(passage.steps);
    const first = pieces[0]!;
    if (!first.kind) {
      const reason = `"${first.entry.line.keyword!.written}" cannot come first. Start with Given or When.`;
      this.#refuse(passage, first.entry, reason);
      return;
    }

    // In a spec file, where scenarios are headings, a Then may well stand alone.
    const isTicketHeader = passage.header !== undefined && passage.header.level === undefined;
    if (first.kind === 'then' && isTicketHeader && this.background.length === 0) {
      this.#refuse(passage, first.entry, 'A Then needs a Given or a When before it.');
      return;
    }

    const end = pieces.findLastIndex(({ kind }) => kind === 'then') + 1;
    const remarks = pieces.slice(end);
    const { header, title } = passage;
    if (header && (end === 0 || (remarks.length > 0 && !isSentence(remarks[0]!)))) {
      this.#refuse(passage, header, `The scenario ${quoted(wordsOf(title ?? header))} has no Then at its end.`);
      return;
    }
    this.#addStrays(remarks);

    const oneLiners = pieces.filter((piece) => piece.startsEntry && piece.keyword === 'given' && isOneLiner(piece));
    if (end === 0) return;
    if (oneLiners.length > 1) this.#readLoose(passage, pieces.slice(0, end));
    else this.drafts.push({ passage, shared: [], pieces: pieces.slice(0, end) });
  }

  /** A mistake in one of its steps, such as a misspelt Then, is the likelier cause. */
  #refuse(passage: Passage, { line }: Entry, reason: string): void {
    const cause = passage.steps.find(({ mistake }) => mistake)?.mistake;
    this.refused.set(passage, cause ?? new InputError(reason, { line: line.number }));
  }

  /** Before the first scenario, steps are the background unless they make a scenario of their own. */
  #isBackground(passage: Passage, next: Passage | undefined): boolean {
    if (!next || (this.#hasScenario && !passage.header)) return false;
    const pieces = splitPieces(passage.steps);
    const hasThen = pieces.some(({ kind }) => kind === 'then');
    const precedesHeader = isScenarioHeader(next.header);
    if (passage.header) return precedesHeader || !hasThen;
    if (hasThen) return precedesHeader && !isSetApart(passage, pieces);

    const isListedSentence = ({ line, words }: Entry) => line.marker && /,./.test(unquoted(words.join(' ')));
    const isPlainGiven = ({ kind, entry }: Piece) => kind === 'given' && !entry.line.label && !isListedSentence(entry);
    return precedesHeader || pieces.every(isPlainGiven);
  }

  #readBackground(passage: Passage): void {
    const pieces = unsplitPieces(passage.steps);
    const isUnderHeader = passage.header !== undefined;
    const isProse = (piece: Piece) => !piece.kind || (isSentence(piece) && !(isUnderHeader && piece.kind === 'given'));
    const standsAlone = (index: number) =>
      (index === 0 || pieces[index]!.entry.isApart) && (pieces[index + 1]?.entry.isApart ?? true);

    const steps = pieces.filter((piece, index) => !isProse(piece) || (piece.kind && !standsAlone(index)));
    if (steps.length > 0 && this.#hasScenario) {
      throw new InputError('The background must come before the first scenario.', {
        line: passage.header!.line.number,
      });
    }
    const kept = new Set(steps);
    for (const piece of pieces) {
      if (kept.has(piece)) this.background.push(piece);
      else this.#addStrays([piece]);
    }
  }

  #readLoose(passage: Passage, all: readonly Piece[]): void {
    // Under "Background:", the background ends at the first blank line.
    const end = all.findIndex(
      (piece, index) => index > 0 && piece.startsEntry && piece.entry.isApart && piece.keyword !== 'and',
    );
    const hasBackground =
      passage.header?.line.kind === 'background' && end > 0 && all[end - 1]!.kind === 'given' && !this.#hasScenario;
    if (hasBackground) for (const piece of all.slice(0, end)) this.background.push(piece);

    for (const { shared, pieces } of cutIntoScenarios(hasBackground ? all.slice(end) : all)) {
      const length = pieces.findLastIndex(({ kind }) => kind === 'then') + 1;
      const isNamed = passage.title?.line.label || passage.header;
      const startsProperly = pieces[0]!.keyword !== 'and' && (pieces[0]!.keyword !== 'then' || isNamed);
      const isScenario =
        length > 0 && startsProperly && pieces[length - 1]!.endsEntry && pieces.every(({ text }) => text !== '');
      if (isScenario) this.drafts.push({ passage, shared, pieces: pieces.slice(0, length) });
      this.#addStrays(isScenario ? pieces.slice(length) : pieces);
    }
  }

  #addStrays(pieces: readonly Piece[]): void {
    if (pieces.length > 0) this.strays.push(entriesIn(pieces));
  }
}

export function draftsOf(passages: readonly Passage[]): Drafts {
  const drafter = new Drafter();
  for (const [index, passage] of passages.entries()) drafter.read(passage, passages[index + 1]);
  return drafter;
}
