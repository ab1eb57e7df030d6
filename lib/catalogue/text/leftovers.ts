// What no scenario or criterion uses, and which of it the author should hear about.
import { quoted } from '../../base/input-error.ts';
import { type Criterion, isItem, isUnsplitScenario, type Section } from './criteria.ts';
import type { Grouping } from './drafts.ts';
import { type Entry, isHeading, wordsOf } from './entries.ts';
import { headingWords, isGenericHeading, isNarrative, isOtherField, isPlaceholder } from './vocabulary.ts';

/** A line that was not used, or that was read in a way that may be wrong. */
export interface LineWarning {
  readonly line: number;
  readonly reason: string;
}

interface Surroundings {
  readonly used: ReadonlySet<Entry>;
  /** The text is a criteria field, so every list in it is meant as criteria. */
  readonly isCriteria: boolean;
  readonly failedSteps: Grouping['failedSteps'];
}

const startsWithKeyword = ({ line }: Entry) => line.isStepOutsideScenario || line.kind === 'step';

function reasonFor(entry: Entry): string {
  const words = quoted(entry.line.text);
  if (entry.line.kind === 'row') return 'This table is not used: it follows no step and no "Examples:".';
  if (entry.line.kind === 'block') return 'This block of code is not used: it follows no step.';
  if (startsWithKeyword(entry))
    return `${words} starts like a step, but is in no scenario that ends in a Then. It is not used.`;
  return `${words} is not used: it is no step, name or criterion.`;
}

/** Headings, user stories and lead-ins require nothing, so nothing is lost with them. */
function statesNoRequirement(entry: Entry, next: Entry | undefined, followsStep: boolean): boolean {
  const { kind, text } = entry.line;
  if (kind === 'examples' || kind === 'background' || kind === 'criteria heading') return true;
  if (kind !== 'text' || startsWithKeyword(entry)) return false;

  // A heading with nothing under it may be a criterion, or the end of a step.
  const headsNothing = !next || (isHeading(next) && (next.level ?? 7) <= (entry.level ?? 7));
  if (isHeading(entry)) return !headsNothing || isGenericHeading(headingWords(text)) || isPlaceholder(text);
  if (followsStep && !entry.followsBlankLine) return false;
  const leadsIn = /:[*_]{0,3}$/.test(wordsOf(entry).slice(-4)) && next !== undefined;
  return isNarrative(text) || leadsIn || isPlaceholder(text) || (isOtherField(text) && !entry.line.marker);
}

export function unusedLineWarnings(
  { zone, entries }: Section,
  { used, isCriteria, failedSteps }: Surroundings,
): LineWarning[] {
  const first = entries.findIndex((entry) => used.has(entry));
  const last = entries.findLastIndex((entry) => used.has(entry));
  const lineWarnings: LineWarning[] = [];

  for (const [index, entry] of entries.entries()) {
    const line = entry.line.number;
    if (used.has(entry) || statesNoRequirement(entry, entries[index + 1], entries[index - 1]?.line.kind === 'step'))
      continue;

    const isAmongScenarios =
      first >= 0 &&
      index > first &&
      (index < last ||
        isItem(entry) ||
        (index === last + 1 && (!entry.followsBlankLine || wordsOf(entries[last]!).endsWith(':'))));
    const isInDoubtfulList = isItem(entry) && (zone === 'doubtful' || isCriteria);
    const wasMeantAsScenario = failedSteps.has(line) || isUnsplitScenario(entry);
    if (zone === 'criteria' || isAmongScenarios || isInDoubtfulList || wasMeantAsScenario)
      lineWarnings.push({ line, reason: reasonFor(entry) });
  }
  return lineWarnings;
}

/** What was used, though perhaps not as it was meant. */
export function ambiguousLineWarnings(
  { background, failedSteps }: Grouping,
  criteria: readonly Criterion[],
): LineWarning[] {
  const lineWarnings: LineWarning[] = [];
  for (const item of criteria.flatMap(({ entries }) => entries)) {
    const { number: line, isStepOutsideScenario, text } = item.line;
    const looksLikeSteps = /\bthen\b/i.test(wordsOf(item)) || isUnsplitScenario(item) || failedSteps.has(line);
    const reason = `${quoted(text)} is read as one sentence. Steps need a Then, and a comma before each keyword.`;
    if (isStepOutsideScenario && looksLikeSteps) lineWarnings.push({ line, reason });

    const withoutSteps = `The scenario ${quoted(wordsOf(item))} has no steps, so only its name is compared.`;
    if (item.line.kind === 'scenario' && item.level !== undefined) lineWarnings.push({ line, reason: withoutSteps });
  }

  if (background.some(({ kind }) => kind === 'then')) {
    const reason =
      'These steps are read as the background of every scenario. If they are a scenario, give them a name.';
    lineWarnings.push({ line: background[0]!.entry.line.number, reason });
  }
  return lineWarnings;
}
