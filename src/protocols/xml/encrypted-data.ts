/** An EncryptedData element (TS 33.180 9.3.4): opens it, and tells how it is laid out. */
import { group, malformed } from "../build-field.js";
import type { Field, Problem, Protection, Span } from "../field.js";
import { parseKeyId } from "../protection/key-id.js";
import type { Keyring } from "../protection/keyring.js";
import { keyFields, keyNameDeparture, layoutField } from "../protection/layout-fields.js";
import { attributeOf, elementsAt } from "../protection/signature-elements.js";
import { plaintextSpan } from "../spans.js";
import type { XmlElement } from "./parse-xml.js";

export const ENCRYPTION = "TS 33.180 9.3.4";

const NAMESPACE = "http://www.w3.org/2001/04/xmlenc#";
const AES_128_GCM = "http://www.w3.org/2009/xmlenc11#aes128-gcm";
const UNWANTED_ATTRIBUTES = ["Id", "MimeType", "Encoding"];

export interface Opened {
  readonly protection: Protection;
  readonly plaintext?: Span;
}

export function isEncryptedData(child: XmlElement): boolean {
  return child.name === "EncryptedData";
}

function keyNameIn(data: XmlElement): string | undefined {
  return elementsAt(data, "KeyInfo/KeyName")[0]?.text;
}

/** `owner` names the element that holds it. */
export function openEncryptedData(data: XmlElement, owner: string, keyring: Keyring): Opened | Problem {
  const [cipherValue] = elementsAt(data, "CipherData/CipherValue");
  if (!cipherValue) return malformed(`The encrypted ${owner} has no CipherValue`, ENCRYPTION);
  const { protection, plaintext } = keyring.openXml(cipherValue.text, keyNameIn(data));
  return { protection, plaintext: plaintext && plaintextSpan(plaintext, protection, cipherValue.content) };
}

/** `inPlaintext` is a departure that only the decrypted content shows. */
export function encryptedDataField(data: XmlElement, { protection }: Opened, inPlaintext?: string): Field {
  const type = attributeOf(data, "Type");
  const [method] = elementsAt(data, "EncryptionMethod");
  const keyName = keyNameIn(data);
  const layout = layoutField([
    data.namespace !== NAMESPACE && "another namespace than that of XML Encryption",
    type !== undefined && type !== `${NAMESPACE}Content` && "a Type other than Content",
    method && attributeOf(method, "Algorithm") !== AES_128_GCM && "an algorithm other than aes128-gcm",
    keyName === undefined && elementsAt(data, "KeyInfo").length > 0 && "a KeyInfo without KeyName",
    keyNameDeparture(keyName),
    ...UNWANTED_ATTRIBUTES.map((name) => attributeOf(data, name) !== undefined && `the attribute ${name}`),
    elementsAt(data, "EncryptionProperties").length > 0 && "EncryptionProperties",
    inPlaintext,
  ]);
  // Content that names no key shows its key only by opening.
  const keyId = parseKeyId(keyName) ?? (protection.state === "opened" ? protection.keyId : undefined);
  return group("encrypted-data", data.extent, [layout, ...keyFields(keyId)]);
}

const ENCRYPTED_URI =
  /^sip:[^;@]+;iv=[^;@]+;key-id=([^;@]+);alg=128-aes-gcm@mc1-encryption\.3gppnetwork\.org$/i;

/** The same field for a URI that is encrypted in its attribute. */
export function encryptedUriField(uri: string, span: Span, { keyId }: Protection): Field {
  const keyName = ENCRYPTED_URI.exec(uri)?.[1];
  const layout = layoutField([
    keyName === undefined && "other parameters, another order of them or another domain",
    keyNameDeparture(keyName),
  ]);
  return group("encrypted-data", span, [layout, ...keyFields(keyId)]);
}
