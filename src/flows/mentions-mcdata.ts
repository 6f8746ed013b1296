import type { Message } from "../protocols/message.js";

/** Every MCData request names its service or a media type within its first bytes. */
const SEARCHED_BYTES = 8192;
const WORD = Buffer.from("mcdata");
const LOWER_CASE_BIT = 0x20;

/** Horspool's table: how far the word can move on, by the byte under its last letter. */
const STRIDES = Uint8Array.from({ length: 256 }, (_, byte) => {
  return WORD.length - 1 - WORD.lastIndexOf(byte | LOWER_CASE_BIT, -2);
});

/** A cheap sieve for a capture full of other SIP. It searches the bytes in place, whatever their letter case. */
export function mentionsMcdata({ raw: { bytes } }: Message): boolean {
  const searched = Math.min(bytes.length, SEARCHED_BYTES);
  for (let end = WORD.length - 1; end < searched; end += STRIDES[bytes[end] ?? 0] ?? 1) {
    let at = WORD.length - 1;
    for (let back = end; at >= 0 && ((bytes[back] ?? 0) | LOWER_CASE_BIT) === WORD[at]; back--) at--;
    if (at < 0) return true;
  }
  return false;
}
