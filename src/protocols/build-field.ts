/** Shorthands for making fields and problems. */
import type { Field, FieldKind, Problem, Span } from "./field.js";
import { withoutInlineCredentials } from "./fields/inline-credentials.js";
import { bytesOf, sizeOf, slice, textOf } from "./spans.js";

/** What a decoder adds to a field that its caller names. */
export type Content = Pick<Field, "children" | "problems" | "hidden" | "protection">;

const WHOLE_HEX_OCTETS = 32;
const PREVIEW_OCTETS = 16;

const NO_CHILDREN: readonly Field[] = [];

/** `children` are the parts of the value, such as a header's parameters. */
export function leaf(
  name: string,
  kind: FieldKind,
  span: Span,
  value = textOf(span),
  children = NO_CHILDREN,
): Field {
  return { name, kind, value: withoutInlineCredentials(value), span, children };
}

/** Every header and parameter passes here, and a literal is several times faster than a spread of the field. */
export function withExtent(field: Field, extent: Span): Field {
  const { name, kind, value, span, children, code, problems, hidden, protection, secret } = field;
  const isPlain = (code ?? problems ?? hidden ?? protection ?? secret) === undefined;
  return isPlain ? { name, kind, value, span, children, extent } : { ...field, extent };
}

export function computed(name: string, kind: FieldKind, value: string | number): Field {
  return { name, kind, value: withoutInlineCredentials(String(value)), children: NO_CHILDREN };
}

export function group(name: string, span: Span, children: readonly Field[]): Field {
  return { name, kind: "group", span, children };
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

/** Adds those of the problems that are there. A sound field has no `problems` member. */
export function withProblems<T extends Content>(field: T, problems: readonly (Problem | false)[]): T {
  if (!problems.some(Boolean)) return field;
  const found = problems.filter((problem) => problem !== false);
  return { ...field, problems: [...(field.problems ?? []), ...found] };
}

export function hiddenBy<T extends Content>(field: T, cause: string | undefined): T {
  return cause === undefined ? field : { ...field, hidden: cause };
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
