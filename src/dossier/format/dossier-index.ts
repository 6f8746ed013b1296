/** dossier.json: what the dossier holds, and how each capture was judged. */
import * as z from "zod";
import { TEST_BASES } from "../../rules/model.js";
import { readVersioned, verdictSchema } from "../../report/json/saved-report.js";
import { particularsSchema } from "../../inputs/campaign/schema.js";

export const DOSSIER_FORMAT = "mcverdict-dossier/1";

const text = z.string();
/** No part of it is empty or starts with a dot, so it cannot lead out of its folder. */
const pathIn = (folder: string): z.ZodString =>
  text.regex(new RegExp(`^${folder}(?:/\\w[\\w.-]*)+$`), `expected a path in ${folder}/`);

const pathsIn = (folder: string): z.ZodOptional<z.ZodType<string | string[]>> =>
  z.union([pathIn(folder), z.array(pathIn(folder))]).optional();

/** Why an attempt does not count. */
const setAside = z.object({
  state: z.enum(["voided", "superseded"]),
  by: text,
  date: text,
  reason: text,
  /** The folder of the attempt that takes its place. */
  replacement: text.optional(),
});

const run = z.object({
  folder: pathIn("runs"),
  test: text,
  number: z.number(),
  verdict: verdictSchema,
  wireVerdict: verdictSchema,
  simulatorVerdict: verdictSchema.optional(),
  setAside: setAside.optional(),
  /** What its evidence capture gave when it was judged alone. */
  evidence: z.enum(["this-run", "with-other-runs", "differs", "none"]),
});

const capture = z.object({
  name: text,
  /** What observations call it. */
  knownAs: text,
  files: z.array(
    z.object({
      path: pathIn("captures"),
      sha256: text,
      /** Where secrets were taken out of the file: its digest with them. */
      originalSha256: text.optional(),
    }),
  ),
  /** Only for a capture that gave no run. */
  setAside: setAside.optional(),
  /** Why it could not be read. It is then not enclosed. */
  error: text.optional(),
  inputs: z.object({
    pixit: pathsIn("inputs"),
    observations: pathsIn("inputs"),
    keys: pathsIn("secrets"),
    keylog: pathsIn("secrets"),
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
  accepts: text.optional(),
  expires: text.optional(),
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
      basis: z.enum(TEST_BASES).optional(),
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
export type SetAside = z.infer<typeof setAside>;
export type IndexedWaiver = z.infer<typeof waiver>;

export function readIndex(path: string): DossierIndex {
  return readVersioned(path, DOSSIER_FORMAT, "a dossier's index", index);
}
