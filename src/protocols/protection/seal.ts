/** The sender's side of MC protection (TS 33.180 8.5.4, 9.3.4, 9.3.5), in the layouts that the official suite takes. */
import { createHash, createHmac } from "node:crypto";
import { integerOctets, withLength, type Sender } from "../fields/field-values.js";
import { derivePayloadKey, deriveXmlKey } from "./derivation.js";
import { sealGcm } from "./gcm.js";
import { IV_BYTES } from "./payload-layout.js";

const XML_NONCE_BYTES = 12;
/** The payload ID, the sequence number, and DP_AES_128_GCM. */
const FIRST_PAYLOAD = Buffer.of(0, 0, 0, 1, 1, 1);
const PAYLOAD_IEI = 0x78;
const BINARY_CONTENT_TYPE = 2;
const URI_DOMAIN = "mc1-encryption.3gppnetwork.org";
const W3 = "http://www.w3.org";
const XMLDSIG = `xmlns="${W3}/2000/09/xmldsig#"`;
const KMS_NAMESPACE = 'xmlns="urn:3gpp:ns:mcsecKMSInterface:1.0"';

/** A Protected Payload, from its type octet on. */
export function sealPayload(typeOctet: number, plaintext: Buffer, keyName: string, sender: Sender): Buffer {
  const { id, key } = sender.key(keyName);
  const iv = sender.randomBytes(IV_BYTES);
  const date = integerOctets(Math.floor(sender.time), 5);
  const header = Buffer.concat([Buffer.of(typeOctet), date, FIRST_PAYLOAD, iv, Buffer.from(id, "hex")]);
  const sealed = sealGcm(derivePayloadKey(key, id), iv, plaintext, header);
  const value = Buffer.concat([Buffer.of(BINARY_CONTENT_TYPE), sealed]);
  return Buffer.concat([header, Buffer.of(PAYLOAD_IEI), withLength(value)]);
}

function sealText(
  text: string,
  keyName: string,
  sender: Sender,
): { iv: Buffer; sealed: Buffer; keyId: string } {
  const { id, key } = sender.key(keyName);
  const iv = sender.randomBytes(XML_NONCE_BYTES);
  const sealed = sealGcm(deriveXmlKey("encryption", key, id, sender.userId), iv, Buffer.from(text));
  return { iv, sealed, keyId: Buffer.from(id, "hex").toString("base64") };
}

/** The lines of the EncryptedData element that stands for an element's content. */
export function sealXmlContent(content: string, keyName: string, sender: Sender): string[] {
  const { iv, sealed, keyId } = sealText(content, keyName, sender);
  return [
    `<EncryptedData xmlns="${W3}/2001/04/xmlenc#" Type="${W3}/2001/04/xmlenc#Content">`,
    `  <EncryptionMethod Algorithm="${W3}/2009/xmlenc11#aes128-gcm"/>`,
    `  <KeyInfo ${XMLDSIG}><KeyName>${keyId}</KeyName></KeyInfo>`,
    `  <CipherData><CipherValue>${Buffer.concat([iv, sealed]).toString("base64")}</CipherValue></CipherData>`,
    "</EncryptedData>",
  ];
}

export function sealUri(uri: string, keyName: string, sender: Sender): string {
  const { iv, sealed, keyId } = sealText(uri, keyName, sender);
  return `sip:${sealed.toString("base64")};iv=${iv.toString("base64")};key-id=${keyId};alg=128-aes-gcm@${URI_DOMAIN}`;
}

/** SignedInfo is written in its canonical form, so that it is signed as it stands. */
function signature(reference: string, content: Buffer, keyName: string, sender: Sender): string[] {
  const { id, key } = sender.key(keyName);
  const method = (name: string, path: string): string => `<${name} Algorithm="${W3}/${path}"></${name}>`;
  const signed = [
    method("CanonicalizationMethod", "TR/2001/REC-xml-c14n-20010315"),
    method("SignatureMethod", "2001/04/xmldsig-more#hmac-sha256"),
    `<Reference URI="${reference}">${method("DigestMethod", "2001/04/xmlenc#sha256")}`,
    `<DigestValue>${createHash("sha256").update(content).digest("base64")}</DigestValue></Reference>`,
  ].join("");
  const value = createHmac("sha256", deriveXmlKey("integrity", key, id, sender.userId))
    .update(`<SignedInfo ${XMLDSIG}>${signed}</SignedInfo>`)
    .digest("base64");
  return [
    `  <Signature ${XMLDSIG}>`,
    `    <SignedInfo>${signed}</SignedInfo>`,
    `    <SignatureValue>${value}</SignatureValue>`,
    `    <KeyInfo><KeyName>${Buffer.from(id, "hex").toString("base64")}</KeyName></KeyInfo>`,
    "  </Signature>",
  ];
}

/** A SignedKmsRequest or SignedKmsResponse. `content` must be canonical XML, since it is signed as it stands. */
export function signKmsMessage(name: "KmsRequest" | "KmsResponse", content: string, sender: Sender): string {
  const rest = ` Id="message" Version="1.1.0">${content}</${name}>`;
  const lines = signature("#message", Buffer.from(`<${name} ${KMS_NAMESPACE}${rest}`), "InK", sender);
  return `<Signed${name} ${KMS_NAMESPACE}><${name}${rest}${lines.join("")}</Signed${name}>`;
}

/** The lines of the signatures document for some parts, which are given by bare Content-ID. */
export function signParts(parts: ReadonlyMap<string, Buffer>, sender: Sender): string[] {
  return [
    '<signatures xmlns="urn:3gpp:ns:mcpttSignedDoc:1.0">',
    ...[...parts].flatMap(([contentId, content]) => signature(`cid:${contentId}`, content, "CSK", sender)),
    "</signatures>",
  ];
}
