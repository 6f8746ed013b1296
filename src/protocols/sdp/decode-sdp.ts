/** A session description (RFC 8866) to fields. Lines in the wrong order or with a bare LF are still read. */
import { leaf, malformed, ungrammatical, withProblems, amended, withExtent } from "../build-field.js";
import type { Content } from "../build-field.js";
import { childrenNamed } from "../field.js";
import type { Field, FieldKind, Span } from "../field.js";
import { LIMITS, pastLimit } from "../limits.js";
import type { Keyring } from "../protection/keyring.js";
import { findSecrets, secretField } from "../fields/secret-fields.js";
import {
  after,
  cutAt,
  firstLine,
  latin1Of,
  sizeOf,
  slice,
  textOf,
  through,
  trim,
  wordsOf,
} from "../spans.js";
import type { Line } from "../spans.js";
import { attributeFields } from "./attributes.js";
import { SdpGrammar } from "./grammar.js";
import { flatMap } from "../../common/grouping.js";

const SOURCE = "RFC 8866 5";

const PLAIN_LINES = new Map<string, readonly [string, FieldKind]>([
  ["v", ["version", "number"]],
  ["s", ["session-name", "text"]],
  ["t", ["timing", "text"]],
  ["i", ["information", "text"]],
  ["u", ["uri", "text"]],
  ["e", ["email", "text"]],
  ["p", ["phone", "text"]],
  ["b", ["bandwidth", "text"]],
  ["r", ["repeat", "text"]],
  ["z", ["zone", "text"]],
]);

const NETWORK = [
  ["nettype", "token"],
  ["addrtype", "token"],
] as const;
const ORIGIN = [
  ["username", "text"],
  ["sess-id", "number"],
  ["sess-version", "number"],
  ...NETWORK,
  ["address", "host-port"],
] as const;

/** What a media section takes from the session where it has none of its own. */
const INHERITED = ["connection", "direction", "setup"];

function named(words: readonly Span[], names: readonly (readonly [string, FieldKind])[]): Field[] {
  return flatMap(names, ([name, kind], index) => (words[index] ? [leaf(name, kind, words[index])] : []));
}

function originField(value: Span): Field {
  const words = wordsOf(value);
  return withProblems(amended(leaf("origin", "text", value), { children: named(words, ORIGIN) }), [
    words.length !== ORIGIN.length && malformed("The o= line does not have its six fields", "RFC 8866 5.2"),
  ]);
}

function connectionField(value: Span): Field {
  const words = wordsOf(value);
  const [address] = cutAt(words[2] ?? after(value, value), "/");
  return withProblems(
    amended(leaf("connection", "host-port", address), { children: named(words, NETWORK) }),
    [
      words.length !== 3 &&
        malformed("The c= line is not a network type, an address type and an address", "RFC 8866 5.7"),
    ],
  );
}

function mediaField(value: Span): Field {
  const [type = value, ports, protocol, ...formats] = wordsOf(value);
  const children = [
    ...(ports ? [leaf("port", "number", cutAt(ports, "/")[0])] : []),
    ...(protocol ? [leaf("protocol", "token", protocol)] : []),
    ...formats.map((format) => leaf("format", "text", format)),
  ];
  const sound = formats.length > 0 && ports !== undefined && /^\d+(?:\/\d+)?$/.test(textOf(ports));
  return withProblems(amended(leaf("media", "token", type), { children }), [
    !sound && malformed("The m= line is not a media type, a port, a protocol and a format", "RFC 8866 5.14"),
  ]);
}

function typedLine(type: string, value: Span): Field {
  if (type === "o") return originField(value);
  if (type === "c") return connectionField(value);
  if (type === "m") return mediaField(value);
  if (type === "k") return secretField("key", value);
  const plain = PLAIN_LINES.get(type);
  if (plain) return leaf(...plain, value);
  return withProblems(leaf("unparsed", "text", value), [
    ungrammatical(`The SDP line type ${type}= is unknown`, SOURCE),
  ]);
}

function lineFields(
  { content, extent }: Line,
  index: number,
  grammar: SdpGrammar,
  keyring: Keyring,
): Field[] {
  if (sizeOf(trim(content)) === 0) return [];
  const type = /^([a-z])=/i.exec(latin1Of(slice(content, 0, 2)))?.[1];
  const value = trim(slice(content, 2));
  if (type !== undefined) {
    const fields =
      type === "a" ? attributeFields(value, extent, keyring) : [withExtent(typedLine(type, value), extent)];
    const slip = grammar.problemOf(type, textOf(slice(content, 2)));
    return fields.map((field, at) => withProblems(field, [at === 0 && !field.problems && slip]));
  }
  const holdsKey = /inline:|\bk\s*=/i.test(textOf(content));
  const field = holdsKey ? secretField("unparsed", content) : leaf("unparsed", "text", content);
  const problem = malformed(`Line ${index + 1} of the SDP is not of the form x=value`, SOURCE);
  return [withProblems(withExtent(field, extent), [problem])];
}

function mediaSection(media: Field, own: readonly Field[], session: readonly Field[]): Field {
  const section = amended(media, { children: [...media.children, ...own] });
  const inherited = INHERITED.filter((name) => childrenNamed(section, name).length === 0)
    .flatMap((name) => session.filter((field) => field.name === name))
    // The fault, if there is one, is reported where the line stands.
    .map((field) => amended(field, { problems: undefined }));
  const last = own.at(-1)?.extent;
  const extent = media.extent && last ? through(media.extent, last) : media.extent;
  return amended(section, { extent, children: [...section.children, ...inherited] });
}

/** The lines, or the limit that they pass. */
function linesOf(span: Span): Line[] | string {
  if (sizeOf(span) > LIMITS.sdpBytes) return pastLimit("The SDP", LIMITS.sdpBytes, "octets");
  const lines: Line[] = [];
  for (let unread = span; sizeOf(unread) > 0;) {
    if (lines.length === LIMITS.sdpLines) return pastLimit("The SDP", LIMITS.sdpLines, "lines");
    const line = firstLine(unread);
    lines.push(line);
    unread = after(unread, line.extent);
  }
  return lines;
}

export function decodeSdp(span: Span, keyring: Keyring): Content {
  const lines = linesOf(span);
  if (typeof lines === "string") return { children: findSecrets(span), hidden: lines };
  const session: Field[] = [];
  const sections: { media: Field; own: Field[] }[] = [];
  const grammar = new SdpGrammar();
  const fields = flatMap(lines, (line, index) => lineFields(line, index, grammar, keyring));
  for (const field of fields) {
    if (field.name === "media") sections.push({ media: field, own: [] });
    else (sections.at(-1)?.own ?? session).push(field);
  }
  // Each section gets a copy of what it inherits.
  const inheritable = session.filter(({ name }) => INHERITED.includes(name));
  if (fields.length + sections.length * inheritable.length > LIMITS.elements) {
    return { children: findSecrets(span), hidden: pastLimit("The SDP", LIMITS.elements, "values") };
  }
  const children = [...session, ...sections.map(({ media, own }) => mediaSection(media, own, inheritable))];
  const isEmpty = ({ content }: Line): boolean => sizeOf(content) === 0;
  const lastFilled = lines.findLastIndex((line) => !isEmpty(line));
  return withProblems<Content>({ children }, [
    lines.some(({ content, extent }) => sizeOf(extent) === sizeOf(content) + 1) &&
      ungrammatical("Lines of the SDP end in a bare LF, not in CRLF", SOURCE),
    lines.slice(0, Math.max(lastFilled, 0)).some(isEmpty) &&
      ungrammatical("The SDP has an empty line", SOURCE),
  ]);
}
