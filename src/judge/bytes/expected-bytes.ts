/** What a faulty field should have been, in its own coding. */
import { EncodingError, type FieldValues } from "../../protocols/fields/field-values.js";
import type { Field } from "../../protocols/field.js";
import { encodeHeaders, encodeParameters } from "../../protocols/headers/encode-headers.js";
import { elementOf, layOut, layOutElement, layOutValue } from "../../protocols/mcdata/bit-layout.js";
import { XML_PARTS } from "../../protocols/mime/encode-body.js";
import { encodeSdpLines } from "../../protocols/sdp/encode-sdp.js";
import { bytesOf } from "../../protocols/spans.js";
import { encodeElement, escapeXml } from "../../protocols/xml/encode-xml.js";
import { PROTOCOLS } from "../../protocols/protocols.js";
import type { FindingBytes } from "../../result/finding-bytes.js";
import type { Segment } from "../../rules/path.js";

export type Expected = Pick<FindingBytes, "actualOctets" | "expectedOctets" | "expectedText">;

/** `ancestors` begin at the message's root. */
interface Place {
  readonly ancestors: readonly Field[];
}

function partOf({ ancestors }: Place): Field | undefined {
  const isInContent = ancestors[1]?.name === "body" && !ancestors.some(({ name }) => name === "header");
  return isInContent ? ancestors[2] : undefined;
}

function isBinary(part: Field): boolean {
  return part.name === "signalling" || part.name === "payload";
}

/** A rule may name a value that its field cannot hold. The finding then stands without expected bytes. */
function ifEncodable(encode: () => Expected): Expected {
  try {
    return encode();
  } catch (error) {
    if (error instanceof EncodingError) return {};
    throw error;
  }
}

/** `value` is undefined where the rule names none. */
export function replacementFor(field: Field, value: string | undefined, place: Place): Expected {
  const part = partOf(place);
  const { span } = field;
  if (!span || field.secret === true || field.children.some(({ secret }) => secret)) return {};
  if (part && isBinary(part))
    return ifEncodable(() => {
      const placed = elementOf(part, field.name);
      if (!placed) return {};
      const actualOctets = layOut(placed, bytesOf(span), field.value ?? field.name);
      return value === undefined
        ? { actualOctets }
        : { actualOctets, expectedOctets: layOutValue(placed, value) };
    });
  if (value === undefined) return {};
  if (field.name.startsWith("+")) return { expectedText: value.replaceAll(":", "%3A") };
  return { expectedText: part && part.name in XML_PARTS ? escapeXml(value) : value };
}

function headerLine(field: FieldValues, { ancestors: [root] }: Place): string {
  const table = Object.entries(PROTOCOLS).find(([protocol]) => protocol === root?.name)?.[1].headers;
  return table ? encodeHeaders([field], table).trimEnd() : "";
}

function additionText(field: FieldValues, place: Place): string {
  const [parent, grandparent] = place.ancestors.toReversed();
  const part = partOf(place);
  const vocabulary = part && XML_PARTS[part.name];
  if (grandparent?.name === "header") return encodeParameters([field]);
  if (field.value === undefined) return "";
  if (parent?.name === "header") return headerLine(field, place);
  if (part?.name === "sdp") return encodeSdpLines([field]).trimEnd();
  return vocabulary ? encodeElement(field, vocabulary).join("") : "";
}

/** The whole element that a message lacks. Without a value, only a bare parameter can be written. */
export function additionOf({ name }: Segment, value: string | undefined, place: Place): Expected {
  const part = partOf(place);
  return ifEncodable(() => {
    if (part && isBinary(part)) {
      const placed = elementOf(part, name);
      return placed && value !== undefined ? { expectedOctets: layOutElement(placed, value) } : {};
    }
    const expectedText = additionText({ name, value, children: [] }, place);
    return expectedText === "" ? {} : { expectedText };
  });
}
