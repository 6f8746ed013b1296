/** What every format of an audit says: findings by rule and party, the course of each message, and what was checked. */
import { formatDuration } from "../../common/duration.js";
import { ascending, groupBy, unique } from "../../common/grouping.js";
import { UNCHECKED } from "../../judge/audit/findings.js";
import { describeCounts } from "../../protocols/collect/counts.js";
import type {
  Audit,
  AuditedCapture,
  AuditFinding,
  DeliverySummary,
  NotificationSummary,
  RecipientSummary,
} from "../../result/audit.js";
import { familyOf } from "../../rules/core/model.js";
import { describeChange } from "../../rules/describe.js";
import { counted, describeFault } from "../wording.js";

const SEVERITIES = ["error", "warning", "note"] as const;
const MOST_FRAMES = 8;
const MOST_VARIANTS = 3;
const MOST_PARTIES = 12;

/** The findings of one rule against one party. */
export interface FindingGroup {
  readonly first: AuditFinding;
  /** The first of each different wording and field, at most a few. */
  readonly examples: readonly AuditFinding[];
  /** How many messages break the rule. */
  readonly count: number;
  /** Such as "frames 4, 9 and 998 more". */
  readonly frames: string;
}

function firstFrames(findings: readonly AuditFinding[]): string {
  const frames = ascending(findings.map(({ frame }) => frame));
  const more = frames.length > MOST_FRAMES ? ` and ${frames.length - MOST_FRAMES} more` : "";
  return `${frames.length === 1 ? "frame" : "frames"} ${frames.slice(0, MOST_FRAMES).join(", ")}${more}`;
}

function toGroups(
  findings: readonly AuditFinding[],
  keyOf: (finding: AuditFinding) => string,
): FindingGroup[] {
  return [...groupBy(findings, keyOf).values()].flatMap((own) => {
    const variants = [...groupBy(own, ({ message, path = "" }) => `${message} ${path}`).values()];
    const examples = variants.slice(0, MOST_VARIANTS).flatMap((same) => same.slice(0, 1));
    const count = new Set(own.map(({ frame, subject }) => `${frame} ${subject}`)).size;
    return own[0] ? { first: own[0], examples, count, frames: firstFrames(own) } : [];
  });
}

/** Errors first, and then in the order of their first frames. */
export function groupFindings(findings: readonly AuditFinding[]): FindingGroup[] {
  const breaches = findings.filter(({ rule }) => rule !== UNCHECKED);
  return toGroups(breaches, ({ capture, rule, party, address }) =>
    [capture, rule, party, address].join("\n"),
  ).sort((a, b) => SEVERITIES.indexOf(a.first.severity) - SEVERITIES.indexOf(b.first.severity));
}

export function findingsOf({ findings }: Audit, { name }: AuditedCapture): AuditFinding[] {
  return findings.filter(({ capture }) => capture === name);
}

export type AuditOutcome = "pass" | "fail" | "inconclusive";

export function outcomeOf({ findings, captures }: Pick<Audit, "findings" | "captures">): AuditOutcome {
  if (findings.some(({ severity }) => severity === "error")) return "fail";
  return captures.some(({ audited }) => audited > 0) ? "pass" : "inconclusive";
}

export function describeTotals(audit: Pick<Audit, "findings" | "captures">): string {
  if (outcomeOf(audit) === "inconclusive")
    return "Nothing could be audited: no SIP, MSRP or MCData message was read.";
  const groups = groupFindings(audit.findings);
  const total = (severity: AuditFinding["severity"]): string => {
    const own = groups.filter(({ first }) => first.severity === severity);
    const count = own.reduce((sum, group) => sum + group.count, 0);
    if (count === 0) return `no ${severity}`;
    const clients = own.reduce((sum, group) => sum + (group.first.party === "client" ? group.count : 0), 0);
    return `${counted(count, severity)} (client ${clients}, server ${count - clients})`;
  };
  const messages = audit.captures.reduce((sum, { audited }) => sum + audited, 0);
  return `${counted(messages, "message")} audited: ${total("error")}, ${total("warning")}.`;
}

export function describeParties({ parties }: AuditedCapture): string {
  const listed = parties
    .slice(0, MOST_PARTIES)
    .map(({ party, address, messages }) => `${party} ${address} (${messages} sent)`);
  return (
    listed.join(", ") + (parties.length > MOST_PARTIES ? ` and ${parties.length - MOST_PARTIES} more` : "")
  );
}

function describeNotifications(notifications: readonly NotificationSummary[]): string[] {
  return notifications.map(
    ({ type, afterMs, frame }) => `${type} after ${formatDuration(afterMs)} (frame ${frame})`,
  );
}

function describeAnswer(status: string | undefined): string {
  if (status === undefined) return "no answer seen";
  return `${status.startsWith("2") ? "accepted" : "refused"} with ${status}`;
}

export function describeSending({ kind, dispositionRequest, sender }: DeliverySummary): string {
  const what = kind + (dispositionRequest === undefined ? "" : ` asking ${dispositionRequest}`);
  return sender
    ? `${what} from ${sender.address} (frame ${sender.frame}), ${describeAnswer(sender.status)}`
    : `${what} from a sender outside the capture`;
}

function describeRecipient(recipient: RecipientSummary, isAsked: boolean): string {
  const { address, frame, afterMs, status, notifications, downloadFrame } = recipient;
  return [
    `to ${address}${afterMs === undefined ? "" : ` after ${formatDuration(afterMs)}`} (frame ${frame}), ${describeAnswer(status)}`,
    ...(downloadFrame === undefined ? [] : [`downloads it (frame ${downloadFrame})`]),
    ...(isAsked && notifications.length === 0
      ? ["no notification seen"]
      : describeNotifications(notifications)),
  ].join("; ");
}

/** One line for each recipient, and one for what came back. */
export function describeCourse({
  recipients,
  returned,
  dispositionRequest,
  sender,
}: DeliverySummary): string[] {
  if (recipients.length === 0 && sender?.status?.startsWith("2") === false) return [];
  const isAsked = dispositionRequest !== undefined;
  const back =
    returned.length > 0 ? describeNotifications(returned) : isAsked && sender ? ["no notification seen"] : [];
  return [
    ...(recipients.length > 0
      ? recipients.map((one) => describeRecipient(one, isAsked))
      : ["no recipient is in the capture"]),
    ...(back.length > 0 ? [`back to the sender: ${back.join("; ")}`] : []),
  ];
}

export function describeDeliveries(deliveries: readonly DeliverySummary[]): string {
  const recipients = deliveries.flatMap((one) => one.recipients);
  const accepted = recipients.filter(({ status }) => status?.startsWith("2")).length;
  const times = recipients
    .flatMap(({ notifications: [first] }) => first?.afterMs ?? [])
    .sort((a, b) => a - b);
  const [median = 0, longest = 0] = [times[Math.floor(times.length / 2)], times.at(-1)];
  const notified =
    times.length === 0
      ? ""
      : `; ${times.length} notified, in ${formatDuration(median)} (median) and at most ${formatDuration(longest)}`;
  const files = deliveries.filter(({ kind }) => kind === "file").length;
  return `${deliveries.length - files} SDS and ${counted(files, "file")}, in ${recipients.length} ${recipients.length === 1 ? "copy" : "copies"} to recipients: ${accepted} accepted${notified}.`;
}

export function describeRulesChecked({ rules, ruleChanges }: Audit): string[] {
  const applied = rules.filter((rule) => rule.applied > rule.unchecked);
  const families = [...groupBy(applied, ({ rule }) => familyOf(rule))].map(
    ([family, own]) => `${family} ${own.length}`,
  );
  const idle = unique(rules.map(({ rule }) => familyOf(rule))).filter(
    (family) => !applied.some(({ rule }) => familyOf(rule) === family),
  );
  return [
    `${applied.length} of the ${rules.length} core rules had something to check${families.length > 0 ? `: ${families.join(", ")}` : ""}.`,
    ...(idle.length > 0 && applied.length > 0
      ? [`Nothing was there for the rules on ${idle.join(", ")}.`]
      : []),
    ...ruleChanges.map((change) => `${change.place}: ${describeChange(change)}.`),
  ];
}

export function describeMessagesRead({ messages, repeats }: AuditedCapture): string {
  return `${describeCounts(messages)} messages were read${repeats > 0 ? `, of which ${repeats} only repeat an earlier one` : ""}.`;
}

/** What kept messages or rules from being checked. */
export function describeUnchecked(capture: AuditedCapture, findings: readonly AuditFinding[]): string[] {
  const notes = findings.filter(({ rule }) => rule === UNCHECKED);
  return [
    ...toGroups(notes, ({ message }) => message).map(
      ({ first, count, frames }) =>
        `${counted(count, "message")} (${frames}): ${first.message.replace(/^Not checked: /, "")}.`,
    ),
    ...(capture.otherHttp > 0
      ? [`${counted(capture.otherHttp, "HTTP message")} that nothing ties to MCData.`]
      : []),
    ...capture.health.map(describeFault),
  ];
}
