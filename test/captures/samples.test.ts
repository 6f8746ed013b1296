import { describe, expect, it } from "vitest";
import { differenceFrom, inputsOf } from "../../src/dossier/selftest/sample-expectations.js";
import { check } from "../../src/index.js";
import { loadRules } from "../../src/rules/load.js";
import { EXPECTED, sample, SAMPLE_INPUTS } from "../support/judging/samples.js";

describe("the samples", () => {
  it.each(Object.entries(EXPECTED))(
    "%s gets the verdict that expected.yaml states",
    async (name, expected) => {
      expect(name).toContain(`${expected.test}-${expected.verdict}`);
      const report = await check(sample(name), inputsOf(expected, sample(".")));
      expect(differenceFrom(expected, report)).toBeUndefined();
      expect(report.warnings).toEqual([]);
      if (expected.verdict !== "pass") return;
      const findings = report.runs[0].steps.flatMap((step) => step.findings);
      expect(findings.filter(({ severity }) => severity === "unchecked")).toEqual([]);
    },
  );

  it("hold a passing and a failing capture of each test case", async () => {
    const wanted = (await loadRules()).tests.flatMap(({ id }) => [`${id} pass`, `${id} fail`]);
    const held = Object.values(EXPECTED).map(({ test, verdict }) => `${test} ${verdict}`);
    expect(wanted.filter((one) => !held.includes(one))).toEqual([]);
  });
});

describe("an expectation is not met by", () => {
  it.each([
    ["another test case", { test: "6.1.12" }, "one run of 6.1.12, but found 6.1.11"],
    ["another verdict", { verdict: "pass" }, "Expected pass, but found fail at step 2, 13b1"],
    ["another step", { steps: ["2", "4"] }, "at step 2, 4, but found"],
    ["one failed step too many", { steps: ["2"] }, "at step 2, but found"],
    ["another frame", { steps: undefined, frames: [9] }, "in frame 9"],
  ])("%s", async (_, change, message) => {
    const report = await check(sample("6.1.11-fail.pcap"), SAMPLE_INPUTS);
    expect(differenceFrom({ ...EXPECTED["6.1.11-fail.pcap"], ...change }, report)).toContain(message);
  });
});
