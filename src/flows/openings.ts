/** How each encrypted layer of a recording was opened. It names where keys came from, and never a key. */
import { groupBy, unique } from "../common/grouping.js";
import type { EspKeySource } from "../network/secrets.js";
import type { Message } from "../protocols/message.js";
import type { RecoveredKey } from "../protocols/protection/keyring.js";
import type { Recording } from "./recording.js";

export interface Opening {
  readonly layer: "TLS" | "IPsec" | "MC keys";
  /** One sentence, without the frames. */
  readonly detail: string;
  /** The frames that the keys came from. */
  readonly frames: readonly number[];
  /** Whether anyone who holds the capture can do the same, with no secret or a published one. */
  readonly isPublic: boolean;
}

const MOST_LISTED = 20;

const ESP_SOURCES: Readonly<Record<EspKeySource, string>> = {
  "no-key": "read without a key",
  "given-key": "opened with a key of the keys file",
  "secrets-block": "opened with a key of the capture's own secrets block",
  "given-usim": "opened with the keys file's USIM and the challenge",
  "test-usim": "opened with the test USIM's published K and the challenge",
  challenge: "opened with the CK and IK that stand in the challenge",
};

function tlsOpenings(messages: readonly Message[]): Opening[] {
  return unique(messages.flatMap(({ connection }) => connection?.tls?.suite ?? [])).map((suite) => {
    const isPublic = suite.includes("_NULL_");
    const how = isPublic
      ? "read without a key, since it encrypts nothing"
      : "opened with the TLS secrets at hand";
    return { layer: "TLS", detail: `${suite}, ${how}`, frames: [], isPublic };
  });
}

function ipsecOpenings(messages: readonly Message[]): Opening[] {
  const openings = unique(messages.flatMap(({ esp }) => esp ?? []));
  const groups = groupBy(
    openings,
    ({ cipher, source }) =>
      `ESP with ${cipher === "null" ? "NULL encryption" : cipher}, ${ESP_SOURCES[source]}`,
  );
  return Array.from(groups, ([detail, alike]) => ({
    layer: "IPsec",
    detail,
    frames: unique(alike.flatMap(({ challengeFrame }) => challengeFrame ?? [])).slice(0, MOST_LISTED),
    isPublic: alike.every(({ source }) => source !== "given-key" && source !== "given-usim"),
  }));
}

export function keyOpenings(recovered: readonly RecoveredKey[]): Opening[] {
  const groups = [...groupBy(recovered, ({ how }) => how)].slice(0, MOST_LISTED);
  return groups.map(([how, keys]) => ({
    layer: "MC keys",
    detail: `${unique(keys.slice(0, MOST_LISTED).map(({ label }) => label)).join(", ")}, recovered with ${how}, from the MIKEY-SAKKE ${keys.length === 1 ? "message" : "messages"}`,
    frames: unique(keys.map(({ frame }) => frame)).slice(0, MOST_LISTED),
    isPublic: keys.every(({ isPublic }) => isPublic),
  }));
}

export function transportOpenings({ messages }: Recording): Opening[] {
  return [...tlsOpenings(messages), ...ipsecOpenings(messages)];
}

/** MC keys are recovered when content needs them, so ask after the messages have been decoded. */
export function openingsOf(recording: Recording): Opening[] {
  return [...transportOpenings(recording), ...keyOpenings(recording.keyring.recoveredKeys())];
}
