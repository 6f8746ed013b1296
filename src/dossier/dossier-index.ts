/** dossier.json: what the dossier holds, and how each capture was judged. */
import * as z from "zod";
import { readVersioned, verdictSchema } from "../report/diff-input.js";
import { particularsSchema } from "../inputs/campaign/schema.js";

export const DOSSIER_FORMAT = "mcverdict-dossier/1";

const text = z.string();
/** No part of it is empty or starts with a dot, so it cannot lead out of its folder. */
const pathIn = (folder: string): z.ZodString =>
  text.regex(new RegExp(`^${folder}(?:/\\w[\\w.-]*)+$`), `expected a path in ${folder}/`);

const run = z.object({
  folder: pathIn("runs"),
  test: text,
  number: z.number(),
  verdict: verdictSchema,
  wireVerdict: verdictSchema,
  simulatorVerdict: verdictSchema.optional(),
  /** What its evidence capture gave when it was judged alone. */
  evidence: z.enum(["this-run", "with-other-runs", "differs", "none"]),
});

const capture = z.object({
  name: text,
  /** What observations call it. */
  knownAs: text,
  files: z.array(z.object({ path: pathIn("captures"), sha256: text })),
  /** Why it could not be read. It is then not enclosed. */
  error: text.optional(),
  inputs: z.object({
    pixit: pathIn("inputs").optional(),
    observations: pathIn("inputs").optional(),
    keys: pathIn("secrets").optional(),
    keylog: pathIn("secrets").optional(),
    ue: text.optional(),
    test: text.optional(),
  }),
  /** The secrets that it was judged with, and that are not enclosed. */
  withheld: z.array(z.enum(["keys", "keylog"])),
  runs: z.array(run),
  otherTraffic: z.array(
    z.object({
      ue: text,
      description: text,
      nearestTest: text.optional(),
      frames: z.array(z.number()).readonly(),
    }),
  ),
});

const waiver = z.object({
  test: text,
  step: text,
  finding: text,
  by: text,
  date: text,
  reason: text,
  /** The folders of the runs that have its finding. */
  runs: z.array(text),
});

const index = z.object({
  format: z.literal(DOSSIER_FORMAT),
  tool: z.object({ name: text, version: text }),
  issued: z.iso.datetime(),
  verdict: verdictSchema,
  particulars: particularsSchema,
  /** The test cases that were selected or run. One that the rules lack has no title. */
  tests: z.array(
    z.object({
      id: text,
      title: text.optional(),
      selected: z.boolean(),
      purposes: z.array(z.object({ id: text, text })),
    }),
  ),
  rules: z.object({ sha256: text, hasLaboratoryRules: z.boolean() }),
  secretsIncluded: z.boolean(),
  signature: z.object({ algorithm: z.enum(["Ed25519", "ECDSA", "RSA"]), publicKeySha256: text }).optional(),
  captures: z.array(capture),
  waivers: z.array(waiver),
  warnings: z.array(text),
  /** Every file of the dossier, so that none can vanish together with its line in the manifest. */
  files: z.array(text),
});

export type DossierIndex = z.infer<typeof index>;
export type IndexedCapture = z.infer<typeof capture>;
export type IndexedRun = z.infer<typeof run>;
export type IndexedWaiver = z.infer<typeof waiver>;

export function readIndex(path: string): DossierIndex {
  return readVersioned(path, DOSSIER_FORMAT, "a dossier's index", index);
}
