/** The index of the first item that is not below a bound, in a list that is sorted by `keyOf`. */
export function lowerBound<Item>(
  items: readonly Item[],
  bound: number,
  keyOf: (item: Item) => number,
): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (keyOf(items[middle] as Item) < bound) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The items whose key lies from `least` to `most`, in a list that is sorted by `keyOf`. */
export function between<Item>(
  items: readonly Item[],
  least: number,
  most: number,
  keyOf: (item: Item) => number,
): Item[] {
  const start = lowerBound(items, least, keyOf);
  let end = start;
  while (end < items.length && keyOf(items[end] as Item) <= most) end++;
  return items.slice(start, end);
}
