import { describe, expect, it } from "vitest";
import { loadRules } from "../../src/rules/load.js";
import { Bench } from "./bench.js";
import { wrongVerdicts } from "./drops.js";

describe("each message of a passing sample is taken away, and the verdict says whose doing that is", async () => {
  const tests = (await loadRules()).tests.filter((test) => !test.isPreamble);
  it.each(tests.map(({ id }) => id))("%s", async (id) => {
    const bench = await Bench.of(id);
    expect(await wrongVerdicts(await bench.samples(), bench)).toEqual([]);
  });
});
