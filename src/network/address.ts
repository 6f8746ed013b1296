import type { Endpoint } from "./traffic.js";

function formatIpv4(word: number): string {
  return `${word >>> 24}.${(word >>> 16) & 0xff}.${(word >>> 8) & 0xff}.${word & 0xff}`;
}

/** The first of the longest runs of zeros. */
function longestZeroRun(groups: readonly number[]): { start: number; length: number } {
  let best = { start: 0, length: 0 };
  let length = 0;
  groups.forEach((group, index) => {
    length = group === 0 ? length + 1 : 0;
    if (length > best.length) best = { start: index + 1 - length, length };
  });
  return best;
}

/** One 32-bit word as dotted IPv4, or four as IPv6 in the form of RFC 5952. */
export function formatAddress(words: readonly number[]): string {
  const [first = 0, second, third, fourth = 0] = words;
  if (words.length === 1) return formatIpv4(first);
  if (first === 0 && second === 0 && third === 0xffff) return `::ffff:${formatIpv4(fourth)}`;
  const groups = words.flatMap((word) => [word >>> 16, word & 0xffff]);
  const hex = groups.map((group) => group.toString(16));
  const { start, length } = longestZeroRun(groups);
  if (length < 2) return hex.join(":");
  return `${hex.slice(0, start).join(":")}::${hex.slice(start + length).join(":")}`;
}

const RECENT_SLOTS = 4096;
const recent: ({ readonly words: readonly number[]; readonly endpoint: Endpoint } | undefined)[] = Array.from(
  { length: RECENT_SLOTS },
);

/** A host's many messages share one object, as long as no other host takes its slot. */
export function endpointOf(addresses: Int32Array, first: number, count: number, port: number): Endpoint {
  let hash = port;
  for (let index = 0; index < count; index++)
    hash = Math.imul(hash ^ (addresses[first + index] ?? 0), 0x9e3779b1);
  const slot = (hash >>> 16) % RECENT_SLOTS;
  const known = recent[slot];
  let isKnown = known?.endpoint.port === port && known.words.length === count;
  for (let index = 0; isKnown && index < count; index++)
    isKnown = known?.words[index] === addresses[first + index];
  if (known && isKnown) return known.endpoint;
  const words = [...addresses.subarray(first, first + count)];
  return (recent[slot] = { words, endpoint: { address: formatAddress(words), port } }).endpoint;
}
