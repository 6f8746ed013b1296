/** What a tap can do to a capture, and what must hold of the verdict all the same. */
import type { Report } from "../../src/result/report.js";
import { readFrames, snapped, type TestFrame } from "../support/network/capture-files.js";
import { SAMPLE_CAPTURES, sample } from "../support/judging/samples.js";
import { judgeFrames } from "../support/judging/script.js";
import { outlines } from "./scenarios.js";

export interface Damage {
  readonly name: string;
  readonly apply: (frames: readonly TestFrame[], index: number) => TestFrame[];
}

/** The clock is set back, so that a frame has an earlier time than the one before it. */
function clockStep(seconds: number): Damage {
  return {
    name: `a clock step of ${seconds} s`,
    apply: (frames, index) => {
      const shift = index === 0 ? 0 : frames[index].time - frames[index - 1].time + seconds;
      return frames.map((frame, at) => (at < index ? frame : { ...frame, time: frame.time - shift }));
    },
  };
}

export function burst(length: number): Damage {
  return { name: `${length} lost frames`, apply: (frames, index) => frames.toSpliced(index, length) };
}

const cutFrame: Damage = {
  name: "a cut frame",
  apply: (frames, index) => {
    const { bytes } = frames[index];
    return frames.with(index, { ...frames[index], ...snapped(bytes, Math.max(90, bytes.length >> 1)) });
  },
};

export const CLOCK_STEPS = [0.03, 2, 20, 3600].map(clockStep);
export const LOSSES = [...[1, 2, 3, 5, 8, 13, 21].map(burst), cutFrame];

export const CONFORMING = SAMPLE_CAPTURES.filter((name) => name.includes("-pass"));
export const FAILING = SAMPLE_CAPTURES.filter((name) => name.includes("-fail"));

export interface Subject {
  readonly name: string;
  readonly frames: readonly TestFrame[];
  readonly test: string;
  readonly clean: Report;
}

const subjects = new Map<string, Promise<Subject>>();

export function subjectOf(name: string): Promise<Subject> {
  const read = async () => {
    const frames = await readFrames(sample(name));
    const test = name.split("-")[0];
    return { name, frames, test, clean: await judgeFrames(frames, { test }) };
  };
  if (!subjects.has(name)) subjects.set(name, read());
  return subjects.get(name)!;
}

function withoutWarnings(report: Report): string {
  return outlines(report).replace(/ \S+~/g, "");
}

/** Its two ends, for a frame of TCP. */
function connectionOf({ bytes }: TestFrame): string | undefined {
  const isV6 = bytes[14] >> 4 === 6;
  const ports = isV6 ? 54 : 34;
  if (bytes[isV6 ? 20 : 23] !== 6) return undefined;
  return [bytes.readUInt16BE(ports), bytes.readUInt16BE(ports + 2)].sort().join();
}

/**
 * Two losses leave exactly the capture of a faulty UE, which has to fail:
 * - a connection's last answer, with its acknowledgement;
 * - off-network, all repeats of a message, or as many in each round.
 */
function leavesNoTrace(frames: readonly TestFrame[], damaged: readonly TestFrame[], report: Report): boolean {
  const steps = report.runs.flatMap((run) => run.steps);
  const fails = steps.flatMap(({ findings }) => findings.filter(({ severity }) => severity === "fail"));
  if (report.captures[0].health.length > 0 || fails.some(({ code }) => code !== "missing-message"))
    return false;
  if (report.runs[0].test === "7.1.1") {
    const repeats = ["TP2-repeat", "TP3-repeat"].map(
      (id) => steps.filter((step) => step.id === id && step.messages.length > 0).length,
    );
    return repeats.includes(0) || repeats[0] === repeats[1];
  }
  const lastFrames = new Map(frames.map((frame) => [connectionOf(frame), frame]));
  const endIsLost = [...lastFrames].some(([connection, last]) => connection && !damaged.includes(last));
  return endIsLost && fails.every(({ expected }) => /^SIP 2\d\d/.test(expected ?? ""));
}

/** Returns the report of the damaged capture, and what is wrong with it. */
export async function judgeDamaged({ name, frames, test, clean }: Subject, damage: Damage, index: number) {
  const damaged = damage.apply(frames, index);
  const report = await judgeFrames(damaged, { test });
  const { health } = report.captures[0];
  const faults = [];
  const where = `${name}, ${damage.name} at frame ${index + 1}`;
  if (
    clean.wireVerdict === "pass" &&
    report.wireVerdict === "fail" &&
    !leavesNoTrace(frames, damaged, report)
  )
    faults.push("a conforming run fails");
  if (
    clean.wireVerdict === "fail" &&
    report.wireVerdict === "pass" &&
    health.length > 0 &&
    LOSSES.includes(damage)
  )
    faults.push("a loss that the capture shows turns a fail into a pass");
  // Only a timer's interval is lost in a step. The order of the frames stands.
  const hasTimer = report.runs.some(({ steps }) =>
    steps.some(({ timers }) => timers.some(({ result }) => result === "inconclusive")),
  );
  // Fragments that seem an hour apart are rightly not joined.
  const splitsDatagram = health.some(({ kind }) => kind === "lost-fragment");
  if (
    CLOCK_STEPS.includes(damage) &&
    !hasTimer &&
    !splitsDatagram &&
    report.wireVerdict !== clean.wireVerdict
  )
    faults.push("a clock step alone changes the verdict");
  const isUntouched = health.every(({ touched, mayHideRun }) => touched.length === 0 && !mayHideRun);
  if (health.length > 0 && isUntouched && withoutWarnings(report) !== withoutWarnings(clean))
    faults.push("the health says that it touched no verdict");
  return { report, faults: faults.map((fault) => `${where}: ${fault} (${outlines(report)})`) };
}
