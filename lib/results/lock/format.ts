// The text of corejet.lock. docs/formats.md describes it.
import { groupedBy } from '../../base/grouped.ts';
import { InputError, lineAt, quoted } from '../../base/input-error.ts';
import type { Writable } from '../../catalogue/model.ts';
import { KEYWORDS, KINDS, type StepText } from '../../story/step.ts';
import type { StoryWording } from './wording.ts';

export const LOCK_FILE = 'corejet.lock';

const VERSION = 1;
const FIRST_LINE = `corejet lock ${VERSION}: what is done. "corejet accept" writes this file.`;
const VERSION_LINE = /^corejet lock (\d+):/;
const LAST_LINE = 'end of lock';

/** A plain test, an imported one or a suite's, as the lock knows it. */
export interface TestRef {
  readonly title: string;
  readonly imported?: boolean;
  /** The file that it is written in, if that is known. */
  readonly file?: string;
}

/** A scenario that is done, or that has links. */
export interface LockEntry extends StoryWording {
  /** What meets it. There is nothing if it is only linked so far. */
  readonly by?: 'chain' | 'library' | 'name';
  /** The tests that meet it by name, if nothing runs its steps. */
  readonly tests: readonly TestRef[];
  readonly links: readonly TestRef[];
  /** The `.requires()` and conditional `.skip()` marks that may leave its tests out. */
  readonly conditions: readonly string[];
}

export type Lock = readonly LockEntry[];

const HEADINGS = new Map<string, LockEntry['by']>([
  ['done by a chain', 'chain'],
  ['done by a step library', 'library'],
  ['done by name', 'name'],
  ['linked', undefined],
]);
const HEADING_OF = new Map(Array.from(HEADINGS, ([heading, by]) => [by, heading]));

/** Empty, or with anything that an editor or a line break would change. */
const NEEDS_QUOTES = /^$|^["\s]|\s$|[\p{Cc}\p{Cs}]/u;

const written = (text: string) => (NEEDS_QUOTES.test(text) ? JSON.stringify(text) : text);

/** An id must not hold the separator, nor look like one of git's conflict markers. */
const writtenId = (id: string) => (/\||^[<=>]/.test(id) ? JSON.stringify(id) : written(id));

function stepLines({ kind, text, table = [], docString }: StepText): string[] {
  return [
    `  ${KEYWORDS[kind]} ${written(text)}`,
    ...table.map((row) => `    row: ${JSON.stringify(row)}`),
    ...(docString?.split('\n') ?? []).map((line) => `    text: ${written(line)}`),
  ];
}

function testLines(label: string, tests: readonly TestRef[]): string[] {
  const blocks = tests.map(({ title, imported, file }) => {
    const line = `  ${label} ${imported ? 'imported ' : ''}test: ${written(title)}`;
    return file === undefined ? line : `${line}\n    in: ${written(file)}`;
  });
  return [...new Set(blocks)].sort().flatMap((block) => block.split('\n'));
}

/** An entry's lines, without the id that each starts with. */
function linesOf({ name, statement, steps, by, tests, links, conditions }: LockEntry): string[] {
  return [
    `${HEADING_OF.get(by)}: ${written(name)}`,
    ...(statement === undefined ? [] : [`  says: ${written(statement)}`]),
    ...steps.flatMap(stepLines),
    ...testLines('met by', tests),
    ...testLines('linked to', links),
    ...conditions.toSorted().map((condition) => `  may be left out by: ${written(condition)}`),
  ];
}

/** The same on every machine, which an order by locale is not. S-2 comes before S-10. */
function sortedBy<Item>(items: Iterable<Item>, textOf: (item: Item) => string): Item[] {
  const keyOf = (text: string) => `${text.replace(/\d+/g, (digits) => digits.padStart(12, '0'))}\0${text}`;
  const keyed = Array.from(items, (item) => ({ item, key: keyOf(textOf(item)) }));
  return keyed.sort((one, other) => (one.key < other.key ? -1 : Number(one.key > other.key))).map(({ item }) => item);
}

/**
 * Each of `stories` gets a line even if it has no entry, and every line starts with its story's id. So what two branches
 * add to different stories is neither adjacent nor alike, and git merges it without a conflict.
 */
export function serializeLock(lock: Lock, stories: readonly string[] = []): string {
  const byStory = groupedBy(lock, ({ story }) => story);
  const lines = sortedBy(new Set([...stories, ...byStory.keys()]), String).flatMap((story) => {
    const start = `${writtenId(story)} |`;
    const entries = sortedBy(byStory.get(story) ?? [], ({ name }) => name);
    return [start, ...entries.flatMap(linesOf).map((line) => `${start} ${line}`)];
  });
  return `${[FIRST_LINE, ...lines, LAST_LINE].join('\n')}\n`;
}

function jsonIn(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new InputError(`${quoted(text)} is not valid JSON.`);
  }
}

const textIn = (value: string) => (value.startsWith('"') ? (jsonIn(value) as string) : value);

function rowIn(value: string): string[] {
  const row = jsonIn(value);
  if (Array.isArray(row) && row.every((cell) => typeof cell === 'string')) return row;
  throw new InputError('A row must be a list of texts.');
}

interface DraftStep extends Omit<Writable<StepText>, 'table'> {
  table?: string[][];
}

type Draft = Omit<Writable<LockEntry>, 'steps'> & { readonly steps: DraftStep[] };

const NONE: readonly never[] = [];
const LINE_START = /^("(?:[^"\\]|\\.)*"|[^|]+) \|/s;
const TEST_LABEL = /^(met by|linked to) (imported )?test$/;
const STEP_STARTS = KINDS.map((kind) => ({ kind, start: `${KEYWORDS[kind]} ` }));

/** Takes the lines between the first and the last, one at a time. */
class EntryReader {
  readonly entries: Draft[] = [];
  /** How the last line began, and the id in that. Most lines begin as the one before. */
  #start = '\n';
  #story = '';
  #test?: Writable<TestRef>;

  read(line: string): void {
    if (!line.startsWith(this.#start)) this.#readStart(line);
    let at = this.#start.length;
    while (line[at] === ' ') at++;
    if (at === line.length) return;

    for (const { kind, start } of STEP_STARTS) {
      if (!line.startsWith(start, at)) continue;
      this.#entry().steps.push({ kind, text: textIn(line.slice(at + start.length)) });
      return;
    }

    const colon = line.indexOf(': ', at);
    if (colon < 0) throw new InputError(`${quoted(line.slice(at))} is nothing that a lock holds.`);
    const label = line.slice(at, colon);
    const value = line.slice(colon + 2);
    if (HEADINGS.has(label)) this.#startEntry(textIn(value), HEADINGS.get(label));
    else this.#readDetail(this.#entry(), label, value);
  }

  #readStart(line: string): void {
    const [start, id] = LINE_START.exec(line) ?? [];
    if (start === undefined) throw new InputError(`${quoted(line)} does not start with a story's id and "|".`);
    this.#start = start;
    this.#story = textIn(id!);
  }

  #startEntry(name: string, by: LockEntry['by']): void {
    this.entries.push({ story: this.#story, name, by, steps: [], tests: NONE, links: NONE, conditions: NONE });
    this.#test = undefined;
  }

  #entry(): Draft {
    const entry = this.entries.at(-1);
    if (entry?.story !== this.#story) throw new InputError('This line belongs to no scenario.');
    return entry;
  }

  #readDetail(entry: Draft, label: string, value: string): void {
    const step = entry.steps.at(-1);
    const [, relation, imported] = TEST_LABEL.exec(label) ?? [];

    if (relation) {
      const list = relation === 'met by' ? 'tests' : 'links';
      this.#test = { title: textIn(value), ...(imported && { imported: true }) };
      entry[list] = [...entry[list], this.#test];
    } else if (label === 'in' && this.#test) this.#test.file = textIn(value);
    else if (label === 'says') entry.statement = textIn(value);
    else if (label === 'may be left out by') entry.conditions = [...entry.conditions, textIn(value)];
    else if (label === 'row' && step) {
      step.table ??= [];
      step.table.push(rowIn(value));
    } else if (label === 'text' && step) {
      step.docString = step.docString === undefined ? textIn(value) : `${step.docString}\n${textIn(value)}`;
    } else throw new InputError(`${quoted(label)} cannot stand here.`);
  }
}

/** A merge of two branches that accepted the same scenario may hold it twice. */
function withoutRepeats(entries: readonly LockEntry[]): Lock {
  const stories = [...groupedBy(entries, ({ story }) => story).values()];
  if (stories.every((own) => new Set(own.map(({ name }) => name)).size === own.length)) return entries;
  return [...new Map(entries.map((entry) => [JSON.stringify(entry), entry])).values()];
}

const RESTORE = 'Mend it, or restore the file from git.';
const BLANK = 'It is blank. Restore it from git, or delete it and run "corejet accept".';
const CONFLICT = 'This is a merge conflict. Keep the lines of both sides, and delete the markers.';

/** Any damage is an `InputError` with its line. */
export function parseLock(text: string): Lock {
  const whole = text.trimEnd();
  if (whole === '') throw new InputError(BLANK, { line: 1 });

  const marker = whole.search(/(?:^|\n)(?:<{7}|={7}|>{7}|\|{7})/);
  if (marker >= 0) throw new InputError(CONFLICT, { line: lineAt(whole, marker + 1) });

  const version = Number(VERSION_LINE.exec(whole)?.[1]);
  if (version > VERSION) throw new InputError(`It is of format ${version}. Upgrade corejet.`, { line: 1 });
  if (version !== VERSION) throw new InputError(`It must start with "corejet lock 1". ${RESTORE}`, { line: 1 });

  // The text is not split, since keeping all the lines of a large lock takes longer than reading them.
  const reader = new EntryReader();
  for (let start = 0, end = whole.indexOf('\n'); end >= 0; start = end + 1, end = whole.indexOf('\n', start)) {
    const line = whole.slice(start, end).trimEnd();
    // Two branches that each made the file leave its first and last lines in it twice.
    if (line === '' || line === LAST_LINE || VERSION_LINE.test(line)) continue;
    try {
      reader.read(line);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(`${error.reason} ${RESTORE}`, { line: lineAt(whole, start) });
    }
  }

  if (whole.endsWith(`\n${LAST_LINE}`)) return withoutRepeats(reader.entries);
  const reason = `It does not end with "${LAST_LINE}", so it was cut short. ${RESTORE}`;
  throw new InputError(reason, { line: lineAt(whole, whole.length) });
}
