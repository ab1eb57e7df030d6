import { groupedBy } from '../base/grouped.ts';
import type { Warning } from '../base/warnings.ts';

const FEWEST_ALIKE = 3;

/**
 * The lines of a list that has room for only so many. If it has too little, items of one kind share a line, so that they
 * do not push the other kinds out of sight. An item of no kind keeps its own.
 */
export function gathered<Item>(items: readonly Item[], room: number, kindOf?: (item: Item) => unknown): Item[][] {
  const apart = (some: readonly Item[]) => some.map((item) => [item]);
  if (!kindOf || items.length <= room) return apart(items);

  const groups = [...groupedBy(items, (item) => kindOf(item) ?? item).values()];
  return groups.flatMap((group) => (group.length < FEWEST_ALIKE ? apart(group) : [group]));
}

/** What is left of a warning without its quotations, places, ids and numbers. */
export const kindOfWarning = ({ message }: Warning): string =>
  message
    .replace(/"[^"]*"/g, '')
    .split(/\s+/)
    .filter((word) => !/[\d/_]|\.\w/.test(word))
    .join(' ');
