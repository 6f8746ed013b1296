/** How the values of TS 24.282 15.2 are coded. */
import {
  bytesField,
  computed,
  group,
  isoTime,
  leaf,
  malformed,
  remark,
  withProblems,
  amended,
} from "../build-field.js";
import type { Field, FieldKind, Span } from "../field.js";
import { urlField } from "../fields/secret-fields.js";
import { bytesOf, latin1Of, octetAt, sizeOf, slice } from "../spans.js";

export interface Coding {
  readonly kind: FieldKind;
  readonly read: (name: string, span: Span) => Field;
  /** Of an enumeration. */
  readonly names?: Readonly<Record<number, string>>;
}

const LONGEST_STATUS_OCTETS = 6;

/** IANA's MIBenum numbers. Any other character set is read as UTF-8. */
const CHARACTER_SETS: Readonly<Record<number, string>> = {
  4: "latin1",
  1000: "utf-16be",
  1013: "utf-16be",
  1014: "utf-16le",
  1015: "utf-16be",
};

export function hexOctet(octet: number): string {
  return `0x${octet.toString(16).toUpperCase().padStart(2, "0")}`;
}

function integerOf(span: Span): number {
  return bytesOf(span).readUIntBE(0, sizeOf(span));
}

function scalar(kind: FieldKind, valueOf: (span: Span) => string): Coding {
  return { kind, read: (name, span) => leaf(name, kind, span, valueOf(span)) };
}

/** One octet, of which `mask` picks the value's bits. */
export function enumeration(clause: string, names: Readonly<Record<number, string>>, mask = 0xff): Coding {
  const read = (name: string, span: Span): Field => {
    const code = integerOf(span) & mask;
    const known = names[code];
    return withProblems(
      amended(leaf(name, "enum", span, known ?? `reserved (${hexOctet(code)})`), { code }),
      [
        known === undefined &&
          remark(`The ${name} has the reserved value ${hexOctet(code)}`, `TS 24.282 ${clause}`),
      ],
    );
  };
  return { kind: "enum", read, names };
}

export const NUMBER = scalar("number", (span) => String(integerOf(span)));
export const TIME = scalar("time", (span) => isoTime(integerOf(span) * 1000));
export const UUID = scalar("uuid", (span) => {
  const hex = bytesOf(span).toString("hex");
  return [hex.slice(0, 8), hex.slice(8, 12), hex.slice(12, 16), hex.slice(16, 20), hex.slice(20)].join("-");
});
export const TEXT: Coding = { kind: "text", read: (name, span) => urlField(name, "text", span) };
export const URI: Coding = { kind: "uri", read: (name, span) => urlField(name, "uri", span) };
export const BYTES: Coding = { kind: "bytes", read: bytesField };

/** Implementations write the id as decimal digits, or as an integer of one or two octets. */
function statusId(name: string, span: Span): Field {
  const size = sizeOf(span);
  const digits = /^0*(\d{1,15})$/.exec(latin1Of(slice(span, 0, 32)))?.[1];
  if (digits !== undefined && size <= 32) {
    return leaf(name, "status-id", span, digits, [computed("coding", "token", "text")]);
  }
  const unusual = remark(`The enhanced status id is ${size} octets that are not digits`, "TS 24.282 15.2.13");
  if (size === 0 || size > LONGEST_STATUS_OCTETS) return withProblems(bytesField(name, span), [unusual]);
  const field = leaf(name, "status-id", span, String(integerOf(span)));
  return withProblems(amended(field, { children: [computed("coding", "token", `${size}-octet`)] }), [
    size > 2 && unusual,
  ]);
}

function codedText(name: string, span: Span): Field {
  if (sizeOf(span) < 2) return bytesField(name, span);
  const [characterSet, text] = [slice(span, 0, 2), slice(span, 2)];
  const value = new TextDecoder(CHARACTER_SETS[integerOf(characterSet)]).decode(bytesOf(text));
  return leaf(name, "text", text, value, [NUMBER.read("charset", characterSet)]);
}

export const CONTENT_TYPE = enumeration("15.2.13", {
  1: "TEXT",
  2: "BINARY",
  3: "HYPERLINKS",
  4: "FILEURL",
  5: "LOCATION",
  6: "ENHANCED STATUS",
  7: "INTERWORKING",
  8: "LOCATION ALTITUDE",
  9: "LOCATION TIMESTAMP",
  10: "CODED TEXT",
});

function fixedBytes(what: string, octets: number): Coding["read"] {
  return (name, span) =>
    withProblems(bytesField(name, span), [
      sizeOf(span) !== octets &&
        remark(`The ${what} has ${sizeOf(span)} octets, not ${octets}`, "TS 24.282 15.2.13"),
    ]);
}

const PAYLOAD_DATA: Readonly<Record<number, Coding["read"]>> = {
  1: TEXT.read,
  3: TEXT.read,
  4: URI.read,
  5: fixedBytes("location", 6),
  6: statusId,
  8: fixedBytes("altitude", 2),
  10: codedText,
};

export const PAYLOAD: Coding = {
  kind: "group",
  read(name, span) {
    const contentType = octetAt(span, 0);
    if (contentType === undefined) {
      return withProblems(group(name, span, []), [
        malformed("The payload has no content-type", "TS 24.282 15.2.13"),
      ]);
    }
    const data = (PAYLOAD_DATA[contentType] ?? bytesField)("data", slice(span, 1));
    return group(name, span, [CONTENT_TYPE.read("content-type", slice(span, 0, 1)), data]);
  },
};

const APPLICATION_ID_TYPE = enumeration("15.2.24", { 1: "TEXT", 2: "URI" });

export const EXTENDED_APPLICATION_ID: Coding = {
  kind: "text",
  read(name, span) {
    const children = sizeOf(span) > 0 ? [APPLICATION_ID_TYPE.read("content-type", slice(span, 0, 1))] : [];
    return amended(leaf(name, "text", slice(span, 1)), { children });
  },
};
