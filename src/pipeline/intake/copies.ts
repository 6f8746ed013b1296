/** Finds captures with the same bytes, which would count one run twice. */
import { statSync } from "node:fs";
import { groupBy } from "../../common/grouping.js";
import { digestFile } from "../digest-file.js";

/** Rotated files have one size, and differ in their first time stamp. */
const HEAD_BYTES = 4096;

/** Ever costlier ways to tell files apart. Only files that are still alike get the next. */
const TELLERS: readonly ((path: string) => string | number | undefined)[] = [
  (path) => statSync(path).size || undefined,
  (path) => digestFile(path, HEAD_BYTES),
  (path) => digestFile(path),
];

/** The items in groups whose files have the same bytes, in the order of each group's first item. */
export function groupCopies<Item>(items: readonly Item[], pathOf: (item: Item) => string): Item[][] {
  let groups = items.length === 0 ? [] : [[...items]];
  for (const tell of TELLERS) {
    const keyOf = (item: Item): unknown => {
      try {
        return tell(pathOf(item)) ?? Symbol();
      } catch {
        // Judging it will say why it cannot be read.
        return Symbol();
      }
    };
    groups = groups.flatMap((group) => (group.length === 1 ? [group] : [...groupBy(group, keyOf).values()]));
  }
  const groupByFirst = new Map(groups.map((group) => [group[0], group]));
  return items.flatMap((item) => (groupByFirst.has(item) ? [groupByFirst.get(item) ?? []] : []));
}
