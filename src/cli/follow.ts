/** `check --follow`: prints the steps as they happen, until the capture ends or Ctrl-C does. */
import type { ReportDetail } from "../judge/judge-capture.js";
import { assembleReport } from "../pipeline/assemble.js";
import { followCapture } from "../pipeline/follow/follow.js";
import type { Setup } from "../pipeline/setup.js";
import { LiveTimeline } from "../report/text/live-timeline.js";
import type { Report } from "../result/report.js";
import type { Destination } from "./destinations.js";
import { complain, wantsColour } from "./output.js";

const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** The first Ctrl-C aborts the signal, so that the work can end in order. A second one ends the process. */
export async function untilInterrupted<Result>(
  work: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const controller = new AbortController();
  const release = (): void => {
    for (const name of STOP_SIGNALS) process.off(name, stop);
  };
  const stop = (): void => {
    release();
    controller.abort();
  };
  for (const name of STOP_SIGNALS) process.on(name, stop);
  try {
    return await work(controller.signal);
  } finally {
    release();
  }
}

export async function followAndPrint(
  captures: readonly string[],
  setup: Setup,
  destinations: readonly Destination<string>[],
  options: ReportDetail & { readonly signal: AbortSignal },
): Promise<Report> {
  // A program that reads JSON from standard output must find nothing else there.
  const isOutputTaken = destinations.some(({ format, path }) => format !== "text" && path === undefined);
  const stream = isOutputTaken ? process.stderr : process.stdout;
  const timeline = new LiveTimeline(!isOutputTaken && wantsColour(undefined));
  complain("following the capture; Ctrl-C ends with the report");
  const judged = await followCapture(captures, setup, {
    ...options,
    onUpdate: (soFar) => stream.write(timeline.update(assembleReport(setup, [soFar]).runs)),
  });
  if (timeline.hasPrinted) stream.write("\n");
  return assembleReport(setup, [judged]);
}
