/** Opens the MCData Protected Payload of TS 33.180 8.5.4. */
import { bytesField, group, isoTime, leaf, remark, withProblems } from "../build-field.js";
import type { Field, Protection, Span } from "../field.js";
import { derivePayloadKey } from "./derivation.js";
import { openGcm } from "./gcm.js";
import { describeKey } from "./key-id.js";
import { unchecked, type KeyTable } from "./key-table.js";
import type { Unsealed, UnsealedPayload } from "./keyring.js";
import {
  endsInMikey,
  fillsSpan,
  findLayouts,
  IV_BYTES,
  KEY_ID_BYTES,
  sealingsOf,
  type Layout,
} from "./payload-layout.js";

/** The specification gives the algorithms no numbers; these are the ones that senders use. */
const ALGORITHMS = [
  { code: 1, name: "DP_AES_128_GCM", bits: 128, use: "payload key" },
  { code: 2, name: "DP_AES_256_GCM", bits: 256, use: "256-bit payload key" },
] as const;

export function openProtectedPayload(
  span: Span,
  typeOctet: "present" | "optional",
  keys: KeyTable,
): UnsealedPayload | undefined {
  const layouts = findLayouts(span, typeOctet);
  for (const layout of layouts) {
    const unsealed = openLayout(layout, keys);
    if (unsealed) return { ...unsealed, header: headerField(layout) };
  }
  const likeliest = layouts.find(fillsSpan);
  return likeliest && { protection: whyUnopened(likeliest, keys), header: headerField(likeliest) };
}

function openLayout(layout: Layout, keys: KeyTable): Unsealed | undefined {
  for (const candidate of keys.candidates(layout.keyId)) {
    for (const { bits, use } of ALGORITHMS) {
      const key = derivePayloadKey(candidate.held.key, layout.keyId, bits);
      for (const { nonce, sealed, associated, departures } of sealingsOf(layout)) {
        const plaintext = openGcm(key, nonce, sealed, associated);
        if (!plaintext) continue;
        const variant = departures.length === 0 ? "in the usual layout" : `with ${departures.join(", ")}`;
        return { plaintext, protection: keys.opened(candidate, use, `AES-${bits}-GCM ${variant}`) };
      }
    }
  }
  return undefined;
}

function whyUnopened({ keyId, algorithm }: Layout, keys: KeyTable): Protection {
  const candidate = keys.meantFor(keyId);
  if (!candidate) return keys.missing(keyId, "The payload is encrypted");
  const key = describeKey(keyId);
  const use = ALGORITHMS.find(({ code }) => code === algorithm)?.use;
  if (use === undefined) {
    const cause = `payload algorithm ${algorithm} is not supported, and AES-GCM does not open it`;
    return unchecked(keyId, `The payload is encrypted with ${key}, but ${cause}`);
  }
  const cause = "authentication fails in every known layout, which means a wrong key or damaged content";
  return keys.failed(candidate, use, `Decryption with ${key} failed: ${cause}`);
}

function headerField(layout: Layout): Field {
  const { span, dateAt, ivAt, sealedAt, sealedEnd } = layout;
  const { source } = span;
  const at = (start: number, length: number): Span => ({ source, start, end: start + length });
  const number = (name: string, start: number, length: number): Field =>
    leaf(name, "number", at(start, length), String(source.bytes.readUIntBE(start, length)));
  const algorithm = (name: string, start: number): Field => {
    const code = source.bytes.readUInt8(start);
    const known = ALGORITHMS.find((entry) => entry.code === code);
    return { ...leaf(name, "enum", at(start, 1), known?.name ?? String(code)), code };
  };
  const children = [
    leaf("date-and-time", "time", at(dateAt, 5), isoTime(source.bytes.readUIntBE(dateAt, 5) * 1000)),
    number("payload-id", dateAt + 5, 4),
    number("payload-sequence-number", dateAt + 9, 1),
    algorithm("payload-algorithm", dateAt + 10),
    ...(layout.hasSignallingAlgorithm ? [algorithm("signalling-algorithm", ivAt - 1)] : []),
    bytesField("iv", at(ivAt, IV_BYTES)),
    leaf("dppk-id", "token", at(ivAt + IV_BYTES, KEY_ID_BYTES), layout.keyId),
    number("payload-length", sealedAt - 2, 2),
  ];
  const follower = `${endsInMikey(layout) ? "A MIKEY message" : "Unprotected data"} of ${span.end - sealedEnd} octets`;
  return withProblems(group("protected-payload", span, children), [
    sealedEnd < span.end && remark(`${follower} follows the protected payload`, "TS 33.180 8.5.4"),
  ]);
}
