/** The recordings with known answers, as other taps would have caught them. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import type { Inputs } from "../../src/pipeline/setup.js";
import { packagePath } from "../../src/common/package-root.js";
import { check, type Report } from "../../src/index.js";
import { pcapFile, readFrames, saveCapture, snapped } from "../support/network/capture-files.js";
import { judgeFrames } from "../support/judging/script.js";
import { outlines } from "./scenarios.js";

const LAB = packagePath("..", "shared", "captures", "lab");
const cases: Record<string, { args: string[] }> = existsSync(LAB)
  ? JSON.parse(readFileSync(join(LAB, "cases.json"), "utf8"))
  : {};

function inputsOf([, ...flags]: string[]): Inputs {
  const inputs: Record<string, string | undefined> = {
    pixit: undefined,
    observations: undefined,
    keys: undefined,
    keylog: undefined,
  };
  for (let at = 0; at < flags.length; at += 2) {
    inputs[flags[at].slice(2)] = ["--test", "--ue"].includes(flags[at])
      ? flags[at + 1]
      : join(LAB, flags[at + 1]);
  }
  return inputs;
}

// Frames are written again as a pcap, which cannot hold TLS secrets.
const single = Object.entries(cases)
  .filter(([name, { args }]) => !args.includes("--merge") && !name.includes("no-discovery"))
  .map(([name, { args }]) => ({ name, path: join(LAB, args[0]), inputs: inputsOf(args) }));

function withoutWarnings(report: Report): string {
  return outlines(report).replace(/ \S+~/g, "");
}

describe.skipIf(single.length === 0)("the lab's recordings", () => {
  it.each(single)("$name keeps its verdicts when every frame is captured twice", async ({ path, inputs }) => {
    const frames = await readFrames(path);
    const clean = withoutWarnings(await judgeFrames(frames, inputs));
    const twice = frames.flatMap((frame) => [frame, { ...frame, time: frame.time + 0.00002 }]);
    expect(withoutWarnings(await judgeFrames(twice, inputs)), "at one tap").toBe(clean);
    for (const skew of [0.004, -0.7]) {
      const taps = [frames, frames.map((frame) => ({ ...frame, time: frame.time + skew }))].map((tap) =>
        saveCapture(pcapFile(tap)),
      );
      expect(
        withoutWarnings(await check(taps, { ...inputs, merge: true })),
        `at two taps, ${skew} s apart`,
      ).toBe(clean);
    }
  });

  // Each recording is judged once for each of its frames, so a sixth of them stands for all without EVERY_DAMAGE=1.
  const passing = single.filter(({ name }) => name.includes("-pass-"));
  it.each(passing.filter((_, index) => process.env.EVERY_DAMAGE || index % 6 === 0))(
    "$name never fails under a snap length, or without one frame",
    async ({ path, inputs }) => {
      const frames = await readFrames(path);
      const damaged = [
        ...[96, 200, 400, 700, 1200].map(
          (length) =>
            [
              `cut at ${length}`,
              frames.map((frame) => ({ ...frame, ...snapped(frame.bytes, length) })),
            ] as const,
        ),
        ...frames
          .slice(0, 130)
          .map((_, index) => [`without frame ${index + 1}`, frames.toSpliced(index, 1)] as const),
      ];
      const failed: string[] = [];
      for (const [damage, capture] of damaged) {
        const report = await judgeFrames(capture, inputs);
        if (report.verdict === "fail") failed.push(`${damage}: ${outlines(report)}`);
      }
      expect(failed).toEqual([]);
    },
  );
});
