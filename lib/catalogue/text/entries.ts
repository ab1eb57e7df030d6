// The second stage of reading: lines that belong together become one entry.
import { InputError } from '../../base/input-error.ts';
import type { Line } from './lines.ts';
import { isEmphasised } from './markup.ts';
import { unquoted } from './one-liner.ts';
import { headingWords, isNeverCriteria, isNote, isOtherHeading } from './vocabulary.ts';

/** A step, a header, a list item or a sentence, with its wrapped lines, table and doc string. */
export interface Entry {
  /** Its first line, which says what kind it is. */
  readonly line: Line;
  readonly lines: Line[];
  /** Its words after any keyword, in pieces: one for each line that it wraps over. */
  readonly words: string[];
  /** A step's sub-bullets, each in such pieces. */
  readonly bullets: string[][];
  readonly rows: Line[];
  block?: Line;
  readonly tags: readonly string[];
  /** A blank line stands above it. */
  readonly followsBlankLine: boolean;
  /** The level of the heading that it is, by `#`, `h2.` or a line of `===` under it. */
  level?: number;
  /** Why this step cannot be read. */
  mistake?: InputError;
}

export const wordsOf = (entry: Entry): string => entry.words.filter(Boolean).join(' ');

/** Whether an entry is a heading: by its markup, by being all in bold, or by ending in a colon. */
export function isHeading(entry: Entry): boolean {
  const { kind, marker, text, label, isStepOutsideScenario } = entry.line;
  if (kind === 'criteria heading') return true;
  if (kind === 'examples') return entry.level !== undefined && entry.rows.length === 0;
  if (kind === 'background') return entry.words[0] === '';
  if (kind !== 'text') return false;
  if (entry.level !== undefined) return true;
  if (label || entry.lines.length > 1 || (marker && marker !== 'icon')) return false;
  const standsOut = isEmphasised(text) || (/[:：]$/.test(text) && (text.length <= 60 || isNeverCriteria(text)));
  return (standsOut && !isStepOutsideScenario) || (text.length <= 60 && isOtherHeading(headingWords(text)));
}

/** English keywords with two letters swapped, or one mistyped, where that makes no word that starts a sentence. */
const MISSPELT_KEYWORD =
  /^(adn|nad|annd|andd|btu|ubt|than|tehn|thne|hten|thn|wehn|whne|hwen|wen|whn|gievn|givne|gvien|givn|giben)[: ]/i;

function misspeltKeywordIn({ text, level, number }: Line): InputError | undefined {
  const misspelt = MISSPELT_KEYWORD.exec(text)?.[1];
  if (!misspelt || misspelt === 'than' || level !== undefined) return undefined;
  return new InputError(`"${misspelt}" looks like a misspelt keyword. As prose, this step would be lost.`, {
    line: number,
  });
}

const UNFINISHED_ENDING =
  /(?:[,:(=&/-]|\b(?:an?|the|of|to|for|with|and|or|from|by|at|as|than|that|is|are|was|were|be|my|its|their|into|says?|sees?|shows?))$/;

/** Whether a line plainly carries on the sentence above it. */
function continuesSentence(above: string, line: Line): boolean {
  const end = above.slice(-20);
  if (isNote(line.text) || /[.!?]$/.test(end)) return false;
  const isInsideQuotes = /["“(`]/.test(unquoted(above));
  return UNFINISHED_ENDING.test(end) || isInsideQuotes || /^[\p{Ll}\p{N}\p{Sc}("“'‘`<]/u.test(line.text);
}

const isPlain = (line: Line) => !line.marker && !line.label && line.level === undefined;
const startsInLowerCase = (line: Line) => isPlain(line) && /^\p{Ll}/u.test(line.text);
const hasEmphasisedKeyword = (line: Line) => /^(?:[*_]|\p{Lu}{2})/u.test(line.text);

class EntryBuilder {
  readonly entries: Entry[] = [];
  readonly #lines: readonly Line[];
  /** The keywords that this text writes in bold or in capitals. The same word in lower case is then only a word. */
  readonly #stressed = new Set<string>();
  #index = 0;
  #followsBlankLine = false;
  #tags: string[] = [];

  constructor(lines: readonly Line[]) {
    this.#lines = lines;
    for (const { kind, text } of lines) {
      if (kind !== 'step') continue;
      for (const [word] of text.matchAll(/(?<=\*\*)(?:given|when|then)\b/gi)) this.#stressed.add(word.toLowerCase());
      for (const [word] of text.matchAll(/\b(?:GIVEN|WHEN|THEN)\b/g)) this.#stressed.add(word.toLowerCase());
    }
    for (; this.#index < lines.length; this.#index++) this.#read(lines[this.#index]!);
  }

  #read(line: Line): void {
    const last = this.entries.at(-1);
    if (line.kind === 'comment') return;
    if (line.kind === 'tags') {
      for (const word of line.text.split(/\s+/)) this.#tags.push(word.slice(1));
      return;
    }
    if (line.kind === 'blank') {
      const underlines =
        /^[-=]{3,}$/.test(line.text) && !this.#followsBlankLine && last?.lines.length === 1 && isPlain(last.line);
      if (underlines) last.level = line.text.startsWith('=') ? 1 : 2;
      this.#followsBlankLine = true;
      return;
    }

    if (line.mistake) (this.entries.findLast((entry) => entry.line.kind === 'step') ?? last!).mistake ??= line.mistake;
    if (last && this.#join(last, line)) last.lines.push(line);
    else this.#start(line);
    this.#followsBlankLine = false;
    this.#tags = [];
  }

  #start(line: Line): void {
    const words = [line.keyword?.rest ?? line.text];
    const rows = line.kind === 'row' ? [line] : [];
    const { level } = line;
    this.entries.push({
      line,
      lines: [line],
      words,
      bullets: [],
      rows,
      tags: this.#tags,
      followsBlankLine: this.#followsBlankLine,
      level,
    });
  }

  /** Adds a line to the entry above it, if that is where it belongs. */
  #join(entry: Entry, line: Line): boolean {
    const { kind } = entry.line;
    if (line.kind === 'row') {
      const takesRows = kind === 'step' || kind === 'examples' || kind === 'row';
      if (takesRows) entry.rows.push(line);
      return takesRows;
    }
    if (line.kind === 'block') {
      if (kind !== 'step' || entry.block) return false;
      entry.block = line;
      return true;
    }
    if (line.kind !== 'text' && line.kind !== 'step') return false;

    if (kind === 'step') return this.#joinStep(entry, line);
    if (kind === 'text' && this.#wrapsText(entry, line)) return entry.words.push(this.#asWritten(entry, line)) > 0;
    return false;
  }

  #joinStep(step: Entry, line: Line): boolean {
    const misspelt = line.kind === 'text' ? misspeltKeywordIn(line) : undefined;
    if (misspelt) {
      step.mistake ??= misspelt;
      return true;
    }
    if (line.label || line.level !== undefined || step.rows.length > 0 || step.block) return false;

    // No list starts at 404, so that is where the sentence wrapped.
    const isWrappedNumber =
      line.kind === 'text' &&
      line.indent > step.line.indent &&
      step.bullets.length === 0 &&
      /^(?:[2-9]|\d\d+)[.)]/.test(line.marks ?? '');
    if (isWrappedNumber) return step.words.push(line.marks + line.text) > 0;

    if (line.marker) {
      const isSubBullet = line.kind === 'text' && this.#isSubBullet(step, line);
      if (isSubBullet) step.bullets.push([line.text]);
      return isSubBullet;
    }

    const words = step.bullets.at(-1) ?? step.words;
    const isWrapped = line.kind === 'step' ? this.#isWrappedKeyword(step, line) : this.#wrapsStep(step, words, line);
    if (isWrapped) words.push(this.#asWritten(step, line));
    return isWrapped;
  }

  #wrapsStep(step: Entry, words: readonly string[], line: Line): boolean {
    const above = words.at(-1)!;
    if (above === '') return true;
    const isDeeper = line.indent > step.line.indent;
    const isQuotation = line.isQuoted || /^["“*`]/.test(line.text);
    if (this.#followsBlankLine && isQuotation && above.endsWith(':')) return !this.#standsAboveGiven();
    if (this.#followsBlankLine) return isDeeper && step.line.marker !== undefined && !this.#standsAboveGiven();
    if (this.#standsAboveGiven() && !isDeeper && !UNFINISHED_ENDING.test(above.slice(-20)))
      return /^\p{Ll}/u.test(line.text) && continuesSentence(above, line);
    return isDeeper || continuesSentence(above, line);
  }

  /** In a list of steps with bold keywords, a plain "and" or "when" at the start of a line is where a sentence wrapped. */
  #isWrappedKeyword(step: Entry, line: Line): boolean {
    if (this.#followsBlankLine || !startsInLowerCase(line) || line.indent <= step.line.indent) return false;
    if (step.bullets.length > 0) return line.keyword!.keyword === 'and' && line.indent > step.lines.at(-1)!.indent;
    const goesOn = /^(?:then|and)$/.test(this.#below()?.keyword?.keyword ?? '');
    const endsScenario = step.line.keyword!.keyword === 'then' && !goesOn;
    if (endsScenario && line.keyword!.keyword === 'when' && !/\bthen\b/i.test(line.text)) return true;
    if (!step.line.marker || !hasEmphasisedKeyword(step.line)) return false;
    return line.keyword!.keyword === 'and' || this.#stressed.has(line.keyword!.keyword);
  }

  #isSubBullet(step: Entry, line: Line): boolean {
    const announces = /^$|[:：][*_]{0,3}$/.test(step.words.at(-1)!.slice(-5));
    const lastBullet = step.bullets.length > 0 ? step.lines.findLast(({ marker }) => marker) : undefined;
    if (line.indent > step.line.indent)
      return !this.#standsAboveGiven() || announces || step.line.marker !== undefined || !this.#followsBlankLine;
    if (line.indent < step.line.indent || line.marker === step.line.marker) return false;

    // At the step's own depth it may also be the title of the next scenario, or the start of another list.
    if (lastBullet) return line.marker === lastBullet.marker && !(this.#followsBlankLine && this.#standsAboveGiven());
    return announces || (!this.#followsBlankLine && !this.#standsAboveGiven() && step.line.marker !== 'bullet');
  }

  #wrapsText(entry: Entry, line: Line): boolean {
    const first = entry.line;
    if (!isPlain(line)) return false;
    if (first.label && wordsOf(entry) === '') return line.kind === 'text';
    if (this.#followsBlankLine || isHeading(entry)) return false;

    const above = entry.words.at(-1)!;
    if (line.kind === 'step') {
      const isAnd = line.keyword!.keyword === 'and';
      const endsSentence =
        line.keyword!.keyword === 'when' &&
        /[.!?]$/.test(line.text) &&
        !/\bthen\b/i.test(line.text) &&
        this.#below()?.keyword?.keyword !== 'then';
      const isUnfinished =
        UNFINISHED_ENDING.test(above.slice(-20)) && !above.endsWith(':') && line.indent > first.indent;
      return startsInLowerCase(line) && !isNote(first.text) && (isAnd || endsSentence || isUnfinished);
    }
    return (first.marker !== undefined && line.indent > first.indent) || continuesSentence(above, line);
  }

  /** A wrapped line keeps a `>` that is no part of a quotation. */
  #asWritten(entry: Entry, line: Line): string {
    return line.isQuoted && !entry.line.isQuoted ? `> ${line.text}` : line.text;
  }

  #below(): Line | undefined {
    return this.#lines.slice(this.#index + 1, this.#index + 4).find(({ kind }) => kind !== 'blank');
  }

  #standsAboveGiven(): boolean {
    const below = this.#below();
    return below?.kind === 'step' && below.keyword!.keyword === 'given' && !below.label;
  }
}

export const entriesOf = (lines: readonly Line[]): Entry[] => new EntryBuilder(lines).entries;
