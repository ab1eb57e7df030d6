import { fillStep, rowNames } from '../story/outline.ts';
import type { StepKind } from '../story/step.ts';
import { comparable } from '../story/wording.ts';
import { decode } from './decode.ts';
import { InputError, quoted } from './input-error.ts';
import { type KeywordLine, recogniserFor } from './keywords.ts';
import type { Scenario, Step, Story, Writable } from './model.ts';

interface Draft {
  readonly name: string;
  readonly line: number;
  readonly outline: boolean;
  readonly tags: string[];
  readonly steps: Writable<Step>[];
  readonly examples: string[][][];
}

function fail(line: number, reason: string): never {
  throw new InputError(reason, { line });
}

/** English keywords with two letters swapped, or one mistyped, where that makes no word that starts a sentence. */
const SLIP =
  /^[-*•\d.) ]{0,6}(adn|nad|annd|andd|btu|ubt|than|tehn|thne|hten|thn|wehn|whne|hwen|wen|whn|gievn|givne|gvien|givn|giben)[: ]/i;

const CELL_ESCAPES: Record<string, string> = { n: '\n', '|': '|', '\\': '\\' };

function cellsOf(row: string): string[] {
  const cells = [''];
  for (const [piece] of row.slice(1).matchAll(/\\.?|\||[^\\|]+/gs)) {
    if (piece === '|') cells.push('');
    else cells[cells.length - 1] += piece;
  }
  if (cells.length > 1 && cells.at(-1) === '') cells.pop();
  return cells.map((cell) => cell.trim().replace(/\\([n|\\])/g, (_, character: string) => CELL_ESCAPES[character]!));
}

function scenariosOf({ name, line, outline, tags, steps, examples }: Draft): Scenario[] {
  const last = steps.at(-1)?.kind;
  if (last !== 'then') {
    fail(line, `The scenario ${quoted(name)} has no ${last === 'when' ? 'Then' : 'When and Then'} at its end.`);
  }
  const tagged = tags.length > 0 && { tags };
  const rows = examples.flatMap(([header = [], ...body]) =>
    body.map((cells) => Object.fromEntries(header.map((key, index) => [key, cells[index]]))),
  );
  if (rows.length === 0 && !outline) return [{ name, steps, ...tagged }];
  if (rows.length === 0) fail(line, `The outline ${quoted(name)} needs "Examples:", with a header and a row.`);
  if (rows.length * steps.length > 1_000_000) fail(line, `The outline ${quoted(name)} has more than a million steps.`);
  const names = rowNames(name, rows);
  return rows.map((row, index) => ({
    name: names[index]!,
    steps: steps.map((step) => fillStep(step, row)),
    ...tagged,
  }));
}

class Parser {
  readonly background: Writable<Step>[] = [];
  readonly drafts: Draft[] = [];
  readonly #lines: string[];
  #line = 0;
  #recognise = recogniserFor(undefined, 0);
  #tags: string[] = [];
  /** The step that a table or doc string on the next line would belong to. */
  #step?: Writable<Step>;
  /** The table that a row on the next line would belong to. */
  #table?: string[][];
  /** Whether we are in a Markdown fence that wraps scenarios, and so is no doc string. */
  #fenced = false;

  constructor(text: string) {
    this.#lines = text.split('\n');
    while (this.#line < this.#lines.length) {
      const raw = this.#lines[this.#line++]!;
      const line = raw.replace(/^[\s\u200b\ufeff]+/, '').trimEnd();
      if (line !== '') this.#read(line, raw);
    }
  }

  #read(line: string, raw: string): void {
    const language = /^#\s*language\s*:\s*([\w-]+)$/i.exec(line)?.[1];
    const fence = /^(["“”]{3}|```)[\w+/.-]*$/.exec(line)?.[1];
    if (language) this.#recognise = recogniserFor(language, this.#line);
    else if (fence) this.#fence(fence, raw.indexOf(fence));
    else if (line.startsWith('|')) this.#row(cellsOf(line));
    else if (line.startsWith('@') && line.split(/\s+/).every((word) => /^@./.test(word))) {
      for (const word of line.split(/\s+/)) this.#tags.push(word.slice(1));
    } else {
      const found = this.#recognise(line);
      // `#` starts a comment, unless it makes a Markdown heading of a scenario's first line.
      const isComment = line.startsWith('#') && !/scenario|outline|examples/.test(found?.keyword ?? '');
      if (isComment) return;
      const slip = !found && this.#step && SLIP.exec(line)?.[1];
      if (slip) fail(this.#line, `"${slip}" looks like a misspelt keyword. As prose, this step would be lost.`);
      if (found) this.#keyword(found);
      else if (!this.#table || this.#table.length > 0) this.#endStep();
      this.#tags = [];
    }
  }

  #endStep(): void {
    this.#step = undefined;
    this.#table = undefined;
  }

  #keyword({ keyword, written, rest }: KeywordLine): void {
    const draft = this.drafts.at(-1);
    this.#endStep();
    if (keyword === 'scenario' || keyword === 'outline') {
      if (rest === '') fail(this.#line, `"${written}:" needs a name after it.`);
      const outline = keyword === 'outline';
      this.drafts.push({ name: rest, line: this.#line, outline, tags: this.#tags, steps: [], examples: [] });
    } else if (keyword === 'examples') {
      this.#table = draft && [];
      draft?.examples.push(this.#table!);
    } else if (keyword === 'background') {
      if (draft && rest === '') fail(this.#line, 'The background must come before the first scenario.');
    } else {
      const steps = draft?.steps ?? this.background;
      const before = steps.at(-1)?.kind;
      const kind = keyword === 'and' ? before : keyword;
      if (!kind) fail(this.#line, `"${written}" cannot come first. Start with Given or When.`);
      if (rest === '') fail(this.#line, `"${written}" needs a text after it, on the same line.`);
      if (draft) this.#checkOrder(before, kind);
      this.#step = { kind, text: rest };
      steps.push(this.#step);
    }
  }

  #checkOrder(before: StepKind | undefined, kind: StepKind): void {
    if (kind === 'given' && before === 'when') fail(this.#line, 'A Given cannot follow a When. Move it up.');
    if (kind === 'then' && (before === undefined || before === 'given')) {
      fail(this.#line, 'A Then needs a When before it.');
    }
  }

  #row(cells: string[]): void {
    if (!this.#table && this.#step) {
      this.#table = [];
      this.#step.table = this.#table;
    }
    const table = this.#table;
    const isRuler = table?.length === 1 && cells.every((cell) => /^:?-{3,}:?$/.test(cell));
    if (!table || isRuler) return;
    const width = table[0]?.length ?? cells.length;
    if (cells.length !== width) fail(this.#line, `This row has ${cells.length} cells, and the first has ${width}.`);
    table.push(cells);
  }

  #fence(fence: string, indent: number): void {
    const step = this.#step;
    if (fence === '```' && (this.#fenced || !step || step.docString !== undefined)) {
      this.#fenced = !this.#fenced;
      this.#endStep();
      return;
    }
    if (!step) return;
    if (step.docString !== undefined) fail(this.#line, 'A step can have only one doc string.');
    const closer = fence === '```' ? /^\s*```\s*$/ : /^\s*["“”]{3}\s*$/;
    let end = this.#line;
    while (end < this.#lines.length && !closer.test(this.#lines[end]!)) end++;
    if (end === this.#lines.length) fail(this.#line, `This doc string is never closed with ${fence}.`);
    step.docString = this.#lines
      .slice(this.#line, end)
      .map((line) => line.slice(Math.min(indent, line.length - line.trimStart().length)))
      .join('\n')
      .replaceAll(fence.replace(/./g, '\\$&'), fence);
    this.#line = end + 1;
  }
}

/**
 * Reads acceptance criteria as they are typed into a ticket. `steps` is the background.
 * Throws an `InputError` that names the line.
 *
 * ```ts
 * > const { scenarios } = parseScenarios('Scenario: Lock\nWhen I fail 3 times\nThen I am locked out')
 * > scenarios[0].steps[1]
 * { kind: 'then', text: 'I am locked out' }
 * ```
 */
export function parseScenarios(text: string): Pick<Story, 'steps' | 'scenarios'> {
  const { background, drafts } = new Parser(decode(text).replace(/[\v\u2028\u2029]/g, '\n'));
  const lines = new Map<string, number>();
  const scenarios = drafts.flatMap((draft) => {
    const expanded = scenariosOf(draft);
    for (const { name } of expanded) {
      const earlier = lines.get(comparable(name));
      if (earlier) fail(draft.line, `The scenario name ${quoted(name)} is already used on line ${earlier}.`);
      lines.set(comparable(name), draft.line);
    }
    return expanded;
  });
  return { steps: background, scenarios };
}

/**
 * Gives a copy of `story` with the background and scenarios of `text` added.
 *
 * ```ts
 * > const empty = { id: 'S1', title: 'Log in', steps: [], scenarios: [] }
 * > appendScenarios(empty, 'Scenario: Lock\nWhen I fail\nThen I wait').scenarios.length
 * 1
 * ```
 */
export function appendScenarios(story: Story, text: string): Story {
  const { steps, scenarios } = parseScenarios(text);
  return { ...story, steps: [...story.steps, ...steps], scenarios: [...story.scenarios, ...scenarios] };
}
