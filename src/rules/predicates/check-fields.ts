/**
 * Holds paths and values against what a message tree can have. A path that no message has is always
 * absent, so a misspelt one under `absent`, `optional` or `if` would pass any UE.
 */
import { didYouMean, nearest } from "../../common/nearest.js";
import { entryAt, unknownSegment, wellKnownNames } from "../../protocols/fields/field-paths.js";
import { COMPUTED_GROUPS } from "../core/computed-fields.js";
import { enumerationAt } from "./enumerations.js";
import { nearMiss } from "./near-miss.js";
import { ROLES, type Segment } from "../path.js";
import type { Site } from "../read/site.js";
import { FLOW_GROUPS } from "../flow-groups.js";

export const FLOW_FIELDS: ReadonlyMap<string, readonly string[]> = new Map(
  Object.entries(FLOW_GROUPS).map(([group, fields]) => [group, Object.keys(fields)]),
);

/** The catalogue's entry for a header that is kept as one text. */
const UNLISTED_HEADER = "header/*";

function firstUnknown(names: readonly string[]): ReturnType<typeof unknownSegment> {
  const [group = "", child, ...below] = names.map((name) => name.toLowerCase());
  const known = FLOW_FIELDS.get(group);
  if (!known) {
    const unknown = unknownSegment(names);
    return unknown?.index === 0 ? { index: 0, known: [...unknown.known, ...FLOW_FIELDS.keys()] } : unknown;
  }
  if (child !== undefined && !known.includes(child)) return { index: 1, known };
  return below.length > 0 ? { index: 2, known: [] } : undefined;
}

/** The same for a core rule, which also has the computed fields. */
function firstUnknownInCore(names: readonly string[]): ReturnType<typeof unknownSegment> {
  const [group = "", child = "", ...below] = names;
  const fields = Object.hasOwn(COMPUTED_GROUPS, group) ? COMPUTED_GROUPS[group] : undefined;
  if (!fields) return firstUnknown(names);
  const [shape] = (Object.hasOwn(fields, child) ? fields[child] : undefined) ?? [];
  if (shape === undefined) return { index: 1, known: Object.keys(fields) };
  if (below.length === 0) return undefined;
  if (typeof shape === "string") return { index: 2, known: [] };
  const model = shape.like.split("/").filter((name) => name !== "");
  const unknown = firstUnknownInCore([...model, ...below]);
  return unknown && { ...unknown, index: unknown.index - model.length + 2 };
}

/** Where the name is right and its place is wrong, such as an element without its `mcdata-Params`. */
function oneLevelDown(parent: readonly string[], name: string): string | undefined {
  const level = wellKnownNames(parent).find((between) => wellKnownNames([...parent, between]).includes(name));
  return level === undefined ? undefined : `${level}/${name}`;
}

function describeUnknown(names: readonly string[], index: number, known: readonly string[]): string {
  const [parent, name = "", rest] = [names.slice(0, index), names[index], names.slice(index + 1)];
  const lead = `no message has the field ${names.join("/")}`;
  const meant = oneLevelDown(parent, name) ?? nearest(name, known);
  if (meant === undefined) return `${lead}: nothing lies below ${parent.join("/")}`;
  return `${lead} (the nearest is ${[...parent, meant, ...rest].join("/")})`;
}

/** A misspelt role or step reads as a field's name. */
function describeMessageSlip(name: string): string | undefined {
  const [message = "", field] = name.split(":");
  if (field === undefined || message === "other") return undefined;
  return `"${message}" names no message: use a role${didYouMean(message, ROLES)}, or "step" and a label`;
}

function warnOfNearMiss(names: readonly string[], index: number, { site, isAlternative }: PathUse): void {
  const [parent, name = ""] = [names.slice(0, index), names[index]];
  const known = wellKnownNames(parent);
  // One alternative of a row may be the feature tag as a table misprints it.
  if (known.includes(name) || (isAlternative && known.includes(`+${name}`))) return;
  if (entryAt(parent)?.path === UNLISTED_HEADER) {
    if (index === names.length - 1 && !nearMiss(parent[1] ?? "", wellKnownNames(["header"])))
      site.warn(`${parent.join("/")} is kept as one text, so it never has "${name}"`);
    return;
  }
  const meant = nearMiss(name, [...known, ...ROLES]);
  if (meant !== undefined) site.warn(`"${name}" is not a known name; is ${meant} meant?`);
}

interface PathUse {
  readonly site: Site;
  /** The path is that of one alternative among several. */
  readonly isAlternative?: boolean | undefined;
}

/** Whether the names make a known path. Those before `from` were typed, and checked, elsewhere. */
function checkNames(names: readonly string[], from: number, use: PathUse): boolean {
  const slip = describeMessageSlip(names[from] ?? "");
  const unknown = use.site.section === "core" ? firstUnknownInCore(names) : firstUnknown(names);
  if (slip !== undefined) use.site.complain(slip);
  else if (unknown && unknown.index >= from)
    use.site.complain(describeUnknown(names, unknown.index, unknown.known));
  if (slip !== undefined || unknown) return false;
  for (let index = from; index < names.length; index++) warnOfNearMiss(names, index, use);
  return true;
}

export function checkValue(names: readonly string[], value: string, site: Site): void {
  const enumeration = enumerationAt(names);
  if (!enumeration || enumeration.canBe(value)) return;
  const advice = /^[01]{4,8}$/.test(value)
    ? ` (bits are written '${value}'B)`
    : didYouMean(value, enumeration.names);
  site.complain(`${names.at(-1) ?? ""} is never ${value}${advice}`);
}

/** Checks the segments from `from` on, with their filters. */
export function checkSegments(segments: readonly Segment[], from: number, use: PathUse): void {
  const names = segments.map(({ name }) => name);
  if (!checkNames(names, from, use)) return;
  for (const [index, { filters }] of segments.entries()) {
    for (const filter of index < from ? [] : filters) {
      if ("index" in filter) {
        if (filter.index === 0) use.site.complain("positions count from 1, so [0] finds nothing");
        continue;
      }
      const inner = [...names.slice(0, index + 1), ...filter.child];
      if (checkNames(inner, index + 1, use) && filter.value !== undefined)
        checkValue(inner, filter.value, use.site);
    }
  }
}
