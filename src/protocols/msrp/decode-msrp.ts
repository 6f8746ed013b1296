import {
  bytesField,
  computed,
  group,
  hiddenBy,
  leaf,
  malformed,
  ungrammatical,
  withProblems,
  withExtent,
  amended,
} from "../build-field.js";
import type { Content } from "../build-field.js";
import { childrenNamed, valueAt, allFields } from "../field.js";
import type { Field, Span } from "../field.js";
import { readHeaderBlock } from "../headers/block.js";
import { statusFields } from "../headers/start-line.js";
import type { MessageDecoder } from "../fields/text-decoder.js";
import { bodyFields } from "../mime/body.js";
import { findSecrets } from "../fields/secret-fields.js";
import { after, before, bytesOf, groupsOf, sizeOf, slice, textOf, trim, withoutLineEnd } from "../spans.js";
import { IDENT, IDENT_RULE, MSRP_HEADERS } from "./headers.js";

const { source } = MSRP_HEADERS;
const END_LINE_DASHES = "-------";

function readStartLine(line: Span, isRequest: boolean): Content {
  const [id] = groupsOf(line, /^MSRP +(\S+) +\S/d);
  if (!id) {
    const problem = malformed("The start line is not MSRP, a transaction and a method or status", source);
    return { children: [], problems: [problem] };
  }
  const transaction = withProblems(leaf("transaction", "text", id), [
    !IDENT.test(textOf(id)) && malformed(`The transaction identifier is not ${IDENT_RULE}`, source),
  ]);
  const tail = trim(after(line, id));
  const padded =
    !/^MSRP \S+ (?:\S+$|\d+ )/.test(textOf(line)) &&
    !(isRequest && /\s/.test(textOf(tail))) &&
    ungrammatical("The start line has other white space than one space between its parts", source);
  if (!isRequest)
    return withProblems<Content>({ children: [transaction, ...statusFields(tail, source)] }, [padded]);
  const method = withProblems(leaf("method", "text", tail), [
    !/^[A-Z]+$/.test(textOf(tail)) && malformed("The method is not one word in capitals", source),
  ]);
  return withProblems<Content>({ children: [transaction, method] }, [padded]);
}

function readEndLine(span: Span, transaction: string | undefined): Field | undefined {
  const extent = slice(span, bytesOf(withoutLineEnd(span)).lastIndexOf("\n") + 1);
  const line = withoutLineEnd(extent);
  if (textOf(slice(line, 0, END_LINE_DASHES.length)) !== END_LINE_DASHES) return undefined;
  const tail = slice(line, END_LINE_DASHES.length);
  const flagless = textOf(tail) === transaction;
  const id = slice(tail, 0, sizeOf(tail) - (flagless ? 0 : 1));
  const children = [leaf("transaction", "text", id), leaf("flag", "text", after(tail, id))];
  return withExtent(group("end-line", line, children), extent);
}

function checkOrder(header: Field): Field {
  const names = [...new Set(header.children.map((field) => field.name))];
  const misplaced = names.indexOf("To-Path") > 0 || names.indexOf("From-Path") > 1;
  const isTypeEarly = names.includes("Content-Type") && header.children.at(-1)?.name !== "Content-Type";
  return withProblems(header, [
    misplaced && ungrammatical("To-Path and From-Path are not the first two headers, in this order", source),
    isTypeEarly && ungrammatical("Content-Type is not the last header", "RFC 4975 7.1"),
  ]);
}

function dataField(data: Span, body: Field | undefined): Field {
  const size = computed("size", "number", sizeOf(data));
  if (body && !allFields(body).some(({ secret }) => secret)) {
    return amended(bytesField("data", data), { children: [size] });
  }
  // No preview: a chunk may begin in the middle of a secret.
  const children = [size, ...(body ? [] : findSecrets(data))];
  return leaf("data", "bytes", data, `(${sizeOf(data)} octets)`, children);
}

export const MSRP_DECODER: MessageDecoder = {
  readStartLine: (line, message) => readStartLine(line, message.isRequest),
  readRest(span, message, keyring) {
    const cut = message.incomplete?.detail;
    const endLine = cut === undefined ? readEndLine(span, message.transaction) : undefined;
    const block = readHeaderBlock(endLine?.span ? before(span, endLine.span) : span, MSRP_HEADERS, cut);
    const header = checkOrder(block.header);
    const last = endLine ? [endLine] : [];
    const data = block.rest && endLine ? withoutLineEnd(block.rest) : block.rest;
    if (!data || sizeOf(data) === 0) return [header, ...last];

    const first =
      childrenNamed(header, "Byte-Range").length === 0 || Number(valueAt(header, "Byte-Range/start")) === 1;
    const whole = first && (cut !== undefined || valueAt(endLine, "flag") === "$");
    const body = whole ? bodyFields(data, header, { keyring, cut }) : [];
    return [header, hiddenBy(dataField(data, body[0]), cut), ...body, ...last];
  },
};
