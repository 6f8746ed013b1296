/** The index of the first item that passes `test`, in a list where all later ones pass it too. */
export function firstIndex<Item>(items: ArrayLike<Item>, test: (item: Item) => boolean): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (test(items[middle] as Item)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The index of the first item that is not below a bound, in a list that is sorted by `keyOf`. */
export function lowerBound<Item>(
  items: ArrayLike<Item>,
  bound: number,
  keyOf: (item: Item) => number,
): number {
  return firstIndex(items, (item) => keyOf(item) >= bound);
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

/** By code unit, with runs of digits by their value, so that the order is the same in every locale. */
export function compareNames(a: string, b: string): number {
  const sortable = (name: string): string => name.replace(/\d+/g, (digits) => digits.padStart(24, "0"));
  const [left, right] = sortable(a) === sortable(b) ? [a, b] : [sortable(a), sortable(b)];
  return left < right ? -1 : Number(left > right);
}
