/** Each row can fail. That says nothing about whether the row is right. */
import { describe, expect, it } from "vitest";
import { groupBy } from "../../src/common/grouping.js";
import { DISTINCT_ROWS } from "./distinct-rows.js";
import { excuseFor } from "./exemptions.js";
import { proveSomewhere } from "./prove-row.js";

const byFile = groupBy([...DISTINCT_ROWS], ([name]) => name.split(":")[0]);

describe("a mutant of each row is caught", () => {
  it.each([...byFile])("%s", async (_, rows) => {
    const survivors: string[] = [];
    for (const [name, places] of rows) {
      if (excuseFor(places) !== undefined) continue;
      await proveSomewhere(places, "violated").catch(({ message }) =>
        survivors.push(`${name}\n  ${message}`),
      );
    }
    expect(survivors.length, survivors.join("\n")).toBe(0);
  });
});
