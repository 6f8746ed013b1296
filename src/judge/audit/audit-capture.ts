/** Holds every message of one recording, and every leg of its conversations, against the core rules. */
import {
  observedMessagesOf,
  type Exchange,
  type ObservedMessage,
  type UeTraffic,
} from "../../flows/exchange.js";
import { LegCollector } from "../../flows/hops/conversations.js";
import { readHops } from "../../flows/hops/hops.js";
import { hasWholeContent } from "../../flows/hops/legs.js";
import { Peers, type Peer } from "../../flows/hops/peers.js";
import { allMessages } from "../../flows/listing.js";
import type { Recording } from "../../flows/recording.js";
import { countMessages } from "../../protocols/collect/counts.js";
import type { AuditedCapture, AuditFinding, DeliverySummary, PartySummary } from "../../result/audit.js";
import { notableFields } from "../checks/message/notable-fields.js";
import { isWithin } from "../../rules/path.js";
import type { Breach } from "../core/apply-rule.js";
import { applyToLeg, isAboutConversations } from "../core/conversation-rules.js";
import type { ConversationScope } from "../core/leg-fields.js";
import { applyToMessage, RuleIndex } from "../core/message-rules.js";
import type { CaptureView } from "../core/scope.js";
import { MessageContext } from "../evaluation/message-context.js";
import { reportHealth } from "../reporting/health.js";
import { isoTime } from "../reporting/message-report.js";
import type { Settings } from "../settings.js";
import { MERGED_NAME_SEPARATOR } from "../verdict/observations.js";
import { BlindSpots, viewCapture, viewConversations } from "./capture-view.js";
import { summariseDeliveries } from "./deliveries.js";
import { Findings, type Subject, type Tally } from "./findings.js";
import { grammarBreaches } from "./grammar.js";
import { findMcdataHttp } from "./mcdata-http.js";

export interface CaptureAudit {
  readonly capture: AuditedCapture;
  readonly findings: readonly AuditFinding[];
  readonly deliveries: readonly DeliverySummary[];
  /** By rule id. */
  readonly tallies: ReadonlyMap<string, Tally>;
}

class MessageAuditor {
  readonly sent = new Map<Peer, number>();
  repeats = 0;
  private readonly index: RuleIndex;

  constructor(
    private readonly settings: Settings,
    private readonly peers: Peers,
    private readonly capture: CaptureView,
    private readonly findings: Findings,
  ) {
    // A grammar rule that is off still keeps its problems from a wider one.
    this.index = new RuleIndex(
      settings.rules.core.filter(({ severity, problems }) => severity !== "off" || problems),
    );
  }

  audit(observed: ObservedMessage, exchange: Exchange, traffic: UeTraffic): void {
    const { findings, peers, settings, capture } = this;
    const { message } = observed;
    const sender = peers.senderOf(message);
    this.sent.set(sender, (this.sent.get(sender) ?? 0) + 1);
    this.repeats += observed.copies.length;
    const subject: Subject = {
      message,
      answers: exchange.method,
      content: () => observed.value("body/signalling/message-id") ?? observed.value("body/signalling/size"),
    };
    if (message.incomplete) {
      findings.addUnchecked("the capture has only the start of the message", subject);
      return;
    }
    const scope = { observed, exchange, traffic, capture };
    const rules = this.index.for(scope, { from: sender.side, to: peers.receiverOf(message).side });
    const faults = grammarBreaches(rules, observed.tree, hasWholeContent(observed, exchange));
    for (const rule of rules) {
      if (rule.problems && (rule.about === undefined || observed.value(rule.about) !== undefined))
        findings.count(rule, { breaches: faults.filter((fault) => fault.rule === rule) }, subject);
    }
    for (const {
      field: { protection },
    } of notableFields(observed.tree))
      if (protection && protection.state !== "opened") findings.addUnchecked(protection.detail, subject);
    const context = new MessageContext({ settings, traffic, boundSteps: [] }, { exchange, observed });
    const breaches = applyToMessage(rules, scope, context, (rule, outcome) => {
      findings.count(rule, outcome, subject);
    });
    const isRemarkOnError = ({ rule, path = "" }: Breach): boolean =>
      rule.problems === "remark" &&
      breaches.some((other) => other.rule.severity === "error" && isWithin(other.path ?? "/", path));
    for (const breach of [...faults.filter((fault) => !isRemarkOnError(fault)), ...breaches])
      findings.addBreach(breach, subject);
  }
}

function auditConversations(scope: ConversationScope, settings: Settings, findings: Findings): void {
  const rules = settings.rules.core.filter((rule) => rule.severity !== "off" && isAboutConversations(rule));
  for (const leg of scope.conversations.legs) {
    const subject = { message: leg.message };
    const breaches = applyToLeg(rules, leg, scope, settings, (rule, outcome) => {
      findings.count(rule, outcome, subject);
    });
    for (const breach of breaches) findings.addBreach(breach, subject);
  }
}

function summariseParties(sent: ReadonlyMap<Peer, number>): PartySummary[] {
  const parties = new Map<string, PartySummary>();
  for (const [{ side: party, address }, count] of sent) {
    const key = `${party} ${address}`;
    parties.set(key, { party, address, messages: (parties.get(key)?.messages ?? 0) + count });
  }
  return [...parties.values()].sort((a, b) => Number(a.party === "server") - Number(b.party === "server"));
}

/** `ue` is an address that the user has named as a client's. */
export function auditCapture(recording: Recording, settings: Settings, ue?: string): CaptureAudit {
  const name = recording.files.map(({ path }) => path).join(MERGED_NAME_SEPARATOR);
  const all = allMessages(recording);
  const http = findMcdataHttp(all, recording.keyring);
  const messages = all.filter((message) => message.protocol !== "http" || http.messages.has(message));
  const peers = new Peers(messages, recording.keyring, ue);
  const findings = new Findings(peers, name);
  const auditor = new MessageAuditor(
    settings,
    peers,
    viewCapture(recording, messages, http.isFileUrl),
    findings,
  );
  const legs = new LegCollector();
  const blindSpots = new BlindSpots(peers);
  for (const traffic of readHops(messages, recording, peers)) {
    for (const exchange of traffic.exchanges)
      for (const observed of observedMessagesOf(exchange)) auditor.audit(observed, exchange, traffic);
    legs.add(traffic);
    blindSpots.add(traffic);
  }
  const conversations = viewConversations(recording, legs.finish(), peers, blindSpots);
  auditConversations(conversations, settings, findings);

  const parties = summariseParties(auditor.sent);
  const capture: AuditedCapture = {
    name,
    files: recording.files,
    start: recording.first && isoTime(recording.first.time),
    end: recording.last && isoTime(recording.last.time),
    messages: countMessages(recording.messages),
    health: reportHealth(recording, []).map(({ kind, detail, frames }) => ({ kind, detail, frames })),
    parties,
    audited: parties.reduce((sum, party) => sum + party.messages, 0),
    repeats: auditor.repeats,
    rulesApplied: settings.rules.core.flatMap(({ id, severity }) => {
      const { applied = 0, unchecked = 0 } = findings.tallies.get(id) ?? {};
      return severity !== "off" && applied > unchecked ? id : [];
    }),
    otherHttp: all.length - messages.length,
  };
  return {
    capture,
    findings: findings.list(),
    deliveries: summariseDeliveries(conversations, name),
    tallies: findings.tallies,
  };
}
