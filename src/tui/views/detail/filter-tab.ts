import { formatFrameRanges, parseFrameRanges } from "../../../common/frame-ranges.js";
import { isoTime } from "../../../judge/reporting/message-report.js";
import type { Run, StepReport } from "../../../result/report.js";
import { formatEndpoint } from "../../../network/traffic.js";
import type { Entry } from "../line.js";
import type { Detail } from "../../state/state.js";
import { documentOf } from "../pages.js";
import { labelOf } from "./field-rows.js";
import type { TabView } from "./tabs.js";

function displayFilter(frames: Iterable<number>): string {
  return `frame.number in {${formatFrameRanges(frames).replaceAll("-", "..").replaceAll(",", ", ")}}`;
}

function filterEntries(what: string, frames: readonly number[]): Entry[] {
  const filter = frames.length === 0 ? "There is no frame." : displayFilter(frames);
  return [{ text: `Wireshark display filter for ${what}`, style: "bold" }, { text: filter }, { text: "" }];
}

export function filterTab(detail: Detail, columns: number, run?: Run, step?: StepReport): TabView {
  const frames = [...(step?.frames ?? []), ...detail.messages.flatMap(({ message }) => message.frames)];
  const isMerged = detail.capture.recording.files.length > 1;
  const entries: Entry[] = [
    ...filterEntries(step ? `step ${step.id}` : "this message", frames),
    ...(run
      ? filterEntries("all that the run's verdict rests on", parseFrameRanges(run.evidenceFrames))
      : []),
    { label: "capture", text: detail.capture.name },
    ...(isMerged
      ? [{ label: "", text: "The numbers are those of the files merged by time, as mergecap does." }]
      : []),
    ...detail.messages.flatMap((decoded) => {
      const { source, destination, transport, first, last } = decoded.message;
      return [
        { text: "" },
        { label: `frame ${last.frame}`, text: labelOf(decoded) },
        { label: transport, text: `${formatEndpoint(source)} to ${formatEndpoint(destination)}` },
        { label: "time", text: isoTime(first.time) },
      ];
    }),
  ];
  return { ...documentOf(entries, columns), detail };
}
