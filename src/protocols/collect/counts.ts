import { type Protocol, PROTOCOL_NAMES, PROTOCOLS } from "../protocols.js";

/** The report format promises these three keys. Another protocol appears only where it has messages. */
const ALWAYS_COUNTED = { sip: 0, msrp: 0, http: 0 };

export type MessageCounts = Readonly<typeof ALWAYS_COUNTED & Partial<Record<Protocol, number>>>;

export function countMessages(
  messages: readonly { readonly protocol: Protocol }[],
  earlier: MessageCounts = ALWAYS_COUNTED,
): MessageCounts {
  const counts: typeof ALWAYS_COUNTED & Partial<Record<Protocol, number>> = { ...earlier };
  for (const { protocol } of messages) counts[protocol] = (counts[protocol] ?? 0) + 1;
  return counts;
}

/** "4 SIP, 2 MSRP, 0 HTTP". */
export function describeCounts(counts: MessageCounts): string {
  return PROTOCOL_NAMES.flatMap((protocol) => {
    const count = counts[protocol];
    return count === undefined ? [] : `${count} ${PROTOCOLS[protocol].label}`;
  }).join(", ");
}
