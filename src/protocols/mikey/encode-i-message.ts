/** A MIKEY-SAKKE I_MESSAGE (RFC 6509), encrypted and signed with the secrets of a test KMS. */
import {
  EncodingError,
  integerOctets,
  valueOf,
  withLength,
  type FieldValues,
  type Sender,
} from "../fields/field-values.js";
import { invert, toInteger, toOctets, type Point } from "./curve.js";
import { GENERATOR, P256 } from "./eccsi.js";
import { PayloadType, Role } from "./i-message.js";
import { uidOf } from "./identity.js";
import { SAKKE_CURVE } from "./sakke-parameters.js";
import { basePairingPower, encapsulationPoint, exponentOf, mask, publicKeyOf } from "./sakke.js";
import { sha256 } from "./sha256.js";

export interface IssuingKms {
  readonly uri: string;
  readonly keyPeriodSeconds: number;
  /** SAKKE's z, and ECCSI's KSAK. */
  readonly masterSecret: Buffer;
  readonly secretAuthenticationKey: Buffer;
}

const SECONDS_1900_TO_1970 = 2_208_988_800;
const P256_ORDER = 0xffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551n;
/** Version 1, a SAKKE message, a timestamp next, and PRF-HMAC-SHA-256. */
const HEADER_START = Buffer.of(1, 26, PayloadType.timestamp, 1);
const NO_CRYPTO_SESSIONS = Buffer.of(0, 1);
const URI_TYPE = 1;
/** Parameter set 1, and identities that are UIDs. */
const SAKKE_START = Buffer.of(1, 2);
/** ECCSI, of 129 octets. */
const SIGNATURE_START = Buffer.of(0x20, 0x81);

function finite(point: Point | undefined): Point {
  if (!point) throw new EncodingError("the KMS's secrets give no key for this identity");
  return point;
}

/** The KPAK. */
export function authenticationKeyOf({
  secretAuthenticationKey,
}: Pick<IssuingKms, "secretAuthenticationKey">): Buffer {
  return P256.encode(finite(P256.multiply(GENERATOR, toInteger(secretAuthenticationKey))));
}

/** An example is drafted many times over, and each SAKKE payload takes a tenth of a second. */
const encapsulated = new Map<string, Buffer>();

/** R and H (RFC 6508 6.2.1). */
export function encapsulate(key: Buffer, identity: Buffer, masterSecret: Buffer): Buffer {
  const name = Buffer.concat([key, identity, masterSecret]).toString("hex");
  const known = encapsulated.get(name);
  if (known) return known;
  const r = exponentOf(key, identity);
  const point = encapsulationPoint(r, identity, finite(publicKeyOf(masterSecret)));
  const octets = Buffer.concat([SAKKE_CURVE.encode(finite(point)), mask(key, basePairingPower(r))]);
  encapsulated.set(name, octets);
  return octets;
}

/** RFC 6507 5.1.1 and 5.2.1. `v` and `j` are its random numbers. */
export function signEccsi(
  message: Buffer,
  identity: Buffer,
  secretAuthenticationKey: Buffer,
  v: bigint,
  j: bigint,
): Buffer {
  const token = P256.encode(finite(P256.multiply(GENERATOR, v)));
  const hs = sha256(
    P256.encode(GENERATOR),
    authenticationKeyOf({ secretAuthenticationKey }),
    identity,
    token,
  );
  const signingKey = toInteger(secretAuthenticationKey) + toInteger(hs) * v;
  const r = toOctets(finite(P256.multiply(GENERATOR, j)).x, 32);
  const s = invert(toInteger(sha256(hs, r, message)) + toInteger(r) * signingKey, P256_ORDER) * j;
  return Buffer.concat([r, toOctets(s % P256_ORDER, 32), token]);
}

/** It carries the sender's key that `purpose` names, from `initiator` to `responder`. */
export function encodeIMessage(message: FieldValues, sender: Sender, kms: IssuingKms): Buffer {
  const { id, key } = sender.key(valueOf(message, "purpose") ?? "");
  const [initiator = "", responder = ""] = [valueOf(message, "initiator"), valueOf(message, "responder")];
  const ntpSeconds = Math.floor(sender.time) + SECONDS_1900_TO_1970;
  const seconds = kms.keyPeriodSeconds;
  const uid = (uri: string): Buffer =>
    uidOf(uri, kms.uri, { seconds, offsetSeconds: 0, number: Math.floor(ntpSeconds / seconds) });
  const identity = (role: number, uri: string): [number, Buffer] => [
    PayloadType.roleIdentity,
    Buffer.concat([Buffer.of(role, URI_TYPE), withLength(Buffer.from(uri))]),
  ];
  const payloads: [type: number, body: Buffer][] = [
    [
      PayloadType.timestamp,
      Buffer.concat([Buffer.of(0), integerOctets(ntpSeconds % 2 ** 32, 4), Buffer.alloc(4)]),
    ],
    [PayloadType.random, Buffer.concat([Buffer.of(16), sender.randomBytes(16)])],
    identity(Role.initiator, initiator),
    identity(Role.responder, responder),
    identity(Role.initiatorKms, kms.uri),
    identity(Role.responderKms, kms.uri),
    [
      PayloadType.sakke,
      Buffer.concat([SAKKE_START, withLength(encapsulate(key, uid(responder), kms.masterSecret))]),
    ],
  ];
  const signed = Buffer.concat([
    HEADER_START,
    Buffer.from(id, "hex"),
    NO_CRYPTO_SESSIONS,
    ...payloads.flatMap(([, body], index) => [
      Buffer.of(payloads[index + 1]?.[0] ?? PayloadType.signature),
      body,
    ]),
    SIGNATURE_START,
  ]);
  const random = (): bigint => toInteger(sender.randomBytes(31));
  return Buffer.concat([
    signed,
    signEccsi(signed, uid(initiator), kms.secretAuthenticationKey, random(), random()),
  ]);
}
