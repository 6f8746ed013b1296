/** Splits a MIKEY-SAKKE I_MESSAGE into its payloads (RFC 3830 6, RFC 6043 6, RFC 6509 4). */
import { isoTime, malformed, remark } from "../build-field.js";
import type { Problem, Span } from "../field.js";
import { bytesOf, derived, latin1Of } from "../spans.js";

export const PayloadType = {
  signature: 4,
  timestamp: 5,
  identity: 6,
  policy: 10,
  random: 11,
  roleIdentity: 14,
  extension: 21,
  sakke: 26,
} as const;

export const Role = {
  initiator: 1,
  responder: 2,
  initiatorKms: 6,
  responderKms: 7,
  initiatorUid: 8,
  responderUid: 9,
} as const;

export const SAKKE_TO_SELF = 6;

export interface Payload {
  readonly type: number;
  /** The octet that says which of its type it is: the role, or the kind of timestamp, extension or signature. */
  readonly kind: number;
  readonly extent: Span;
  readonly value: Span;
}

export interface IMessage {
  /** The message's octets, decoded from its text form if it had one. */
  readonly span: Span;
  /** `prefixed base64` begins with the word "mikey", as it does in SDP. */
  readonly encoding: "binary" | "hex" | "base64" | "prefixed base64";
  /** The CSB ID. Missing where the header is not that of an I_MESSAGE. */
  readonly keyId?: string;
  /** The GMK-ID, where the header gives it away beside the GUK-ID. */
  readonly groupKeyId?: string;
  readonly payloads: readonly Payload[];
  /** Why reading stopped early. */
  readonly fault?: Problem;
}

const SOURCE = "RFC 3830 6";
const HEADER_BYTES = 10;
const SAKKE_MESSAGE_START = 0x011a;
const MapType = { srtp: 0, generic: 2 };
const SRTP_ENTRY_BYTES = 9;
const MOST_PAYLOADS = 64;

/** After the next-payload octet: how many octets come before the length, and how many the length has. */
const SHAPES: Readonly<Record<number, readonly [lead: number, lengthBytes: number]>> = {
  [PayloadType.identity]: [1, 2],
  [PayloadType.policy]: [2, 2],
  [PayloadType.random]: [0, 1],
  [PayloadType.roleIdentity]: [2, 2],
  [PayloadType.extension]: [1, 2],
  [PayloadType.sakke]: [2, 2],
};

/** Takes the message in binary, base64 or hex. */
export function parseIMessage(text: Span): IMessage {
  const { span, encoding } = decodeText(text);
  const bytes = bytesOf(span);
  if (bytes.length < HEADER_BYTES || bytes.readUInt16BE(0) !== SAKKE_MESSAGE_START) {
    // Other kinds of MIKEY message exist, and are not at fault for being so.
    const problem = bytes.length >= HEADER_BYTES && bytes[0] === 1 ? remark : malformed;
    return { span, encoding, payloads: [], fault: problem("This is not a MIKEY-SAKKE I_MESSAGE", SOURCE) };
  }
  const keyId = bytes.toString("hex", 4, 8);
  const { end, spis } = readSessionMap(bytes);
  const groupKeyId = spis.find((spi) => spi.length === 16 && spi.endsWith(keyId))?.slice(0, 8);
  return { span, encoding, keyId, groupKeyId, ...readPayloads(span, bytes.readUInt8(2), end) };
}

function decodeText(span: Span): Pick<IMessage, "span" | "encoding"> {
  if (span.source.bytes[span.start] === 1) return { span, encoding: "binary" };
  const sent = latin1Of(span).trim();
  const text = sent.replace(/^mikey\s+/i, "");
  const encoding = /^01[0-9a-f]{2}/i.test(text) ? "hex" : "base64";
  return {
    span: derived(`decoded ${encoding}`, Buffer.from(text.replace(/\s/g, ""), encoding), [span]),
    encoding: encoding === "base64" && text !== sent ? "prefixed base64" : encoding,
  };
}

/** Past the end a number is zero; the offset that follows from it is past the end as well. */
function numberAt(bytes: Buffer, at: number, length: number): number {
  return at + length <= bytes.length ? bytes.readUIntBE(at, length) : 0;
}

function readSessionMap(bytes: Buffer): { end: number; spis: string[] } {
  const [sessions, mapType] = [bytes.readUInt8(8), bytes.readUInt8(9)];
  const spis: string[] = [];
  let at = HEADER_BYTES + (mapType === MapType.srtp ? sessions * SRTP_ENTRY_BYTES : 0);
  while (mapType === MapType.generic && spis.length < sessions) {
    at += 3 + (numberAt(bytes, at + 2, 1) & 0x7f);
    at += 2 + numberAt(bytes, at, 2);
    const spiAt = at + 1;
    at = spiAt + numberAt(bytes, at, 1);
    spis.push(bytes.toString("hex", spiAt, at));
  }
  return { end: at, spis };
}

function readPayloads(span: Span, firstType: number, firstAt: number): Pick<IMessage, "payloads" | "fault"> {
  const payloads: Payload[] = [];
  let [type, at] = [firstType, span.start + firstAt];
  while (type !== 0) {
    const payload = readPayload(type, { ...span, start: at });
    if (!payload || payloads.length === MOST_PAYLOADS) {
      return {
        payloads,
        fault: remark(`Payload type ${type} and what follows it are not decoded`, SOURCE),
      };
    }
    if (payload.extent.end > span.end) {
      return {
        payloads,
        fault: malformed(`The I_MESSAGE ends within a payload of type ${type}`, SOURCE),
      };
    }
    payloads.push(payload);
    type = type === PayloadType.signature ? 0 : span.source.bytes.readUInt8(at);
    at = payload.extent.end;
  }
  return { payloads };
}

/** The payload at the start of `rest`, whose end it may overrun. Undefined for a type that is not known. */
export function readPayload(type: number, rest: Span): Payload | undefined {
  const bytes = bytesOf(rest);
  const payload = (kind: number, valueAt: number, length: number): Payload => {
    const end = rest.start + valueAt + length;
    return { type, kind, extent: { ...rest, end }, value: { ...rest, start: end - length, end } };
  };
  if (type === PayloadType.signature)
    return payload(numberAt(bytes, 0, 1) >> 4, 2, numberAt(bytes, 0, 2) & 0xfff);
  const kind = numberAt(bytes, 1, 1);
  // The two NTP kinds of RFC 3830 have 64 bits; its counter and RFC 6043's NTP-UTC-32 have 32.
  if (type === PayloadType.timestamp) return payload(kind, 2, kind < 2 ? 8 : 4);
  const [lead, lengthBytes] = SHAPES[type] ?? [];
  if (lead === undefined || lengthBytes === undefined) return undefined;
  return payload(kind, 1 + lead + lengthBytes, numberAt(bytes, 1 + lead, lengthBytes));
}

export function findPayload(message: IMessage, type: number, kind?: number): Payload | undefined {
  return message.payloads.find((payload) => payload.type === type && (kind ?? payload.kind) === payload.kind);
}

const COUNTER = 2;

/** Seconds since 1900. The count wraps in 2036, so a small one belongs to the next era. */
export function ntpSecondsOf(timestamp: Payload | undefined): number | undefined {
  if (!timestamp || timestamp.kind === COUNTER) return undefined;
  const seconds = bytesOf(timestamp.value).readUInt32BE(0);
  return seconds < 2 ** 31 ? seconds + 2 ** 32 : seconds;
}

export function isoTimeOfNtp(seconds: number): string {
  return isoTime(Date.UTC(1900, 0) + seconds * 1000);
}
