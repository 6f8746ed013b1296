import type { MessageReport, Report } from "../../result/report.js";

function bare<Message extends MessageReport>(message: Message): Message {
  return { ...message, fields: undefined };
}

/** The report as it would be had decoded messages not been asked for. */
export function withoutFields(report: Report): Report {
  const runs = report.runs.map((run) => ({
    ...run,
    steps: run.steps.map((step) => ({ ...step, messages: step.messages.map(bare) })),
    tolerated: run.tolerated.map(bare),
  }));
  return { ...report, runs };
}
