/** Fields to an XML document. The elements of a vocabulary stand in its order, which is its schema's. */
import { PART_MEMBERS } from "../build-field.js";
import {
  EncodingError,
  octetsOf,
  sentName,
  valueOf,
  type FieldValues,
  type Sender,
} from "../fields/field-values.js";
import { CRLF } from "../headers/encode-headers.js";
import { sealUri, sealXmlContent } from "../protection/seal.js";
import type { Vocabulary } from "./vocabularies.js";

const ESCAPES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

export function escapeXml(text: string): string {
  return text.replace(/[&<>"]/g, (character) => ESCAPES[character] ?? character);
}

function indented(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

function element(name: string, attributes: string, content: string | readonly string[]): string[] {
  if (content.length === 0) return [`<${name}${attributes}/>`];
  if (typeof content === "string") return [`<${name}${attributes}>${content}</${name}>`];
  return [`<${name}${attributes}>`, ...indented(content), `</${name}>`];
}

function attributesOf({ children }: FieldValues): string {
  return children
    .filter(({ name }) => name.startsWith("@"))
    .map(({ name, value = "" }) => ` ${name.slice(1)}="${escapeXml(value)}"`)
    .join("");
}

function wrapperOf(field: FieldValues, isUri: boolean): string {
  const guess = /^(?:true|false)$/.test(field.value ?? "") ? "mcdataBoolean" : "mcdataString";
  return valueOf(field, "wrapper") ?? (isUri ? "mcdataURI" : guess);
}

/** The lines of one element. Without a sender it is written in clear. */
export function encodeElement(field: FieldValues, vocabulary: Vocabulary, sender?: Sender): string[] {
  const { value = "", protection } = field;
  const name = sentName(field);
  const known = vocabulary.elements.get(field.name);
  if (known?.attribute !== undefined) {
    const uri = protection && sender ? sealUri(value, protection.keyName, sender) : value;
    return element(name, ` ${known.attribute}="${escapeXml(uri)}"`, "");
  }
  if (known?.wrapped ?? valueOf(field, "wrapper") !== undefined) {
    const wrapped = element(wrapperOf(field, known?.kind === "uri"), "", escapeXml(value)).join("");
    return protection && sender
      ? element(name, ' type="Encrypted"', sealXmlContent(wrapped, protection.keyName, sender))
      : element(name, ' type="Normal"', wrapped);
  }
  const namespace = known?.namespace === undefined ? "" : ` xmlns="${known.namespace}"`;
  return element(
    name,
    namespace + attributesOf(field),
    value === "" ? contentOf(field, vocabulary, sender) : escapeXml(value),
  );
}

function contentOf(parent: FieldValues, vocabulary: Vocabulary, sender?: Sender): string[] {
  const order = [...vocabulary.elements.keys()];
  const lines = parent.children
    .filter(({ name }) => !name.startsWith("@") && !PART_MEMBERS.includes(name) && name !== "encrypted-data")
    .toSorted((a, b) => order.indexOf(a.name) - order.indexOf(b.name))
    .flatMap((child) => encodeElement(child, vocabulary, sender));
  return parent.protection && sender
    ? sealXmlContent(lines.join(""), parent.protection.keyName, sender)
    : lines;
}

export function xmlDocument(lines: readonly string[]): Buffer {
  return Buffer.from(['<?xml version="1.0" encoding="UTF-8"?>', ...lines].join(CRLF));
}

/** `part` stands for the root element, or holds it where the vocabulary lists its root. */
export function encodeXml(part: FieldValues, vocabulary: Vocabulary, sender: Sender): Buffer {
  const { root, listsRoot, title } = vocabulary;
  const content = contentOf(part, vocabulary, sender);
  if (listsRoot) return xmlDocument(content);
  if (!root && part.span) return octetsOf(part);
  if (!root) throw new EncodingError(`the root element of a ${title} body is not known`);
  return xmlDocument(element(root.name, ` xmlns="${root.namespace}"`, content));
}
