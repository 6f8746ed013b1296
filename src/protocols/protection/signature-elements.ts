/** The elements of an XML Signature, by local name. Their namespaces are left to the HMAC to judge. */
import { unescape } from "node:querystring";
import { leaf, malformed, withProblems, withExtent, amended } from "../build-field.js";
import type { Field } from "../field.js";
import { trim } from "../spans.js";
import type { XmlElement } from "../xml/parse-xml.js";

export interface Signature {
  readonly element: XmlElement;
  /** Of its SignedInfo, by position, so that another parser finds the same element. */
  readonly signedInfoXpath: string;
}

export function findSignatures(top: XmlElement): Signature[] {
  const [root] = top.children;
  const signature = (element: XmlElement, xpath: string): Signature[] =>
    element.name === "Signature"
      ? [{ element, signedInfoXpath: `${xpath}/*[local-name()='SignedInfo'][1]` }]
      : [];
  if (!root) return [];
  return [
    ...signature(root, "/*"),
    ...root.children.flatMap((child, index) => signature(child, `/*/*[${index + 1}]`)),
  ];
}

/** Every element at a path such as `SignedInfo/Reference`. Only the last step may repeat. */
export function elementsAt(parent: XmlElement, path: string): XmlElement[] {
  return path
    .split("/")
    .reduce(([first], name) => first?.children.filter((child) => child.name === name) ?? [], [parent]);
}

export function attributeOf(element: XmlElement | undefined, name: string): string | undefined {
  return element?.attributes.find((attribute) => attribute.name === name)?.value;
}

/** The Content-IDs that a Reference's URI may mean: as written, and with its escapes undone. */
export function contentIdsOf(uri: string): string[] {
  const id = uri.replace(/^(cid:|#)?<?|>$/gi, "");
  return [id, unescape(id)];
}

export function refersTo(uri: string, contentId: string): boolean {
  return contentIdsOf(uri).includes(contentId);
}

function attributeFields(name: string, elements: readonly XmlElement[], attributeName: string): Field[] {
  return elements
    .flatMap(({ attributes }) => attributes.filter((attribute) => attribute.name === attributeName))
    .map(({ span, extent, value }) => withExtent(leaf(name, "text", span, value), extent));
}

function textFields(name: string, elements: readonly XmlElement[]): Field[] {
  return elements.map(({ content, extent, text }) =>
    withExtent(leaf(name, "text", trim(content), text), extent),
  );
}

/** Its value is what it refers to. */
export function signatureField(signature: XmlElement): Field {
  const at = (path: string): XmlElement[] => elementsAt(signature, path);
  const references = at("SignedInfo/Reference");
  const children = [
    ...attributeFields("canonicalization", at("SignedInfo/CanonicalizationMethod"), "Algorithm"),
    ...attributeFields("signature-method", at("SignedInfo/SignatureMethod"), "Algorithm"),
    ...references.flatMap((reference) => [
      ...attributeFields("reference", [reference], "URI"),
      ...textFields("digest", elementsAt(reference, "DigestValue")),
    ]),
    ...textFields("signature-value", at("SignatureValue")),
    ...textFields("key-name", at("KeyInfo/KeyName")),
  ];
  const { extent } = signature;
  return withProblems(
    amended(leaf("signature", "text", extent, attributeOf(references[0], "URI") ?? ""), { extent, children }),
    ["SignedInfo/Reference/DigestValue", "SignatureValue"].map(
      (path) => at(path).length === 0 && malformed(`The signature has no ${path}`, "XML Signature 4"),
    ),
  );
}
