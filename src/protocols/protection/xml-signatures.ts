/** Verifies the XML signatures of TS 33.180 9.3.5: an HMAC over a digest of each signed body part. */
import { createHash, createHmac } from "node:crypto";
import { unescape } from "node:querystring";
import { printable, shorten } from "../../common/printable.js";
import type { Field, Protection, Span } from "../field.js";
import { canonicalMethod, type Canonicalise, type CanonicalMethod } from "./canonical-xml.js";
import { parseKeyId } from "./key-id.js";
import { unchecked, xmlKeyLabel, type KeyTable } from "./key-table.js";
import { elementAt, elementsNamed, readSignatures, type SignatureElement } from "./signature-document.js";

const HMAC_SHA256 = "http://www.w3.org/2001/04/xmldsig-more#hmac-sha256";
const SHA256 = "http://www.w3.org/2001/04/xmlenc#sha256";
const SOURCE = "TS 33.180 9.3.5";
/** Each check reads a whole document, and a message has only a few XML parts. */
const MOST_CHECKS = 16;

export interface SignatureContext {
  readonly span: Span;
  readonly signedParts: ReadonlyMap<string, Buffer>;
  readonly keys: KeyTable;
  readonly canonicalise: Canonicalise | undefined;
}

export function checkXmlSignatures(context: SignatureContext): Field[] {
  const { span } = context;
  const signatures = readSignatures(span);
  if (typeof signatures === "string") {
    const message = `The signatures are not well-formed XML: ${signatures}`;
    const problems = [{ level: "malformed", message, source: "XML 1.0 2.1" } as const];
    return [{ name: "signature", kind: "text", span, extent: span, children: [], problems }];
  }
  return signatures.map((signature, index) => {
    const keyId = parseKeyId(elementAt(signature, "KeyInfo/KeyName")?.text);
    const protection =
      index < MOST_CHECKS && referencesOf(signature).length <= MOST_CHECKS
        ? verify(signature, keyId, context)
        : unchecked(keyId, `Only ${MOST_CHECKS} signatures, and as many references in each, are checked`);
    return { ...signatureField(signature), protection };
  });
}

function referencesOf(signature: SignatureElement): SignatureElement[] {
  return elementsNamed(elementAt(signature, "SignedInfo"), "Reference");
}

function algorithmAt(parent: SignatureElement, path: string): string | undefined {
  return elementAt(parent, path)?.attributes.get("Algorithm");
}

function verify(
  signature: SignatureElement,
  keyId: string | undefined,
  context: SignatureContext,
): Protection {
  const { keys, canonicalise } = context;
  const unsupported = unsupportedAlgorithm(signature);
  if (unsupported !== undefined) {
    const algorithm = printable(shorten(unsupported, 100));
    return unchecked(keyId, `The signature cannot be checked: the algorithm ${algorithm} is not supported`);
  }
  const signedInfo = elementAt(signature, "SignedInfo");
  const method = methodOf(elementAt(signedInfo, "CanonicalizationMethod"));
  const signed =
    signedInfo &&
    canonicalise?.(
      context.span.source.bytes.subarray(context.span.start, context.span.end),
      method,
      signedInfo.xpath,
    );
  const value = Buffer.from(elementAt(signature, "SignatureValue")?.text ?? "", "base64");
  for (const candidate of keys.xmlKeys("integrity", keyId)) {
    if (!signed || !createHmac("sha256", candidate.derived).update(signed).digest().equals(value)) continue;
    const fault = digestFault(signature, context);
    const use = xmlKeyLabel("integrity");
    return fault === undefined
      ? keys.opened(
          candidate,
          use,
          `HMAC-SHA-256 and the digest verify, with ${method.kind} canonicalisation`,
        )
      : keys.failed(candidate, use, `Authentication failed: ${fault}`);
  }
  const failure = "Authentication failed, as the signature value does not verify";
  const protection = keys.xmlUnopened("integrity", keyId, "The body is signed", failure);
  if (protection.state !== "failed" || signed || !signedInfo) return protection;
  return unchecked(
    keyId,
    "The signature cannot be checked: its SignedInfo could not be put in canonical form",
  );
}

function unsupportedAlgorithm(signature: SignatureElement): string | undefined {
  const references = referencesOf(signature);
  const canonicalisations = [
    algorithmAt(signature, "SignedInfo/CanonicalizationMethod"),
    ...references
      .flatMap((reference) => elementsNamed(elementAt(reference, "Transforms"), "Transform"))
      .map((transform) => transform.attributes.get("Algorithm")),
  ];
  return [
    ...canonicalisations.filter((algorithm) => !canonicalMethod(algorithm ?? "")),
    ...[algorithmAt(signature, "SignedInfo/SignatureMethod")].filter(
      (algorithm) => algorithm !== HMAC_SHA256,
    ),
    ...references
      .map((reference) => algorithmAt(reference, "DigestMethod"))
      .filter((name) => name !== SHA256),
    elementAt(signature, "SignedInfo/SignatureMethod/HMACOutputLength") && "HMAC with HMACOutputLength",
  ].find((algorithm) => algorithm !== undefined);
}

/** Reads a CanonicalizationMethod or a Transform. XML Signature's default stands in for a missing one. */
function methodOf(element: SignatureElement | undefined): CanonicalMethod {
  const method = canonicalMethod(element?.attributes.get("Algorithm") ?? "");
  const prefixes = elementAt(element, "InclusiveNamespaces")?.attributes.get("PrefixList")?.match(/\S+/g);
  return { kind: "inclusive", withComments: false, ...method, ...(prefixes && { prefixes }) };
}

function digestFault(signature: SignatureElement, context: SignatureContext): string | undefined {
  const references = referencesOf(signature);
  if (references.length === 0) return "the signature has no Reference";
  for (const reference of references) {
    const contentId = (reference.attributes.get("URI") ?? "").replace(/^(cid:|#)?<?|>$/gi, "");
    const part = context.signedParts.get(contentId) ?? context.signedParts.get(unescape(contentId));
    const name = printable(shorten(contentId, 100));
    if (!part) return `the message has no part with the Content-ID ${name}`;
    if (!digestMatches(reference, part, context)) return `the part ${name} does not match its signed digest`;
  }
  return undefined;
}

/** That the digest covers the octets as sent is known only from implementations, so the canonical form counts too. */
function digestMatches(
  reference: SignatureElement,
  part: Buffer,
  { canonicalise }: SignatureContext,
): boolean {
  const digest = Buffer.from(elementAt(reference, "DigestValue")?.text ?? "", "base64");
  const matches = (bytes: Buffer | undefined): boolean =>
    bytes !== undefined && createHash("sha256").update(bytes).digest().equals(digest);
  return (
    matches(part) || matches(canonicalise?.(part, methodOf(elementAt(reference, "Transforms/Transform"))))
  );
}

function signatureField(signature: SignatureElement): Field {
  const attribute = (name: string, element: SignatureElement | undefined, attributeName: string): Field[] => {
    const value = element?.attributes.get(attributeName);
    return value === undefined
      ? []
      : [{ name, kind: "text", value, extent: element?.extent, span: element?.extent, children: [] }];
  };
  const content = (name: string, element: SignatureElement | undefined): Field[] => {
    if (!element) return [];
    return [
      {
        name,
        kind: "text",
        value: element.text.trim(),
        span: element.content,
        extent: element.extent,
        children: [],
      },
    ];
  };
  const references = referencesOf(signature);
  const children = [
    ...attribute("canonicalization", elementAt(signature, "SignedInfo/CanonicalizationMethod"), "Algorithm"),
    ...attribute("signature-method", elementAt(signature, "SignedInfo/SignatureMethod"), "Algorithm"),
    ...references.flatMap((reference) => [
      ...attribute("reference", reference, "URI"),
      ...content("digest", elementAt(reference, "DigestValue")),
    ]),
    ...content("signature-value", elementAt(signature, "SignatureValue")),
    ...content("key-name", elementAt(signature, "KeyInfo/KeyName")),
  ];
  const problems = ["SignedInfo/Reference/DigestValue", "SignatureValue"]
    .filter((path) => !elementAt(signature, path))
    .map(
      (path) => ({ level: "malformed", message: `The signature has no ${path}`, source: SOURCE }) as const,
    );
  const { extent } = signature;
  const value = references[0]?.attributes.get("URI");
  return {
    name: "signature",
    kind: "text",
    value,
    span: extent,
    extent,
    children,
    ...(problems.length > 0 && { problems }),
  };
}
