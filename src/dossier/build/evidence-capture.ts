/** A run's frames as a pcapng file, each with a comment that says what it is evidence of. */
import { Frame } from "../../capture/frame.js";
import { PcapngWriter } from "../../capture/pcapng-writer.js";
import { readCaptures } from "../../capture/read-captures.js";
import { parseFrameRanges } from "../../common/frame-ranges.js";
import { addTo, unique } from "../../common/grouping.js";
import { packageVersion } from "../../common/package-root.js";
import { printable } from "../../common/printable.js";
import { between, lowerBound } from "../../common/sorted.js";
import type { Recording } from "../../flows/recording.js";
import type { Run } from "../../result/report.js";

const CUT_REMARK = "Only its time is evidence, so its bytes, which are other traffic's, are left out";

export interface Selection {
  readonly run: Run;
  /** Ascending. */
  readonly frames: readonly number[];
}

export function ownSelection(run: Run): Selection {
  return { run, frames: parseFrameRanges(run.evidenceFrames) };
}

/** With each of the run's connections whole, other runs and all. */
export function wideSelection(run: Run, { connections }: Recording): Selection {
  const own = new Set(parseFrameRanges(run.evidenceFrames));
  const shared = connections.filter(({ frames }) => frames.some((frame) => own.has(frame)));
  return { run, frames: unique([...own, ...shared.flatMap(({ frames }) => frames)]).sort((a, b) => a - b) };
}

function remarksOf({ steps, tolerated }: Run): Map<number, string[]> {
  const remarks = new Map<number, string[]>();
  for (const { id, verdict, messages, findings } of steps) {
    for (const { frames, label, from } of messages) {
      for (const frame of frames) addTo(remarks, frame, `Step ${id}: ${verdict} (${label} from the ${from})`);
    }
    for (const { frame, severity, message, path } of findings) {
      if (frame === undefined || severity === "note") continue;
      addTo(remarks, frame, `Step ${id}: ${severity}: ${message}${path === undefined ? "" : ` (${path})`}`);
    }
  }
  for (const { frames, label, reason } of tolerated) {
    for (const frame of frames) addTo(remarks, frame, `No verdict: ${label} (${reason})`);
  }
  return remarks;
}

/**
 * The capture's last frame proves how long a silence lasted. Its bytes would mislead where they are another
 * run's message, or where they open a hole in a connection: that could start a run, or excuse the silence.
 */
function frameToCut({ run, frames }: Selection, recording: Recording): number | undefined {
  const last = recording.last?.frame ?? 0;
  const isKept = (frame: number): boolean => frames[lowerBound(frames, frame, (one) => one)] === frame;
  const listed = [...run.steps.flatMap(({ messages }) => messages), ...run.tolerated];
  if (!isKept(last) || listed.some((message) => message.frames.includes(last))) return undefined;
  const connection = recording.connections.find((one) => one.frames.includes(last));
  if (connection) {
    const before = connection.frames[connection.frames.indexOf(last) - 1];
    if (before === undefined ? connection.setupFrames.length === 0 : !isKept(before)) return last;
  }
  const isAccused = run.steps.some(({ findings }) =>
    findings.some(({ frame, code }) => frame === last && code !== "missing-message"),
  );
  const completed = between(recording.messages, last, last, (message) => message.last.frame);
  return completed.length > 0 && !isAccused ? last : undefined;
}

function withoutBytes(frame: Frame): Frame {
  return Object.assign(new Frame(), frame, { end: frame.start });
}

class EvidenceWriter {
  readonly writer: PcapngWriter;
  private readonly remarks: Map<number, string[]>;
  private readonly cut: number | undefined;

  constructor(selection: Selection, recording: Recording, keyLog: string | undefined) {
    const { test, number, capture, wireVerdict } = selection.run;
    const comment = printable(
      `Evidence of test case ${test}, run ${number} of ${capture}: ${wireVerdict} on the wire`,
    );
    this.writer = new PcapngWriter({ application: `mcverdict ${packageVersion()}`, comment, keyLog });
    this.remarks = remarksOf(selection.run);
    this.cut = frameToCut(selection, recording);
  }

  add(frame: Frame): void {
    const isCut = frame.number === this.cut;
    const remarks = [
      `Original frame ${frame.number}`,
      ...unique(this.remarks.get(frame.number) ?? []),
      ...(isCut ? [CUT_REMARK] : []),
      ...(frame.comment === undefined ? [] : [`Original comment: ${frame.comment}`]),
    ];
    this.writer.add(isCut ? withoutBytes(frame) : frame, printable(remarks.join("; ")));
  }
}

/** The TLS secrets inside the files. They stay with the frames that they open. */
async function embeddedKeyLog(paths: readonly string[], { files }: Recording): Promise<string | undefined> {
  if (!files.some(({ holdsSecrets }) => holdsSecrets)) return undefined;
  const logs: string[] = [];
  await readCaptures(paths, { frame: () => undefined, keyLog: (text) => logs.push(text) }, { digest: false });
  return logs.length === 0 ? undefined : logs.join("\n");
}

/** One file for each selection, from a single reading of the recording's files. */
export async function evidenceCaptures(
  selections: readonly Selection[],
  recording: Recording,
): Promise<Buffer[]> {
  const paths = recording.files.map(({ path }) => path);
  const keyLog = await embeddedKeyLog(paths, recording);
  const takers = new Map<number, EvidenceWriter[]>();
  const writers = selections.map((selection) => {
    const writer = new EvidenceWriter(selection, recording, keyLog);
    for (const frame of selection.frames) addTo(takers, frame, writer);
    return writer;
  });
  const frame = (one: Frame): void => {
    for (const writer of takers.get(one.number) ?? []) writer.add(one);
  };
  if (takers.size > 0) await readCaptures(paths, { frame }, { digest: false });
  return writers.map(({ writer }) => writer.toBuffer());
}
