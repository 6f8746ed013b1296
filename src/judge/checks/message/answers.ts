/** What an answer owes beyond its rows: to be the only final one, and to be followed by a REPORT that was asked for. */
import { groupBy } from "../../../common/grouping.js";
import { memo } from "../../../common/memo.js";
import { byFrame } from "../../../common/stamp.js";
import { isSuccess, type ObservedMessage, type Session } from "../../../flows/exchange.js";
import { fieldAt } from "../../../protocols/field.js";
import { isProvisional, PROTOCOLS } from "../../../protocols/protocols.js";
import { CAPTURE_AGAIN } from "../../verdict/severity-policy.js";
import { labelOf, statusLineOf, type StepCheck } from "../step-check.js";
import { lossesDuring } from "../visibility/transport-visibility.js";

const REPORT_SOURCE = "RFC 4975 7.1.3";

function bodyOf({ tree }: ObservedMessage): string {
  const span = fieldAt(tree, "body")?.span;
  return span?.source.bytes.toString("latin1", span.start, span.end) ?? "";
}

function isOtherFinalResponse(extra: ObservedMessage, first: ObservedMessage): boolean {
  const { isRequest, start, incomplete } = extra.message;
  if (isRequest || isProvisional(extra.message)) return false;
  if (start !== first.message.start) return true;
  return (
    !incomplete &&
    (extra.value("header/To/tag") !== first.value("header/To/tag") || bodyOf(extra) !== bodyOf(first))
  );
}

function checkOnlyFinalResponse(stepCheck: StepCheck, response: ObservedMessage): void {
  const { run, exchange } = stepCheck;
  const second = exchange?.extras.find((extra) => isOtherFinalResponse(extra, response));
  if (!second) return;
  const isSameStatus = second.message.start === response.message.start;
  const what = isSameStatus ? `another ${second.message.start} that differs from it` : statusLineOf(second);
  stepCheck.reportViolation(
    {
      code: "surplus-message",
      message: `The ${response.sender} answers the request twice: after its ${response.message.start} comes ${what}`,
      frame: second.message.last.frame,
      messageId: run.ids.of(second),
      expected: "one final response",
      actual: `${labelOf(response)}, then ${labelOf(second)}`,
      source: PROTOCOLS[response.message.protocol].oneFinalResponse ?? run.test.source,
    },
    { at: second.at },
  );
}

/** The UE's REPORTs of a session, by their Message-ID. */
const reportsOf = memo(({ exchanges }: Session) =>
  groupBy(
    exchanges.flatMap(
      ({ method, sender, request }) => (method === "REPORT" && sender === "UE" && request) || [],
    ),
    (report) => report.value("header/Message-ID"),
  ),
);

function checkSuccessReport(stepCheck: StepCheck, response: ObservedMessage): void {
  const { run, exchange } = stepCheck;
  const { request, session, chunk } = exchange ?? {};
  if (!request || !session || !chunk || response.sender !== "UE" || !isSuccess(response)) return;
  const isAsked = (one: ObservedMessage | undefined): boolean =>
    one?.value("header/Success-Report")?.toLowerCase() === "yes";
  // A REPORT may cover the whole message, so it is due only after the last chunk. An empty SEND has no bytes to report.
  if (chunk.all.at(-1) !== exchange || !chunk.all.some((one) => isAsked(one.request))) return;
  if (chunk.all.length === 1 && !fieldAt(request.tree, "data")) return;
  const end = session.release?.at;
  const reports = reportsOf(session).get(request.value("header/Message-ID")) ?? [];
  if (reports.some(({ at }) => !end || byFrame(at, end) <= 0)) return;

  const asked = 'The SS asked for a REPORT with "Success-Report: yes"';
  const losses = lossesDuring(run.traffic, "UE", request.at.frame, end?.frame ?? Infinity).filter(
    ({ connection }) => connection === request.message.connection,
  );
  const isOverdue =
    end !== undefined || stepCheck.captureGoesOnMs(response.at) > run.settings.timerMs("guard");
  if (losses.length > 0 || !isOverdue) {
    const why =
      losses.length > 0
        ? "the capture lacks bytes that could hold it"
        : "the capture ends before it is overdue";
    stepCheck.add(
      {
        severity: "inconclusive",
        code: "not-captured",
        message: `${asked}, and ${why}`,
        source: REPORT_SOURCE,
        remedy: CAPTURE_AGAIN,
      },
      losses.length > 0 ? losses : stepCheck.fileCuts,
    );
    return;
  }
  stepCheck.reportViolation(
    {
      code: "missing-message",
      message: `${asked}, and the UE sends none${end ? " before the session ends" : ""}`,
      expected: "MSRP REPORT",
      actual: "nothing",
      source: REPORT_SOURCE,
    },
    // The REPORT was owed until then, so whatever the SS did before that may have prevented it.
    { at: end ?? run.recording.last },
  );
}

export function checkAnswer(stepCheck: StepCheck, response: ObservedMessage): void {
  checkOnlyFinalResponse(stepCheck, response);
  checkSuccessReport(stepCheck, response);
}
