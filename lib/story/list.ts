/** A list that shares its earlier items with the lists it grew from, so that a builder's call copies nothing. */
export type List<Item> = { readonly last: Item; readonly earlier: List<Item> } | undefined;

export const append = <Item>(earlier: List<Item>, last: Item): List<Item> => ({ last, earlier });

export function toArray<Item>(list: List<Item>): Item[] {
  let length = 0;
  for (let node = list; node; node = node.earlier) length++;

  // An array that has grown keeps room for 16 more items.
  const items = new Array<Item>(length);
  for (let node = list; node; node = node.earlier) items[--length] = node.last;
  return items;
}
