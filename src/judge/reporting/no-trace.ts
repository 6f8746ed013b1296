/** The run of a test case that was asked for, in a capture without a trace of it. It says what the capture holds instead. */
import { unique } from "../../common/grouping.js";
import { allLosses, messageCounts, type Recording } from "../../flows/recording.js";
import { describeUnread } from "../../network/unread/kinds.js";
import { describeCounts } from "../../protocols/collect/counts.js";
import type { OtherTraffic } from "../../result/report.js";
import type { TestCase } from "../../rules/model.js";
import { isLocked } from "../checks/visibility/transport-visibility.js";
import { upperFirst } from "../verdict/severity-policy.js";
import { HIDE_NOTHING } from "./health.js";
import { reportNoTrace, type JudgedRun } from "./run-report.js";

const MOST_NAMED = 3;

export interface Held {
  readonly ueAddresses: readonly string[];
  readonly undecided: readonly string[];
  readonly otherTraffic: readonly OtherTraffic[];
}

export function noTrace(
  test: TestCase,
  { ueAddresses, undecided, otherTraffic }: Held,
  recording: Recording,
  name: string,
): JudgedRun {
  const counts = messageCounts(recording);
  const held = unique(otherTraffic.map(({ description }) => description)).slice(0, MOST_NAMED);
  const unread = recording.unread?.length ? `, and ${describeUnread(recording.unread)}` : "";
  const instead =
    held.length > 0
      ? held.join("; ")
      : `${describeCounts(counts)} messages, none of which can be tied to it${unread}`;
  const unreadText = recording.notices.find(({ kind }) => kind === "unread-messages");
  const locked = allLosses(recording).findLast(isLocked);
  const isUeUnknown = ueAddresses.length === 0 && (counts.msrp > 0 || undecided.length > 0);
  let remedy = `Give a capture of ${test.id}, started before the test`;
  if (unreadText) remedy = unreadText.detail;
  else if (locked && held.length === 0) remedy = upperFirst(locked.detail);
  else if (isUeUnknown) remedy = "Give the UE's address with --ue";
  const run = reportNoTrace(test, ueAddresses.length === 1 ? (ueAddresses[0] ?? "") : "", name, {
    severity: "inconclusive",
    code: "not-captured",
    message: `${unreadText ? `${unreadText.detail} What was read` : "The capture"} has no trace of ${test.id}. It holds ${instead}${locked ? `. ${upperFirst(locked.detail)}` : ""}`,
    remedy,
  });
  const step = run.steps.find(({ verdict }) => verdict === "inconclusive")?.id ?? "";
  const causes = [
    ...(locked ? [locked] : []),
    ...recording.notices.filter(({ kind }) => !HIDE_NOTHING.has(kind)),
  ];
  return { run, startFrame: 0, endFrame: 0, touches: causes.map((cause) => ({ cause, step })) };
}
