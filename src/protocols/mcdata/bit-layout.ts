/** A field of a binary MCData message as octets, with what each group of bits means. */
import { allNamed, type FieldValues } from "../fields/field-values.js";
import { encodeElement, encodeValue, layoutOf } from "./encode-mcdata.js";
import { MESSAGE_TYPE, OPTIONAL_ELEMENTS, type Element } from "./layouts.js";
import { CONTENT_TYPE, TEXT } from "./values.js";

export interface LaidOut {
  readonly hex: string;
  readonly layout: readonly { readonly bits: string; readonly meaning: string }[];
}

/** An element in its message. A fixed one has no identifier. */
export interface PlacedElement {
  readonly element: Element;
  readonly identifier?: number;
}

const MOST_OCTETS_SHOWN = 32;

/** Fields that no layout lists: the type octet, and the inside of a Payload element. */
const UNLISTED: readonly Element[] = [
  { name: "message-type", octets: 1, coding: MESSAGE_TYPE },
  { name: "content-type", octets: 1, coding: CONTENT_TYPE },
  { name: "data", coding: TEXT },
];

function hexOf(octets: Buffer): string {
  const shown = octets.subarray(0, MOST_OCTETS_SHOWN).toString("hex").replace(/..\B/g, "$& ");
  return octets.length > MOST_OCTETS_SHOWN ? `${shown} …` : shown;
}

/** As Wireshark shows them: ".... 0010". */
function bitsOf(octet: number, mask: number): string {
  const bits = [7, 6, 5, 4, 3, 2, 1, 0].map((bit) => ((mask >> bit) & 1 ? String((octet >> bit) & 1) : "."));
  return `${bits.slice(0, 4).join("")} ${bits.slice(4).join("")}`;
}

/** `message` is a signalling or payload part. */
export function elementOf(message: FieldValues, name: string): PlacedElement | undefined {
  const unlisted = UNLISTED.find((element) => element.name === name);
  if (unlisted || allNamed(message, "message-type").length === 0) return unlisted && { element: unlisted };
  const { fixed = [], optional } = layoutOf(message);
  const optionals = optional.flatMap((identifier) => {
    const element = OPTIONAL_ELEMENTS.get(identifier);
    return element ? [{ element, identifier }] : [];
  });
  return [...fixed.map((element) => ({ element })), ...optionals].find(
    ({ element }) => element.name === name,
  );
}

/** `octets` code the value, after its identifier and length if they are included. */
export function layOut({ element }: PlacedElement, octets: Buffer, value: string, leadOctets = 0): LaidOut {
  const { name, coding } = element;
  const last = octets.at(-1) ?? 0;
  const part = (mask: number, meaning: string): LaidOut["layout"][number] => ({
    bits: bitsOf(last, mask),
    meaning,
  });
  const lead = [
    { bits: hexOf(octets.subarray(0, Math.min(leadOctets, 1))), meaning: `identifier of ${name}` },
    { bits: hexOf(octets.subarray(1, leadOctets)), meaning: "length" },
  ].filter(({ bits }) => bits !== "");
  const hex = hexOf(octets);
  if (element.octets === 0) return { hex, layout: [part(0xf0, `identifier of ${name}`), part(0x0f, value)] };
  if (coding === MESSAGE_TYPE) {
    const flag = (mask: number, word: string): ReturnType<typeof part> =>
      part(mask, last & mask ? word : `not ${word}`);
    return { hex, layout: [flag(0x80, "authenticated"), flag(0x40, "protected"), part(0x3f, value)] };
  }
  const own =
    coding.kind === "enum" ? part(0xff, value) : { bits: hexOf(octets.subarray(leadOctets)), meaning: value };
  return { hex, layout: [...lead, own] };
}

/** The octets of a value that replaces another. */
export function layOutValue(placed: PlacedElement, value: string): LaidOut {
  const { element, identifier } = placed;
  const field = { name: element.name, value, children: [] };
  const octets =
    element.octets === 0 ? encodeElement(element, field, identifier) : encodeValue(element, field);
  return layOut(placed, octets, value);
}

/** The octets of a whole element, for a message that lacks it. */
export function layOutElement(placed: PlacedElement, value: string): LaidOut {
  const { element, identifier } = placed;
  const field = { name: element.name, value, children: [] };
  const octets = encodeElement(element, field, identifier);
  const leadOctets = identifier === undefined ? 0 : octets.length - encodeValue(element, field).length;
  return layOut(placed, octets, value, leadOctets);
}
