// Reads criteria as people write them. The stages are in this folder: `html` and `markup` strip the markup, `lines`
// classifies, `entries` joins wrapped lines, `passages` and `drafts` group steps, and `criteria` takes the lists.
import { decode } from '../../base/decode.ts';
import { InputError, quoted } from '../../base/input-error.ts';
import { numbered, unnumbered } from '../../story/outline.ts';
import type { Scenario, Step, Story } from '../model.ts';
import { type Criterion, criteriaOf, isItem, sectionsOf } from './criteria.ts';
import { entriesUsedBy, type Grouping, groupAsText, groupSteps } from './drafts.ts';
import { type Entry, wordsOf } from './entries.ts';
import { type ShownLine, shownLines } from './html.ts';
import { ambiguousLineWarnings, type LineWarning, unusedLineWarnings } from './leftovers.ts';
import { isScenarioHeader } from './passages.ts';
import { type FoundScenario, scenarioOf, scenariosOf, stepOf, UNNAMED, withDistinctNames } from './scenarios.ts';

export interface ReadingOptions {
  /** The whole text is criteria. Otherwise it is a description, in which a heading says where they are. */
  readonly isCriteria?: boolean;
  /** Every list item is a criterion, even one that reads as steps. */
  readonly sentences?: boolean;
  /** Scenarios of one name are numbered, and not refused. */
  readonly namesMayRepeat?: boolean;
  /** The number of the text's first line. */
  readonly firstLine?: number;
}

export interface Reading {
  readonly background: readonly Step[];
  readonly found: readonly FoundScenario[];
  readonly lineWarnings: readonly LineWarning[];
  /** Why some scenarios cannot be read. The others are found all the same. */
  readonly mistakes: readonly InputError[];
  /** What `explain` shows. */
  readonly parts: Grouping & { readonly criteria: readonly Criterion[] };
}

export function linesOf(text: string, { firstLine = 1 }: ReadingOptions): ShownLine[] {
  const lines = shownLines(decode(text).replace(/[\v\u2028\u2029]/g, '\n'));
  return firstLine === 1 ? lines : lines.map((line) => ({ ...line, number: line.number + firstLine - 1 }));
}

/** The headers of scenarios that have neither steps nor criteria. */
function emptyScenarios({ passages, entries }: Grouping, used: ReadonlySet<Entry>): Entry[] {
  const below = new Map(entries.map((entry, index) => [entry, entries[index + 1]]));
  return passages.flatMap(({ header, steps }) => {
    if (!header || !isScenarioHeader(header) || steps.length > 0 || used.has(header)) return [];
    const next = below.get(header);
    const headsCriteria = next?.line.kind === 'text' && isItem(next) && used.has(next);
    return headsCriteria ? [] : header;
  });
}

/** Throws an `InputError` for a mistake that bears on every scenario, such as one in the background. */
export function read(shown: readonly ShownLine[], options: ReadingOptions): Reading {
  const { isCriteria = false, sentences = false, namesMayRepeat = false } = options;
  const grouping = sentences ? groupAsText(shown) : groupSteps(shown);
  const { drafts, failedSteps } = grouping;

  // What the steps leave over may be criteria.
  const used = entriesUsedBy(grouping);
  const sections = sectionsOf(grouping.entries, isCriteria);
  const { criteria, groups } = criteriaOf(sections, used, drafts);
  for (const entry of [...criteria.flatMap(({ entries }) => entries), ...groups]) used.add(entry);

  const mistakes = [...grouping.mistakes];
  for (const header of emptyScenarios(grouping, used)) {
    mistakes.push(
      new InputError(`The scenario ${quoted(wordsOf(header))} has no steps.`, { line: header.line.number }),
    );
    used.add(header);
  }

  // Givens that all scenarios share are the story's background.
  const shared = drafts[0]?.shared ?? [];
  const sharedIsBackground = criteria.length === 0 && drafts.every((draft) => draft.shared === shared);
  const background = [...grouping.background, ...(sharedIsBackground ? shared : [])].map(stepOf);

  const order = new Map(grouping.entries.map((entry, index) => [entry, index]));
  const found = [...scenariosOf(drafts, sharedIsBackground, mistakes), ...criteria.map(scenarioOf)];
  found.sort((one, other) => order.get(one.start)! - order.get(other.start)!);

  const lineWarnings = sections.flatMap((section) => unusedLineWarnings(section, { used, isCriteria, failedSteps }));
  const allWarnings = sentences ? lineWarnings : [...lineWarnings, ...ambiguousLineWarnings(grouping, criteria)];
  allWarnings.sort((one, other) => one.line - other.line);

  return {
    background,
    found: withDistinctNames(found, namesMayRepeat, mistakes),
    lineWarnings: allWarnings,
    mistakes: [...new Map(mistakes.map((mistake) => [mistake.message, mistake])).values()],
    parts: { ...grouping, criteria },
  };
}

/** Scenarios with no name go on counting where those of the story stop. */
function numberedAfter(earlier: readonly Scenario[], added: readonly Scenario[]): Scenario[] {
  const isUnnamed = ({ name }: Scenario) => name !== UNNAMED && unnumbered(name) === UNNAMED;
  let count = earlier.filter(isUnnamed).length;
  if (count === 0) return [...added];
  return added.map((scenario) => (isUnnamed(scenario) ? { ...scenario, name: numbered(UNNAMED, ++count) } : scenario));
}

/**
 * Reads acceptance criteria as they are typed into a ticket. `steps` is the background, and `warnings`, if
 * there are any, name the lines that were not used.
 * Throws an `InputError` that names the line.
 *
 * ```ts
 * > const { scenarios } = parseScenarios('Scenario: Lock\nWhen I fail 3 times\nThen I am locked out')
 * > scenarios[0].steps[1]
 * { kind: 'then', text: 'I am locked out' }
 * ```
 */
export function parseScenarios(text: string): Pick<Story, 'steps' | 'scenarios' | 'warnings'> {
  const options = { isCriteria: true };
  const { background, found, lineWarnings, mistakes } = read(linesOf(text, options), options);
  if (mistakes[0]) throw mistakes[0];

  const scenarios = found.map(({ scenario: { outline: _, ...scenario } }) => scenario);
  const warnings = lineWarnings.map(({ line, reason }) => ({ message: `line ${line}: ${reason}`, line }));
  return { steps: background, scenarios, ...(warnings.length > 0 && { warnings }) };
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
  const { steps, scenarios, warnings = [] } = parseScenarios(text);
  const named = warnings.map(({ message, line }) => ({ message: `${story.id}: ${message}`, source: story.id, line }));
  return {
    ...story,
    steps: [...story.steps, ...steps],
    scenarios: [...story.scenarios, ...numberedAfter(story.scenarios, scenarios)],
    ...(named.length > 0 && { warnings: [...(story.warnings ?? []), ...named] }),
  };
}
