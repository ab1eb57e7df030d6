// The fourth stage of reading: each passage is cut into scenarios. `groupSteps` runs the first four stages.
import { InputError, quoted } from '../../base/input-error.ts';
import { type Entry, entriesOf, wordsOf } from './entries.ts';
import type { ShownLine } from './html.ts';
import { classify, type IsText, type Line } from './lines.ts';
import { unquoted } from './one-liner.ts';
import { isScenarioHeader, type Passage, passagesOf } from './passages.ts';
import { isOneLiner, isSentence, keywordOf, type Piece, splitPieces, unsplitPieces } from './pieces.ts';

interface Group {
  /** The givens above a list of when-then items. */
  shared: readonly Piece[];
  readonly pieces: Piece[];
  firstWhen?: Piece;
}

/** Whether a When starts an item that holds its own Then, on its line or under it. */
function startsWhenThenItem(when: Piece, next: Piece | undefined): boolean {
  if (!next) return false;
  if (next.entry === when.entry) return isOneLiner(when);
  const { marker, indent } = when.entry.line;
  return marker !== undefined && (next.entry.line.indent > indent || next.entry.line.marker === undefined);
}

function givenStartsScenario(given: Piece, { pieces }: Group): boolean {
  const first = pieces[0]!.entry.line;
  const last = pieces.at(-1)!;
  if (last.kind === 'then') return true;
  if (!given.startsEntry) return false;

  // The steps before it are unfinished, and end here only if the layout or their wording says so.
  const { followsBlankLine, line } = given.entry;
  const isNextItem = line.marker !== undefined && line.marker === first.marker && line.indent === first.indent;
  if (last.kind === 'given')
    return isOneLiner(given) ? isNextItem || isSentence(last) : followsBlankLine && isSentence(last);

  const leavesNestedSteps = isNextItem && first.indent < last.entry.line.indent;
  return followsBlankLine || leavesNestedSteps || isOneLiner(given) || isOneLiner(last) || isSentence(last);
}

function whenStartsScenario(when: Piece, next: Piece | undefined, { pieces, firstWhen }: Group): boolean {
  if (!when.startsEntry) return false;
  const first = pieces[0]!;
  const last = pieces.at(-1)!;
  const { followsBlankLine, line } = when.entry;
  const isItem = startsWhenThenItem(when, next);
  const isListed = line.marker !== undefined;
  const hasGiven = first.kind === 'given';

  if (last.kind === 'given') {
    const isListedSentence = last.entry.line.marker === line.marker && /,./.test(unquoted(last.text));
    return isItem && isListed && isListedSentence;
  }
  if (last.kind === 'when') {
    return (isItem && (isListed || !hasGiven)) || isOneLiner(last) || (followsBlankLine && isSentence(last));
  }

  // After a Then it is another round, unless the layout sets it apart.
  const standsAboveList = !first.entry.line.marker || first.entry.line.indent < line.indent;
  const isInListUnderGiven = isListed && standsAboveList && firstWhen?.entry.line.marker !== undefined;
  return isItem || isInListUnderGiven || (!hasGiven && (followsBlankLine || isListed));
}

function startsScenario(piece: Piece, next: Piece | undefined, group: Group): boolean {
  const last = group.pieces.at(-1)!;
  if (piece.keyword === 'then') return false;
  if (piece.keyword === 'and') {
    const isOwnParagraph = piece.startsEntry && piece.entry.followsBlankLine && !last.entry.followsBlankLine;
    return last.kind === 'then' && isOwnParagraph && isSentence(piece);
  }
  if (!last.kind) return true;
  return piece.keyword === 'given' ? givenStartsScenario(piece, group) : whenStartsScenario(piece, next, group);
}

/** Takes the givens out of the first of a list of when-then items, since they are for all. */
function givensToShare(group: Group): readonly Piece[] {
  if (group.shared.length > 0) return group.shared;
  const { pieces } = group;
  const count = pieces.findIndex(({ kind }) => kind !== 'given');
  if (count > 0 && pieces[count]!.startsEntry && pieces.at(-1)!.kind === 'then') group.shared = pieces.splice(0, count);
  return group.shared;
}

/** Finds where scenarios start when no header says so. Not every group is a scenario: one may lack its Then. */
function cutIntoScenarios(pieces: readonly Piece[]): Group[] {
  const groups: Group[] = [];
  for (const [index, piece] of pieces.entries()) {
    let group = groups.at(-1);
    if (!group || startsScenario(piece, pieces[index + 1], group)) {
      group = { shared: group && piece.keyword === 'when' ? givensToShare(group) : [], pieces: [] };
      groups.push(group);
    }
    group.pieces.push(piece);
    if (piece.keyword === 'when') group.firstWhen ??= piece;
  }
  return groups;
}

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
  readonly stepsOutsideScenarios: readonly (readonly Entry[])[];
  /** The passages that are meant as a scenario and make none, each with the reason. */
  readonly refused: ReadonlyMap<Passage, InputError>;
}

/** Givens, whens and thens in that order, in one round or several. No line of such a scenario is ever cut up. */
function hasValidStepOrder(pieces: readonly Piece[]): boolean {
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

class DraftBuilder {
  readonly background: Piece[] = [];
  readonly drafts: Draft[] = [];
  readonly stepsOutsideScenarios: Entry[][] = [];
  readonly refused = new Map<Passage, InputError>();

  get #hasScenario(): boolean {
    return this.drafts.length > 0 || this.refused.size > 0;
  }

  read(passage: Passage, next: Passage | undefined): void {
    if (passage.steps.length === 0) return;
    if (isScenarioHeader(passage.header) || passage.title?.line.label?.says === 'scenario') this.#readScenario(passage);
    else if (passage.isBugReport && !passage.header) this.stepsOutsideScenarios.push(passage.steps);
    else if (this.#isBackground(passage, next)) this.#readBackground(passage);
    else this.#readLoose(passage, splitPieces(passage.steps));
  }

  #readScenario(passage: Passage): void {
    const unsplit = unsplitPieces(passage.steps);
    const pieces = hasValidStepOrder(unsplit) ? unsplit : splitPieces(passage.steps);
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
    this.#addStepsOutsideScenarios(remarks);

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
      (index === 0 || pieces[index]!.entry.followsBlankLine) && (pieces[index + 1]?.entry.followsBlankLine ?? true);

    const steps = pieces.filter((piece, index) => !isProse(piece) || (piece.kind && !standsAlone(index)));
    if (steps.length > 0 && this.#hasScenario) {
      throw new InputError('The background must come before the first scenario.', {
        line: passage.header!.line.number,
      });
    }
    const kept = new Set(steps);
    for (const piece of pieces) {
      if (kept.has(piece)) this.background.push(piece);
      else this.#addStepsOutsideScenarios([piece]);
    }
  }

  #readLoose(passage: Passage, all: readonly Piece[]): void {
    // Under "Background:", the background ends at the first blank line.
    const end = all.findIndex(
      (piece, index) => index > 0 && piece.startsEntry && piece.entry.followsBlankLine && piece.keyword !== 'and',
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
      this.#addStepsOutsideScenarios(isScenario ? pieces.slice(length) : pieces);
    }
  }

  #addStepsOutsideScenarios(pieces: readonly Piece[]): void {
    if (pieces.length > 0) this.stepsOutsideScenarios.push(entriesIn(pieces));
  }
}

function draftsOf(passages: readonly Passage[]): Drafts {
  const builder = new DraftBuilder();
  for (const [index, passage] of passages.entries()) builder.read(passage, passages[index + 1]);
  return builder;
}

/** What each stage made of a text's steps. */
export interface Grouping extends Drafts {
  readonly lines: readonly Line[];
  readonly entries: readonly Entry[];
  readonly passages: readonly Passage[];
  /** The lines that look meant as steps, and are in no scenario. */
  readonly failedSteps: ReadonlySet<number>;
  /** What is wrong with its steps and passages. */
  readonly mistakes: readonly InputError[];
}

function group(shown: readonly ShownLine[], isText: IsText, failedSteps = new Set<number>()): Grouping {
  const lines = classify(shown, isText);
  const entries = entriesOf(lines);
  const passages = passagesOf(entries);
  const { background, drafts, stepsOutsideScenarios, refused } = draftsOf(passages);
  const mistakes = [...entries.flatMap(({ mistake }) => mistake ?? []), ...refused.values()];
  return { lines, entries, passages, background, drafts, stepsOutsideScenarios, refused, failedSteps, mistakes };
}

export const groupAsText = (shown: readonly ShownLine[]): Grouping => group(shown, () => true);

const keyOf = (number: number, text: string) => `${number} ${text}`;

/** Groups twice: the first time shows which lines only start like steps, and the second reads those as text. */
export function groupSteps(shown: readonly ShownLine[]): Grouping {
  const first = group(shown, () => false);
  const firstHeader = first.passages.find(({ header }) => isScenarioHeader(header))?.header;
  const hasOnlyBackground = first.background.length > 0 && first.drafts.length === 0 && !firstHeader;
  const stepsOutsideScenarios = hasOnlyBackground
    ? [...first.stepsOutsideScenarios, first.background.map(({ entry }) => entry)]
    : first.stepsOutsideScenarios;
  if (stepsOutsideScenarios.length === 0) return first;

  // One sentence that starts with "When" is prose. It is more if other keywords follow, or where a background stands.
  const looksMeant = (run: readonly Entry[]) => {
    const keywords = new Set(run.map(keywordOf).filter((keyword) => keyword !== 'and'));
    return keywords.size > 1 || run[0]!.line.number < (firstHeader?.line.number ?? 0);
  };
  const failedSteps = new Set(stepsOutsideScenarios.filter(looksMeant).map((run) => run[0]!.line.number));

  const keys = new Set(
    stepsOutsideScenarios.flat().flatMap(({ lines }) => lines.map(({ number, text }) => keyOf(number, text))),
  );
  const second = group(shown, (number, text) => keys.has(keyOf(number, text)), failedSteps);
  return { ...second, mistakes: [...first.mistakes, ...second.mistakes] };
}

export function entriesUsedBy({ background, drafts, refused }: Drafts): Set<Entry> {
  const used = new Set(background.map(({ entry }) => entry));
  for (const [index, { passage, shared, pieces }] of drafts.entries()) {
    const isFirst = drafts[index - 1]?.passage !== passage;
    const around = isFirst ? [passage.header, passage.title, ...passage.examples] : [];
    const own = drafts[index - 1]?.shared === shared ? pieces : [...shared, ...pieces];
    for (const entry of [...around, ...own.map((piece) => piece.entry)]) if (entry) used.add(entry);
  }
  for (const { header, title, steps, examples } of refused.keys()) {
    for (const entry of [header, title, ...steps, ...examples]) if (entry) used.add(entry);
  }
  return used;
}
