/** Adds a plausible field at a path, with whatever must stand above it. */
import { fieldAt, valueAt } from "../../src/protocols/field.js";
import { OPTIONAL_ELEMENTS } from "../../src/protocols/mcdata/layouts.js";
import { SIP_HEADERS } from "../../src/protocols/sip/headers.js";
import { latin1Of } from "../../src/protocols/spans.js";
import { formatSegments } from "../../src/rules/path.js";
import { Untaught } from "./bench.js";
import type { Target } from "./edit-fields.js";
import { bigEndian, CRLF, pointAt, takeApart } from "./wire.js";

const STRANGER = "sip:stranger@example.org";
const BOUNDARY = "added-boundary";
const MCDATA_INFO = 'xmlns="urn:3gpp:ns:mcdataInfo:1.0"';
const TEXT_PAYLOAD = "\x78\x00\x03\x01Hi";

const HEADER_VALUES: Readonly<Record<string, string>> = {
  "Content-Length": "0",
  "Content-Type": "text/plain",
};

/** By the name of the part: its media type, and content. */
const PARTS: Readonly<Record<string, readonly [string, string]>> = {
  part: ["text/plain", "Hello"],
  form: ["application/x-www-form-urlencoded", "client_id=mcdata"],
  xml: ["application/xml", "<note/>"],
  "mcdata-info": [
    "application/vnd.3gpp.mcdata-info+xml",
    `<mcdatainfo ${MCDATA_INFO}><mcdata-Params/></mcdatainfo>`,
  ],
  signalling: ["application/vnd.3gpp.mcdata-signalling", "\x0a\x01"],
  payload: ["application/vnd.3gpp.mcdata-payload", `\x03\x01${TEXT_PAYLOAD}`],
};

export function xmlElement(name: string, value: string): string {
  if (name === "request-type") return `<${name} ${MCDATA_INFO}>${value}</${name}>`;
  return `<${name} ${MCDATA_INFO} type="Normal"><mcdataURI>${value}</mcdataURI></${name}>`;
}

function addHeader({ draft, boundStep }: Target, name: string, value: string): void {
  const line = draft.line(boundStep);
  const { head } = takeApart(line);
  line.text = `${head}${name}: ${value}${CRLF}${line.text.slice(head.length)}`;
}

/** In every chunk of the message. */
export function setHeader(target: Target, name: string, value: string): void {
  const { draft } = target;
  for (const boundStep of target.boundStep.chunks) {
    const old = fieldAt(draft.tree(boundStep), `header/${name}`)?.extent;
    if (old) draft.splice(boundStep, old, `${name}: ${value}${CRLF}`);
    else addHeader({ ...target, boundStep }, name, value);
  }
}

/** A body that is not multipart becomes so. */
export function addPart(target: Target, type: string, content: string): void {
  const { draft, boundStep } = target;
  const tree = draft.tree(boundStep);
  const body = fieldAt(tree, "body");
  const boundary = valueAt(tree, "header/Content-Type/boundary");
  const part = (partType: string, text: string) =>
    [`--${boundary ?? BOUNDARY}`, `Content-Type: ${partType}`, "", text, ""].join(CRLF);
  if (body && boundary !== undefined) {
    const last = body.children.findLast(({ extent }) => extent)!.extent!;
    return draft.splice(boundStep, pointAt(last, last.end), part(type, content));
  }
  setHeader(target, "Content-Type", `multipart/mixed;boundary=${BOUNDARY}`);
  const old = body ? part(body.value!, latin1Of(body.span!)) : "";
  draft.setContent(boundStep, `${old}${part(type, content)}--${BOUNDARY}--${CRLF}`);
}

function insertHeader(target: Target, value: string | undefined): void {
  const { draft, boundStep, segments } = target;
  const { name } = segments[1];
  if (segments.length === 2) {
    const isAddress = SIP_HEADERS.headers[name]?.kind === "uri";
    return addHeader(
      target,
      name,
      isAddress ? `<${value ?? STRANGER}>` : (value ?? HEADER_VALUES[name] ?? "added"),
    );
  }
  const header = { ...target, segments: segments.slice(0, 2) };
  if (draft.fields(boundStep, header.segments).length === 0) insertHeader(header, undefined);
  const span = draft.fields(boundStep, header.segments)[0].span!;
  const end = span.end + (span.source.bytes.toString("latin1", span.end, span.end + 1) === ">" ? 1 : 0);
  const text = value ?? "added";
  draft.splice(
    boundStep,
    pointAt(span, end),
    `;${segments[2].name}=${/^[\w.-]+$/.test(text) ? text : `"${text}"`}`,
  );
}

function informationElement(name: string): string | undefined {
  const [identifier, element] = [...OPTIONAL_ELEMENTS].find(([, one]) => one.name === name) ?? [];
  if (identifier === undefined || !element) return undefined;
  if (element.octets === 0) return bigEndian(identifier + 1, 1);
  const value = element.octets === undefined ? "\x00\x03\x01Hi" : "\x11".repeat(element.octets);
  return bigEndian(identifier, 1) + value;
}

/** Returns whether it knows how. */
function insertInPart({ draft, boundStep, segments }: Target, value: string | undefined): boolean {
  const [parent] = draft.fields(boundStep, segments.slice(0, -1));
  const { name } = segments.at(-1)!;
  if (!parent) return false;
  const type = fieldAt(parent, "message-type")?.span;
  const element = type && informationElement(name);
  if (element) {
    const end = type.source === parent.span!.source ? parent.span!.end : type.source.bytes.length;
    draft.splice(boundStep, pointAt(type, end), element);
    return true;
  }
  const extent = parent.extent!;
  const beforeEndTag = () => pointAt(extent, extent.start + latin1Of(extent).lastIndexOf("</"));
  if (parent.name === "mcdata-Params")
    draft.splice(boundStep, beforeEndTag(), xmlElement(name, value ?? STRANGER));
  else if (parent.name === "list") {
    const entry = `<entry xmlns="urn:ietf:params:xml:ns:resource-lists" uri="${value ?? STRANGER}"/>`;
    draft.splice(boundStep, beforeEndTag(), entry);
  } else if (parent.name === "media")
    draft.splice(boundStep, pointAt(extent, extent.end), `a=${name}:${value ?? "added"}${CRLF}`);
  else return false;
  return true;
}

export function insert(target: Target, value?: string): void {
  const { segments } = target;
  const [first, second] = segments;
  if (first.name === "header") return insertHeader(target, value);
  const part = ["body", "data"].includes(first.name) && segments.length <= 2 && PARTS[second?.name ?? "part"];
  if (part) return addPart(target, ...part);
  if (second?.name === "xml" && segments.length === 3)
    return addPart(target, PARTS.xml[0], `<${segments[2].name}/>`);
  if (segments.length <= 2 || !insertInPart(target, value))
    throw new Untaught(`to add ${formatSegments(segments)}`, "insert-fields.ts");
}
