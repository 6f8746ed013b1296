/** A `body` field to its octets: one part as it is, or several as multipart. */
import { PART_MEMBERS } from "../build-field.js";
import {
  childOf,
  octetsOf,
  sentName,
  valueOf,
  type FieldValues,
  type Sender,
} from "../fields/field-values.js";
import type { HeaderTable } from "../headers/block.js";
import { CRLF, encodeHeaders, withContentHeaders } from "../headers/encode-headers.js";
import { encodeMcdata } from "../mcdata/encode-mcdata.js";
import { signParts } from "../protection/seal.js";
import { encodeSdp } from "../sdp/encode-sdp.js";
import { encodeXml, xmlDocument } from "../xml/encode-xml.js";
import {
  LOCATION_INFO,
  MCDATA_INFO,
  MCPTT_INFO,
  MCVIDEO_INFO,
  OTHER_XML,
  POC_SETTINGS,
  RESOURCE_LISTS,
  XCAP_DIFF,
  type Vocabulary,
} from "../xml/vocabularies.js";
import { PART_HEADERS } from "./body.js";
import { mediaTypeOf } from "./part-content.js";

export interface EncodedBody {
  /** The header that describes it. Missing where there is no body and the message has no such header. */
  readonly contentType: FieldValues | undefined;
  readonly content: Buffer;
}

const BOUNDARY = "mcdata-boundary";

export const XML_PARTS: Readonly<Record<string, Vocabulary>> = {
  "mcdata-info": MCDATA_INFO,
  "resource-lists": RESOURCE_LISTS,
  "location-info": LOCATION_INFO,
  "mcptt-info": MCPTT_INFO,
  "mcvideo-info": MCVIDEO_INFO,
  "poc-settings": POC_SETTINGS,
  "xcap-diff": XCAP_DIFF,
  xml: OTHER_XML,
};

function membersOf({ children }: FieldValues): FieldValues[] {
  return children.filter(({ name }) => !PART_MEMBERS.includes(name));
}

function jsonOf(field: FieldValues): unknown {
  const members = membersOf(field);
  if (members.length === 0) return field.value ?? {};
  if (members.every(({ name }) => name === "item")) return members.map(jsonOf);
  return Object.fromEntries(members.map((member) => [sentName(member), jsonOf(member)]));
}

function encodePart(part: FieldValues, sender: Sender): Buffer {
  const vocabulary = XML_PARTS[part.name];
  if (vocabulary) return encodeXml(part, vocabulary, sender);
  switch (part.name) {
    case "sdp":
      return encodeSdp(part);
    case "signalling":
    case "payload":
      return encodeMcdata(part, sender);
    case "json":
      return Buffer.from(JSON.stringify(jsonOf({ ...part, value: undefined })));
    case "form": {
      const pairs = membersOf(part).map((field): [string, string] => [sentName(field), field.value ?? ""]);
      // The official suite does not read a plus sign as a space.
      return Buffer.from(new URLSearchParams(pairs).toString().replaceAll("+", "%20"));
    }
    case "mikey": {
      const message = childOf(part, "i-message");
      const octets = octetsOf(message ?? part);
      return valueOf(message, "encoding") === "base64" ? Buffer.from(octets.toString("base64")) : octets;
    }
    default:
      return octetsOf(childOf(part, "data") ?? part);
  }
}

/** A `signatures` part signs every other part that has a Content-ID. */
function encodeParts(parts: readonly FieldValues[], sender: Sender): Buffer[] {
  const contents = parts.map((part) => (part.name === "signatures" ? undefined : encodePart(part, sender)));
  const signed = parts.flatMap((part, index): [string, Buffer][] => {
    const [id, content] = [valueOf(childOf(part, "header"), "Content-ID"), contents[index]];
    return id === undefined || !content ? [] : [[id.replace(/^<|>$/g, ""), content]];
  });
  return contents.map((content) => content ?? xmlDocument(signParts(new Map(signed), sender)));
}

function contentTypeOf(part: FieldValues): FieldValues {
  const own = childOf(childOf(part, "header"), "Content-Type");
  return own ?? { name: "Content-Type", value: part.value ?? mediaTypeOf(part.name), children: [] };
}

/** `stated` is the message's Content-Type. It is kept where it fits the parts. */
export function encodeBody(
  body: FieldValues | undefined,
  stated: FieldValues | undefined,
  sender: Sender,
): EncodedBody {
  const parts = body ? membersOf(body) : [];
  const contents = encodeParts(parts, sender);
  const isMultipart = /^multipart\//i.test(stated?.value ?? "");
  const [first] = parts;
  if (!first || (parts.length === 1 && !isMultipart))
    return { contentType: stated ?? (first && contentTypeOf(first)), content: Buffer.concat(contents) };

  const boundary = valueOf(stated, "boundary") ?? BOUNDARY;
  const pieces = parts.flatMap((part, index) => {
    const content = contents[index] ?? Buffer.alloc(0);
    const headers = withContentHeaders(childOf(part, "header"), contentTypeOf(part), content.length);
    const head = `--${boundary}${CRLF}${encodeHeaders(headers, PART_HEADERS)}${CRLF}`;
    return [Buffer.from(head), content, Buffer.from(CRLF)];
  });
  return {
    contentType: {
      name: "Content-Type",
      value: isMultipart ? stated?.value : "multipart/mixed",
      children: [{ name: "boundary", value: boundary, children: [] }],
    },
    content: Buffer.concat([...pieces, Buffer.from(`--${boundary}--${CRLF}`)]),
  };
}

/** A message of SIP's or HTTP's form: a start line, headers, an empty line and the body. */
export function encodeHeadAndBody(
  startLine: string,
  message: FieldValues,
  table: HeaderTable,
  sender: Sender,
): Buffer {
  const header = childOf(message, "header");
  const { contentType, content } = encodeBody(
    childOf(message, "body"),
    childOf(header, "Content-Type"),
    sender,
  );
  const lines = encodeHeaders(withContentHeaders(header, contentType, content.length), table);
  return Buffer.concat([Buffer.from(startLine + CRLF + lines + CRLF), content]);
}
