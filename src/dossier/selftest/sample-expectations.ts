/** Reads samples/expected.yaml, and compares a report with one of its entries. */
import { join } from "node:path";
import { z } from "zod";
import { InputError } from "../../common/errors.js";
import { readYamlFile } from "../../common/yaml-file.js";
import type { Inputs } from "../../pipeline/setup.js";
import type { Report } from "../../result/report.js";

const EXPECTATION = z.strictObject({
  holds: z.string(),
  test: z.string(),
  /** The test case of a passing run that comes first. */
  after: z.string().optional(),
  /** On the wire. */
  verdict: z.enum(["pass", "fail", "inconclusive"]),
  /** Each of these steps has the verdict, and no other step fails. */
  steps: z.array(z.string()).optional(),
  /** Only the steps of the messages in these frames fail. */
  frames: z.array(z.coerce.number()).optional(),
  ue: z.string().optional(),
  /** The capture has identities and keys of its own, so the folder's input files do not apply. */
  inputs: z.literal("none").optional(),
});

export type Expectation = z.infer<typeof EXPECTATION>;

/** By the sample's file name. */
export function readExpectations(folder: string): Record<string, Expectation> {
  const file = readYamlFile(join(folder, "expected.yaml"));
  const { data, error } = z.record(z.string(), EXPECTATION).safeParse(file.data);
  if (data) return data;
  const [issue] = error.issues;
  throw new InputError(`${file.placeOf(issue?.path ?? [])}: ${issue?.message ?? "not understood"}`);
}

export function inputsOf({ inputs, ue }: Expectation, folder: string): Inputs {
  if (inputs === "none") return { ue };
  return {
    pixit: join(folder, "pixit.yaml"),
    observations: join(folder, "observations.yaml"),
    keys: join(folder, "keys.yaml"),
    keylog: join(folder, "tls.keylog"),
    ue,
  };
}

/** Undefined where the report is as expected. */
export function differenceFrom(expected: Expectation, report: Report): string | undefined {
  const { test, after, verdict, steps, frames } = expected;
  const [first] = report.runs;
  if (after !== undefined && (first?.test !== after || first.wireVerdict !== "pass"))
    return `Expected a passing run of ${after} first.`;
  const runs = report.runs.slice(after === undefined ? 0 : 1);
  const [run] = runs;
  if (runs.length > 1 || run?.test !== test)
    return `Expected one run of ${test}, but found ${runs.map((one) => one.test).join(", ") || "none"}.`;

  const faulty = run.steps.filter((step) => step.verdict === run.wireVerdict && step.verdict !== "pass");
  const found = `${run.wireVerdict}${faulty.length > 0 ? ` at step ${faulty.map(({ id }) => id).join(", ")}` : ""}`;
  if (run.wireVerdict !== verdict) return `Expected ${verdict}, but found ${found}.`;

  const isAsStated = (id: string): boolean => faulty.some((step) => step.id === id);
  // After an inconclusive step the later ones are often inconclusive too, but one fault fails one step.
  if (steps && (!steps.every(isAsStated) || (verdict === "fail" && faulty.length > steps.length)))
    return `Expected ${verdict} at step ${steps.join(", ")}, but found ${found}.`;
  if (frames && !faulty.every((step) => step.frames.some((frame) => frames.includes(frame))))
    return `Expected ${verdict} only in frame ${frames.join(", ")}, but found ${found}.`;
  return undefined;
}
