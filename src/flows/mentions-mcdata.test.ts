import { expect, it } from "vitest";
import { mentionsMcdata } from "./mentions-mcdata.js";

it("finds the word after any run of its own letters, in any case, and nothing less than the word", () => {
  const pieces = ["", "m", "mc", "mcd", "MCDA", "mcdat", "cdata", "a", "ta", "McData", "x", "xxxxxxx"];
  for (const text of pieces.flatMap((a) => pieces.flatMap((b) => pieces.map((c) => a + b + c)))) {
    expect(mentionsMcdata({ raw: { bytes: Buffer.from(text) } } as never), text).toBe(/mcdata/i.test(text));
  }
});
