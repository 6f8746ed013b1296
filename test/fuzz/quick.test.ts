import { describe, expect, it } from "vitest";
import { scratchFolder } from "../support/typed-files.js";
import { makeInput, nameOf, pumpBytesOf, requirePrintable, runInput } from "./target.js";
import { TARGETS } from "./targets.js";

/** `run.js --seed quick` begins with the same cases, with longer pumps. */
const SEED = "quick";
const LONGEST_PUMP_BYTES = 3000;

describe("a quick pass of the fuzzer", () => {
  it.each(Object.entries(TARGETS))("finds no fault in %s", async (name, target) => {
    const folder = scratchFolder();
    const outcomes: string[] = [];
    for (let number = 0; number < target.cases / 2; number++) {
      const which = { target: name, seed: SEED, number };
      const input = makeInput(target, which, Math.min(pumpBytesOf(which), LONGEST_PUMP_BYTES));
      const outcome = await runInput(target, input, folder).catch((cause: unknown) => {
        throw new Error(`Case ${nameOf(which)} fails`, { cause });
      });
      outcomes.push(outcome);
    }
    // A target whose inputs are all refused at the door tests little.
    expect(outcomes).toContain("read");
  });
});

describe("the fuzzer", () => {
  it("makes the same input from the same seed, and another from another", () => {
    const input = (seed: string) => makeInput(TARGETS.run, { target: "run", seed, number: 1 });
    expect(input("a").equals(input("a"))).toBe(true);
    expect(input("a").equals(input("b"))).toBe(false);
  });

  it.each(["\x1b", "\r", "\x9b", "\u202e"])("takes %j in an output for a fault", (character) => {
    expect(() => requirePrintable(`a\n${character}`, "It")).toThrow("It has a raw control character");
  });
});
