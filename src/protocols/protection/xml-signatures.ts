/** Verifies the XML signatures of TS 33.180 9.3.5: an HMAC over a digest of each signed body part. */
import { createHash, createHmac } from "node:crypto";
import { printable, shorten } from "../../common/printable.js";
import { computed, group, hiddenBy, malformed, withProblems, amended, newField } from "../build-field.js";
import type { Field, Protection, Span } from "../field.js";
import { bytesOf } from "../spans.js";
import { parseXml, type XmlElement } from "../xml/parse-xml.js";
import { canonicalMethod, type Canonicalise, type CanonicalMethod } from "./canonical-xml.js";
import { parseKeyId } from "./key-id.js";
import { unchecked, XML_KEYS, type KeyTable } from "./key-table.js";
import { keyFields, keyNameDeparture, layoutField } from "./layout-fields.js";
import {
  attributeOf,
  contentIdsOf,
  elementsAt,
  findSignatures,
  signatureField,
  type Signature,
} from "./signature-elements.js";

const HMAC_SHA256 = "http://www.w3.org/2001/04/xmldsig-more#hmac-sha256";
const SHA256 = "http://www.w3.org/2001/04/xmlenc#sha256";
const SIGNATURE_NAMESPACE = "http://www.w3.org/2000/09/xmldsig#";
const LIST_NAMESPACE = "urn:3gpp:ns:mcpttSignedDoc:1.0";
const REFERENCES = "SignedInfo/Reference";
const CANONICALIZATION = "SignedInfo/CanonicalizationMethod";
const TRANSFORMS = "Transforms/Transform";
/** Each check reads a whole document, and a message has only a few XML parts. */
const MOST_CHECKS = 16;

export interface SignatureContext {
  readonly span: Span;
  readonly signedParts: ReadonlyMap<string, Buffer>;
  readonly keys: KeyTable;
  readonly canonicalise: Canonicalise | undefined;
}

export function checkXmlSignatures(context: SignatureContext): Field[] {
  const { top, fault, hidden } = parseXml(context.span);
  const unread = group("signature", context.span, []);
  if (hidden !== undefined) return [hiddenBy(unread, hidden)];
  if (fault) {
    const message = `The signatures part is not well-formed XML: ${fault.cause}, in line ${fault.line}`;
    return [withProblems(unread, [malformed(message, "XML 1.0 2.1")])];
  }
  return findSignatures(top).map((signature, index) => {
    const { element } = signature;
    const keyId = parseKeyId(elementsAt(element, "KeyInfo/KeyName")[0]?.text);
    const isTooMany = index >= MOST_CHECKS || elementsAt(element, REFERENCES).length > MOST_CHECKS;
    const obstacle = isTooMany
      ? `the limit is ${MOST_CHECKS} signatures, and as many references in each`
      : unsupportedAlgorithm(element);
    const fault = obstacle === undefined ? digestFault(element, context) : undefined;
    const protection =
      obstacle === undefined ? verify(signature, keyId, fault, context) : cannotCheck(keyId, obstacle);
    const field = signatureField(element);
    const checks = [
      layoutOf(element, top.children[0]),
      ...keyFields(keyId),
      checkField("digest-check", obstacle === undefined ? (fault ?? "matches") : undefined, protection),
      checkField("value-check", protection.state === "opened" ? "verified" : undefined, protection),
    ];
    return amended(field, { children: [...field.children, ...checks], protection });
  });
}

/** A check without a result is hidden, for the reason that the signature's protection gives. */
function checkField(name: string, result: string | undefined, { detail }: Protection): Field {
  return result === undefined
    ? newField({ name, kind: "text", hidden: detail })
    : computed(name, "text", result);
}

function layoutOf(signature: XmlElement, root: XmlElement | undefined): Field {
  const references = elementsAt(signature, REFERENCES);
  const algorithmAt = (path: string): string | undefined =>
    attributeOf(elementsAt(signature, path)[0], "Algorithm");
  const keyName = elementsAt(signature, "KeyInfo/KeyName")[0]?.text;
  return layoutField([
    (root?.name !== "signatures" || root.namespace !== LIST_NAMESPACE) &&
      `a root element other than signatures of ${LIST_NAMESPACE}`,
    signature.namespace !== SIGNATURE_NAMESPACE && "another namespace than that of XML Signature",
    algorithmAt(CANONICALIZATION) === undefined && "no CanonicalizationMethod",
    algorithmAt("SignedInfo/SignatureMethod") !== HMAC_SHA256 && "a SignatureMethod other than hmac-sha256",
    algorithmAt(`${REFERENCES}/DigestMethod`) !== SHA256 && "a DigestMethod other than sha256",
    references.length !== 1 && `${references.length} References`,
    !/^cid:[^<>]+$/.test(attributeOf(references[0], "URI") ?? "") && "a Reference that is no cid: URL",
    keyName === undefined ? "no KeyName" : keyNameDeparture(keyName),
    elementsAt(signature, "Object").length > 0 && "an Object",
  ]);
}

function cannotCheck(keyId: string | undefined, cause: string): Protection {
  return unchecked(keyId, `The signature cannot be checked: ${cause}`);
}

function quoted(text: string): string {
  return printable(shorten(text, 100));
}

function unsupportedAlgorithm(signature: XmlElement): string | undefined {
  const references = elementsAt(signature, REFERENCES);
  const algorithms = (parents: readonly XmlElement[], path: string): string[] =>
    parents
      .flatMap((parent) => elementsAt(parent, path))
      .flatMap((element) => attributeOf(element, "Algorithm") ?? []);
  const [algorithm] = [
    ...[...algorithms([signature], CANONICALIZATION), ...algorithms(references, TRANSFORMS)].filter(
      (name) => !canonicalMethod(name),
    ),
    ...algorithms([signature], "SignedInfo/SignatureMethod").filter((name) => name !== HMAC_SHA256),
    ...algorithms(references, "DigestMethod").filter((name) => name !== SHA256),
    ...elementsAt(signature, "SignedInfo/SignatureMethod/HMACOutputLength").map(() => "of a shortened HMAC"),
  ];
  return algorithm === undefined ? undefined : `the algorithm ${quoted(algorithm)} is not supported`;
}

function verify(
  { element, signedInfoXpath }: Signature,
  keyId: string | undefined,
  fault: string | undefined,
  context: SignatureContext,
): Protection {
  const { keys, canonicalise, span } = context;
  const method = methodAt(element, CANONICALIZATION);
  const signed = canonicalise?.(bytesOf(span), method, signedInfoXpath);
  const value = base64At(element, "SignatureValue");
  for (const candidate of keys.xmlKeys("integrity", keyId)) {
    if (!signed || !createHmac("sha256", candidate.derived).update(signed).digest().equals(value)) continue;
    return fault === undefined
      ? keys.opened(
          candidate,
          XML_KEYS,
          `HMAC-SHA-256 and the digest verify, with ${method.kind} canonicalisation`,
        )
      : keys.failed(candidate, XML_KEYS, `Authentication failed: ${fault}`);
  }
  const failure = "Authentication failed, as the signature value does not verify";
  const protection = keys.xmlUnopened(keyId, "The body is signed", failure);
  if (protection.state !== "failed" || signed) return protection;
  return cannotCheck(keyId, "its SignedInfo could not be put in canonical form");
}

export function base64At(parent: XmlElement, path: string): Buffer {
  return Buffer.from(elementsAt(parent, path)[0]?.text ?? "", "base64");
}

/** Reads a CanonicalizationMethod or a Transform. XML Signature's default stands in for a missing one. */
export function methodAt(parent: XmlElement, path: string): CanonicalMethod {
  const method = canonicalMethod(attributeOf(elementsAt(parent, path)[0], "Algorithm") ?? "");
  const prefixes = attributeOf(elementsAt(parent, `${path}/InclusiveNamespaces`)[0], "PrefixList")?.match(
    /\S+/g,
  );
  return { kind: "inclusive", withComments: false, ...method, ...(prefixes && { prefixes }) };
}

function digestFault(signature: XmlElement, context: SignatureContext): string | undefined {
  const references = elementsAt(signature, REFERENCES);
  if (references.length === 0) return "the signature has no Reference";
  for (const reference of references) {
    const [contentId = "", unescaped = ""] = contentIdsOf(attributeOf(reference, "URI") ?? "");
    const part = context.signedParts.get(contentId) ?? context.signedParts.get(unescaped);
    if (!part) return `the message has no part with the Content-ID <${quoted(contentId)}>`;
    if (!digestMatches(reference, part, context))
      return `the part <${quoted(contentId)}> does not match its signed digest`;
  }
  return undefined;
}

/** Only implementations say that the digest is of the octets as sent, so that of the canonical form counts too. */
function digestMatches(reference: XmlElement, part: Buffer, { canonicalise }: SignatureContext): boolean {
  const digest = base64At(reference, "DigestValue");
  const matches = (bytes: Buffer | undefined): boolean =>
    bytes !== undefined && createHash("sha256").update(bytes).digest().equals(digest);
  return matches(part) || matches(canonicalise?.(part, methodAt(reference, TRANSFORMS)));
}
