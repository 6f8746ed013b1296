export function addTo<Key, Value>(groups: Map<Key, Value[]>, key: Key, value: Value): void {
  const group = groups.get(key);
  if (group) group.push(value);
  else groups.set(key, [value]);
}

/** Map.groupBy, which Node 20 lacks. */
export function groupBy<Key, Value>(
  values: Iterable<Value>,
  keyOf: (value: Value) => Key,
): Map<Key, Value[]> {
  const groups = new Map<Key, Value[]>();
  for (const value of values) addTo(groups, keyOf(value), value);
  return groups;
}

export function unique<Value>(values: Iterable<Value>): Value[] {
  return [...new Set(values)];
}

export function ascending(numbers: Iterable<number>): number[] {
  return unique(numbers).sort((a, b) => a - b);
}

/** `push(...items)` overflows the stack on the long lists that a capture can bring. */
export function append<Item>(list: Item[], items: Iterable<Item>): void {
  for (const item of items) list.push(item);
}

/** For code that runs for every message. Array's own method goes through V8's slow runtime for each item. */
export function flatMap<Item, Result>(
  items: Iterable<Item>,
  map: (item: Item, index: number) => Result | readonly Result[],
): Result[] {
  const results: Result[] = [];
  let index = 0;
  for (const item of items) {
    const result = map(item, index++);
    if (Array.isArray(result)) for (const one of result as Result[]) results.push(one);
    else results.push(result as Result);
  }
  return results;
}
