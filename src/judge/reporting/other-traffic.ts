/** MCData traffic that is no run, as the report names it. */
import { ascending } from "../../common/grouping.js";
import { observedMessagesOf, type Exchange } from "../../flows/exchange.js";
import { summarise } from "../../protocols/fields/summary.js";
import type { OtherTraffic } from "../../result/report.js";
import { labelOf } from "../checks/step-check.js";
import { isoTime } from "./message-report.js";

export function describeOther(
  exchanges: Iterable<Exchange>,
  what: string,
  ue: string,
  capture: string,
): OtherTraffic[] {
  const requests = [...exchanges].sort((a, b) => a.at.frame - b.at.frame);
  const observedMessages = requests.flatMap(observedMessagesOf);
  const [first] = observedMessages;
  if (!first) return [];
  const summary = summarise(first.tree);
  const opening = `${labelOf(first)}${summary === "" ? "" : ` (${summary})`} ${first.sender === "UE" ? "from" : "to"} the UE`;
  const frames = ascending(observedMessages.map(({ message }) => message.last.frame));
  return [
    {
      capture,
      ue,
      description: `${what}, starting with ${opening}`,
      frames,
      time: isoTime(first.message.first.time),
    },
  ];
}
