/** The catalogue as whole paths, and the questions that a linter asks of it. */
import { PART_PATHS, SECTIONS } from "./field-catalogue.js";
import type { FieldKind } from "../field.js";
import type { HeaderTable } from "../headers/block.js";
import { HTTP_HEADERS } from "../http/headers.js";
import { PART_HEADERS } from "../mime/body.js";
import { MSRP_HEADERS } from "../msrp/headers.js";
import { SIP_HEADERS } from "../sip/headers.js";

export interface FieldPathEntry {
  /** `*` is any name, and `**` any path below. */
  readonly path: string;
  readonly kind: FieldKind;
  readonly about: string;
}

/** Headers all of whose children are in the catalogue. Any other may have parameters. */
const CLOSED_HEADERS = /^(?:CSeq|Byte-Range|Host|(?:To|From)-Path|(?:Proxy-)?Authorization)$/;

/** Fields that may stand anywhere, with anything below them. */
const ANYWHERE = /^(?:secret$|unparsed$|other:|@)/;

/** Element names below these are case-sensitive. */
const XML_PARTS = ["mcdata-info", "resource-lists"];

function headerEntries(under: string, tables: readonly HeaderTable[]): FieldPathEntry[] {
  const headers = new Map(tables.flatMap((table) => Object.entries(table.headers)));
  return [...headers].flatMap(([name, { kind }]) => [
    { path: `${under}/${name}`, kind, about: `The ${name} header` },
    ...(CLOSED_HEADERS.test(name)
      ? []
      : [{ path: `${under}/${name}/*`, kind: "token" as const, about: "A parameter" }]),
  ]);
}

export const FIELD_PATHS: readonly FieldPathEntry[] = [
  ...SECTIONS.flatMap(({ under, rows }) =>
    under.flatMap((base) =>
      rows.map(([path, kind, about]) => ({ path: base === "" ? path : `${base}/${path}`, kind, about })),
    ),
  ),
  ...headerEntries("header", [SIP_HEADERS, MSRP_HEADERS, HTTP_HEADERS]),
  ...PART_PATHS.flatMap((part) => headerEntries(`${part}/header`, [PART_HEADERS])),
];

interface Node {
  entry?: FieldPathEntry;
  readonly children: Map<string, Node>;
}

function buildTree(): Node {
  const root: Node = { children: new Map() };
  for (const entry of FIELD_PATHS) {
    let node = root;
    for (const name of entry.path.split("/")) {
      const child = node.children.get(name) ?? { children: new Map() };
      node.children.set(name, child);
      node = child;
    }
    node.entry = entry;
  }
  return root;
}

let tree: Node | undefined;

function namesOf(node: Node): string[] {
  return [...node.children.keys()].filter((name) => !name.startsWith("*"));
}

/** The last node that the segments lead to, and the index of the first that leads nowhere. */
function follow(segments: readonly string[]): { node?: Node; stuckAt?: number } {
  let node = (tree ??= buildTree());
  for (const [index, segment] of segments.entries()) {
    const exact = index > 1 && XML_PARTS.includes(segments[1] ?? "") && segments[2] !== "header";
    const name = exact
      ? segment
      : namesOf(node).find((known) => known.toLowerCase() === segment.toLowerCase());
    const named = name === undefined ? undefined : node.children.get(name);
    if (!named && (node.children.has("**") || ANYWHERE.test(segment))) return {};
    const next = named ?? node.children.get("*");
    if (!next) return { node, stuckAt: index };
    node = next;
  }
  return { node };
}

/** The first segment that no decoder produces, with the names that could stand there. */
export function unknownSegment(
  segments: readonly string[],
): { index: number; known: readonly string[] } | undefined {
  const { node, stuckAt } = follow(segments);
  return node && stuckAt !== undefined ? { index: stuckAt, known: namesOf(node) } : undefined;
}

/** The catalogue's names below a path. Where any name is legal, a near miss of these is worth a warning. */
export function wellKnownNames(segments: readonly string[]): readonly string[] {
  const { node, stuckAt } = follow(segments);
  return node && stuckAt === undefined ? namesOf(node) : [];
}

/** The catalogue's entry for a path; one with a `*` where the name is from an open set. */
export function entryAt(segments: readonly string[]): FieldPathEntry | undefined {
  const { node, stuckAt } = follow(segments);
  return stuckAt === undefined ? node?.entry : undefined;
}
