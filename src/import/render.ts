/** A drafted file as YAML, in the style of the shipped rules, and the to-dos that it holds. */
import { Document, isMap, isNode, isScalar, isSeq, visit, type Node } from "yaml";
import { parseYaml } from "../common/yaml-file.js";
import { COMMENT, type Commented } from "./draft-model.js";

export interface Todo {
  /** File and line. */
  readonly place: string;
  readonly text: string;
}

const LINE_WIDTH = 120;
const LONGEST_FLOW = 100;
/** Members that may be one value or a list. */
const ONE_OR_MORE = /^(?:derives|(?:step-)?conditions|when|unless|tp)$/;

function isObject(value: unknown): value is Commented<Record<string, unknown>> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function isEmpty(value: unknown): boolean {
  return value === undefined || (isObject(value) && Object.values(value).every(isEmpty));
}

/** The shortest way to write a row: no list for one check, and no map for a bare `is`. */
function shortRow(value: unknown): unknown {
  if (Array.isArray(value)) return value.length === 1 ? shortRow(value[0]) : value.map(shortRow);
  return isObject(value) && Object.keys(value).length === 1 && typeof value.is === "string"
    ? value.is
    : value;
}

function shortened(value: unknown, key = ""): unknown {
  if (Array.isArray(value))
    return value.length === 1 && ONE_OR_MORE.test(key) ? value[0] : value.map((item) => shortened(item));
  if (!isObject(value)) return value;
  const entries = Object.entries(value).filter(([, member]) => !isEmpty(member));
  const members = entries.map(([name, member]) => [
    name,
    shortened(key === "rows" ? shortRow(member) : member, name),
  ]);
  return { ...Object.fromEntries(members), [COMMENT]: value[COMMENT] };
}

function commentOf(value: unknown): string | undefined {
  return isObject(value) && value[COMMENT] ? value[COMMENT].replace(/^/gm, " ") : undefined;
}

/** Puts the comments in place, and short collections on one line. Says whether any comment lies within. */
function arrange(node: unknown, value: unknown, depth: number): boolean {
  if (!isMap(node) && !isSeq(node)) return false;
  const members: { anchor: unknown; node: unknown; value: unknown }[] = isSeq(node)
    ? node.items.map((item, index) => ({ anchor: item, node: item, value: (value as unknown[])[index] }))
    : node.items.map(({ key, value: item }) => ({
        anchor: key,
        node: item,
        value: isObject(value) && isScalar(key) ? value[String(key.value)] : undefined,
      }));
  let hasComment = false;
  for (const member of members) {
    const comment = commentOf(member.value);
    if (isNode(member.anchor))
      Object.assign<Node, Partial<Node>>(member.anchor, {
        commentBefore: comment,
        spaceBefore: depth === 0 && !isScalar(member.node),
      });
    hasComment = arrange(member.node, member.value, depth + 1) || hasComment || comment !== undefined;
  }
  node.flow = depth > 1 && !hasComment && JSON.stringify(value).length <= LONGEST_FLOW;
  return hasComment;
}

export function renderYaml(spec: object, heading: string): string {
  const value = shortened(spec);
  const document = new Document(value, { aliasDuplicateObjects: false });
  arrange(document.contents, value, 0);
  // Rule files are read as text, so a whole number needs no quotes.
  visit(document, {
    Scalar(_, scalar) {
      if (typeof scalar.value === "string" && /^(?:0|[1-9]\d{0,8})$/.test(scalar.value))
        scalar.value = Number(scalar.value);
    },
  });
  document.commentBefore = ` ${heading}`;
  return document.toString({ lineWidth: LINE_WIDTH, flowCollectionPadding: false });
}

/** Read back from the text, so that the list is what the file holds. */
export function todosOf(yaml: string, name: string): Todo[] {
  const file = parseYaml(yaml, name);
  const within = (value: unknown, keys: readonly PropertyKey[]): Todo[] => {
    if (typeof value === "string")
      return keys.at(-1) === "todo" ? [{ place: file.placeOf(keys), text: value }] : [];
    const members = Array.isArray(value) ? [...value.entries()] : Object.entries(value as object);
    return members.flatMap(([key, member]) => within(member, [...keys, key]));
  };
  return within(file.data, []);
}
