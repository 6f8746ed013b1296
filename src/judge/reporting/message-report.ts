import { shorten } from "../../common/printable.js";
import type { ObservedMessage } from "../../flows/exchange.js";
import { formatEndpoint } from "../../network/traffic.js";
import type { Field } from "../../protocols/field.js";
import { summarise } from "../../protocols/summary.js";
import type { FieldView, MessageReport } from "../../result/report.js";
import { labelOf, type MessageIds } from "../checks/step-check.js";

const LONGEST_VALUE = 1000;
/** The last time that ISO 8601 writes with a four-digit year; a damaged capture may claim a later one. */
const LATEST_SECONDS = 253_402_300_799;

export function isoTime(seconds: number): string {
  const micros = Math.round(Math.min(Math.max(seconds, 0), LATEST_SECONDS) * 1e6);
  const whole = new Date(Math.floor(micros / 1e6) * 1000).toISOString().slice(0, 19);
  return `${whole}.${String(micros % 1e6).padStart(6, "0")}Z`;
}

export function remarksOf({ problems = [], protection, hidden }: Field): string[] {
  const key = protection && [protection.keyName, protection.keyId].filter(Boolean).join(" ");
  return [
    ...problems.map(({ level, message }) => `${level}: ${message}`),
    ...(protection
      ? [protection.state === "opened" ? `opened with ${key ?? ""}: ${protection.detail}` : protection.detail]
      : []),
    ...(hidden === undefined || hidden === protection?.detail ? [] : [`unreadable: ${hidden}`]),
  ];
}

export function viewOf(field: Field): FieldView {
  const remarks = remarksOf(field).map((remark) => shorten(remark, LONGEST_VALUE));
  return {
    name: shorten(field.name, LONGEST_VALUE),
    ...(field.value === undefined ? {} : { value: shorten(field.value, LONGEST_VALUE) }),
    ...(remarks.length === 0 ? {} : { remarks }),
    ...(field.children.length === 0 ? {} : { children: field.children.map(viewOf) }),
  };
}

export interface MessageStyle {
  readonly ids: MessageIds;
  /** When the run began. */
  readonly start: number;
  readonly withFields: boolean;
}

export function reportMessage(
  observed: ObservedMessage,
  { ids, start, withFields }: MessageStyle,
  message = observed.message,
): MessageReport {
  return {
    id: ids.of(observed),
    from: observed.sender,
    protocol: message.protocol,
    label: labelOf(observed),
    summary: summarise(observed.tree),
    frame: message.last.frame,
    frames: message.frames,
    time: isoTime(message.first.time),
    offsetMs: Math.round((message.first.time - start) * 1e6) / 1000,
    source: formatEndpoint(message.source),
    destination: formatEndpoint(message.destination),
    transport: message.transport,
    ...(withFields ? { fields: viewOf(observed.tree).children } : {}),
  };
}
