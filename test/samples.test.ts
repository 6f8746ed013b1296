import { describe, expect, it } from "vitest";
import { check } from "../src/index.js";
import { PASSING_SAMPLES, sample, SAMPLE_CAPTURES, SAMPLE_INPUTS } from "./support/samples.js";
import { Script } from "./support/script.js";

describe("the samples", () => {
  it.each(SAMPLE_CAPTURES)("%s has the test case and verdict of its name", async (name) => {
    const [, test, verdict] = /^([\d.]+)-([a-z]+)/.exec(name)!;
    const report = await check(sample(name), SAMPLE_INPUTS);
    expect(report.runs).toMatchObject([{ test, verdict, wireVerdict: verdict }]);
    expect(report.warnings).toEqual([]);
  });

  it.each(PASSING_SAMPLES)(
    "%s passes without a warning, also when its script is recorded again",
    async (name) => {
      const { runs } = await (await Script.of(name)).judge();
      expect(runs).toMatchObject([{ verdict: "pass" }]);
      expect(
        runs[0].steps.flatMap(({ findings }) => findings.filter(({ severity }) => severity !== "note")),
      ).toEqual([]);
    },
  );
});
