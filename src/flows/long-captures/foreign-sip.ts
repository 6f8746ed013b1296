/**
 * Thins out the SIP of hosts that show no sign of MCData, so that a million such messages take no memory. Such a host
 * may yet turn out to be a UE, so its registration and its latest messages stay.
 */
import type { Message } from "../../protocols/message.js";
import { roleOf } from "../../protocols/protocols.js";
import { mentionsMcdata } from "../mentions-mcdata.js";

/** For each pair of hosts, and for all pairs together. Registrations are counted apart from the rest. */
const KEPT_PER_PAIR = 8;
const KEPT_IN_ALL = 10_000;
const DIALOG_METHOD = /(?:INVITE|ACK|UPDATE|BYE)$/;

export function hostPairOf({ source: { address: from }, destination: { address: to } }: Message): string {
  return from < to ? `${from} ${to}` : `${to} ${from}`;
}

class Quota {
  private readonly byPair = new Map<string, number>();
  private left = KEPT_IN_ALL;

  admits(pair: string): boolean {
    const count = this.byPair.get(pair) ?? 0;
    if (count >= KEPT_PER_PAIR || this.left === 0) return false;
    this.byPair.set(pair, count + 1);
    this.left--;
    return true;
  }
}

export class ForeignSip {
  private readonly mcdataPairs = new Set<string>();
  private readonly mediaHosts = new Set<string>();

  /** `ueAddress` is a host that the user named as the UE. */
  constructor(private readonly ueAddress?: string) {}

  /** Call it once for each message, before `needless`. */
  note(message: Message): void {
    const { protocol, source, destination } = message;
    if (roleOf(protocol) === "media") this.mediaHosts.add(source.address).add(destination.address);
    if (roleOf(protocol) !== "signalling" || mentionsMcdata(message))
      this.mcdataPairs.add(hostPairOf(message));
  }

  /** The messages that can be forgotten. `messages` are in the order of the capture. */
  needless(messages: readonly Message[]): Set<Message> {
    const [registrations, others] = [new Quota(), new Quota()];
    const needless = new Set<Message>();
    for (const message of messages.toReversed()) {
      const pair = hostPairOf(message);
      if (this.mcdataPairs.has(pair) || this.mayBeOfUe(message)) continue;
      const quota = message.cseq?.endsWith("REGISTER") ? registrations : others;
      if (!quota.admits(pair)) needless.add(message);
    }
    return needless;
  }

  /** A faulty UE may set up its MSRP session without naming MCData at all. */
  private mayBeOfUe({ source, destination, cseq = "" }: Message): boolean {
    if (source.address === this.ueAddress || destination.address === this.ueAddress) return true;
    const hasMedia = this.mediaHosts.has(source.address) || this.mediaHosts.has(destination.address);
    return hasMedia && DIALOG_METHOD.test(cseq);
  }
}
