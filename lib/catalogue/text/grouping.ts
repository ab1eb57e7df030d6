import type { InputError } from '../../base/input-error.ts';
import { type Drafts, draftsOf } from './drafts.ts';
import { type Entry, entriesOf } from './entries.ts';
import type { ShownLine } from './html.ts';
import { classify, type IsText, type Line } from './lines.ts';
import { isScenarioHeader, type Passage, passagesOf } from './passages.ts';
import { keywordOf } from './pieces.ts';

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
  const { background, drafts, strays, refused } = draftsOf(passages);
  const mistakes = [...entries.flatMap(({ mistake }) => mistake ?? []), ...refused.values()];
  return { lines, entries, passages, background, drafts, strays, refused, failedSteps, mistakes };
}

export const groupAsText = (shown: readonly ShownLine[]): Grouping => group(shown, () => true);

const keyOf = (number: number, text: string) => `${number} ${text}`;

/** Groups twice: the first time shows which lines only start like steps, and the second reads those as text. */
export function groupSteps(shown: readonly ShownLine[]): Grouping {
  const first = group(shown, () => false);
  const firstHeader = first.passages.find(({ header }) => isScenarioHeader(header))?.header;
  const hasOnlyBackground = first.background.length > 0 && first.drafts.length === 0 && !firstHeader;
  const strays = hasOnlyBackground ? [...first.strays, first.background.map(({ entry }) => entry)] : first.strays;
  if (strays.length === 0) return first;

  // One sentence that starts with "When" is prose. It is more if other keywords follow, or where a background stands.
  const looksMeant = (run: readonly Entry[]) => {
    const keywords = new Set(run.map(keywordOf).filter((keyword) => keyword !== 'and'));
    return keywords.size > 1 || run[0]!.line.number < (firstHeader?.line.number ?? 0);
  };
  const failedSteps = new Set(strays.filter(looksMeant).map((run) => run[0]!.line.number));

  const keys = new Set(strays.flat().flatMap(({ lines }) => lines.map(({ number, text }) => keyOf(number, text))));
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
