// The last stage of reading: drafts and criteria become named scenarios.

import { InputError, quoted } from '../../base/input-error.ts';
import { distinctNames, fillStep, rowNames } from '../../story/outline.ts';
import { comparable } from '../../story/wording.ts';
import type { Scenario, Step } from '../model.ts';
import type { Criterion } from './criteria.ts';
import type { Draft } from './drafts.ts';
import { type Entry, wordsOf } from './entries.ts';
import { isScenarioHeader, nameIn } from './passages.ts';
import type { Piece } from './pieces.ts';
import { cellsOf, isRuler } from './tables.ts';

export const UNNAMED = 'Scenario';
const MOST_STEPS = 1_000_000;

function fail({ line }: Pick<Entry, 'line'>, reason: string): never {
  throw new InputError(reason, { line: line.number });
}

function tableOf(entry: Entry): string[][] {
  const table: string[][] = [];
  for (const line of entry.rows) {
    const cells = cellsOf(line.text);
    if (table.length === 1 && isRuler(cells)) continue;
    const width = table[0]?.length ?? cells.length;
    if (cells.length !== width) fail({ line }, `This row has ${cells.length} cells, and the first has ${width}.`);
    table.push(cells);
  }
  return table;
}

export function stepOf({ kind, text, entry, endsEntry }: Piece): Step {
  if (entry.mistake) throw entry.mistake;
  if (text === '') fail(entry, `"${entry.line.keyword!.written}" needs a text after it.`);
  return {
    kind: kind!,
    text,
    ...(endsEntry && entry.rows.length > 0 && { table: tableOf(entry) }),
    ...(endsEntry && entry.block && { docString: entry.block.text }),
  };
}

/** A scenario, and the entries that say it. */
export interface FoundScenario {
  readonly scenario: Scenario;
  /** Its header, title or first line. */
  readonly start: Entry;
  /** Its name is from a "Scenario:" line, and so is meant to be the only one. */
  readonly isDeclared?: boolean;
}

function nameOf({ passage: { header, title } }: Draft): string {
  const declared = isScenarioHeader(header) ? wordsOf(header!) : '';
  return declared || (title && nameIn(title)) || UNNAMED;
}

/** The scenario of a draft, or one for each row of its examples. `isLast` is true for the last of its passage. */
function scenariosIn(
  draft: Draft,
  pieces: readonly Piece[],
  { isOnly, isLast }: { isOnly: boolean; isLast: boolean },
): FoundScenario[] {
  const { header, title, examples } = draft.passage;
  const name = nameOf(draft);
  const steps = pieces.map(stepOf);
  const start = (isOnly && (header ?? title)) || draft.pieces[0]!.entry;
  const isDeclared = isOnly && isScenarioHeader(header) && wordsOf(header!) !== '';
  const tags = (header ?? title ?? start).tags;
  const tagged = tags.length > 0 && { tags };

  const rows = (isLast ? examples : [])
    .map(tableOf)
    .flatMap(([keys = [], ...body]) =>
      body.map((cells) => Object.fromEntries(keys.map((key, index) => [key, cells[index]!]))),
    );
  if (rows.length === 0 && header?.line.keyword?.keyword === 'outline') {
    fail(start, `The outline ${quoted(name)} needs "Examples:", with a header and a row.`);
  }
  if (rows.length === 0) return [{ scenario: { name, steps, ...tagged }, start, isDeclared }];
  if (rows.length * steps.length > MOST_STEPS)
    fail(start, `The outline ${quoted(name)} has more than a million steps.`);

  const names = name === UNNAMED ? rows.map(() => name) : rowNames(name, rows);
  return rows.map((row, index) => {
    const filled = steps.map((step) => fillStep(step, row));
    return {
      scenario: { name: names[index]!, steps: filled, ...tagged, outline: { name, steps, row } },
      start,
      isDeclared,
    };
  });
}

/** A draft that cannot be read adds to `mistakes` instead. */
export function scenariosOf(
  drafts: readonly Draft[],
  sharedIsBackground: boolean,
  mistakes: InputError[],
): FoundScenario[] {
  let sharedSteps = 0;
  return drafts.flatMap((draft, index) => {
    const shared = sharedIsBackground ? [] : draft.shared;
    sharedSteps += shared.length;
    if (sharedSteps > MOST_STEPS) fail(shared[0]!.entry, 'The givens above this list make more than a million steps.');

    const isFirst = drafts[index - 1]?.passage !== draft.passage;
    const isLast = drafts[index + 1]?.passage !== draft.passage;
    try {
      return scenariosIn(draft, [...shared, ...draft.pieces], { isOnly: isFirst && isLast, isLast });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      mistakes.push(error);
      return [];
    }
  });
}

export const scenarioOf = ({ name, entries }: Criterion): FoundScenario => ({
  scenario: { name, steps: [], criterion: true },
  start: entries[0]!,
});

/** Numbers the scenarios that have no name, or none of their own. A name that may not repeat adds to `mistakes`. */
export function withDistinctNames(
  found: readonly FoundScenario[],
  namesMayRepeat: boolean,
  mistakes: InputError[],
): FoundScenario[] {
  const declared = new Map<string, Entry>();
  const repeated = new Set<string>();
  for (const { scenario, start, isDeclared } of found) {
    if (!isDeclared || namesMayRepeat) continue;
    const earlier = declared.get(comparable(scenario.name));
    if (earlier) {
      const reason = `The scenario name ${quoted(scenario.name)} is already used on line ${earlier.line.number}.`;
      mistakes.push(new InputError(reason, { line: start.line.number }));
      repeated.add(comparable(scenario.name));
    }
    declared.set(comparable(scenario.name), start);
  }

  const names = distinctNames(
    found.map(({ scenario }) => scenario.name),
    (name) => name === UNNAMED,
  );
  return found.map((each, index) => {
    const keepsName = each.isDeclared && !namesMayRepeat && !repeated.has(comparable(each.scenario.name));
    return keepsName ? each : { ...each, scenario: { ...each.scenario, name: names[index]! } };
  });
}
