/** Gives each row of a message table the path of its field, from the root of the message. */
import { partName } from "../../protocols/mime/part-content.js";
import { isWithin } from "../../rules/path.js";
import type { ElementRow } from "../tables.js";
import { ANY_PART, isPartRow, keyOf, partOf, pathBelow } from "../vocabulary.js";

export interface PlacedRow extends ElementRow {
  /** Missing where the element is not known. */
  path: string | undefined;
  hasChildren: boolean;
  /** What the table calls the MIME part that the row is in. */
  partLabel?: string;
}

const DEPTH_LIMIT = 16;
const FEATURE = /^"(\+?[a-z][\w.-]*)(?:="?([\w.:%-]+)"?)?"$/i;

/** An SDP attribute's row has its name in the comment. */
function nameOf({ name, comment }: ElementRow): string {
  return /^(?:media |session )?attribute\b/i.test(name)
    ? (/attribute ?= ?([\w-]+)/i.exec(comment)?.[1] ?? name)
    : name;
}

/** With indentation, the parent is the row that it says. Without, it is the nearest that can have such a child. */
function nest(rows: readonly ElementRow[], base: string): PlacedRow[] {
  const named = rows.filter(({ name }) => name !== "");
  const isIndented = named.some(({ indent }) => indent !== named[0]?.indent);
  const open: PlacedRow[] = [];
  const below = (parent: PlacedRow | undefined, row: ElementRow): string | undefined => {
    const path = parent ? parent.path : base;
    return path === undefined ? undefined : pathBelow(path, nameOf(row));
  };
  return rows.map((row) => {
    const above = open.at(-1);
    if (row.name === "") {
      if (above?.value === "") above.hasChildren = true;
      return { ...row, name: above?.name ?? "", path: above?.path, hasChildren: false };
    }
    const isParent = (other: PlacedRow): boolean =>
      isIndented
        ? other.indent < row.indent
        : keyOf(other.name) !== keyOf(row.name) && below(other, row) !== undefined;
    open.length = open.findLastIndex(isParent) + 1;
    const parent = open.at(-1);
    if (parent) parent.hasChildren = true;
    const placed = { ...row, path: below(parent, row), hasChildren: false };
    // No field lies this deep, and the search for a parent must stay short.
    if (open.length < DEPTH_LIMIT) open.push(placed);
    return placed;
  });
}

/** The runs of rows at and below a path, cut wherever `startsGroup` says. */
function groupsAt(
  rows: readonly PlacedRow[],
  path: string,
  startsGroup: (row: PlacedRow) => boolean,
): PlacedRow[][] {
  const groups: PlacedRow[][] = [];
  for (const row of rows) {
    if (row.path === undefined || !isWithin(row.path, path)) continue;
    if (groups.length === 0 || startsGroup(row)) groups.push([]);
    groups.at(-1)?.push(row);
  }
  return groups;
}

function move(group: readonly PlacedRow[], from: string, to: string | undefined): void {
  for (const row of group) row.path = to === undefined ? undefined : to + (row.path ?? "").slice(from.length);
}

export function isPartType(path: string | undefined): boolean {
  return path !== undefined && /^body\/[^/]+\/header\/Content-Type$/.test(path);
}

/** The part that a quoted media type stands for. */
export function partOfType(value: string): string | undefined {
  const type = /^"([^"]+)"$/.exec(value)?.[1];
  return type === undefined ? undefined : `body/${partName(type)}`;
}

/** A part is what the table calls it, unless its media type says that it is opaque. */
function nameParts(rows: readonly PlacedRow[]): void {
  for (const group of groupsAt(rows, ANY_PART, ({ name }) => isPartRow(name))) {
    const label = [group[0]?.comment ?? "", ...group.map(({ value }) => value)].find((text) => partOf(text));
    const typed = partOfType(group.find(({ path }) => isPartType(path))?.value ?? "");
    move(group, ANY_PART, typed === "body/octet-stream" ? typed : (partOf(label ?? "") ?? typed));
    for (const row of group) row.partLabel = label;
  }
}

/** The feature tag that a row states, as in "+g.3gpp.icsi-ref=urn:…". */
export function featureOf(row: ElementRow): { tag: string; value: string | undefined } | undefined {
  const [, tag, value] = FEATURE.exec(row.value) ?? [];
  if (tag === undefined || !isFeatureRow(row)) return undefined;
  return { tag, value: value?.replace(/%3A/gi, ":") };
}

export function isFeatureRow({ name }: ElementRow): boolean {
  return /^(?:ac-value|feature-param)$/.test(keyOf(name));
}

/** One Accept-Contact value is told from the others by its feature tag. */
function selectAcceptContacts(rows: readonly PlacedRow[]): void {
  const header = "header/Accept-Contact";
  for (const group of groupsAt(rows, header, ({ name }) =>
    /^(?:ac-value|accept-contact)$/.test(keyOf(name)),
  )) {
    const feature = group.map(featureOf).find(Boolean);
    if (feature) move(group, header, `${header}[${[feature.tag, feature.value].filter(Boolean).join("=")}]`);
  }
}

export function placeRows(
  rows: readonly ElementRow[],
  base: string,
  protocol: string | undefined,
): PlacedRow[] {
  const placed = nest(rows, base);
  if (base !== "") return placed;
  nameParts(placed);
  selectAcceptContacts(placed);
  if (protocol === "HTTP") for (const row of placed) if (row.path === "request-uri") row.path = "uri";
  return placed;
}
