/**
 * The sender's side of MC protection (TS 33.180), for tests. Derivations and layouts are written out here a
 * second time on purpose, so that the tests do not agree with the product merely by sharing its code.
 */
import { createCipheriv, createHmac } from "node:crypto";
import { invert, toInteger, toOctets, type Point } from "../../../src/protocols/mikey/curve.js";
import { GENERATOR, P256 } from "../../../src/protocols/mikey/eccsi.js";
import { uidOf } from "../../../src/protocols/mikey/identity.js";
import { SAKKE_CURVE } from "../../../src/protocols/mikey/sakke-parameters.js";
import * as sakke from "../../../src/protocols/mikey/sakke.js";
import { sha256 } from "../../../src/protocols/mikey/sha256.js";
import type { KmsMaterial } from "../../../src/protocols/protection/keyring.js";
import { hex, RFC_6507, RFC_6508 } from "./rfc-vectors.js";

export interface TestKey {
  readonly name: string;
  readonly id: string;
  readonly key: Buffer;
}

export const USER_ID = "sip:alice@example.org";
export const CSK: TestKey = { name: "CSK", id: "20000001", key: hex("000102030405060708090a0b0c0d0e0f") };
export const GMK: TestKey = { name: "GMK", id: "0abcdef1", key: hex("101112131415161718191a1b1c1d1e1f") };
export const PCK: TestKey = { name: "PCK", id: "1234abcd", key: hex("202122232425262728292a2b2c2d2e2f") };

function octets(value: number, length: number): Buffer {
  return toOctets(BigInt(value), length);
}

function withLength(value: Buffer): Buffer {
  return Buffer.concat([octets(value.length, 2), value]);
}

function counting(first: number, length: number): Buffer {
  return Buffer.from(Array.from({ length }, (_, index) => first + index));
}

function kdf(key: Buffer, functionCode: number, ...parameters: Buffer[]): Buffer {
  const hmac = createHmac("sha256", key).update(Buffer.of(functionCode));
  for (const parameter of parameters) hmac.update(parameter).update(octets(parameter.length, 2));
  return hmac.digest();
}

function gcm(key: Buffer, nonce: Buffer, plaintext: Buffer, associated: Buffer = Buffer.alloc(0)): Buffer {
  const cipher = createCipheriv(key.length === 32 ? "aes-256-gcm" : "aes-128-gcm", key, nonce).setAAD(
    associated,
  );
  return Buffer.concat([cipher.update(plaintext), cipher.final(), cipher.getAuthTag()]);
}

/** The id under which a user receives a GMK. */
export function gukId(gmk: TestKey, userId = USER_ID): string {
  const salt = toInteger(kdf(gmk.key, 0x50, Buffer.from(userId))) & 0xfffffffn;
  return toOctets(toInteger(hex(gmk.id)) ^ salt, 4).toString("hex");
}

export interface PayloadOptions {
  /** The default is the plaintext's first octet with the protected bit set. */
  readonly type?: number;
  readonly unixSeconds?: number;
  readonly iv?: Buffer;
  readonly iei?: number;
  readonly bits?: 128 | 256;
  readonly algorithm?: number;
  readonly signallingAlgorithm?: "authenticated" | "unauthenticated";
  readonly contentType?: boolean;
  readonly shortNonce?: boolean;
}

/** A Protected Payload, from its type octet on. */
export function sealPayload(plaintext: Buffer, { id, key }: TestKey, options: PayloadOptions = {}): Buffer {
  const { type = (plaintext[0] ?? 0) | 0x40, unixSeconds = 1_700_000_000, iv = counting(0xa0, 16) } = options;
  const { iei = 0x78, bits = 128, algorithm = bits / 128, signallingAlgorithm } = options;
  const start = Buffer.concat([
    Buffer.of(type),
    octets(unixSeconds, 5),
    Buffer.alloc(5),
    Buffer.of(algorithm),
  ]);
  const header = (hasExtra: boolean): Buffer =>
    Buffer.concat([start, Buffer.from(hasExtra ? [algorithm] : []), iv, hex(id)]);
  const dpck = kdf(key, 0x53, hex(id)).subarray(32 - bits / 8);
  const sealed = gcm(
    dpck,
    iv.subarray(0, options.shortNonce ? 12 : 16),
    plaintext,
    header(signallingAlgorithm === "authenticated"),
  );
  const value = Buffer.concat([Buffer.from(options.contentType === false ? [] : [2]), sealed]);
  return Buffer.concat([header(signallingAlgorithm !== undefined), Buffer.of(iei), withLength(value)]);
}

/** A one-to-one DATA PAYLOAD whose one element is "Security parameters and Payload". */
export function sealSecuredPayloads(
  payloadIes: Buffer,
  key: TestKey,
  options: PayloadOptions & { ieiAsType?: boolean } = {},
): Buffer {
  const sealed = sealPayload(payloadIes, key, { type: options.ieiAsType ? 0x7a : 0x43, ...options });
  return Buffer.concat([hex("03 01 7a"), withLength(sealed.subarray(options.ieiAsType ? 1 : 0))]);
}

function xmlKey(functionCode: number, { id, key }: TestKey, userId: string): Buffer {
  return kdf(key, functionCode, Buffer.from(userId), hex(id)).subarray(16);
}

export function keyName({ id }: TestKey): string {
  return hex(id).toString("base64");
}

export function cipherValue(plaintext: string, key = CSK, userId = USER_ID, iv = counting(0xb0, 12)): string {
  return Buffer.concat([iv, gcm(xmlKey(0x51, key, userId), iv, Buffer.from(plaintext))]).toString("base64");
}

/** The element `name` with `content`, such as `<mcdataURI>…</mcdataURI>`, encrypted. */
export function encryptElement(name: string, content: string, key = CSK, userId = USER_ID): string {
  return [
    `<${name} type="Encrypted">`,
    '<EncryptedData xmlns="http://www.w3.org/2001/04/xmlenc#" Type="http://www.w3.org/2001/04/xmlenc#Content">',
    '<EncryptionMethod Algorithm="http://www.w3.org/2009/xmlenc11#aes128-gcm"/>',
    `<KeyInfo xmlns="http://www.w3.org/2000/09/xmldsig#"><KeyName>${keyName(key)}</KeyName></KeyInfo>`,
    `<CipherData><CipherValue>${cipherValue(content, key, userId)}</CipherValue></CipherData>`,
    `</EncryptedData></${name}>`,
  ].join("");
}

export function encryptUri(uri: string, key = CSK, userId = USER_ID, iv = counting(0xc0, 12)): string {
  const sealed = gcm(xmlKey(0x51, key, userId), iv, Buffer.from(uri)).toString("base64");
  const parameters = `iv=${iv.toString("base64")};key-id=${keyName(key)};alg=128-aes-gcm`;
  return `sip:${sealed};${parameters}@mc1-encryption.3gppnetwork.org`;
}

/** The signatures part for XML parts, which are given by bare Content-ID. */
export function signParts(
  parts: Readonly<Record<string, string | Buffer>>,
  key = CSK,
  userId = USER_ID,
  method: "inclusive" | "exclusive" = "inclusive",
): string {
  const dsig = 'xmlns="http://www.w3.org/2000/09/xmldsig#"';
  // The two methods differ in whether SignedInfo inherits this declaration.
  const unused = ' xmlns:unused="urn:example:unused"';
  const c14n = method === "inclusive" ? "TR/2001/REC-xml-c14n-20010315" : "2001/10/xml-exc-c14n#";
  const algorithm = (name: string, path: string): string =>
    `<${name} Algorithm="http://www.w3.org/${path}"></${name}>`;
  const signatures = Object.entries(parts).map(([contentId, body]) => {
    const content = [
      algorithm("CanonicalizationMethod", c14n),
      algorithm("SignatureMethod", "2001/04/xmldsig-more#hmac-sha256"),
      `<Reference URI="cid:${contentId}">${algorithm("DigestMethod", "2001/04/xmlenc#sha256")}`,
      `<DigestValue>${sha256(Buffer.from(body)).toString("base64")}</DigestValue></Reference>`,
    ].join("");
    const canonical = `<SignedInfo ${dsig}${method === "inclusive" ? unused : ""}>${content}</SignedInfo>`;
    const value = createHmac("sha256", xmlKey(0x52, key, userId))
      .update(canonical)
      .digest("base64");
    const keyInfo = `<KeyInfo><KeyName>${keyName(key)}</KeyName></KeyInfo>`;
    return `<Signature ${dsig}><SignedInfo>${content}</SignedInfo><SignatureValue>${value}</SignatureValue>${keyInfo}</Signature>`;
  });
  return `<signatures xmlns="urn:3gpp:ns:mcpttSignedDoc:1.0"${unused}>${signatures.join("")}</signatures>`;
}

/** A KMS with the secrets of the RFCs' examples. */
export const KMS = {
  masterSecret: RFC_6508.masterSecret,
  publicKey: RFC_6508.publicKey,
  publicAuthenticationKey: RFC_6507.publicAuthenticationKey,
  receiverKeys: [],
  uri: "kms.example.org",
  keyPeriodSeconds: 2_592_000,
  keyPeriodOffsetSeconds: 0,
} satisfies KmsMaterial;

export const SERVER_ID = "sip:mcdata-server@example.org";
const NTP_SECONDS = 1_700_000_000 + 2_208_988_800;
const P256_ORDER = 0xffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551n;

function finite(point: Point | undefined): Point {
  if (!point) throw new Error("The point at infinity cannot be sent");
  return point;
}

function uid(uri: string): Buffer {
  const seconds = KMS.keyPeriodSeconds;
  return uidOf(uri, KMS.uri, { seconds, offsetSeconds: 0, number: Math.floor(NTP_SECONDS / seconds) });
}

/** The RSK that the KMS issues to a user for the period of `buildIMessage`. */
export function receiverKey(uri: string, masterSecret: Buffer = KMS.masterSecret): Buffer {
  return SAKKE_CURVE.encode(finite(sakke.receiverKeyOf(masterSecret, uid(uri))));
}

/** R and H (RFC 6508 6.2.1). */
export function encapsulate(key: Buffer, identity: Buffer, masterSecret: Buffer): Buffer {
  const r = sakke.exponentOf(key, identity);
  const point = sakke.encapsulationPoint(r, identity, finite(sakke.publicKeyOf(masterSecret)));
  return Buffer.concat([SAKKE_CURVE.encode(finite(point)), sakke.mask(key, sakke.basePairingPower(r))]);
}

/** RFC 6507 5.1.1 and 5.2.1, with the fixed "random" values of its example. */
export function signEccsi(message: Buffer, identity: Buffer): Buffer {
  const [v, j] = [0x23456n, 0x34567n];
  const token = P256.encode(finite(P256.multiply(GENERATOR, v)));
  const hs = sha256(P256.encode(GENERATOR), KMS.publicAuthenticationKey, identity, token);
  const signingKey = toInteger(RFC_6507.secretAuthenticationKey) + toInteger(hs) * v;
  const r = toOctets(finite(P256.multiply(GENERATOR, j)).x, 32);
  const s = invert(toInteger(sha256(hs, r, message)) + toInteger(r) * signingKey, P256_ORDER) * j;
  return Buffer.concat([r, toOctets(s % P256_ORDER, 32), token]);
}

export interface IMessageOptions {
  /** By default a GMK goes from the server to the user, and any other key from the user to the server. */
  readonly from?: string;
  readonly to?: string;
  readonly masterSecret?: Buffer;
  /** Names both parties by UID instead of URI. */
  readonly hideIdentities?: boolean;
  readonly toSelf?: boolean;
}

/** A signed MIKEY-SAKKE I_MESSAGE, in binary. A GMK goes under its GUK-ID. */
export function buildIMessage(key: TestKey, options: IMessageOptions = {}): Buffer {
  const isGroup = key.name === "GMK";
  const { from = isGroup ? SERVER_ID : USER_ID, to = isGroup ? USER_ID : SERVER_ID } = options;
  const identity = (role: number, value: Buffer): [number, Buffer] => [
    14,
    Buffer.concat([Buffer.of(role, 1), withLength(value)]),
  ];
  const party = (role: number, uri: string): [number, Buffer] =>
    options.hideIdentities ? identity(role + 7, uid(uri)) : identity(role, Buffer.from(uri));
  const sakkeFor = (uri: string): Buffer =>
    Buffer.concat([
      Buffer.of(1, 2),
      withLength(encapsulate(key.key, uid(uri), options.masterSecret ?? KMS.masterSecret)),
    ]);
  const payloads: [type: number, body: Buffer][] = [
    [5, Buffer.concat([Buffer.of(0), octets(NTP_SECONDS, 4), Buffer.alloc(4)])],
    [11, Buffer.concat([Buffer.of(16), counting(0x70, 16)])],
    party(1, from),
    party(2, to),
    identity(6, Buffer.from(KMS.uri)),
    identity(7, Buffer.from(KMS.uri)),
    [26, sakkeFor(to)],
  ];
  if (options.toSelf)
    payloads.push([
      21,
      Buffer.concat([Buffer.of(6), withLength(Buffer.concat([Buffer.of(0), sakkeFor(from)]))]),
    ]);
  const signed = Buffer.concat([
    hex(`01 1a 05 01 ${isGroup ? gukId(key, to) : key.id} 00 01`),
    ...payloads.flatMap(([, body], index) => [Buffer.of(payloads[index + 1]?.[0] ?? 4), body]),
    hex("20 81"),
  ]);
  return Buffer.concat([signed, signEccsi(signed, uid(from))]);
}
