/** Values that are wrong, and as near to the right one as their kind allows. */
import { sameValue } from "../../src/protocols/fields/equality.js";
import type { Field } from "../../src/protocols/field.js";

/** Where a value is one of a few words, another of them is the likeliest mistake. */
const VOCABULARIES: readonly (readonly string[])[] = [
  ["active", "passive", "actpass", "holdconn"],
  ["sendrecv", "sendonly"],
  ["uac", "uas"],
  ["TCP", "UDP", "TLS", "SCTP"],
  ["TCP/MSRP", "TCP/TLS/MSRP", "RTP/AVP"],
  ["SIP/2.0", "SIP/2.1"],
  ["multipart/mixed", "multipart/related"],
  ["yes", "no"],
  ["unicast", "multicast"],
  ["255", "64"],
  ["$", "+"],
  ["OPTIONS", "INVITE", "ACK", "BYE", "MESSAGE"],
];

function otherLastDigit(value: string): string {
  return value.slice(0, -1) + (value.endsWith("0") ? "1" : "0");
}

function otherUri(uri: string): string {
  if (/^urn:uuid:/i.test(uri)) return otherLastDigit(uri);
  if (/^sips?:/i.test(uri)) return uri.replace(":", ":x");
  return uri.replace(/;|$/, "x$&");
}

function candidatesFor({ name, kind, value = "", secret }: Field, right: readonly string[]): string[] {
  if (secret) return ["another-secret"];
  // The other of the two ways to count a Byte-Range.
  if (name === "range-base") return ["0", "1"];
  const words = VOCABULARIES.find((list) => list.some((word) => sameValue(kind, word, value)));
  if (words) return [...words];
  switch (kind) {
    case "number":
    case "status-id":
      return [value, ...right].filter((one) => /^\d+$/.test(one)).map((one) => String(BigInt(one) + 1n));
    case "uuid":
      return [otherLastDigit(value)];
    case "uri":
      return [otherUri(value)];
    case "host-port":
      return ["other.example.org"];
    default:
      // Of several words, as in a Via, the last is an address.
      return [value.includes(" ") ? value.replace(/\S+$/, "other.example.org") : `${value}x`];
  }
}

/** A value of the field's kind that is neither its own nor one of `right`. */
export function wrongValue(field: Field, right: readonly string[]): string | undefined {
  return candidatesFor(field, right).find((candidate) =>
    [field.value ?? "", ...right].every((one) => !sameValue(field.kind, candidate, one)),
  );
}
