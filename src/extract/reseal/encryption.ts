/** Seals changed plaintext under a throw-away key, in the very layout that the sender used, right or wrong. */
import type { ByteSource, Span } from "../../protocols/field.js";
import { derivePayloadKey, deriveXmlKey } from "../../protocols/protection/derivation.js";
import { openGcm, sealGcm } from "../../protocols/protection/gcm.js";
import { parseKeyId } from "../../protocols/protection/key-id.js";
import { findLayouts, sealingsOf } from "../../protocols/protection/payload-layout.js";
import { bytesOf } from "../../protocols/spans.js";
import { type EditedBytes, wholeOf } from "../anonymise/edited-bytes.js";
import { EscapedText } from "../anonymise/escaped-text.js";
import type { Pseudonyms } from "../anonymise/pseudonyms.js";
import type { ThrowAwayKeys } from "./throw-away-keys.js";

const XML_NONCE_BYTES = 12;
const ENCRYPTED_URI = /sip:([^;<>"@]+);(?:[^<>"@]*;)?iv=([^;<>"@]+)/di;
const CIPHERTEXTS = new RegExp(`CipherValue[^<>]*>([^<]+)|${ENCRYPTED_URI.source}`, "dgi");

/** Ciphertext that did not open may hold anything, so it becomes noise, which does not open either. */
export function spoilCiphertexts(escaped: EscapedText, target: Buffer, pseudonyms: Pseudonyms): void {
  for (const { indices } of escaped.text.matchAll(CIPHERTEXTS)) {
    const [start, end] = indices?.[1] ?? indices?.[2] ?? [0, 0];
    escaped.writeBase64(
      target,
      pseudonyms.noise(Buffer.from(escaped.text.slice(start, end), "base64")),
      start,
      end,
    );
  }
}

function sealPayload(span: Span, plaintext: Buffer, edited: EditedBytes, keys: ThrowAwayKeys): boolean {
  for (const layout of findLayouts(span, "optional")) {
    const { keyId, sealedEnd } = layout;
    for (const candidate of keys.real.table.candidates(keyId)) {
      for (const bits of [128, 256] as const) {
        const old = derivePayloadKey(candidate.held.key, keyId, bits);
        const sealing = [...sealingsOf(layout)].find((it) =>
          openGcm(old, it.nonce, it.sealed, it.associated),
        );
        if (!sealing) continue;
        const key = derivePayloadKey(keys.forContent(candidate), keyId, bits);
        const sealed = sealGcm(key, sealing.nonce, plaintext, sealing.associated);
        edited.at({ ...span, start: sealedEnd - sealed.length }).set(sealed);
        return true;
      }
    }
  }
  return false;
}

/** An element's CipherValue has its nonce in front. An encrypted URI has it in a parameter. */
function sealText(
  span: Span,
  keyId: string | undefined,
  plaintext: Buffer,
  edited: EditedBytes,
  keys: ThrowAwayKeys,
): void {
  const escaped = new EscapedText(bytesOf(span));
  const uri = ENCRYPTED_URI.exec(escaped.text);
  const [start, end] = uri?.indices?.[1] ?? [0, escaped.text.length];
  const octets = Buffer.from(escaped.text.slice(start, end), "base64");
  const front = octets.subarray(0, uri ? 0 : XML_NONCE_BYTES);
  const nonce = uri ? Buffer.from(uri[2] ?? "", "base64") : front;
  for (const candidate of keys.real.table.xmlKeys("encryption", keyId)) {
    if (!openGcm(candidate.derived, nonce, octets.subarray(front.length))) continue;
    const userId = keys.replacer.value(candidate.userId);
    const key = deriveXmlKey("encryption", keys.forContent(candidate), candidate.keyId, userId);
    escaped.writeBase64(edited.at(span), Buffer.concat([front, sealGcm(key, nonce, plaintext)]), start, end);
    return;
  }
}

/** `source` is a plaintext, whose label ends in its key's id. */
export function sealAgain(source: ByteSource, edited: EditedBytes, keys: ThrowAwayKeys): void {
  const [ciphertext] = source.parents;
  const plaintext = edited.at(wholeOf(source));
  if (!ciphertext || sealPayload(ciphertext, plaintext, edited, keys)) return;
  sealText(ciphertext, parseKeyId(source.label.split(" ").at(-1)), plaintext, edited, keys);
}
