/** The identities that SAKKE encrypts to and ECCSI signs as (TS 33.180 F.2.1, RFC 6509 3.2). */
import { derivationInput } from "../protection/derivation.js";
import type { KmsMaterial } from "../protection/keyring.js";
import { bytesOf } from "../spans.js";
import { findPayload, isoTimeOfNtp, ntpSecondsOf, PayloadType, Role, type IMessage } from "./i-message.js";
import { sha256 } from "./sha256.js";

export type MikeyRole = "initiator" | "responder";

const UID_BYTES = 32;
/** The ID scheme of RFC 6509, a URI with monthly keys. TS 33.180 uses scheme 2, the UID. */
const MONTHLY_SCHEME = 1;
const MOST_PERIODS = 4;

export interface KeyPeriod {
  readonly seconds: number;
  readonly offsetSeconds: number;
  readonly number: number;
}

export function uidOf(uri: string, kmsUri: string, period: KeyPeriod): Buffer {
  const texts = ["MIKEY-SAKKE-UID", uri, kmsUri].map((text) => Buffer.from(text));
  const numbers = [period.seconds, period.offsetSeconds, period.number].map((value) => {
    const digits = value.toString(16);
    return Buffer.from(digits.length % 2 === 0 ? digits : `0${digits}`, "hex");
  });
  return sha256(derivationInput(0, [...texts, ...numbers]));
}

export function isText(bytes: Buffer): boolean {
  return bytes.every((byte) => byte >= 0x20 && byte < 0x7f);
}

function identityBytes(message: IMessage, role: number): Buffer | undefined {
  const payload = findPayload(message, PayloadType.roleIdentity, role);
  return payload && bytesOf(payload.value);
}

/** The party's URI, unless it is hidden. */
export function uriOf(message: IMessage, party: MikeyRole): string | undefined {
  const bytes = identityBytes(message, Role[party]);
  return bytes && (bytes.length !== UID_BYTES || isText(bytes)) ? bytes.toString() : undefined;
}

/** What the party's identity may be under this KMS. None where the KMS's key period is needed and not given. */
export function identitiesOf(message: IMessage, party: MikeyRole, kms: KmsMaterial): Buffer[] {
  const uri = uriOf(message, party);
  const uid =
    identityBytes(message, Role[`${party}Uid`]) ??
    (uri === undefined ? identityBytes(message, Role[party]) : undefined);
  if (uid) return [uid];
  if (uri === undefined) return [];
  const time = ntpSecondsOf(findPayload(message, PayloadType.timestamp));
  const sakke = findPayload(message, PayloadType.sakke);
  if (time !== undefined && sakke && bytesOf(sakke.extent)[2] === MONTHLY_SCHEME) {
    return [Buffer.from(`${isoTimeOfNtp(time).slice(0, 7)}\0${uri}\0`)];
  }
  const kmsUri = identityBytes(message, Role[`${party}Kms`])?.toString() ?? kms.uri;
  const { keyPeriodSeconds: seconds, keyPeriodOffsetSeconds: offsetSeconds = 0, keyPeriodNumbers = [] } = kms;
  if (kmsUri === undefined || !seconds) return [];
  const current = time === undefined ? -1 : Math.floor((time - offsetSeconds) / seconds);
  // Just after a period begins, a sender may still use the last one's keys.
  return (keyPeriodNumbers.length > 0 ? keyPeriodNumbers.slice(-MOST_PERIODS) : [current, current - 1])
    .filter((number) => number >= 0)
    .map((number) => uidOf(uri, kmsUri, { seconds, offsetSeconds, number }));
}
