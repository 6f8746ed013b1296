/** A run has the same verdicts in whatever form it was captured. */
import { describe, expect, it } from "vitest";
import { assembleReport } from "../../src/pipeline/assemble.js";
import { judgeFiles } from "../../src/pipeline/judge-files.js";
import { readSetup } from "../../src/pipeline/setup.js";
import type { Report } from "../../src/result/report.js";
import { pcapngFile, saveCapture, type TestFrame } from "../support/network/capture-files.js";
import { SAMPLE_INPUTS } from "../support/judging/samples.js";
import { edit, Script } from "../support/judging/script.js";
import { MESSAGE_FORMS } from "./message-forms.js";
import { onBothSides, TRANSLATIONS } from "./translations.js";

const SETUP = await readSetup(SAMPLE_INPUTS);

async function judge(frames: readonly TestFrame[]): Promise<Report> {
  return assembleReport(SETUP, [await judgeFiles([saveCapture(pcapngFile(frames))], SETUP)]);
}

const verdictsOf = ({ runs }: Report) =>
  runs.map(({ test, steps }) => [test, ...steps.map(({ verdict }) => verdict)]);
const healthOf = ({ captures }: Report) => captures[0].health.map(({ kind }) => kind);

describe.each(["6.1.11-pass.pcap", "6.2.13-fail.pcap"])("%s keeps its verdicts", async (name) => {
  const script = await Script.of(name);
  let original: Report | undefined;

  it.each(Object.entries(MESSAGE_FORMS))("as %s", async (form, rewrite) => {
    original ??= await judge(script.frames());
    const report = await judge(rewrite(script));
    expect(verdictsOf(report)).toEqual(verdictsOf(original));
    expect(healthOf(report)).toEqual(/HEP|SCAT|sipdump/.test(form) ? ["made-up-headers"] : []);
  });

  it.each(Object.entries(TRANSLATIONS))("on both sides of %s", async (_, translation) => {
    original ??= await judge(script.frames());
    const frames = onBothSides(script.frames(), original.runs[0].ue, translation);
    const report = await judge(frames);
    expect(verdictsOf(report)).toEqual(verdictsOf(original));
    expect(report.runs[0].ue).toBe(original.runs[0].ue);
    if (frames.some(({ bytes }) => bytes[0] >> 4 === 4)) {
      expect(report.captures[0].health).toMatchObject([{ kind: "translated-copies" }]);
      expect(report.captures[0].health[0].mayHideRun).toBeUndefined();
    }
  });
});

it("fails a Via that names the wrong transport, but not where a log made the UDP up", async () => {
  const script = await Script.of("6.1.11-pass.pcap");
  for (const line of script.lines.filter(({ label }) => label.startsWith("SIP")))
    edit(line, /SIP\/2\.0\/UDP/g, "SIP/2.0/TCP");
  expect((await judge(script.frames())).wireVerdict).toBe("fail");
  for (const log of ["HEP 2", "HEP 3", "SCAT", "sipdump"])
    expect((await judge(MESSAGE_FORMS[log](script))).wireVerdict).toBe("pass");
});

it("takes a message of which an export has only the start for incomplete, and not for malformed", async () => {
  const script = await Script.of("6.1.11-pass.pcap");
  const send = script.line("MSRP SEND", 2);
  send.text = send.text.slice(0, -60);
  const report = await judge(MESSAGE_FORMS["an export of whole messages"](script));
  expect(report.wireVerdict).toBe("inconclusive");
  expect(report.captures[0].health[0].detail).toContain("The export holds only the start of a message");
});
