import type { Message } from "../protocols/message.js";

/** Every MCData request names its service or a media type within its first bytes. */
const SEARCHED_BYTES = 8192;
const WORD = Buffer.from("mcdata");
const LOWER_CASE_BIT = 0x20;

/** A cheap sieve for a capture full of other SIP. It searches the bytes in place, whatever their letter case. */
export function mentionsMcdata({ raw: { bytes } }: Message): boolean {
  const last = Math.min(bytes.length, SEARCHED_BYTES) - WORD.length;
  for (let start = 0; start <= last; start++) {
    let matched = 0;
    while (matched < WORD.length && ((bytes[start + matched] ?? 0) | LOWER_CASE_BIT) === WORD[matched])
      matched++;
    if (matched === WORD.length) return true;
  }
  return false;
}
