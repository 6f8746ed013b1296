/** The one list of protocols. Framing, decoding, rule files, counts and reports all read it. */
import { HTTP } from "./http/protocol.js";
import { MONP } from "./monp/protocol.js";
import { MSRP } from "./msrp/protocol.js";
import type { ProtocolDefinition, ProtocolRole } from "./protocol.js";
import { SIP } from "./sip/protocol.js";

export const PROTOCOLS = { sip: SIP, msrp: MSRP, http: HTTP, monp: MONP };

export type Protocol = keyof typeof PROTOCOLS;

export const PROTOCOL_NAMES = Object.keys(PROTOCOLS) as Protocol[];

const DEFINITIONS: readonly ProtocolDefinition[] = Object.values(PROTOCOLS);

export const STREAM_FRAMINGS = DEFINITIONS.flatMap(({ stream }) => stream ?? []);
export const DATAGRAM_FRAMINGS = DEFINITIONS.flatMap(({ datagram }) => datagram ?? []);
export const HIGHEST_FIRST_OCTET = Math.max(...DATAGRAM_FRAMINGS.map((one) => one.highestFirstOctet));

/** "SIP, MSRP, HTTP or MONP". */
export const ANY_PROTOCOL = DEFINITIONS.map(({ label }) => label)
  .join(", ")
  .replace(/, (?=\S+$)/, " or ");

export function roleOf(protocol: Protocol): ProtocolRole {
  return PROTOCOLS[protocol].role;
}

export function isProvisional({ protocol, start }: { protocol: Protocol; start: string }): boolean {
  return PROTOCOLS[protocol].hasProvisionalResponses === true && start.startsWith("1");
}

/** "SIP INVITE", as a step names its message. */
export function messageName({ protocol, start }: { protocol: Protocol; start: string }): string {
  return `${PROTOCOLS[protocol].label} ${start}`;
}

/** The reverse of `messageName`. Undefined where no protocol has such a message. */
export function parseMessageName(name: string): { protocol: Protocol; start: string } | undefined {
  const [label, ...words] = name.split(" ");
  const start = words.join(" ");
  const protocol = PROTOCOL_NAMES.find((it) => PROTOCOLS[it].label === label);
  return protocol && PROTOCOLS[protocol].starts.test(start) ? { protocol, start } : undefined;
}
