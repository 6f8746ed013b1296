/** Runs that follow each other in one capture get the verdicts that each gets alone. */
import fc from "fast-check";
import { expect, it } from "vitest";
import type { Report } from "../../src/result/report.js";
import { readFrames, type TestFrame } from "../support/network/capture-files.js";
import { EXPECTED, sample, SAMPLE_CAPTURES } from "../support/judging/samples.js";
import { judgeFrames } from "../support/judging/script.js";

const PAUSE_SECONDS = 4;

function summaries({ runs }: Report): string[] {
  return runs.map(({ test, wireVerdict, steps }) =>
    [test, wireVerdict, ...steps.filter(({ verdict }) => verdict === "fail").map(({ id }) => id)].join(" "),
  );
}

/** A registration would hold for the runs after it, which were recorded without one. */
async function isSelfContained(name: string): Promise<boolean> {
  const frames = await readFrames(sample(name));
  return (
    EXPECTED[name].verdict !== "inconclusive" && !frames.some(({ bytes }) => bytes.includes("REGISTER sip"))
  );
}

it.each([1, 2, 3])("every sample, in the order of seed %i", async (seed) => {
  const [order] = fc.sample(fc.shuffledSubarray(SAMPLE_CAPTURES, { minLength: SAMPLE_CAPTURES.length }), {
    seed,
    numRuns: 1,
  });
  const day: TestFrame[] = [];
  const alone: string[] = [];
  for (const name of order) {
    if (!(await isSelfContained(name))) continue;
    const recorded = await readFrames(sample(name));
    const shift = day.length === 0 ? 0 : day.at(-1)!.time + PAUSE_SECONDS - recorded[0].time;
    const frames = recorded.map((frame) => ({ ...frame, time: frame.time + shift }));
    alone.push(...summaries(await judgeFrames(frames)));
    day.push(...frames);
  }
  expect(alone.length).toBeGreaterThan(30);
  expect(summaries(await judgeFrames(day))).toEqual(alone);
});
