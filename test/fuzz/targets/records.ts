/** What is written for others, and what others hand back: PDFs, extracts and dossiers. */
import { createHash } from "node:crypto";
import { rmSync } from "node:fs";
import { zipSync } from "fflate";
import { renderVerification } from "../../../src/dossier/verify/record.js";
import { verifyDossier } from "../../../src/dossier/verify/verify.js";
import { extract } from "../../../src/extract/extract.js";
import { assembleReport } from "../../../src/pipeline/assemble.js";
import { judgeFiles } from "../../../src/pipeline/judge-files.js";
import { FORMATS } from "../../../src/report/formats.js";
import { buildBeside, filesOf, sampleBytes, writeCampaign } from "../../support/program/dossiers.js";
import { SAMPLE_INPUTS } from "../../support/judging/samples.js";
import { SETUP } from "../corpus.js";
import type { Mutator } from "../mutator.js";
import { requirePrintable, type Target } from "../target.js";
import { editedRun } from "./runs.js";

const { root } = await buildBeside(
  writeCampaign({ captures: "run.pcap" }, { "run.pcap": sampleBytes("6.3.2-fail.pcap") }),
);
const DOSSIER = filesOf(root);
const MANIFEST = "SHA256SUMS";
/** The reader parses these. Of the others it takes only the digest. */
const PARSED = Object.keys(DOSSIER).filter((name) =>
  /^dossier\.json$|SUMS$|report\.json$|^inputs\//.test(name),
);

/** Most edits come with a manifest that agrees, so that they get past the digests. */
function editedDossier(mutator: Mutator): Buffer {
  const name = mutator.pick([...PARSED, "dossier.json", "dossier.json"]);
  const content = Buffer.from(mutator.text(DOSSIER[name].toString("latin1")), "latin1");
  const [old, fresh] = [DOSSIER[name], content].map((bytes) =>
    createHash("sha256").update(bytes).digest("hex"),
  );
  const manifest = mutator.oneIn(5)
    ? DOSSIER[MANIFEST]
    : Buffer.from(DOSSIER[MANIFEST].toString().replace(old, fresh));
  const archive = Buffer.from(
    zipSync({ ...DOSSIER, [MANIFEST]: manifest, [name]: content }, { level: 0, mtime: "2026-01-01" }),
  );
  if (!mutator.oneIn(4)) return archive;
  // A zip archive's directory stands at its end.
  const directoryAt = archive.length - 100 * Object.keys(DOSSIER).length;
  return Buffer.concat([archive.subarray(0, directoryAt), mutator.fields(archive.subarray(directoryAt))]);
}

export const RECORD_TARGETS: Record<string, Target> = {
  pdf: {
    cases: 2,
    make: editedRun,
    async run(input, path) {
      const report = assembleReport(SETUP, [await judgeFiles([path], SETUP, { withFields: true })]);
      const pdf = Buffer.from(await FORMATS.pdf.render(report, { annex: input.length % 4 === 0 })).toString(
        "latin1",
      );
      if (!/^%PDF-[^]*%%EOF\s*$/.test(pdf)) throw new Error("The PDF is not whole");
    },
    neverRefuses: true,
  },
  dossier: {
    cases: 6,
    make: editedDossier,
    run: async (_, path) =>
      requirePrintable(renderVerification(await verifyDossier(path, SAMPLE_INPUTS)), "The record"),
  },
  extract: {
    cases: 4,
    make: editedRun,
    async run(_, path) {
      const output = `${path}.extract`;
      rmSync(output, { recursive: true, force: true });
      requirePrintable(
        (await extract([path], { ...SAMPLE_INPUTS, run: 1, anonymise: true, output })).listing,
        "The listing",
      );
    },
  },
};
