/** Shorthands for making fields and problems. */
import type { Field, FieldKind, Problem, Span } from "./field.js";
import { withoutInlineCredentials } from "./fields/inline-credentials.js";
import { bytesOf, sizeOf, slice, textOf } from "./spans.js";
import { merged } from "../common/merged.js";

/** What a decoder adds to a field that its caller names. */
export type Content = Pick<Field, "children" | "problems" | "hidden" | "protection">;

type Writable<T> = { -readonly [Key in keyof T]: T[Key] };

const WHOLE_HEX_OCTETS = 32;
const PREVIEW_OCTETS = 16;

const NO_CHILDREN: readonly Field[] = [];

/**
 * Every field has every member, in this order. V8 reads objects of one shape faster, and gives each copy
 * by a spread a shape of its own. So all fields are made here.
 */
function plainField(
  name: string,
  kind: FieldKind,
  value: string | undefined,
  span: Span | undefined,
  children: readonly Field[],
): Writable<Field> {
  return {
    name,
    kind,
    value,
    code: undefined,
    span,
    extent: undefined,
    children,
    problems: undefined,
    hidden: undefined,
    protection: undefined,
    secret: undefined,
  };
}

function copyOf({
  name,
  kind,
  value,
  code,
  span,
  extent,
  children,
  problems,
  hidden,
  protection,
  secret,
}: Field): Writable<Field> {
  return { name, kind, value, code, span, extent, children, problems, hidden, protection, secret };
}

export function newField(members: Pick<Field, "name" | "kind"> & Partial<Field>): Field {
  return Object.assign(plainField("", "group", undefined, undefined, NO_CHILDREN), members);
}

export function amended(field: Field, changes: Partial<Field>): Field {
  return Object.assign(copyOf(field), changes);
}

export function withExtent(field: Field, extent: Span): Field & { readonly extent: Span } {
  const copy = copyOf(field);
  copy.extent = extent;
  return copy as Field & { readonly extent: Span };
}

/** `children` are the parts of the value, such as a header's parameters. */
export function leaf(
  name: string,
  kind: FieldKind,
  span: Span,
  value = textOf(span),
  children = NO_CHILDREN,
): Field {
  return plainField(name, kind, withoutInlineCredentials(value), span, children);
}

export function computed(name: string, kind: FieldKind, value: string | number): Field {
  return plainField(name, kind, withoutInlineCredentials(String(value)), undefined, NO_CHILDREN);
}

/** Without a span, the group is computed. */
export function group(name: string, span: Span | undefined, children: readonly Field[]): Field {
  return plainField(name, "group", undefined, span, children);
}

export function bytesField(name: string, span: Span): Field {
  const size = sizeOf(span);
  const preview =
    size <= WHOLE_HEX_OCTETS
      ? bytesOf(span).toString("hex")
      : `${bytesOf(slice(span, 0, PREVIEW_OCTETS)).toString("hex")}… (${size} octets)`;
  return leaf(name, "bytes", span, preview);
}

export function malformed(message: string, source: string): Problem {
  return { level: "malformed", message, source };
}

/** A breach of the grammar that leaves the meaning plain, such as a surplus space. */
export function ungrammatical(message: string, source: string): Problem {
  return { level: "malformed", message, source, isReadable: true };
}

export function remark(message: string, source: string): Problem {
  return { level: "remark", message, source };
}

/** Adds those of the problems that are there. The `problems` of a sound field stay undefined. */
export function withProblems<T extends Content>(field: T, problems: readonly (Problem | false)[]): T {
  if (!problems.some(Boolean)) return field;
  const found = problems.filter((problem) => problem !== false);
  return merged(field, { problems: [...(field.problems ?? []), ...found] });
}

export function hiddenBy<T extends Content>(field: T, cause: string | undefined): T {
  return cause === undefined ? field : merged(field, { hidden: cause });
}

/** A name from the wire that must not be taken for the field of that name. */
export function otherName(name: string): string {
  return `other:${name}`;
}

/** The children that every body part has besides its content. */
export const PART_MEMBERS: readonly string[] = ["position", "size", "header", "signed"];

export function isoTime(milliseconds: number): string {
  return new Date(milliseconds).toISOString().replace(".000Z", "Z");
}
