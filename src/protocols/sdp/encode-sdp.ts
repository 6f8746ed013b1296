/** Fields to a session description, with its lines in the order of RFC 4566 5. */
import { groupBy } from "../../common/grouping.js";
import { PART_MEMBERS } from "../build-field.js";
import { allNamed, childOf, octetsOf, sentName, valueOf, type FieldValues } from "../fields/field-values.js";
import { CRLF } from "../headers/encode-headers.js";

/** In the order in which they must stand. Any other field is an attribute. */
const LINE_TYPES: Readonly<Record<string, string>> = {
  version: "v",
  origin: "o",
  "session-name": "s",
  information: "i",
  uri: "u",
  email: "e",
  phone: "p",
  connection: "c",
  bandwidth: "b",
  timing: "t",
  repeat: "r",
  zone: "z",
};
const ORIGIN = ["username", "sess-id", "sess-version", "nettype", "addrtype", "address"];
const WORD_LISTS = ["path", "accept-types", "accept-wrapped-types"];
const NO_ATTRIBUTES = [...PART_MEMBERS, "media", "port", "protocol", "format"];

function words(field: FieldValues, names: readonly string[]): string {
  return names.flatMap((name) => allNamed(field, name).map(({ value }) => value)).join(" ");
}

function lineValue(field: FieldValues): string {
  if (field.name === "origin") return words(field, ORIGIN);
  if (field.name === "connection") return `${words(field, ["nettype", "addrtype"])} ${field.value ?? ""}`;
  return field.value ?? "";
}

/** RFC 5547 6. */
function selector({ name, value = "" }: FieldValues): string {
  return name === "name" ? `name:"${value.replace(/["%\r\n]/g, encodeURIComponent)}"` : `${name}:${value}`;
}

function attribute(field: FieldValues): string {
  const { name, value = "" } = field;
  const mikey = childOf(field, "i-message");
  if (name === "direction") return value;
  if (name === "file-selector" && field.children.length > 0)
    return `${name}:${field.children.map(selector).join(" ")}`;
  if (mikey) return `${name}:${value} ${octetsOf(mikey).toString("base64")}`;
  return value === "" ? sentName(field) : `${sentName(field)}:${value}`;
}

/** The lines of the session, or those of a media section after its `m=` line. */
export function encodeSdpLines(fields: readonly FieldValues[]): string {
  const typed = Object.entries(LINE_TYPES).flatMap(([name, type]) =>
    allNamed({ children: fields }, name).map((field) => `${type}=${lineValue(field)}`),
  );
  const others = fields.filter(({ name }) => !(name in LINE_TYPES) && !NO_ATTRIBUTES.includes(name));
  const attributes = Array.from(
    groupBy(others, ({ name }) => name),
    ([name, same]) =>
      WORD_LISTS.includes(name)
        ? [`${name}:${same.map(({ value }) => value).join(" ")}`]
        : same.map(attribute),
  );
  return [...typed, ...attributes.flat().map((text) => `a=${text}`)].map((line) => line + CRLF).join("");
}

export function encodeSdp(sdp: FieldValues): Buffer {
  const sections = allNamed(sdp, "media").map((media) => {
    const line = `m=${media.value ?? ""} ${valueOf(media, "port") ?? ""} ${words(media, ["protocol", "format"])}`;
    return line + CRLF + encodeSdpLines(media.children);
  });
  return Buffer.from(encodeSdpLines(sdp.children) + sections.join(""));
}
