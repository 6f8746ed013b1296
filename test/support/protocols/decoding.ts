/** Messages from text, and views of their field trees, for the decoders' tests. */
import { decodeBody, decodeMessage } from "../../../src/protocols/decode.js";
import { fieldAt, walkFields } from "../../../src/protocols/field.js";
import type { Field, Span } from "../../../src/protocols/field.js";
import { maskedBytes } from "../../../src/protocols/fields/mask.js";
import type { Message } from "../../../src/protocols/message.js";
import { createKeyring } from "../../../src/protocols/protection/create-keyring.js";
import { bytesOf, derived } from "../../../src/protocols/spans.js";

export const NO_KEYS = await createKeyring(undefined, []);

export const EXAMPLE_KEYS = await createKeyring(
  {
    keys: [
      { name: "CSK", id: "20000001", key: Buffer.from("000102030405060708090a0b0c0d0e0f", "hex") },
      { name: "GMK", id: "0abcdef1", key: Buffer.from("101112131415161718191a1b1c1d1e1f", "hex") },
    ],
    kms: [],
    userId: "sip:alice@example.org",
  },
  [],
);

export const CUT = { incomplete: { cause: "tcp-gap", detail: "a segment is missing" } } as const;

export function hex(digits: string): Buffer {
  return Buffer.from(digits.replace(/\s/g, ""), "hex");
}

/** Each line gets a CRLF. */
export function lines(...texts: string[]): string {
  return texts.map((text) => `${text}\r\n`).join("");
}

export function joinBytes(...pieces: (string | Buffer)[]): Buffer {
  return Buffer.concat(pieces.map((piece) => (typeof piece === "string" ? Buffer.from(piece) : piece)));
}

/** With the boundary `b`. */
export function multipart(...parts: [headers: string, content: string | Buffer][]): Buffer {
  const pieces = parts.flatMap(([headers, content]) => [lines("--b", headers, ""), content, "\r\n"]);
  return joinBytes(...pieces, lines("--b--"));
}

/** Takes the protocol and the direction from the start line. */
export function messageOf(raw: string | Buffer, overrides: Partial<Message> = {}): Message {
  const bytes = joinBytes(raw);
  const [line = ""] = bytes.toString("latin1", 0, 400).split("\r\n");
  const status = /^(?:SIP\/\S+|HTTP\/\S+|MSRP \S+) (\d+)/.exec(line)?.[1];
  const stamp = { frame: 1, time: 0 };
  return {
    protocol: line.startsWith("MSRP") ? "msrp" : line.includes("HTTP/") ? "http" : "sip",
    start: status ?? "REQUEST",
    isRequest: status === undefined,
    source: { address: "192.0.2.10", port: 5060 },
    destination: { address: "192.0.2.1", port: 5060 },
    transport: "TCP",
    raw: { label: "message", bytes, parents: [] },
    problems: [],
    frames: [1],
    first: stamp,
    last: stamp,
    ...overrides,
  };
}

export function treeOf(raw: string | Buffer, overrides: Partial<Message> = {}): Field {
  return decodeMessage(messageOf(raw, overrides), NO_KEYS);
}

export function bodyOf(content: string | Buffer, contentType: string | undefined, keyring = NO_KEYS): Field {
  return decodeBody(derived("body", joinBytes(content), []), contentType, keyring);
}

export function fieldsAt(tree: Field, wanted: string): Field[] {
  return [...walkFields(tree)].filter(({ path }) => path === wanted).map(({ field }) => field);
}

export function valuesAt(tree: Field, path: string): (string | undefined)[] {
  return fieldsAt(tree, path).map((field) => field.value);
}

/** The value at each path below a field; the last, where siblings share a name. */
export function valuesBelow(tree: Field, path?: string): Record<string, string | undefined> {
  const parent = path === undefined ? tree : fieldAt(tree, path);
  return Object.fromEntries(Array.from(parent ? walkFields(parent) : [], (at) => [at.path, at.field.value]));
}

export function allFields(tree: Field): Field[] {
  return [tree, ...Array.from(walkFields(tree), ({ field }) => field)];
}

/** Each as "level: message". */
export function problemsOf(tree: Field): string[] {
  return allFields(tree).flatMap(({ problems = [] }) =>
    problems.map(({ level, message }) => `${level}: ${message}`),
  );
}

export function spanText(span: Span | undefined): string | undefined {
  return span && bytesOf(span).toString();
}

/** The bytes of the field's source without its extent. */
export function withoutField({ extent }: Field): string {
  if (!extent) throw new Error("the field has no extent");
  return joinBytes(
    extent.source.bytes.subarray(0, extent.start),
    extent.source.bytes.subarray(extent.end),
  ).toString();
}

/** All that a report or a raw view could show of a tree. */
export function everythingShown(tree: Field): string {
  const fields = allFields(tree);
  const sources = new Set(
    fields.flatMap(({ span, extent }) => [span?.source ?? [], extent?.source ?? []].flat()),
  );
  return [
    ...fields.flatMap(({ name, kind, value = "", hidden = "" }) => [
      name,
      kind === "bytes" ? hex(value) : value,
      hidden,
    ]),
    ...problemsOf(tree),
    ...Array.from(sources, (source) => maskedBytes(tree, source)),
  ].join("\n");
}
