/** Core rules: what the RFCs and the core specifications ask of any message, with or without a test case. */
import { SIDES, type Side } from "../../common/party.js";
import type { Problem } from "../../protocols/field.js";
import type { Protocol } from "../../protocols/message.js";
import type { Basis, Predicate } from "../model.js";
import type { FieldPath } from "../path.js";

export { SIDES, type Side };

export const CORE_SEVERITIES = ["error", "warning", "note", "off"] as const;
export type CoreSeverity = (typeof CORE_SEVERITIES)[number];

export const IN_CHECK = ["fail", "warning", "off"] as const;

/** The subject of the rules that follow an SDS or a file across messages. */
export const CONVERSATION = "conversation";

/** One kind of message that a rule is about. */
export interface MessageSelector {
  /** As it was typed. */
  readonly text: string;
  readonly protocol: Protocol | typeof CONVERSATION;
  /** `request`, `response`, a method, a status, or a class such as `2xx`. Missing for every message. */
  readonly start?: string;
  /** Of a response: the method of its request. */
  readonly answers?: string;
}

export interface CoreRule {
  readonly id: string;
  /** What is wrong where the rule is broken. */
  readonly finding: string;
  readonly source: string;
  readonly basis: Basis;
  readonly severity: CoreSeverity;
  /** The most that it can do to a UE in a test case. */
  readonly inCheck: (typeof IN_CHECK)[number];
  /** The official suite departs from it, so in a test case it is not held against the SS. */
  readonly exceptSs: boolean;
  readonly messages: readonly MessageSelector[];
  readonly from?: Side;
  readonly to?: Side;
  /** The fault is that of the message's receiver, who did not react to it. */
  readonly blamesReceiver: boolean;
  /** The rule is applied once for each field here, and then sees only that one. */
  readonly each?: FieldPath;
  readonly guards: readonly Predicate[];
  readonly rows: readonly Predicate[];
  /** In place of rows: the decoders' problems of this level, at or below `about`. */
  readonly problems?: Problem["level"];
  /** The field that its findings are about, where a row names a computed one. */
  readonly about?: string;
  /** File and line. */
  readonly place: string;
  /** Where a user's file added it, replaced it or changed its severity. */
  readonly changedAt?: string;
}

export function selects(
  selector: MessageSelector,
  message: { protocol: string; start: string; isRequest: boolean },
  answers: string | undefined,
): boolean {
  const { protocol, start } = selector;
  if (protocol !== message.protocol) return false;
  if (selector.answers !== undefined && (message.isRequest || selector.answers !== answers)) return false;
  if (start === undefined || start === (message.isRequest ? "request" : "response")) return true;
  return start.endsWith("xx")
    ? !message.isRequest && message.start.startsWith(start.charAt(0))
    : start === message.start;
}

/** The part of a rule's id before its slash, such as `sip`. */
export function familyOf(id: string): string {
  return id.slice(0, id.indexOf("/"));
}
