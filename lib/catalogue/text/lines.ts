// The first stage of reading: what each line is, judged by itself.
import { InputError } from '../../base/input-error.ts';
import type { ShownLine } from './html.ts';
import { type KeywordLine, keywordIn, type Recogniser, recogniserFor } from './keywords.ts';
import { isEmphasised, type LinePrefix, splitPrefix } from './markup.ts';
import { clausesOf, isStepWord } from './one-liner.ts';
import { cellsOf, tableAsLines } from './tables.ts';
import { afterCriteriaHeading, type Label, labelOf } from './vocabulary.ts';

export type LineKind =
  | 'step'
  | 'scenario'
  | 'background'
  | 'examples'
  | 'criteria heading'
  | 'tags'
  | 'row'
  | 'block'
  | 'text'
  | 'comment'
  | 'blank';

export interface Line extends LinePrefix {
  readonly kind: LineKind;
  /** The lines of the ticket that it was made from. Only a block has more than one. */
  readonly shown: readonly ShownLine[];
  readonly number: number;
  readonly keyword?: KeywordLine;
  readonly label?: Label;
  readonly recognise: Recogniser;
  /** It starts with a step's keyword, and was found to be part of no scenario. */
  readonly isStepOutsideScenario?: boolean;
  /** Why the step above it cannot be read. */
  readonly mistake?: InputError;
}

/** Says of a line that starts with a step's keyword whether it is to be read as text all the same. */
export type IsText = (number: number, text: string) => boolean;

const FENCE = /^(["“”]{3}|```|~~~)\s?([\w+/.-]*)$/;
const RULE = /^(?:[-=_*] ?){3,}$/;
const TITLE_BEFORE_GIVEN = /^(.{1,160}?(?:[:.\]]|\s[-–—])[*_]{0,3})\s+(?=[*_]{0,3}given\b)/i;

const closerOf = (mark: string) => (/["“”]/.test(mark) ? /^\s*["“”]{3}\s*$/ : new RegExp(`^\\s*${mark}\\s*$`));

class Classifier {
  readonly lines: Line[] = [];
  readonly #shown: readonly ShownLine[];
  readonly #isText: IsText;
  #next = 0;
  #recognise: Recogniser;
  /** What a table or a doc string on the next line would belong to. */
  #owner?: 'step' | 'step with doc string' | 'examples';
  #hasHeader = false;
  /** For each kind of fence that wraps scenarios, the index of the line that closes it. */
  readonly #wrappedUntil = new Map<string, number>();

  constructor(shown: readonly ShownLine[], isText: IsText) {
    this.#shown = shown;
    this.#isText = isText;
    this.#recognise = recogniserOfText(shown);
    while (this.#next < shown.length) this.#read(shown[this.#next++]!);
  }

  #add(kind: LineKind, shown: readonly ShownLine[], lead: LinePrefix, more: Partial<Line> = {}): void {
    this.lines.push({ ...lead, kind, shown, number: shown[0]!.number, recognise: this.#recognise, ...more });

    const isComment = kind === 'comment' || (lead.isHashed && kind !== 'scenario' && kind !== 'examples');
    if (kind === 'scenario') this.#hasHeader = true;
    if (kind === 'step' || kind === 'examples') this.#owner = kind;
    else if (kind === 'block' && this.#owner === 'step') this.#owner = 'step with doc string';
    else if (!['blank', 'row', 'tags'].includes(kind) && !isComment) this.#endOwner(lead);
  }

  #endOwner(lead: LinePrefix): void {
    const above = this.lines.at(-2);
    const mayBeWrapped = this.#owner === 'step' && above?.kind === 'step' && lead.indent > above.indent;
    const describesExamples = this.#owner === 'examples' && above?.kind !== 'row' && this.lines.at(-1)!.kind === 'text';
    if (!mayBeWrapped && !describesExamples) this.#owner = undefined;
  }

  #read(shown: ShownLine): void {
    const text = shown.text.replace(/^[\s\u200b\ufeff]+/, '').trimEnd();
    const plain = { indent: 0, text };
    const language = /^#\s*language\s*:\s*([\w-]+)$/i.exec(text)?.[1];
    if (language) this.#recognise = recogniserFor(language, shown.number);

    const isComment = /^(?:#(?![#\s\d])|\/\/)/.test(text);
    if (shown.isComment || language || isComment) this.#add('comment', [shown], plain);
    else if (text === '' || RULE.test(text)) this.#add('blank', [shown], plain);
    else if (FENCE.test(text)) this.#readFence(shown, plain);
    else if (text.startsWith('|')) this.#readTable(shown);
    else if (this.#areTags(text)) this.#add('tags', [shown], plain);
    else this.#readWords(shown, splitPrefix(shown.text));
  }

  /** Tags stand above something. At the end of a step, "@alice" is a person. */
  #areTags(text: string): boolean {
    if (!text.split(/\s+/).every((word) => /^@./.test(word))) return false;
    const below = this.#shown.slice(this.#next, this.#next + 4).find((line) => line.text.trim() !== '');
    const keyword = below && keywordIn(splitPrefix(below.text).text, this.#recognise)?.keyword;
    return below !== undefined && keyword !== 'then' && keyword !== 'and';
  }

  #readWords(shown: ShownLine, lead: LinePrefix): void {
    if (lead.text === '') {
      this.#add('blank', [shown], lead);
      return;
    }

    const afterHeading = afterCriteriaHeading(lead.text, lead.level !== undefined || isEmphasised(lead.text));
    if (afterHeading !== undefined) {
      this.#add('criteria heading', [shown], lead);
      const rest = splitPrefix(afterHeading);
      if (rest.text !== '') this.#readSentence(shown, { ...rest, marker: rest.marker ?? 'bullet' });
      return;
    }

    const title = this.#titleBeforeOneLiner(lead.text);
    if (title === undefined) {
      this.#readSentence(shown, lead);
      return;
    }
    this.#readSentence(shown, { ...lead, text: title.replace(/(?<!scenario[\s\d]*)(?:[:.]|\s[-–—])([*_]*)$/i, '$1') });
    this.#readSentence(shown, { indent: lead.indent + 2, text: lead.text.slice(title.length).trim() });
  }

  /** Finds the "Borrowing:" of "Borrowing: Given a, when b, then c". */
  #titleBeforeOneLiner(text: string): string | undefined {
    const title = TITLE_BEFORE_GIVEN.exec(text)?.[1];
    if (!title || labelOf(title)?.rest === '') return undefined;

    const first = keywordIn(text, this.#recognise)?.keyword;
    const below = keywordIn(splitPrefix(this.#shown[this.#next]?.text ?? '').text, this.#recognise)?.keyword;
    if (first && (isStepWord(first) || below === 'given' || below === 'when')) return undefined;

    const steps = text.slice(title.length).trim();
    const rest = keywordIn(steps, this.#recognise)?.rest ?? '';
    return clausesOf('given', steps, rest, this.#recognise).some(({ keyword }) => keyword === 'then')
      ? title
      : undefined;
  }

  #readSentence(shown: ShownLine, lead: LinePrefix): void {
    const header = keywordIn(lead.text, this.#recognise);
    const isListedSentence =
      lead.marker && header?.rest && (header.keyword === 'background' || header.keyword === 'examples');
    if (header && !isStepWord(header.keyword) && !isListedSentence) {
      const kind = header.keyword === 'outline' ? 'scenario' : header.keyword;
      this.#add(kind, [shown], lead, { keyword: header });
      return;
    }

    const label = header ? undefined : labelOf(lead.text);
    const text = label?.rest ?? lead.text;
    const keyword = header ?? (label && keywordIn(text, this.#recognise));
    if (!keyword || !isStepWord(keyword.keyword)) this.#add('text', [shown], { ...lead, text }, { label });
    else if (this.#isText(shown.number, text))
      this.#add('text', [shown], { ...lead, text }, { label, isStepOutsideScenario: true });
    else this.#add('step', [shown], { ...lead, text }, { label, keyword });
  }

  #readTable(first: ShownLine): void {
    const rows = [first];
    while (this.#shown[this.#next]?.text.trimStart().startsWith('|')) rows.push(this.#shown[this.#next++]!);

    const cells = rows.map(({ text }) => cellsOf(text.trim()));
    const asLines = this.#owner ? undefined : tableAsLines(cells, this.#recognise);
    for (const [index, row] of rows.entries()) {
      if (!asLines) this.#add('row', [row], { indent: 0, text: row.text.trim() });
      else if (asLines[index]!.length === 0) this.#add('comment', [row], { indent: 0, text: '' });
      else for (const line of asLines[index]!) this.#readWords(row, splitPrefix(line));
    }
    if (asLines) this.#owner = undefined;
  }

  #readFence(opener: ShownLine, lead: LinePrefix): void {
    const [, mark, language] = FENCE.exec(lead.text) as unknown as [string, string, string];
    const isQuotes = /["“”]/.test(mark);
    const kind = isQuotes ? '"""' : mark;
    const skip = () => this.#add('blank', [opener], { indent: 0, text: '' });

    const wrappedUntil = this.#wrappedUntil.get(kind) ?? -1;
    const followsStep = this.#owner === 'step' && mark !== '~~~';
    if (this.#next - 1 <= wrappedUntil && !(isQuotes && followsStep)) {
      this.#owner = undefined;
      skip();
      return;
    }
    const addMistake = (reason: string) =>
      this.#add('block', [opener], lead, { mistake: new InputError(reason, { line: opener.number }) });
    if (isQuotes && this.#owner === 'step with doc string') {
      addMistake('A step can have only one doc string.');
      return;
    }

    // What it encloses.
    const closer = closerOf(mark);
    let end = this.#next;
    while (end < this.#shown.length && !closer.test(this.#shown[end]!.text)) end++;
    const inside = this.#shown.slice(this.#next, end);
    const isClosed = end < this.#shown.length;

    const isDocString = followsStep && (this.#hasHeader || !/^(?:gherkin|feature|cucumber)$/i.test(language));
    if (isDocString && !isClosed) {
      addMistake(`This doc string is never closed with ${mark}.`);
      return;
    }
    if (!isDocString && (!isClosed || this.#holdsCriteria(inside))) {
      this.#wrappedUntil.set(kind, end);
      this.#owner = undefined;
      skip();
      return;
    }

    const indent = opener.text.indexOf(mark);
    const unindented = inside.map(({ text }) => text.slice(Math.min(indent, text.length - text.trimStart().length)));
    const text = unindented.join('\n').replaceAll(mark.replace(/./g, '\\$&'), mark);
    this.#add('block', [opener, ...inside, this.#shown[end]!], { indent, text });
    this.#next = end + 1;
  }

  #holdsCriteria(lines: readonly ShownLine[]): boolean {
    const leads = lines.map(({ text }) => splitPrefix(text)).filter(({ text }) => text !== '');
    const hasKeyword = ({ text }: LinePrefix) => /^language\s*:/i.test(text) || this.#recognise(text) !== undefined;
    return leads.some(hasKeyword) || leads.every(({ marker }) => marker !== undefined);
  }
}

export const classify = (shown: readonly ShownLine[], isText: IsText): Line[] =>
  classifyHashLines(classifyStepHeadings(new Classifier(shown, isText).lines));

/** Languages whose Then is no English word, by that word. Others need a line such as `# language: nl`. */
const LANGUAGES = new Map([
  ['entonces', 'es'],
  ['então', 'pt'],
  ['alors', 'fr'],
  ['dann', 'de'],
  ['allora', 'it'],
  ['тогда', 'ru'],
  ['那么', 'zh-CN'],
  ['ならば', 'ja'],
]);
const THEN = new RegExp(`(?<!\\p{L})(?:${[...LANGUAGES.keys()].join('|')})`, 'iu');

/** Finds the keywords of a text that names no language: the English ones, and those of the language of its steps. */
function recogniserOfText(lines: readonly ShownLine[]): Recogniser {
  const english = recogniserFor(undefined, 0);
  const then = lines.map(({ text }) => THEN.exec(text)?.[0]).find(Boolean);
  if (!then) return english;

  // Among English steps, "E" or "Y" at the start of a line is no keyword.
  const hasEnglishSteps = lines.some(({ text }) =>
    /^(?:given|when)$/.test(english(splitPrefix(text).text)?.keyword ?? ''),
  );
  if (hasEnglishSteps) return english;

  const other = recogniserFor(LANGUAGES.get(then.toLowerCase()), 0);
  return (line) => english(line) ?? other(line);
}

/** `# Given a` is a comment among steps that have no `#`. Otherwise it is a heading, or an item of a Jira list. */
function classifyHashLines(lines: readonly Line[]): Line[] {
  const hasPlainThen = lines.some(({ keyword, isHashed }) => keyword?.keyword === 'then' && !isHashed);
  const hasHeader = lines.some(({ kind }) => kind === 'scenario');
  const hasSteps = lines.some(({ kind }) => kind === 'step');
  const isSingle = (line?: Line) => line?.isHashed === true && line.level === 1 && line.kind !== 'criteria heading';

  return lines.map((line, index) => {
    if (!line.isHashed || ['scenario', 'examples', 'criteria heading'].includes(line.kind)) return line;
    const isAmongSteps = hasPlainThen && (hasHeader || line.level === 1);
    if (line.kind === 'step') return isAmongSteps ? { ...line, kind: 'comment' } : line;
    if (!isSingle(line) || line.label) return line;

    const isListed = isSingle(lines[index - 1]) || isSingle(lines[index + 1]);
    if (isListed && !hasSteps) return { ...line, level: undefined, marker: 'number' };
    const followsStep = ['step', 'row', 'block'].includes(lines[index - 1]?.kind ?? '');
    return hasHeader || (followsStep && hasPlainThen) ? { ...line, kind: 'comment' } : line;
  });
}

/** A heading such as "When paying", above steps that start afresh, is their title and no step. */
function classifyStepHeadings(lines: readonly Line[]): Line[] {
  return lines.map((line, index) => {
    if (line.kind !== 'step' || line.level === undefined || line.keyword!.rest === '') return line;
    const below = lines.slice(index + 1, index + 4).find(({ kind }) => kind !== 'blank');
    const restarts = ['given', line.keyword!.keyword].includes(below?.keyword?.keyword ?? '');
    return restarts && below!.level === undefined ? { ...line, kind: 'text', keyword: undefined } : line;
  });
}
