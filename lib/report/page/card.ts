import { gathered } from '../alike.ts';
import { type Child, figure, make } from './element.ts';

const FIRST = 5;
const MORE = 200;

/** A list of the first few groups, each shown by its first item, with buttons for the rest. */
function listOf<Item>(groups: readonly Item[][], first: number, line: (item: Item) => Child, isAlike = false): Child {
  const list = make('ul', {});
  const more = make('button', {
    type: 'button',
    class: 'more',
    click: () => extend(MORE)?.querySelector('a')?.focus(),
  });
  const row = ([item, ...alike]: Item[]) =>
    make('li', {}, line(item!), alike.length > 0 && listOf(gathered(alike, 0), 0, line, true));

  function extend(count: number): HTMLElement | undefined {
    const added = groups.slice(list.children.length, list.children.length + count).map(row);
    list.append(...added);
    const left = groups.slice(list.children.length).flat().length;
    more.textContent = isAlike ? `Show ${figure(left)} more like it` : `Show more (${figure(left)} left)`;
    more.hidden = left === 0;
    return added[0];
  }

  extend(first);
  return [list, more];
}

/** A card that lists the first few items, and more when asked. Many items of one kind take one line. */
export function card<Item>(
  heading: string,
  items: readonly Item[],
  line: (item: Item) => Child,
  kindOf?: (item: Item) => unknown,
): HTMLElement | undefined {
  if (items.length === 0) return undefined;
  return make(
    'div',
    'card',
    make('h3', {}, heading, ' ', make('span', 'count', figure(items.length))),
    listOf(gathered(items, FIRST, kindOf), FIRST, line),
  );
}
