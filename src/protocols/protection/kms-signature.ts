/** The signature inside a SignedKmsRequest or SignedKmsResponse: an HMAC under the integrity key, the InK. */
import { createHash, createHmac } from "node:crypto";
import { computed, amended } from "../build-field.js";
import type { Field, Protection, Span } from "../field.js";
import { bytesOf } from "../spans.js";
import { parseXml, type XmlElement } from "../xml/parse-xml.js";
import type { Canonicalise } from "./canonical-xml.js";
import { deriveXmlKey } from "./derivation.js";
import { parseKeyId } from "./key-id.js";
import type { McKey } from "./keyring.js";
import { attributeOf, elementsAt, findSignatures, signatureField } from "./signature-elements.js";
import { base64At, methodAt } from "./xml-signatures.js";

const SIGNED_KMS_MESSAGE = /<(?:[\w.-]+:)?SignedKmsRe/;

const KEY_NAME = "InK";
const NO_KEY = `the KMS message is signed with the ${KEY_NAME}, which only the lab knows; give it with --keys`;

export interface KmsSignatureKeys {
  readonly given: readonly McKey[];
  readonly userIds: readonly string[];
  readonly canonicalise: Canonicalise | undefined;
}

function checkValue(
  signature: XmlElement,
  signedInfo: Buffer | undefined,
  keys: KmsSignatureKeys,
): Protection {
  const keyId = parseKeyId(elementsAt(signature, "KeyInfo/KeyName")[0]?.text);
  const derivedKeys = keys.given.flatMap(({ name, id = keyId, key }) =>
    name.toUpperCase() === KEY_NAME.toUpperCase() && id !== undefined
      ? keys.userIds.map((userId) => deriveXmlKey("integrity", key, id, userId, key.length))
      : [],
  );
  if (derivedKeys.length === 0 || !signedInfo)
    return { state: "no-key", keyName: KEY_NAME, keyId, detail: NO_KEY };
  const value = base64At(signature, "SignatureValue");
  const isValid = derivedKeys.some((key) =>
    createHmac("sha256", key).update(signedInfo).digest().equals(value),
  );
  return {
    state: isValid ? "opened" : "failed",
    keyName: KEY_NAME,
    keyId,
    derivedKey: `${KEY_NAME} integrity key`,
    detail: isValid ? "HMAC-SHA-256 verifies" : `The signature value does not verify under the ${KEY_NAME}`,
  };
}

/** The namespace of the root, and its `signature`. Nothing for other XML. */
export function checkKmsSignature(span: Span, keys: KmsSignatureKeys): Field[] {
  const document = bytesOf(span);
  if (!SIGNED_KMS_MESSAGE.test(document.toString("latin1", 0, 1024))) return [];
  const { top, fault } = parseXml(span);
  const [root] = top.children;
  const [signature] = fault ? [] : findSignatures(top);
  if (!root || !signature) return [];
  const { element, signedInfoXpath } = signature;
  const field = signatureField(element);
  const position = root.children.findIndex((child) => `#${attributeOf(child, "Id") ?? ""}` === field.value);
  const transform = methodAt(element, "SignedInfo/Reference/Transforms/Transform");
  const signed = keys.canonicalise?.(document, transform, `/*/*[${position + 1}]`);
  const digest = signed && createHash("sha256").update(signed).digest();
  const isIntact = digest?.equals(base64At(element, "SignedInfo/Reference/DigestValue")) ?? false;
  const signedInfo = keys.canonicalise?.(
    document,
    methodAt(element, "SignedInfo/CanonicalizationMethod"),
    signedInfoXpath,
  );
  const children = [
    ...field.children,
    computed("signed-element", "text", root.children[position]?.name ?? "none"),
    computed("digest-check", "text", isIntact ? "matches" : "differs"),
  ];
  return [
    computed("namespace", "text", root.namespace),
    amended(field, { children, protection: checkValue(element, signedInfo, keys) }),
  ];
}
