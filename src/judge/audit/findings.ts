/** Collects what the rules find in one capture, and says whose fault each breach is. */
import type { Peer, Peers } from "../../flows/hops/peers.js";
import type { Message } from "../../protocols/message.js";
import { messageName } from "../../protocols/protocols.js";
import type { AuditFinding } from "../../result/audit.js";
import type { CoreRule } from "../../rules/core/model.js";
import type { Breach, RuleOutcome } from "../core/apply-rule.js";

export const UNCHECKED = "unchecked";

export interface Tally {
  applied: number;
  broken: number;
  unchecked: number;
}

/** The message that the rules are being applied to. */
export interface Subject {
  readonly message: Message;
  /** Of a response: the method of its request. */
  readonly answers?: string | undefined;
  /** The MCData message that it carries, which a server passes on in a request of its own. */
  readonly content?: () => string | undefined;
}

interface Entry {
  readonly finding: AuditFinding;
  readonly from: Peer;
  readonly to: Peer;
  /** The same for a fault and for a copy of it on the next hop. */
  readonly relayKey?: string | undefined;
}

function relayKeyOf(
  { rule, path = "", actual = "", message: text }: Breach,
  { message, content }: Subject,
): string | undefined {
  if (rule.blamesReceiver) return undefined;
  const isContent = /^body\/(?:signalling|payload)/.test(path);
  const carrier = isContent
    ? content?.()
    : (message.callId ?? message.transaction) &&
      `${message.callId ?? message.transaction ?? ""} ${message.cseq ?? ""} ${message.start}`;
  return carrier && [rule.id, text, path, actual, carrier].join("\n");
}

export class Findings {
  readonly tallies = new Map<string, Tally>();
  private readonly entries: Entry[] = [];
  /** The causes that have a note at the current subject. */
  private noted: { subject?: Subject; causes: string[] } = { causes: [] };

  constructor(
    private readonly peers: Peers,
    private readonly capture: string,
  ) {}

  count(rule: CoreRule, { breaches, unchecked }: RuleOutcome, subject: Subject): void {
    let tally = this.tallies.get(rule.id);
    if (!tally) this.tallies.set(rule.id, (tally = { applied: 0, broken: 0, unchecked: 0 }));
    tally.applied++;
    if (breaches.length > 0) tally.broken++;
    else if (unchecked !== undefined) {
      tally.unchecked++;
      this.addUnchecked(unchecked, subject, rule);
    }
  }

  /** One note for each cause at a message, however many rules it stops. */
  addUnchecked(cause: string, subject: Subject, rule?: CoreRule): void {
    if (this.noted.subject !== subject) this.noted = { subject, causes: [] };
    if (this.noted.causes.includes(cause)) return;
    this.noted.causes.push(cause);
    const words = {
      rule: UNCHECKED,
      severity: "note",
      message: `Not checked: ${cause}`,
      source: rule?.source ?? "",
    } as const;
    this.add(words, subject, rule?.blamesReceiver ?? false);
  }

  addBreach(breach: Breach, subject: Subject): void {
    const { rule, message, path, expected, actual, source } = breach;
    if (rule.severity === "off") return;
    const words = { rule: rule.id, severity: rule.severity, message, path, expected, actual, source };
    this.add(words, subject, rule.blamesReceiver, relayKeyOf(breach, subject));
  }

  /** In frame order. A server that passes on a client's fault, as it got it, is not blamed for it. */
  list(): AuditFinding[] {
    const received = new Set<string>();
    return this.entries
      .sort((a, b) => a.finding.frame - b.finding.frame)
      .flatMap(({ finding, from, to, relayKey }) => {
        if (relayKey === undefined) return finding;
        received.add(`${to.address} ${relayKey}`);
        const isRelayed =
          from.side === "server" &&
          from.address !== to.address &&
          received.has(`${from.address} ${relayKey}`);
        return isRelayed ? [] : finding;
      });
  }

  private add(
    { rule, severity, ...words }: Omit<AuditFinding, "party" | "address" | "frame" | "subject" | "capture">,
    { message, answers }: Subject,
    blamesReceiver: boolean,
    relayKey?: string,
  ): void {
    const [from, to] = [this.peers.senderOf(message), this.peers.receiverOf(message)];
    const { side: party, address } = blamesReceiver ? to : from;
    const subject =
      messageName(message) + (message.isRequest || answers === undefined ? "" : ` to ${answers}`);
    const finding = {
      rule,
      severity,
      party,
      address,
      frame: message.last.frame,
      ...words,
      subject,
      capture: this.capture,
    };
    this.entries.push({ finding, from, to, relayKey });
  }
}
