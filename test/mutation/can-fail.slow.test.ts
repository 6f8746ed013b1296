/** The proof must notice rules that have lost something. Mutants come from the shipped rules, and a copy judges them. */
import { describe, expect, it } from "vitest";
import { isMandatory, isRequestStep, type Row } from "../../src/rules/model.js";
import { parsePath } from "../../src/rules/path.js";
import { Bench } from "./bench.js";
import { DISTINCT_ROWS } from "./distinct-rows.js";
import { wrongVerdicts } from "./drops.js";
import { NotBroken, proveRow, type Place } from "./prove-row.js";

const places = [...DISTINCT_ROWS.values()]
  .flat()
  .filter(({ test, row }) => test.id === "6.1.11" && isMandatory(row.basis) && row.guards.length === 0);
const ofUe = places.filter(({ step, row }) => step.from === "UE" && row.path.segments.length > 1);

/** Without a change, the row is left out of the copy. */
async function expectSurvivor(place: Place, change?: Partial<Row>, how: "violated" | "removed" = "violated") {
  const { step, row } = place;
  await proveRow(place, how);
  const rows = step.rows.flatMap((one) => (one !== row ? one : change ? { ...row, ...change } : []));
  await expect(proveRow(place, how, { ...step, rows })).rejects.toThrow(/the row's finding is not there/);
}

describe("a mutant survives", () => {
  const value = ofUe.find(({ row }) => row.path.segments.at(-1)!.name === "request-type")!;

  it.each(["one-of", "includes", "at-least", "starts-with", "same-as", "absent", "closed", "now"])(
    "where a row of the kind %s is removed",
    (kind) => expectSurvivor(ofUe.find(({ row }) => row.check.kind === kind)!),
  );

  it("where a count is removed", () =>
    expectSurvivor(
      ofUe.find(({ row }) => row.check.kind === "count" && row.path.segments[1]?.name === "Accept-Contact")!,
    ));

  it("where a value need only be present", () => expectSurvivor(value, { check: { kind: "present" } }));

  it("where a field becomes optional", () => expectSurvivor(value, { optional: true }, "removed"));

  it("where a row of the UE becomes advice", () => expectSurvivor(value, { basis: "should" }));

  it("where a row of the SS is no longer a stimulus", () =>
    expectSurvivor(
      places.find(
        ({ step, row }) => step.from === "SS" && row.stimulus && row.path.segments.at(-1)!.name === "setup",
      )!,
      { stimulus: false },
    ));

  it("where a step loses its deadline", async () => {
    const bench = await Bench.of("6.3.2");
    const steps = bench.test.steps.map((step) =>
      isRequestStep(step) ? { ...step, waitsOnUser: true } : step,
    );
    const wrong = await wrongVerdicts(await bench.samples(), bench.with({ ...bench.test, steps }));
    expect(wrong.join("\n")).toMatch(/silence past the guard time: the run should be fail/);
  });
});

it("a row that no edit breaks fails the proof", async () => {
  const row = { ...ofUe[0].row, path: parsePath("ipsec")!, check: { kind: "absent" } } as const;
  await expect(proveRow({ ...ofUe[0], row }, "violated")).rejects.toThrow(NotBroken);
});
