// Finds the sections of a text that hold criteria, and in them the criteria that have no steps: each list item is one.
import type { Draft } from './drafts.ts';
import { type Entry, isHeading, wordsOf } from './entries.ts';
import { isEmphasised, withoutEmphasis } from './markup.ts';
import { withItems } from './pieces.ts';
import {
  headingWords,
  isNarrative,
  isNeverCriteria,
  isNote,
  isOtherField,
  isOtherHeading,
  isPlaceholder,
  isStatement,
} from './vocabulary.ts';

/** Where an entry stands. `doubtful` is after a heading that may or may not have ended the criteria. */
export type Zone = 'criteria' | 'doubtful' | 'elsewhere';

export interface Section {
  readonly zone: Zone;
  readonly entries: Entry[];
}

/** "**Priority**: High" ends the criteria as a heading would, if they have no real heading either. */
const endsCriteria = ({ line }: Entry, opener: Entry | undefined) =>
  opener !== undefined &&
  opener.level === undefined &&
  !line.marker &&
  line.text.startsWith('**') &&
  isOtherField(line.text);

/** After "2. Acceptance criteria", "3. Notes" is the next part of the ticket. */
const isNextNumber = ({ line }: Entry, opener: Entry | undefined) =>
  opener?.line.marker === 'number' &&
  line.marker === 'number' &&
  line.indent <= opener.line.indent &&
  isOtherHeading(headingWords(line.text));

/** Whether a heading ranks below the one that opened the criteria. Without levels, its looks have to tell. */
function isSubHeading(heading: Entry, opener: Entry, hasSubHeadings: boolean): boolean {
  if (opener.level !== undefined) return heading.level === undefined || heading.level > opener.level;
  if (hasSubHeadings) return true;
  return heading.level === undefined && isEmphasised(opener.line.text) && !isEmphasised(heading.line.text);
}

/** The zone that a heading among the criteria leads to. `opener` is the heading that began them, if one did. */
function zoneAfter(heading: Entry, opener: Entry | undefined, hasSubHeadings: boolean): Zone {
  const words = headingWords(heading.line.text);
  if (heading.line.label || heading.line.kind === 'background') return 'criteria';
  if (!opener || isSubHeading(heading, opener, hasSubHeadings)) return isNeverCriteria(words) ? 'doubtful' : 'criteria';
  if (heading.level !== undefined || isOtherHeading(words) || isNeverCriteria(words)) return 'elsewhere';

  const leadsIn = isStatement(words) || /^(?:for|as|when|if|on|in) /i.test(words);
  const looksTheSame = isEmphasised(heading.line.text) === isEmphasised(opener.line.text);
  return looksTheSame && !leadsIn ? 'doubtful' : 'criteria';
}

/** Parts a text where its criteria begin and end. A criteria field is all criteria, unless it has such a heading. */
export function sectionsOf(entries: readonly Entry[], isCriteria: boolean): Section[] {
  const hasHeading = entries.some(({ line }) => line.kind === 'criteria heading');
  const sections: Section[] = [{ zone: isCriteria && !hasHeading ? 'criteria' : 'elsewhere', entries: [] }];
  let opener: Entry | undefined;
  let hasSubHeadings = false;

  for (const [index, entry] of entries.entries()) {
    const current = sections.at(-1)!;
    let zone = current.zone;
    if (entry.line.kind === 'criteria heading') {
      const next = entries[index + 1];
      opener = entry;
      hasSubHeadings = next !== undefined && isHeading(next);
      zone = 'criteria';
    } else if (isHeading(entry) && zone !== 'elsewhere') {
      zone = zoneAfter(entry, opener, hasSubHeadings);
    } else if (endsCriteria(entry, opener) || isNextNumber(entry, opener)) {
      zone = 'elsewhere';
    }

    const startsSection = zone !== current.zone || entry === opener || (zone === 'elsewhere' && isHeading(entry));
    if (startsSection) sections.push({ zone, entries: [entry] });
    else current.entries.push(entry);
  }
  return sections;
}

export interface Criterion {
  readonly name: string;
  readonly entries: readonly Entry[];
}

interface List {
  readonly criteria: Criterion[];
  /** Items that only head the items under them. */
  readonly groups: Entry[];
}

const startsWithGiven = ({ line }: Entry) => Boolean(line.isStepOutsideScenario) && /^[*_]*given\b/i.test(line.text);

/** A sentence with "given" and "when" or "then" in it, which could not be cut into steps. */
export const isUnsplitScenario = (entry: Entry): boolean =>
  startsWithGiven(entry) && /\b(?:when|then)\b/i.test(wordsOf(entry));

export function isItem(entry: Entry): boolean {
  const { kind, marker, label } = entry.line;
  if (kind === 'scenario') return marker !== undefined;
  if (kind !== 'text') return false;
  return label !== undefined || (marker !== undefined && !isHeading(entry)) || isUnsplitScenario(entry);
}

const sentenceOf = (entry: Entry) => withoutEmphasis(wordsOf(entry));

function isUnder(entry: Entry, item: Entry): boolean {
  if (entry.line.kind !== 'text' || entry.line.label || entry.level !== undefined) return false;
  if (entry.line.indent > item.line.indent) return true;
  if (!entry.line.marker)
    return item.line.label !== undefined && !isHeading(entry) && !isNote(entry.line.text) && !isUnsplitScenario(entry);
  if (entry.line.indent < item.line.indent || entry.line.marker === item.line.marker) return false;
  return (item.line.label !== undefined && !item.line.marker) || /:$/.test(sentenceOf(item));
}

/** Whether the items under one are criteria of their own, and not the details of its sentence. */
function headsGroup(item: Entry, first: Entry): boolean {
  if (!first.line.marker) return false;
  if (first.line.marker === 'checkbox') return true;
  const isTitle = isEmphasised(item.line.text) || (item.line.label !== undefined && !item.line.marker);
  return (isTitle && !isStatement(sentenceOf(item))) || sentenceOf(item) === '';
}

/** An item above a group is a criterion too if it can be ticked off, or is a whole sentence. */
function isSentenceItself(item: Entry): boolean {
  if (isEmphasised(item.line.text) || /^$|:$/.test(sentenceOf(item))) return false;
  return item.line.marker === 'checkbox' || Boolean(item.line.isStepOutsideScenario) || sentenceOf(item).endsWith('.');
}

/** The words that a heading, a lead-in or an item adds to each criterion under it, if it says anything. */
function prefixOf(above: Entry, first: Entry): string {
  if (above.line.kind !== 'text') return '';
  const words = sentenceOf(above);
  const runsOn = words.endsWith(':') && /^\p{Ll}/u.test(first.line.text) && !/\b(?:following|criteria)\b/i.test(words);
  const saysSomething = above.line.label?.says === 'criterion' || runsOn || isStatement(words);
  return saysSomething && words !== '' && words.length < 200 ? `${words.replace(/:$/, '')}: ` : '';
}

/** The criteria among `entries`. `isFree` tells those that may be one, or be part of one. */
function criteriaAmong(entries: readonly Entry[], isFree: (entry: Entry) => boolean): List {
  const list: List = { criteria: [], groups: [] };
  let group: { above: Entry; prefix: string } | undefined;
  let index = 0;

  while (index < entries.length) {
    const item = entries[index++]!;
    const next = entries[index];
    if (group && (!isItem(item) || (isItem(group.above) && !isUnder(item, group.above)))) group = undefined;
    if (!isFree(item)) continue;

    // What stands above a list.
    const leadsIn = !isItem(item) && (isHeading(item) || wordsOf(item).endsWith(':'));
    const isAboveList = next !== undefined && isFree(next) && isItem(next);
    if (isAboveList && (leadsIn || (isItem(item) && isUnder(next, item) && headsGroup(item, next)))) {
      const isCriterion = isItem(item) && isSentenceItself(item);
      if (isCriterion) list.criteria.push({ name: sentenceOf(item), entries: [item] });
      else list.groups.push(item);
      group = isCriterion ? undefined : { above: item, prefix: prefixOf(item, next) };
      continue;
    }
    if (!isItem(item)) continue;

    const under: Entry[] = [];
    while (index < entries.length && isFree(entries[index]!) && isUnder(entries[index]!, item)) {
      under.push(entries[index++]!);
    }
    const name = withItems(sentenceOf(item), under.map(sentenceOf)).replace(/^: /, '');
    if (name === '') list.groups.push(item);
    else list.criteria.push({ name: (group?.prefix ?? '') + name, entries: [item, ...under] });
  }
  return list;
}

/** Lines of one sentence each, one under the other, are a list that was typed or pasted without its bullets. */
function listWithoutBullets(entries: readonly Entry[]): List {
  const lines = entries.filter(
    (entry) =>
      !isHeading(entry) && !isNarrative(entry.line.text) && !isPlaceholder(entry.line.text) && !isNote(entry.line.text),
  );
  const isOneSentence = ({ line, lines }: Entry) =>
    line.kind === 'text' && lines.length === 1 && !/[.!?] \p{Lu}/u.test(line.text);
  const isUnderHeading = entries[0]?.line.kind === 'criteria heading';

  const isList = lines.length > (isUnderHeading ? 0 : 1) && lines.every(isOneSentence) && !lines.some(startsWithGiven);
  const isTogether = isUnderHeading || lines.every((entry, index) => index === 0 || !entry.followsBlankLine);
  return {
    criteria: isList && isTogether ? lines.map((entry) => ({ name: sentenceOf(entry), entries: [entry] })) : [],
    groups: [],
  };
}

/** The list items and labelled lines that hold a whole scenario, on their own line or under it. */
function wholeItemsOf(drafts: readonly Draft[]): Set<Entry> {
  const starts = drafts.flatMap(({ passage: { header, title }, pieces }) => {
    const first = pieces[0]!.entry;
    const last = pieces.at(-1)!.entry;
    const holdsAll = first === last || last.line.indent > first.line.indent || !last.line.marker;
    return header ? [] : [title, holdsAll ? first : undefined];
  });
  return new Set(starts.filter((entry) => entry !== undefined).filter(({ line }) => line.marker || line.label));
}

/** A "### Scenario:" heading with prose under it and no steps is met by its name, as a criterion is. */
function proseScenarios(entries: readonly Entry[], used: ReadonlySet<Entry>): Criterion[] {
  const found: { name: string; entries: Entry[] }[] = [];
  let open: Entry[] | undefined;
  for (const entry of entries) {
    const { kind } = entry.line;
    if (entry.level !== undefined || kind === 'scenario' || kind === 'criteria heading' || used.has(entry))
      open = undefined;
    open?.push(entry);
    if (kind === 'scenario' && entry.level !== undefined && !used.has(entry) && wordsOf(entry) !== '') {
      open = [entry];
      found.push({ name: wordsOf(entry), entries: open });
    }
  }
  return found.filter((each) => each.entries.length > 1);
}

function criteriaIn({ zone, entries }: Section, used: ReadonlySet<Entry>, wholeItems: ReadonlySet<Entry>): List {
  const hasSteps = entries.some((entry) => used.has(entry));
  const { criteria, groups } = criteriaAmong(entries, (entry) => !used.has(entry));
  if (zone === 'criteria' && !hasSteps) return criteria.length > 0 ? { criteria, groups } : listWithoutBullets(entries);

  // Elsewhere an item is a criterion if it says so, as "AC2:" does, or if others of its list are whole scenarios.
  const styleOf = ({ line }: Entry) => `${line.label ? 'label' : line.marker} ${line.indent}`;
  const styles = new Set(entries.filter((entry) => wholeItems.has(entry)).map(styleOf));
  const counts = (item: Entry) =>
    item.line.label?.says === 'criterion' ||
    styles.has(styleOf(item)) ||
    (zone === 'criteria' && isUnsplitScenario(item));
  return { criteria: criteria.filter(({ entries }) => counts(entries[0]!)), groups: [] };
}

/** The criteria among the entries that no draft has `used`. */
export function criteriaOf(sections: readonly Section[], used: ReadonlySet<Entry>, drafts: readonly Draft[]): List {
  const wholeItems = wholeItemsOf(drafts);
  const inProse = proseScenarios(
    sections.flatMap(({ entries }) => entries),
    used,
  );
  const taken = new Set([...used, ...inProse.flatMap(({ entries }) => entries)]);
  const lists = sections.map((section) => criteriaIn(section, taken, wholeItems));
  return {
    criteria: [...inProse, ...lists.flatMap((list) => list.criteria)],
    groups: lists.flatMap((list) => list.groups),
  };
}
