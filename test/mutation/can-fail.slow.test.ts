/** The proof must notice rules that have lost something. Mutants come from the shipped rules, and a copy judges them. */
import { describe, expect, it } from "vitest";
import { loadRules } from "../../src/rules/load.js";
import { isMandatory, isRequestStep, type MessageStep, type Row } from "../../src/rules/model.js";
import { parsePath } from "../../src/rules/path.js";
import { Bench } from "./bench.js";
import { UNBREAKABLE } from "./ground.js";
import { Proof } from "./prove.js";

const benches = await Promise.all((await loadRules()).tests.map(({ id }) => Bench.of(id)));
const places = benches.flatMap((bench) =>
  bench.steps.flatMap((step) =>
    step.rows
      .filter(
        (row) =>
          isMandatory(row.basis) && !Object.values(UNBREAKABLE).some((holds) => holds(bench, step, row)),
      )
      .map((row) => ({ bench, step, row })),
  ),
);
const ofUe = places.filter(({ step }) => step.from === "UE");
type Place = (typeof places)[number];

async function proofWith({ bench, step }: Omit<Place, "row">, change: Partial<MessageStep>): Promise<Proof> {
  const steps = bench.test.steps.map((one) => (one === step ? { ...step, ...change } : one));
  return new Proof(await bench.samples(), bench.with({ ...bench.test, steps }));
}

/** Without a change, the row is left out of the copy. */
async function survivors(place: Place, change?: Partial<Row>): Promise<string> {
  const { step, row } = place;
  const rows = step.rows.flatMap((one) => (one !== row ? one : change ? { ...row, ...change } : []));
  const proof = await proofWith(place, { rows });
  await proof.rows(step, [row]);
  return proof.failures.join("\n");
}

describe("a mutant survives", () => {
  const kinds = [...new Set(ofUe.map(({ row }) => row.check.kind))];
  const value = ofUe.find(({ row }) => row.check.kind === "one-of" && row.path.segments.length > 2)!;

  it.each(kinds)("where a row of the kind %s is removed", async (kind) => {
    const place = ofUe.findLast(({ row }) => row.check.kind === kind)!;
    expect(await survivors(place)).toMatch(/finding is not there as fail/);
  });

  it("where a value need only be present", async () => {
    expect(await survivors(value, { check: { kind: "present" } })).toMatch(
      /violated .* the run is pass \[\]$/,
    );
  });

  it("where a field becomes optional", async () => {
    const place = ofUe.find(({ row }) => row.check.kind === "includes" && row.guards.length === 0)!;
    expect(await survivors(place, { optional: true })).toMatch(/removed .* the run is pass \[\]$/);
  });

  it("where a row of the UE becomes advice", async () => {
    expect(await survivors(value, { basis: "should" })).toMatch(/not there as fail, and the run is pass/);
  });

  it("where a row of the SS is no longer a stimulus", async () => {
    const place = places.findLast(({ step, row }) => step.from === "SS" && row.stimulus)!;
    expect(await survivors(place, { stimulus: false })).toMatch(/not there as inconclusive/);
  });

  it("where a step loses its deadline", async () => {
    const place = ofUe.findLast(({ step }) => isRequestStep(step) && !step.waitsOnUser)!;
    const proof = await proofWith(place, { waitsOnUser: true });
    await proof.drops(place.step);
    expect(proof.failures.join("\n")).toMatch(/silence past the guard time .* the run should be fail/);
  });
});

it("a row for which no mutant can be built fails the proof, and says what to teach it", async () => {
  const [{ bench, step, row }] = ofUe;
  const proof = new Proof(await bench.samples(), bench);
  await proof.rows(step, [{ ...row, path: parsePath("body/mikey")!, check: { kind: "absent" }, guards: [] }]);
  expect(proof.failures).toEqual([
    expect.stringContaining("teach test/mutation/insert-fields.ts to add body/mikey"),
  ]);
});
