/** Opens the MCData Protected Payload of TS 33.180 8.5.4. */
import { bytesField, group, isoTime, leaf, remark, withProblems, amended } from "../build-field.js";
import type { Field, Protection, Span } from "../field.js";
import { derivePayloadKey } from "./derivation.js";
import { openGcm } from "./gcm.js";
import { describeKey } from "./key-id.js";
import { unchecked, type KeyTable } from "./key-table.js";
import type { UnsealedPayload } from "./keyring.js";
import { keyKindField, layoutField } from "./layout-fields.js";
import {
  endsInMikey,
  fillsSpan,
  findLayouts,
  IV_BYTES,
  KEY_ID_BYTES,
  sealingsOf,
  SIGNALLING_ALGORITHM,
  type Layout,
  type Sealing,
} from "./payload-layout.js";

const PAYLOAD_IEI = 0x78;
const TYPE_FLAGS = 0xc0;

/** The specification gives the algorithms no numbers; these are the ones that senders use. */
const ALGORITHMS = [
  { code: 1, name: "DP_AES_128_GCM", bits: 128, use: "payload key" },
  { code: 2, name: "DP_AES_256_GCM", bits: 256, use: "256-bit payload key" },
] as const;

/** After a length, the span is the value of an element 7A, and may lack a type octet. */
export function openProtectedPayload(
  span: Span,
  begins: "at its type octet" | "after a length",
  keys: KeyTable,
): UnsealedPayload | undefined {
  const followsLength = begins === "after a length";
  const layouts = findLayouts(span, followsLength ? "optional" : "present");
  for (const layout of layouts) {
    const unsealed = openLayout(layout, followsLength, keys);
    if (unsealed) return unsealed;
  }
  const likeliest = layouts.find(fillsSpan);
  if (!likeliest) return undefined;
  const departures = likeliest.hasSignallingAlgorithm ? [SIGNALLING_ALGORITHM] : [];
  const header = headerField(likeliest, followsLength, { departures, hasContentType: false });
  return { protection: whyUnopened(likeliest, keys), header };
}

function openLayout(layout: Layout, followsLength: boolean, keys: KeyTable): UnsealedPayload | undefined {
  for (const candidate of keys.candidates(layout.keyId)) {
    for (const { code, bits, use } of ALGORITHMS) {
      const key = derivePayloadKey(candidate.held.key, layout.keyId, bits);
      for (const { nonce, sealed, associated, hasContentType, departures } of sealingsOf(layout)) {
        const plaintext = openGcm(key, nonce, sealed, associated);
        if (!plaintext) continue;
        const variant = departures.length === 0 ? "in the standard layout" : `with ${departures.join(", ")}`;
        const isMisnamed =
          code !== layout.algorithm && ALGORITHMS.some((one) => one.code === layout.algorithm);
        const header = headerField(layout, followsLength, {
          hasContentType,
          departures: [
            ...departures,
            ...(isMisnamed ? [`a key of ${bits} bits, against its payload algorithm`] : []),
            ...(hasFlaggedType(plaintext) ? ["bit 7 or 8 set in the type octet of the plaintext"] : []),
          ],
        });
        return { plaintext, header, protection: keys.opened(candidate, use, `AES-${bits}-GCM ${variant}`) };
      }
    }
  }
  return undefined;
}

/** The plaintext is a whole message, or else the Payload element of a one-to-one message. */
function hasFlaggedType([first = 0]: Buffer): boolean {
  return first !== PAYLOAD_IEI && (first & TYPE_FLAGS) !== 0;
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

/** Without a key the layout is `standard` as far as the clear header shows, and the content type is not known. */
function headerField(
  layout: Layout,
  followsLength: boolean,
  { departures, hasContentType }: Pick<Sealing, "departures" | "hasContentType">,
): Field {
  const { span, dateAt, ivAt, sealedAt, sealedEnd } = layout;
  const { source } = span;
  const at = (start: number, length: number): Span => ({ source, start, end: start + length });
  const number = (name: string, start: number, length: number): Field =>
    leaf(name, "number", at(start, length), String(source.bytes.readUIntBE(start, length)));
  const algorithm = (name: string, start: number): Field => {
    const code = source.bytes.readUInt8(start);
    const known = ALGORITHMS.find((entry) => entry.code === code);
    return amended(leaf(name, "enum", at(start, 1), known?.name ?? String(code)), { code });
  };
  const children = [
    leaf("date-and-time", "time", at(dateAt, 5), isoTime(source.bytes.readUIntBE(dateAt, 5) * 1000)),
    number("payload-id", dateAt + 5, 4),
    number("payload-sequence-number", dateAt + 9, 1),
    algorithm("payload-algorithm", dateAt + 10),
    ...(layout.hasSignallingAlgorithm ? [algorithm("signalling-algorithm", ivAt - 1)] : []),
    bytesField("iv", at(ivAt, IV_BYTES)),
    leaf("dppk-id", "token", at(ivAt + IV_BYTES, KEY_ID_BYTES), layout.keyId),
    keyKindField(layout.keyId),
    number("payload-iei", sealedAt - 3, 1),
    number("payload-length", sealedAt - 2, 2),
    ...(hasContentType ? [number("content-type", sealedAt, 1)] : []),
    layoutField([
      followsLength && "a length after the identifier 7A",
      ...departures,
      sealedEnd < span.end && `${endsInMikey(layout) ? "a MIKEY message" : "data"} after the payload`,
    ]),
  ];
  const follower = `${endsInMikey(layout) ? "A MIKEY message" : "Unprotected data"} of ${span.end - sealedEnd} octets`;
  return withProblems(group("protected-payload", span, children), [
    sealedEnd < span.end && remark(`${follower} follows the protected payload`, "TS 33.180 8.5.4"),
  ]);
}
