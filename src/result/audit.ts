/** The audit: plain data, written as it stands by `audit --format json`. Its other formats are drawn from it. */
import type { Side } from "../common/party.js";
import type { Basis, RuleChange, RuleFileDigest } from "../rules/model.js";
import type { CaptureReport } from "./report.js";

export const AUDIT_FORMAT = "mcverdict-audit/1";

export type AuditSeverity = "error" | "warning" | "note";

export interface AuditFinding {
  /** The rule's id, or `unchecked` for a note on what could not be checked. */
  readonly rule: string;
  readonly severity: AuditSeverity;
  /** The one at fault. */
  readonly party: Side;
  readonly address: string;
  /** It completes the offending message, or the one that went unanswered. */
  readonly frame: number;
  readonly message: string;
  readonly path?: string | undefined;
  readonly expected?: string | undefined;
  readonly actual?: string | undefined;
  readonly source: string;
  /** What the frame holds, such as "SIP 200 to INVITE". */
  readonly subject: string;
  readonly capture: string;
}

export interface RuleTally {
  readonly rule: string;
  readonly severity: AuditSeverity | "off";
  readonly finding: string;
  readonly source: string;
  readonly basis: Basis;
  /** How many messages it was held against, broke it, and could not be checked. */
  readonly applied: number;
  readonly broken: number;
  readonly unchecked: number;
}

export interface NotificationSummary {
  readonly type: string;
  readonly frame: number;
  /** Since the message reached the recipient. */
  readonly afterMs: number;
}

export interface RecipientSummary {
  readonly address: string;
  readonly frame: number;
  /** The status of its answer; missing where the capture has none. */
  readonly status?: string | undefined;
  /** Since the sender sent it, where the capture has that. */
  readonly afterMs?: number | undefined;
  readonly notifications: readonly NotificationSummary[];
  /** The frame in which it asked for the file. */
  readonly downloadFrame?: number | undefined;
}

/** One SDS or file, from its sender to its recipients and back. */
export interface DeliverySummary {
  readonly capture: string;
  readonly kind: "SDS" | "file";
  readonly conversationId?: string | undefined;
  readonly messageId: string;
  readonly dispositionRequest?: string | undefined;
  /** Missing where the capture has only the server's copies. */
  readonly sender?:
    { readonly address: string; readonly frame: number; readonly status?: string | undefined } | undefined;
  readonly recipients: readonly RecipientSummary[];
  /** The notifications that came back to the sender, timed from its message. */
  readonly returned: readonly NotificationSummary[];
}

export interface PartySummary {
  readonly party: Side;
  readonly address: string;
  /** How many it sent, without repeats. */
  readonly messages: number;
}

export interface AuditedCapture extends Pick<
  CaptureReport,
  "name" | "files" | "start" | "end" | "messages" | "error" | "openings"
> {
  readonly health: readonly Pick<CaptureReport["health"][number], "kind" | "detail" | "frames">[];
  readonly parties: readonly PartySummary[];
  /** Of its messages: those that were held against the rules, their repeats, and the HTTP of other applications. */
  readonly audited: number;
  readonly repeats: number;
  readonly otherHttp: number;
  /** The ids of the rules that had something to check in it. */
  readonly rulesApplied: readonly string[];
}

export interface Audit {
  readonly format: typeof AUDIT_FORMAT;
  readonly tool: { readonly name: string; readonly version: string };
  /** By capture, then by frame. */
  readonly findings: readonly AuditFinding[];
  readonly deliveries: readonly DeliverySummary[];
  readonly rules: readonly RuleTally[];
  readonly captures: readonly AuditedCapture[];
  readonly ruleFiles: readonly RuleFileDigest[];
  readonly ruleChanges: readonly RuleChange[];
  readonly warnings: readonly string[];
}
