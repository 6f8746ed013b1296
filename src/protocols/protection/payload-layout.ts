/**
 * Where the fields of a Protected Payload (TS 33.180 8.5.4) may lie.
 *
 * Nothing in the message says which of its optional octets are there, so each arrangement that the length
 * field allows is a layout, and each layout can have been sealed in several ways. Only the tag can decide.
 */
import type { Span } from "../field.js";
import { GCM_TAG_BYTES } from "./gcm.js";
import { purposeOf } from "./key-id.js";

/** Date and time, payload ID, sequence number and algorithm. */
const FIXED_BYTES = 11;
export const IV_BYTES = 16;
export const KEY_ID_BYTES = 4;
const IE_HEADER_BYTES = 3;
const SHORT_NONCE_BYTES = 12;
const SECURED_PAYLOADS_IEI = 0x7a;
const MIKEY_START = Buffer.of(0x01, 0x1a);

export const SIGNALLING_ALGORITHM = "a signalling algorithm octet";

/** Offsets are into the span's source. */
export interface Layout {
  readonly span: Span;
  readonly dateAt: number;
  readonly algorithm: number;
  readonly hasSignallingAlgorithm: boolean;
  readonly ivAt: number;
  readonly keyId: string;
  /** The value of the Payload IE. */
  readonly sealedAt: number;
  readonly sealedEnd: number;
}

/** One way to read a layout as the inputs of AES-GCM. */
export interface Sealing {
  readonly nonce: Buffer;
  readonly associated: Buffer;
  readonly sealed: Buffer;
  readonly hasContentType: boolean;
  /** How it departs from the standard layout, which is that of the official test suite. */
  readonly departures: readonly string[];
}

type Choice<Value> = readonly [value: Value, departure?: string];

/** The layouts whose length field stays within the span, the likeliest first. */
export function findLayouts(span: Span, typeOctet: "present" | "optional"): Layout[] {
  const dates = typeOctet === "present" ? [span.start + 1] : [span.start + 1, span.start];
  const layouts = dates.flatMap((dateAt) =>
    [false, true].flatMap((extra) => layoutAt(span, dateAt, extra) ?? []),
  );
  const rank = (layout: Layout): number => (fillsSpan(layout) ? 0 : 2) + (purposeOf(layout.keyId) ? 0 : 1);
  return layouts.sort((first, second) => rank(first) - rank(second));
}

function layoutAt(span: Span, dateAt: number, hasSignallingAlgorithm: boolean): Layout | undefined {
  const { bytes } = span.source;
  const ivAt = dateAt + FIXED_BYTES + Number(hasSignallingAlgorithm);
  const sealedAt = ivAt + IV_BYTES + KEY_ID_BYTES + IE_HEADER_BYTES;
  if (sealedAt > span.end) return undefined;
  const sealedEnd = sealedAt + bytes.readUInt16BE(sealedAt - 2);
  if (sealedEnd - sealedAt < GCM_TAG_BYTES || sealedEnd > span.end) return undefined;
  const keyId = bytes.toString("hex", ivAt + IV_BYTES, ivAt + IV_BYTES + KEY_ID_BYTES);
  const algorithm = bytes.readUInt8(dateAt + FIXED_BYTES - 1);
  return { span, dateAt, algorithm, hasSignallingAlgorithm, ivAt, keyId, sealedAt, sealedEnd };
}

/** Off-network, an I_MESSAGE may follow the payload. */
export function endsInMikey({ span, sealedEnd }: Layout): boolean {
  return span.source.bytes.subarray(sealedEnd, Math.min(span.end, sealedEnd + 2)).equals(MIKEY_START);
}

/** Without a key, this is the only sign that a layout is the right one. */
export function fillsSpan(layout: Layout): boolean {
  return layout.sealedEnd === layout.span.end || endsInMikey(layout);
}

export function* sealingsOf(layout: Layout): Generator<Sealing> {
  for (const [nonce, shortNonce] of nonces(layout)) {
    for (const [type, noType] of typeOctets(layout)) {
      for (const [header, extraOctet] of headers(layout)) {
        for (const [sealed, contentType] of sealedBytes(layout)) {
          const departures = [noType, extraOctet, contentType, shortNonce].filter(
            (text) => text !== undefined,
          );
          const associated = Buffer.concat([type, header]);
          yield { nonce, associated, sealed, hasContentType: contentType === undefined, departures };
        }
      }
    }
  }
}

function nonces({ span, ivAt }: Layout): Choice<Buffer>[] {
  const iv = span.source.bytes.subarray(ivAt, ivAt + IV_BYTES);
  return [[iv], [iv.subarray(0, SHORT_NONCE_BYTES), "a nonce of 12 octets"]];
}

/** What the associated data has before the date. */
function typeOctets({ span, dateAt }: Layout): Choice<Buffer>[] {
  if (dateAt > span.start) return [[span.source.bytes.subarray(span.start, dateAt)]];
  const length = span.end - span.start;
  return [
    [Buffer.of(SECURED_PAYLOADS_IEI), "the IEI in place of the type octet"],
    [
      Buffer.of(SECURED_PAYLOADS_IEI, length >> 8, length & 0xff),
      "the IEI and length in place of the type octet",
    ],
    [Buffer.alloc(0), "no type octet"],
  ];
}

function headers({ span, dateAt, ivAt, hasSignallingAlgorithm }: Layout): Choice<Buffer>[] {
  const header = span.source.bytes.subarray(dateAt, ivAt + IV_BYTES + KEY_ID_BYTES);
  if (!hasSignallingAlgorithm) return [[header]];
  const without = Buffer.concat([header.subarray(0, FIXED_BYTES), header.subarray(FIXED_BYTES + 1)]);
  return [
    [header, SIGNALLING_ALGORITHM],
    [without, `${SIGNALLING_ALGORITHM} outside the associated data`],
  ];
}

function sealedBytes({ span, sealedAt, sealedEnd }: Layout): Choice<Buffer>[] {
  const value = span.source.bytes.subarray(sealedAt, sealedEnd);
  return [[value.subarray(1)], [value, "no content type octet before the ciphertext"]];
}
