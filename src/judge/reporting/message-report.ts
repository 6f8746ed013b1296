import { shorten } from "../../common/printable.js";
import type { ObservedMessage } from "../../flows/exchange.js";
import { formatEndpoint } from "../../network/traffic.js";
import type { Field } from "../../protocols/field.js";
import { summarise } from "../../protocols/fields/summary.js";
import type { FieldView, MessageReport } from "../../result/report.js";
import { labelOf, type MessageIds } from "../checks/step-check.js";

const LONGEST_VALUE = 1000;
/** The last time that ISO 8601 writes with a four-digit year; a damaged capture may claim a later one. */
const LATEST_SECONDS = 253_402_300_799;

/** Messages come in the order of time, so most have the second of the one before. */
let lastSecond = { second: NaN, text: "" };

export function isoTime(seconds: number): string {
  const micros = Math.round(Math.min(Math.max(seconds, 0), LATEST_SECONDS) * 1e6);
  const second = Math.floor(micros / 1e6);
  if (second !== lastSecond.second)
    lastSecond = { second, text: new Date(second * 1000).toISOString().slice(0, 19) };
  return `${lastSecond.text}.${String(micros % 1e6).padStart(6, "0")}Z`;
}

export function remarksOf({ problems, protection, hidden }: Field): string[] {
  if (!problems && !protection && hidden === undefined) return [];
  const key = protection && [protection.keyName, protection.keyId].filter(Boolean).join(" ");
  return [
    ...(problems ?? []).map(({ level, message }) => `${level}: ${message}`),
    ...(protection
      ? [protection.state === "opened" ? `opened with ${key ?? ""}: ${protection.detail}` : protection.detail]
      : []),
    ...(hidden === undefined || hidden === protection?.detail ? [] : [`unreadable: ${hidden}`]),
  ];
}

export function viewOf(field: Field): FieldView {
  const { name, value, children } = field;
  const remarks = remarksOf(field);
  const view: { -readonly [Key in keyof FieldView]: FieldView[Key] } = { name: shorten(name, LONGEST_VALUE) };
  if (value !== undefined) view.value = shorten(value, LONGEST_VALUE);
  if (remarks.length > 0) view.remarks = remarks.map((remark) => shorten(remark, LONGEST_VALUE));
  if (children.length > 0) view.children = children.map(viewOf);
  return view;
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
