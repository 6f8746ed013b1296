/** Fields to a binary MCData message (TS 24.282 15), by the same layouts that the decoder reads. */
import {
  allNamed,
  childOf,
  EncodingError,
  integerOctets,
  octetsOf,
  valueOf,
  withLength,
  type FieldValues,
  type Sender,
} from "../fields/field-values.js";
import { sealPayload } from "../protection/seal.js";
import {
  DEFERRED_SIGNALLING_IEI,
  LAYOUTS,
  MESSAGE_TYPE,
  OPTIONAL_ELEMENTS,
  PAYLOAD_IEI,
  SECURED_PAYLOAD_IEI,
  type Element,
  type Layout,
} from "./layouts.js";
import { CONTENT_TYPE, EXTENDED_APPLICATION_ID, PAYLOAD, type Coding } from "./values.js";

const PROTECTED_BIT = 0x40;
const TEXT_APPLICATION_ID = 1;

/** The code of an enumeration's value, which is given by its name or as the tables print it. */
export function codeOf({ names = {} }: Coding, value = ""): number {
  const bits = /^'([01]+)'B$/.exec(value)?.[1];
  if (bits !== undefined) return Number.parseInt(bits, 2);
  const [code] = Object.entries(names).find(([, name]) => name.toLowerCase() === value.toLowerCase()) ?? [];
  if (code === undefined) throw new EncodingError(`"${value}" is none of ${Object.values(names).join(", ")}`);
  return Number(code);
}

function payloadValue(payload: FieldValues): Buffer {
  const contentType = valueOf(payload, "content-type");
  const data = childOf(payload, "data") ?? { name: "data", children: [] };
  const isText =
    /^(?:TEXT|HYPERLINKS|FILEURL)$/i.test(contentType ?? "") || valueOf(data, "coding") === "text";
  return Buffer.concat([
    Buffer.of(codeOf(CONTENT_TYPE, contentType)),
    isText ? Buffer.from(data.value ?? "") : octetsOf(data),
  ]);
}

/** An element's value, without its identifier and length. */
export function encodeValue({ coding, octets = 1 }: Element, field: FieldValues): Buffer {
  const { value = "" } = field;
  if (coding === PAYLOAD) return payloadValue(field);
  if (coding === EXTENDED_APPLICATION_ID)
    return Buffer.concat([Buffer.of(TEXT_APPLICATION_ID), Buffer.from(value)]);
  switch (coding.kind) {
    case "enum":
      return Buffer.of(codeOf(coding, value));
    case "number":
      return integerOctets(Number(value), octets);
    case "time":
      return integerOctets(Math.floor(Date.parse(value) / 1000), octets);
    case "uuid":
      if (!/^[\da-f]{32}$/i.test(value.replaceAll("-", ""))) throw new EncodingError(`"${value}" is no UUID`);
      return Buffer.from(value.replaceAll("-", ""), "hex");
    case "bytes":
      return octetsOf(field);
    default:
      return Buffer.from(value);
  }
}

/** Without an identifier, it is one of the message's fixed fields. */
export function encodeElement(element: Element, field: FieldValues, identifier?: number): Buffer {
  const isNested = identifier === DEFERRED_SIGNALLING_IEI && childOf(field, "message-type") !== undefined;
  const value = isNested ? encodeClear(field) : encodeValue(element, field);
  if (element.octets === 0) return Buffer.of((identifier ?? 0) | value.readUInt8(0));
  const lead = Buffer.from(identifier === undefined ? [] : [identifier]);
  return Buffer.concat([lead, element.octets === undefined ? withLength(value) : value]);
}

export function layoutOf(message: FieldValues): Layout {
  const layout = LAYOUTS.get(codeOf(MESSAGE_TYPE, valueOf(message, "message-type")));
  if (!layout?.fixed) throw new EncodingError(`the fields of a ${layout?.name ?? "message"} are not known`);
  return layout;
}

/** `protect` takes the Payload elements, where they are sent inside a secured payload. */
function encodeClear(message: FieldValues, protect?: (payloads: Buffer) => Buffer): Buffer {
  const { name: title, fixed = [], optional } = layoutOf(message);
  const fixedOctets = fixed.map((element) => {
    const field = childOf(message, element.name);
    if (!field) throw new EncodingError(`a ${title} needs its ${element.name}`);
    return encodeElement(element, field);
  });
  const optionalOctets = optional.map((identifier) => {
    const element = OPTIONAL_ELEMENTS.get(identifier);
    if (!element || identifier === SECURED_PAYLOAD_IEI) return Buffer.alloc(0);
    const fields = allNamed(message, element.name);
    const octets = Buffer.concat(fields.map((field) => encodeElement(element, field, identifier)));
    return protect && identifier === PAYLOAD_IEI ? protect(octets) : octets;
  });
  return Buffer.concat([Buffer.of(codeOf(MESSAGE_TYPE, title)), ...fixedOctets, ...optionalOctets]);
}

/** The message is protected whole where it has `protection`, and its payloads alone where its `secured-payload` has. */
export function encodeMcdata(message: FieldValues, sender: Sender): Buffer {
  const secured = childOf(message, "secured-payload")?.protection;
  const clear = encodeClear(
    message,
    secured && ((payloads) => sealPayload(SECURED_PAYLOAD_IEI, payloads, secured.keyName, sender)),
  );
  const protectedType = clear.readUInt8(0) | PROTECTED_BIT;
  if (message.protection) return sealPayload(protectedType, clear, message.protection.keyName, sender);
  if (valueOf(message, "form") === "clear-with-protected-bit") clear.writeUInt8(protectedType);
  return clear;
}
