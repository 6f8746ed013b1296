import { describe, expect, it } from "vitest";
import { loadRules } from "../../src/rules/load.js";
import type { TestCase } from "../../src/rules/model.js";
import { Bench } from "./bench.js";
import { wrongVerdicts } from "./drops.js";

describe("each message of a passing sample is taken away, and the verdict says whose doing that is", async () => {
  // An off-network datagram has no answer, so its loss looks like a copy that the UE never sent.
  const isAnswered = ({ steps }: TestCase) => steps.some((step) => "answers" in step && step.answers);
  const tests = (await loadRules()).tests.filter((test) => !test.isPreamble && isAnswered(test));
  it.each(tests.map(({ id }) => id))("%s", async (id) => {
    const bench = await Bench.of(id);
    expect(await wrongVerdicts(await bench.samples(), bench)).toEqual([]);
  });
});
