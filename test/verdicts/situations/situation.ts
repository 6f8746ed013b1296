/**
 * A situation is one ruling on whose fault something is, written so that it can be put into the passing sample of any
 * test case, at any message where it can occur.
 */
import type { Party } from "../../../src/common/party.js";
import type { Report } from "../../../src/result/report.js";
import { readFrames, type TestFrame } from "../../support/network/capture-files.js";
import { EXPECTED, sample } from "../../support/judging/samples.js";
import { judgeFrames, Script, type Line } from "../../support/judging/script.js";
import { outlines } from "../scenarios.js";

/** A message that is a step's. */
export interface StepLine extends Line {
  readonly from: Party;
  readonly step: string;
  readonly isRequest: boolean;
}

export class SampleRun extends Script {
  /** The messages of the steps, in order. Lines that a situation adds are not among them. */
  steps: StepLine[] = [];

  /** The final response to a request, or the request of a response. */
  partner(line: StepLine): StepLine {
    const key = ({ text, label, link }: Line) =>
      label.startsWith("HTTP")
        ? link
        : label.startsWith("MSRP")
          ? text.split(" ")[1]
          : header(text, "Call-ID|i") + header(text, "CSeq");
    const at = this.steps.indexOf(line);
    const others = line.isRequest ? this.steps.slice(at + 1) : this.steps.slice(0, at).reverse();
    return others.find((other) => other.isRequest !== line.isRequest && key(other) === key(line))!;
  }

  after(line: StepLine): StepLine[] {
    return this.steps.slice(this.steps.indexOf(line) + 1);
  }

  /** The INVITE of the session that is open at a line. */
  inviteBefore(line: StepLine): StepLine | undefined {
    const earlier = this.steps.slice(0, this.steps.indexOf(line) + 1);
    const latest = earlier.findLast(({ label }) => label === "SIP INVITE" || label === "SIP BYE");
    return latest?.label === "SIP INVITE" ? latest : undefined;
  }

  /** Adds a line at a time, whatever else is sent then. */
  add(time: number, line: Line): Line {
    return this.insertAfter({ ...line, time }, line, 0);
  }
}

export interface Situation {
  /** Whether it can occur at a message. */
  readonly at: (line: StepLine, run: SampleRun) => unknown;
  readonly change: (line: StepLine, run: SampleRun) => unknown;
  /** What the tap does to the frames after that. */
  readonly tap?: (frames: TestFrame[], run: SampleRun) => TestFrame[];
  /** `fail` is of that message's step alone, and `fail anywhere` of any steps. `no fail` leaves the rest open. */
  readonly expect: "pass" | "inconclusive" | "no fail" | "fail" | "fail anywhere";
  /** What a finding must say. */
  readonly says?: RegExp;
  /** How many runs there are then. */
  readonly runs?: number;
}

export type Situations = Record<string, Situation>;

export function header(text: string, names: string): string {
  return new RegExp(`^(?:${names}) *: *(.*)\r$`, "im").exec(text)?.[1] ?? "";
}

const subjects = new Map<string, Promise<{ script: Script; report: Report }>>();

async function runOf(name: string): Promise<SampleRun> {
  const read = async () => ({
    script: await Script.of(name),
    report: await judgeFrames(await readFrames(sample(name)), { test: EXPECTED[name].test }),
  });
  if (!subjects.has(name)) subjects.set(name, read());
  const { script, report } = await subjects.get(name)!;
  const run = new SampleRun(script.copy().lines);
  for (const { id, messages } of report.runs[0].steps) {
    for (const { frame, label, from } of messages) {
      const line = run.lines.find(
        (one) => one.frame === frame && label.startsWith(one.label) && !("step" in one),
      );
      if (line)
        run.steps.push(Object.assign(line, { from, step: id, isRequest: !/ \d{3}$/.test(line.label) }));
    }
  }
  run.steps.sort((a, b) => run.lines.indexOf(a) - run.lines.indexOf(b));
  return run;
}

/** The places in a sample's steps where a situation can occur. */
export async function placesOf(name: string, { at }: Situation): Promise<number[]> {
  const run = await runOf(name);
  return run.steps.flatMap((line, place) => (at(line, run) ? [place] : []));
}

function isAsExpected({ runs }: Report, { expect, runs: count = 1 }: Situation, step: string): boolean {
  if (runs.length !== count) return false;
  return runs.every(({ wireVerdict, steps }) => {
    if (expect === "no fail") return wireVerdict !== "fail";
    if (expect !== "fail") return wireVerdict === expect.split(" ")[0];
    return wireVerdict === "fail" && steps.every(({ id, verdict }) => verdict !== "fail" || id === step);
  });
}

/** What is wrong with the verdict, if anything is. `isAsked` gives `--test`. */
export async function faultAt(
  name: string,
  situation: Situation,
  place: number,
  isAsked = true,
): Promise<string[]> {
  const run = await runOf(name);
  const line = run.steps[place];
  await situation.change(line, run);
  const frames = run.frames();
  const report = await judgeFrames(
    situation.tap?.(frames, run) ?? frames,
    isAsked ? { test: EXPECTED[name].test } : {},
  );
  const findings = report.runs.flatMap(({ steps }) => steps.flatMap((step) => step.findings));
  const words = findings
    .filter(({ severity }) => severity !== "note")
    .map(({ message, path = "" }) => `${message} ${path}`);
  if (isAsExpected(report, situation, line.step) && (situation.says?.test(words.join("\n")) ?? true))
    return [];
  return [`${name} at ${line.step} ${line.label}: ${outlines(report)}: ${words.slice(0, 3).join("; ")}`];
}
