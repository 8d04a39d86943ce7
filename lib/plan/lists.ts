// The planner tells what has changed by identity, so these functions give back the very same list when they have
// changed nothing.

export function mapList<Item>(items: readonly Item[], change: (item: Item, index: number) => Item): readonly Item[] {
  let changed: Item[] | undefined;
  for (let index = 0; index < items.length; index++) {
    const item = change(items[index], index);
    if (item === items[index]) continue;
    changed ??= items.slice();
    changed[index] = item;
  }
  return changed ?? items;
}

export function filterList<Item>(
  items: readonly Item[],
  keeps: (item: Item, index: number) => boolean,
): readonly Item[] {
  const kept = items.filter(keeps);
  return kept.length === items.length ? items : kept;
}
