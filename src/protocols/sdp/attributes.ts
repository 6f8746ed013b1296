/** The `a=` lines of a session description. */
import {
  leaf,
  malformed,
  otherName,
  PART_MEMBERS,
  ungrammatical,
  withProblems,
  withExtent,
  amended,
} from "../build-field.js";
import type { Field, Span } from "../field.js";
import { itemExtent, TOKEN } from "../headers/syntax.js";
import { readMsrpUri } from "../msrp/headers.js";
import type { Keyring } from "../protection/keyring.js";
import { secretField } from "../fields/secret-fields.js";
import { after, allMatches, cutAt, sizeOf, textOf, trim, wordsOf } from "../spans.js";
import { fileSelectorField } from "./file-selector.js";

const DIRECTIONS = new Set(["sendrecv", "sendonly", "recvonly", "inactive"]);

/** Fields that other lines make. RFC 4145's `a=connection` must not be taken for `c=`. */
const TAKEN = new Set([
  ...PART_MEMBERS,
  ...["version", "origin", "session-name", "timing", "connection", "media"],
  ...["port", "protocol", "format", "direction"],
]);

function pathField(span: Span): Field {
  const { fault, ...field } = readMsrpUri("path", span);
  return withProblems(field, [
    fault !== undefined && malformed(`The a=path attribute ${fault}`, "RFC 4975 8.2"),
  ]);
}

function eachWord(value: Span, extent: Span, read: (word: Span) => Field): Field[] {
  const words = sizeOf(value) === 0 ? [value] : wordsOf(value);
  return words.map((word, index) => withExtent(read(word), itemExtent(words, index, extent)));
}

function keyManagement(value: Span, keyring: Keyring): Field {
  const [protocol = value] = wordsOf(value);
  const isMikey = textOf(protocol).toLowerCase() === "mikey";
  const children = isMikey ? [keyring.decodeMikey(trim(after(value, protocol)))] : [];
  return amended(leaf("key-mgmt", "token", protocol), { children });
}

function singleAttribute(name: string, nameSpan: Span, value: Span | undefined, keyring: Keyring): Field {
  const safeName = TAKEN.has(name) ? otherName(name) : name;
  if (DIRECTIONS.has(name)) return leaf("direction", "token", nameSpan);
  if (!value) return leaf(safeName, "text", nameSpan, "");
  if (name === "crypto") return secretField(name, value);
  if (name === "file-selector") return fileSelectorField(value);
  if (name === "key-mgmt") return keyManagement(value, keyring);
  return leaf(safeName, name === "setup" ? "token" : "text", value);
}

function namedAttribute(nameSpan: Span, value: Span | undefined, extent: Span, keyring: Keyring): Field[] {
  const name = textOf(nameSpan).toLowerCase();
  if (value && name === "path") return eachWord(value, extent, pathField);
  if (value && (name === "accept-types" || name === "accept-wrapped-types")) {
    // An entry with parameters matches the same entry without them (RFC 4975 8.6).
    const entries = sizeOf(value) === 0 ? [value] : allMatches(value, /(?:[^\s"]|"[^"]*")+/g);
    return entries.map((entry, index) =>
      withExtent(leaf(name, "token", cutAt(entry, ";")[0]), itemExtent(entries, index, extent)),
    );
  }
  return [withExtent(singleAttribute(name, nameSpan, value, keyring), extent)];
}

/** `text` is what follows `a=`; `extent` is the whole line. */
export function attributeFields(text: Span, extent: Span, keyring: Keyring): Field[] {
  const [name, value] = cutAt(text, ":");
  if (TOKEN.test(textOf(trim(name))))
    return namedAttribute(trim(name), value && trim(value), extent, keyring);
  const field = /crypto/i.test(textOf(name)) ? secretField("unparsed", text) : leaf("unparsed", "text", text);
  return [
    withProblems(withExtent(field, extent), [
      ungrammatical("An a= line has no valid attribute name", "RFC 8866 5.13"),
    ]),
  ];
}
