import { describe, expect, it } from "vitest";
import { assembleReport } from "../../src/pipeline/assemble.js";
import { judgeFiles } from "../../src/pipeline/judge-files.js";
import { readSetup } from "../../src/pipeline/setup.js";
import { check, type Report } from "../../src/index.js";
import { renderJunit } from "../../src/report/junit/render-junit.js";
import { pcapFile, saveCapture } from "../support/network/capture-files.js";
import { elementsOf } from "../support/program/reports.js";
import { itForEachSample } from "../support/judging/each-sample.js";
import { sample, SAMPLE_CAPTURES, SAMPLE_INPUTS } from "../support/judging/samples.js";
import { Script } from "../support/judging/script.js";

const SETUPS = [await readSetup(SAMPLE_INPUTS), await readSetup({})];

/** Each case that is not green, as "step 2: failure fail". */
function problemsOf(report: Report): string[] {
  return elementsOf(renderJunit(report))
    .filter(({ name }) => name === "testcase")
    .flatMap(({ attributes, children }) =>
      children
        .filter(({ name }) => name !== "system-out")
        .map((problem) => `${attributes.name.split(":")[0]}: ${problem.name} ${problem.attributes.type}`),
    );
}

describe("JUnit", () => {
  itForEachSample(SAMPLE_CAPTURES, 
    "of %s is green exactly when the report passes, and its totals add up",
    async (name) => {
      for (const setup of SETUPS) {
        const report = assembleReport(setup, [await judgeFiles([sample(name)], setup)]);
        const elements = elementsOf(renderJunit(report));
        const count = (tag: string) => String(elements.filter((element) => element.name === tag).length);
        expect(problemsOf(report).length === 0).toBe(report.verdict === "pass");
        expect(count("failure") !== "0").toBe(report.verdict === "fail");
        expect(count("skipped")).toBe("0");
        const totals = { tests: count("testcase"), failures: count("failure"), errors: count("error") };
        expect(elements.slice(0, 2)).toMatchObject([{ attributes: totals }, { attributes: totals }]);
      }
    },
  );

  it("has a case for each checked step of the path taken", async () => {
    const elements = elementsOf(renderJunit(await check(sample("6.1.11-fail.pcap"), SAMPLE_INPUTS)));
    const steps = elements
      .filter(({ name }) => name === "testcase")
      .map(({ attributes }) => attributes.name.split(/[ :]/)[1]);
    expect(steps.join(" ")).toBe("2 3 4 5 6 7a1 7a2 8 9 10 11 12 13b1 13b2 13b3 13b4 13b5 15 16");
    expect(elements.find(({ name }) => name === "failure")?.text).toContain(
      "actual: sip:mcdata-group-b@example.org",
    );
  });

  it("names no two cases alike, where steps repeat and captures are several", async () => {
    const report = await check(SAMPLE_CAPTURES.map(sample), SAMPLE_INPUTS);
    const names = elementsOf(renderJunit(report))
      .filter(({ name }) => name === "testcase")
      .map(({ attributes }) => `${attributes.classname} ${attributes.name}`);
    expect(new Set(names).size).toBe(names.length);
  });

  it("shows an unobserved step as an error", async () => {
    const report = await check(sample("6.3.1-pass.pcap"), { ...SAMPLE_INPUTS, observations: undefined });
    expect(problemsOf(report)).toEqual(["step 6: error unobserved"]);
  });

  it("shows a step with an unchecked row as an error", async () => {
    const report = await check(sample("6.1.11-pass.pcap"), { ...SAMPLE_INPUTS, pixit: undefined });
    expect(problemsOf(report)).toContain("step 2: error unchecked");
  });

  it("shows inconclusive and unreached steps as errors", async () => {
    const script = await Script.of("6.1.11-pass.pcap");
    const report = await script.stopAt(script.line("SIP ACK")).judge();
    expect(problemsOf(report)).toEqual(
      expect.arrayContaining(["step 4: error inconclusive", "step 16: error not-reached"]),
    );
  });

  it("is not green for a capture without a run", async () => {
    expect(problemsOf(await check(saveCapture(pcapFile([]))))).toEqual([
      "the capture holds a run: error no-run",
    ]);
  });

  it("is not green for an unreadable capture beside a passing one", async () => {
    const report = await check(
      [sample("6.3.1-pass.pcap"), saveCapture(Buffer.from("no capture"))],
      SAMPLE_INPUTS,
    );
    expect(problemsOf(report)).toEqual(["the capture holds a run: error unreadable"]);
  });
});
