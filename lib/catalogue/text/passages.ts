// The third stage of reading: steps are sorted under the headers and titles above them.

import { type Entry, isHeading, wordsOf } from './entries.ts';
import { isEmphasised, withoutEmphasis } from './markup.ts';
import { splitPieces } from './pieces.ts';
import { headingWords, isGenericHeading, isNarrative, isNote, isOtherHeading } from './vocabulary.ts';

/** Steps that stand together, under one header or title or under none. They make any number of scenarios. */
export interface Passage {
  /** A line that starts with "Scenario:" or "Background:". */
  readonly header?: Entry;
  /** Any other line that names them. */
  title?: Entry;
  /** It stands under a heading such as "Steps to reproduce", and so tells what is wrong, not what is required. */
  readonly isBugReport: boolean;
  readonly steps: Entry[];
  readonly examples: Entry[];
}

const LONGEST_TITLE = 140;

export const isScenarioHeader = (entry?: Entry): boolean => entry?.line.kind === 'scenario';

export const nameIn = (title: Entry): string =>
  withoutEmphasis(wordsOf(title))
    .replace(/^\((.*)\):?$/, '$1')
    .replace(/ ?[:：]$| #{1,6}$/, '');

const standsOut = (entry: Entry) =>
  entry.line.label !== undefined || entry.level !== undefined || (isHeading(entry) && isEmphasised(entry.line.text));

const startsSection = (entry: Entry) =>
  entry.line.kind === 'criteria heading' || (isHeading(entry) && isOtherHeading(headingWords(entry.line.text)));

function isItemTitle(item: Entry, before: Entry | undefined, step: Entry): boolean {
  if (step.line.indent > item.line.indent) return true;
  const endsList = before?.line.marker === item.line.marker && before?.line.indent === item.line.indent;
  return !endsList && step.line.marker !== item.line.marker && step.line.indent === item.line.indent;
}

/** Among the entries between the last step and this one, the one that names what this one starts. */
function titleAmong(above: readonly Entry[], step: Entry): Entry | undefined {
  const last = above.at(-1);
  if (!last || step.line.label) return undefined;
  if (last.line.kind === 'text' && last.line.marker && !standsOut(last) && !isHeading(last)) {
    return isItemTitle(last, above.at(-2), step) ? last : undefined;
  }

  // A title that stands out may have a description under it.
  const marked = above.findLast((entry) => standsOut(entry) || startsSection(entry) || entry.line.marker);
  const names = (entry: Entry) =>
    entry.line.kind === 'text' && (entry.line.label || !isGenericHeading(headingWords(entry.line.text)));
  const isSibling =
    marked?.line.marker !== undefined &&
    marked.line.marker === step.line.marker &&
    marked.line.indent >= step.line.indent &&
    wordsOf(marked).endsWith('.');
  if (marked && standsOut(marked) && names(marked) && !isSibling && (marked === last || marked.line.label))
    return marked;

  const words = wordsOf(last);
  const isSentence =
    /[.!?]$/.test(words) ||
    isNarrative(words) ||
    isNote(words) ||
    /\b(?:following|below)\b.*:$/i.test(words.slice(0, 400));
  const isPlainTitle =
    names(last) &&
    !last.line.marker &&
    !last.line.isStepOutsideScenario &&
    !isSentence &&
    words.length <= LONGEST_TITLE;
  if (isPlainTitle) return last;
  return marked && standsOut(marked) && names(marked) && !isSibling ? marked : undefined;
}

/** Whether a step is a Then, or has one further along its line. */
const reachesThen = (step: Entry) => splitPieces([step]).at(-1)!.kind === 'then';

/** Whether a step, or its title, is the next item of the list in which a "Scenario:" line is an item. */
function startsNextItem({ header, steps }: Passage, step: Entry, title: Entry | undefined): boolean {
  const { marker, indent } = header!.line;
  const isSibling = ({ line }: Entry) => line.marker !== undefined && line.marker === marker && line.indent <= indent;
  if (title && isSibling(title)) return true;

  // In a flat list, the scenario's own steps are such items too.
  const { keyword } = step.line.keyword!;
  return (keyword === 'given' || keyword === 'when') && isSibling(step) && !isSibling(steps[0]!);
}

class PassageBuilder {
  readonly passages: Passage[] = [];
  /** The entries since the last step or header. */
  #above: Entry[] = [];
  /** The last step that was not an And or a But. */
  #lastMainStep?: Entry;
  #isInBugReport = false;

  read(entry: Entry): void {
    const { kind } = entry.line;
    const passage = this.passages.at(-1);
    if (isHeading(entry))
      this.#isInBugReport = /\breproduce\b|^\W*(?:actual|current) (?:result|behaviou?r)/i.test(entry.line.text);

    // After the first scenario, "Background: some words" is a remark.
    const isBackground = kind === 'background' && (wordsOf(entry) === '' || !isScenarioHeader(passage?.header));
    if (kind === 'scenario' || isBackground) this.#open({ header: entry });
    else if (kind === 'step') this.#addStep(entry);
    else if (kind === 'examples' && passage) passage.examples.push(entry);
    else if (kind === 'row' && passage?.examples.at(-1)?.rows.length === 0) this.#addLateRows(passage, entry);
    else this.#above.push(entry);
  }

  /** Examples may have a description between their heading and their table. */
  #addLateRows(passage: Passage, table: Entry): void {
    if (this.#above.some(startsSection)) this.#above.push(table);
    else passage.examples.push(table);
  }

  #open(start: Pick<Passage, 'header' | 'title'>): void {
    this.passages.push({ ...start, isBugReport: this.#isInBugReport, steps: [], examples: [] });
    this.#above = [];
    this.#lastMainStep = undefined;
  }

  #addStep(step: Entry): void {
    const { keyword } = step.line.keyword!;
    const title = keyword === 'given' || keyword === 'when' ? titleAmong(this.#above, step) : undefined;
    const current = this.passages.at(-1);

    if (!current || this.#startsPassage(current, step, title)) this.#open({ title });
    else if (current.steps.length === 0 && wordsOf(current.header!) === '') current.title = title;

    this.passages.at(-1)!.steps.push(step);
    this.#above = [];
    if (keyword !== 'and') this.#lastMainStep = step;
  }

  #startsPassage(current: Passage, step: Entry, title: Entry | undefined): boolean {
    const above = this.#above;
    const { keyword } = step.line.keyword!;
    const last = this.#lastMainStep;
    const followsThen = last?.line.keyword?.keyword === 'then';
    const isComplete = () => followsThen || (last !== undefined && reachesThen(last));

    // Under "Scenario:" all steps are one scenario's, up to a line that plainly starts something else.
    if (isScenarioHeader(current.header)) {
      if (current.steps.length === 0) return false;
      if (title?.line.label || (step.line.label && keyword === 'given')) return true;
      if (startsNextItem(current, step, title)) return isComplete();
      const isMarkedTitle = title && (standsOut(title) || title.line.marker);
      if (isMarkedTitle && (keyword === 'given' || reachesThen(step))) return isComplete();
      return followsThen && above.some((entry) => entry.followsBlankLine && startsSection(entry));
    }

    if (step.line.label && (keyword === 'given' || keyword === 'when')) return true;
    if (above.length === 0) return this.#leavesItem(current, step);
    if (above.some((entry) => standsOut(entry) || startsSection(entry))) return true;
    if (current.steps.length === 0) return false;
    if (followsThen || keyword === 'given') return true;
    return title !== undefined && (title.followsBlankLine || title.line.marker !== undefined || isComplete());
  }

  /** Whether a step stands outside the list item whose title named the steps before it. */
  #leavesItem({ title, steps }: Passage, step: Entry): boolean {
    if (!title?.line.marker || !steps[0]) return false;
    return (
      steps[0].line.indent > title.line.indent &&
      step.line.indent <= title.line.indent &&
      step.line.marker !== undefined
    );
  }
}

export function passagesOf(entries: readonly Entry[]): Passage[] {
  const builder = new PassageBuilder();
  for (const entry of entries) builder.read(entry);
  return builder.passages;
}
