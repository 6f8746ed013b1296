/**
 * The `body` field. Whether a body is single or multipart, nested or not, its parts lie side by side
 * beneath it, so that one path finds a part wherever the sender put it. All parts are collected before any
 * is decoded, because a signature may stand before the part that it signs.
 */
import { append } from "../../common/grouping.js";
import {
  computed,
  hiddenBy,
  malformed,
  ungrammatical,
  withProblems,
  newField,
  amended,
} from "../build-field.js";
import type { Content } from "../build-field.js";
import { childrenNamed, countFields, fieldAt, valueAt } from "../field.js";
import type { Field, Problem, Span } from "../field.js";
import { headerTable, readHeaderBlock } from "../headers/block.js";
import { essential, listOf, MEDIA_TYPE, NUMBER, once, TEXT, withComments, WORD } from "../headers/readers.js";
import { LIMITS, pastLimit } from "../limits.js";
import type { Keyring } from "../protection/keyring.js";
import { refersTo } from "../protection/signature-elements.js";
import { findSecrets, secretField } from "../fields/secret-fields.js";
import { after, bytesOf, sizeOf, trim } from "../spans.js";
import { undoCodings } from "./codings.js";
import type { Decoded } from "./codings.js";
import { splitMultipart } from "./multipart.js";
import type { RawPart } from "./multipart.js";
import { decodePart, partName } from "./part-content.js";

export interface BodyContext {
  readonly keyring: Keyring;
  /** Why the bytes stop early, if they do. Only parts that arrived whole are then decoded. */
  readonly cut?: string;
}

interface Entity {
  readonly contentType: Field | undefined;
  readonly sent: Span;
  readonly decoded: Decoded;
  readonly extent: Span;
  /** Of a part of a multipart body. */
  readonly header?: Field;
}

interface Collection {
  readonly keyring: Keyring;
  readonly parts: Entity[];
  readonly problems: Problem[];
  /** Bytes that are not decoded, and may still hold secrets. */
  readonly skipped: Span[];
  hidden?: string;
  /** Of all parts' headers so far. */
  headerBytes: number;
}

const MULTIPART = "RFC 2046 5.1.1";
const BOUNDARY = /^[\w'()+,./:=? -]{0,69}[\w'()+,./:=?-]$/;

export const PART_HEADERS = headerTable("RFC 2045 3", {
  "Content-Disposition": WORD,
  "Content-Encoding": listOf(WORD),
  "Content-ID": TEXT,
  "Content-Length": NUMBER,
  "Content-Transfer-Encoding": withComments(WORD),
  "Content-Type": once(essential(withComments(MEDIA_TYPE))),
});

function collectPart({ span, extent }: RawPart, depth: number, found: Collection): void {
  if (found.headerBytes > LIMITS.headerBytes) {
    found.skipped.push(span);
    found.hidden ??= pastLimit("The sum of the parts' headers", LIMITS.headerBytes, "octets");
    return;
  }
  const { header, rest: sent = after(span, span) } = readHeaderBlock(span, PART_HEADERS);
  found.headerBytes += Math.min(sent.start - span.start, LIMITS.headerBytes);
  const decoded = { hidden: header.hidden, ...undoCodings(sent, header, false, found.keyring.inflation) };
  collect(
    { contentType: fieldAt(header, "Content-Type"), sent, decoded, extent, header },
    depth,
    false,
    found,
  );
}

function collectMultipart(
  span: Span,
  boundary: string,
  depth: number,
  isCut: boolean,
  found: Collection,
): void {
  const { parts, unclosed, outside, hasBareLineFeed } = splitMultipart(span, boundary);
  const fault = (message: string): number => found.problems.push(malformed(message, MULTIPART));
  append(found.skipped, outside);
  if (!BOUNDARY.test(boundary))
    found.problems.push(
      ungrammatical("The boundary is not 1 to 70 of the characters that it may have", MULTIPART),
    );
  if (hasBareLineFeed) fault("A delimiter of the multipart body has LF in place of CRLF");
  for (const part of parts) collectPart(part, depth + 1, found);
  if (isCut) {
    if (unclosed) found.skipped.push(unclosed.span);
  } else if (unclosed) {
    fault("The multipart body has no closing delimiter");
    if (sizeOf(trim(unclosed.span)) > 0) collectPart(unclosed, depth + 1, found);
  } else if (parts.length === 0) {
    fault("The multipart body has no part delimited by the boundary of its Content-Type");
  }
}

function collect(entity: Entity, depth: number, isCut: boolean, found: Collection): void {
  const { span, hidden, problem } = entity.decoded;
  const isMultipart = /^multipart\//i.test(entity.contentType?.value ?? "");
  const boundary = valueAt(entity.contentType, "boundary") ?? "";
  const skip = (cause?: string): void => {
    found.skipped.push(span);
    found.hidden ??= cause;
  };
  if (isMultipart && problem) found.problems.push(problem);
  if (found.parts.length === LIMITS.mimeParts) skip(pastLimit("The body", LIMITS.mimeParts, "parts"));
  else if (!isMultipart && !isCut) found.parts.push(entity);
  else if (!isMultipart || hidden !== undefined) skip(hidden);
  else if (depth === LIMITS.mimeDepth) skip(pastLimit("The multipart body", LIMITS.mimeDepth, "levels"));
  else if (boundary !== "") collectMultipart(span, boundary, depth, isCut, found);
  else {
    skip();
    found.problems.push(malformed("The multipart Content-Type has no boundary parameter", MULTIPART));
  }
}

function partsByContentId(parts: readonly Entity[]): Map<string, Buffer> {
  const signed = new Map<string, Buffer>();
  for (const { header, sent } of parts) {
    const id = valueAt(header, "Content-ID");
    if (id !== undefined) signed.set(id.replace(/^<|>$/g, ""), bytesOf(sent));
  }
  return signed;
}

function markSigned(
  part: Field,
  { header, sent }: Entity,
  signatures: Field | undefined,
  signed: ReadonlyMap<string, Buffer>,
): Field {
  const id = valueAt(header, "Content-ID")?.replace(/^<|>$/g, "");
  // Of two parts with one Content-ID, a signature covers only one.
  if (!signatures || id === undefined || !signed.get(id)?.equals(bytesOf(sent))) return part;
  const hidden = [signatures, ...signatures.children].find((field) => field.hidden !== undefined)?.hidden;
  const reference = childrenNamed(signatures, "signature").find(({ value = "" }) => refersTo(value, id));
  if (!reference && hidden === undefined) return part;
  const mark: Field = newField({ name: "signed", kind: "text", value: reference?.value });
  return amended(part, { children: [...part.children, reference ? mark : hiddenBy(mark, hidden)] });
}

function sizeField({ span, hidden }: Decoded): Field[] {
  return hidden === undefined ? [computed("size", "number", sizeOf(span))] : [];
}

function partField(
  entity: Entity,
  index: number,
  keyring: Keyring,
  signed: ReadonlyMap<string, Buffer>,
): Field {
  const { contentType, decoded, extent, header } = entity;
  const { span, hidden, problem } = decoded;
  const name = partName(contentType?.value);
  const content =
    hidden === undefined ? decodePart(name, span, keyring, signed) : { children: findSecrets(span), hidden };
  const children = [
    computed("position", "number", index + 1),
    ...sizeField(decoded),
    ...(header ? [header] : []),
    ...content.children,
  ];
  const part: Field = newField({
    name,
    kind: "token",
    value: contentType?.value,
    span,
    extent,
    ...content,
    children,
  });
  return withProblems(part, [problem ?? false]);
}

/** The signatures are decoded first, so that each part can say whether one refers to it. */
function* contentFields({ parts, skipped, keyring }: Collection): Generator<Field> {
  const signed = partsByContentId(parts);
  const at = parts.findIndex(({ contentType }) => partName(contentType?.value) === "signatures");
  const signatures = parts[at] && partField(parts[at], at, keyring, signed);
  for (const [index, part] of parts.entries()) {
    if (signatures && index === at) yield signatures;
    else yield markSigned(partField(part, index, keyring, signed), part, signatures, signed);
  }
  for (const span of skipped) yield* findSecrets(span);
}

/** Past the limit nothing is listed. Nobody has then searched the bytes, so all of them count as secret. */
function readContent(span: Span, found: Collection): Content {
  const children: Field[] = [];
  let count = 0;
  for (const field of contentFields(found)) {
    children.push(field);
    count += countFields(field);
    if (count > LIMITS.bodyFields) {
      return {
        children: [secretField("secret", span)],
        hidden: pastLimit("The body", LIMITS.bodyFields, "fields"),
      };
    }
  }
  return { children, hidden: found.hidden };
}

/** `header` is the group that holds the body's Content-Type and codings. */
export function bodyField(sent: Span, header: Field, { keyring, cut }: BodyContext): Field {
  const contentType = fieldAt(header, "Content-Type");
  const decoded = undoCodings(sent, header, cut !== undefined, keyring.inflation);
  const found: Collection = { keyring, parts: [], problems: [], skipped: [], headerBytes: 0 };
  collect({ contentType, sent, decoded, extent: sent }, 0, cut !== undefined, found);
  const content = readContent(decoded.span, found);
  const children = [...(cut === undefined ? sizeField(decoded) : []), ...content.children];
  const body: Field = newField({
    name: "body",
    kind: "token",
    value: contentType?.value,
    span: decoded.span,
    children,
    extent: sent,
  });
  return hiddenBy(withProblems(body, found.problems), cut ?? content.hidden);
}

/** A message has a `body` only where it has at least one body byte. */
export function bodyFields(sent: Span, header: Field, context: BodyContext): Field[] {
  return sizeOf(sent) === 0 ? [] : [bodyField(sent, header, context)];
}
