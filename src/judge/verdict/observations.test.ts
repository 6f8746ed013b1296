import { beforeAll, describe, expect, it } from "vitest";
import { sample, SAMPLE_INPUTS } from "../../../test/support/judging/samples.js";
import { check } from "../../pipeline/check.js";
import { applyObservations } from "./observations.js";
import type { Run } from "../../result/report.js";

let run: Run;
beforeAll(async () => {
  [run] = (await check(sample("6.3.1-pass.pcap"), { ...SAMPLE_INPUTS, observations: undefined })).runs;
});

const seen = (more = {}) => ({
  test: "6.3.1",
  step: "6",
  verdict: "pass" as const,
  place: "seen.yaml:2",
  ...more,
});
const batch = () => [
  { ...run, capture: "day/a.pcap" },
  { ...run, capture: "day/a.pcap", number: 2 },
  { ...run, capture: "day/b-1.pcap + day/b-2.pcap" },
];
const verdicts = (...entries) =>
  applyObservations(batch(), entries)
    .runs.map(({ verdict }) => verdict[0])
    .join("");

describe("observations", () => {
  it("decide the verdict, and never the wire's", () => {
    expect(run).toMatchObject({ verdict: "inconclusive", wireVerdict: "pass" });
    expect(applyObservations([run], [seen()]).runs).toMatchObject([{ verdict: "pass", needs: [] }]);
    expect(applyObservations([run], [seen({ verdict: "fail" })]).runs).toMatchObject([
      { verdict: "fail", wireVerdict: "pass", purposes: [{ verdict: "pass" }, { verdict: "fail" }] },
    ]);
  });

  it("apply to no run where they match several, with a warning", () => {
    expect(verdicts(seen())).toBe("iii");
    expect(verdicts(seen({ run: 1 }))).toBe("iii");
    expect(applyObservations(batch(), [seen()]).warnings).toEqual([
      expect.stringMatching(/^seen\.yaml:2: .*3 runs/),
    ]);
  });

  it("are narrowed by run and capture", () => {
    expect(verdicts(seen({ run: 2 }))).toBe("ipi");
    expect(verdicts(seen({ run: 1, capture: "a.pcap" }))).toBe("pii");
    expect(verdicts(seen({ capture: "day\\b-2.pcap" }))).toBe("iip");
    expect(verdicts(seen({ run: "all", capture: "day/a.pcap" }))).toBe("ppi");
  });

  it("let the narrowest entry count", () => {
    expect(verdicts(seen({ run: "all", verdict: "fail" }), seen({ run: 2 }))).toBe("fpf");
  });

  it("cannot overrule a message step", () => {
    const { runs, warnings } = applyObservations([run], [seen({ step: "4", verdict: "fail" })]);
    expect(runs[0].verdict).toBe("inconclusive");
    expect(warnings).toEqual([expect.stringContaining("not a check of the user interface")]);
  });

  it("do not fail a UE after the SS has left the test", () => {
    const steps = run.steps.map((step) => ({ ...step, afterDeviationAt: "4" }));
    expect(applyObservations([{ ...run, steps }], [seen({ verdict: "fail" })]).runs[0].verdict).toBe(
      "inconclusive",
    );
  });
});
