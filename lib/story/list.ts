/** A list that shares its earlier items with the lists it grew from, so that a builder's call copies nothing. */
export type List<Item> = { readonly last: Item; readonly earlier: List<Item> } | undefined;

export const append = <Item>(earlier: List<Item>, last: Item): List<Item> => ({ last, earlier });

export function toArray<Item>(list: List<Item>): Item[] {
  const items: Item[] = [];
  for (let node = list; node; node = node.earlier) items.push(node.last);
  return items.reverse();
}
