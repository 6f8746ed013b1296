/** A `closed` row forbids the children that no other row mentions, so it can be completed only after derivation. */
import type { MentionedChild, Predicate, Row } from "../model.js";
import { formatSegments, type FieldPath, type Segment } from "../path.js";
import { predicatesWithin } from "../references.js";

/** A path that a table speaks of, and the guards under which it does. */
export interface Mention {
  readonly path: FieldPath;
  readonly guards: readonly Predicate[];
}

/** Whether two segments can find the same field. Two different filters are taken to find different ones. */
function overlap(a: Segment, b: Segment | undefined): boolean {
  if (a.name.toLowerCase() !== b?.name.toLowerCase()) return false;
  return a.filters.length === 0 || b.filters.length === 0 || formatSegments([a]) === formatSegments([b]);
}

/** The children of `parent` that a path names: in its next segment, or in a filter such as `[require]`. */
function childrenNamedBy({ message, segments }: FieldPath, parent: FieldPath): string[] {
  if (message !== parent.message || !parent.segments.every((one, index) => overlap(one, segments[index])))
    return [];
  const depth = parent.segments.length;
  const inFilters = segments[depth - 1]?.filters.flatMap((one) =>
    "child" in one ? one.child.slice(0, 1) : [],
  );
  return [...(inFilters ?? []), ...segments.slice(depth, depth + 1).map(({ name }) => name)];
}

function mentionedChildren(parent: FieldPath, mentions: readonly Mention[]): MentionedChild[] {
  const all = mentions.flatMap(({ path, guards }) =>
    childrenNamedBy(path, parent).map((name) => ({ name, guards })),
  );
  return [...new Map(all.map((child) => [JSON.stringify(child), child])).values()];
}

/** `ignored` are the paths that the tables leave free. */
export function completeClosedRows(rows: readonly Row[], ignored: readonly Mention[]): Row[] {
  const mentions = [
    ...rows.flatMap((row) => predicatesWithin(row).map(({ path }) => ({ path, guards: row.guards }))),
    ...ignored,
  ];
  return rows.map((row) =>
    row.check.kind === "closed"
      ? { ...row, check: { kind: "closed", mentioned: mentionedChildren(row.path, mentions) } }
      : row,
  );
}
