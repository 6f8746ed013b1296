/** What a verification found, as a record that a reviewer can file. */
import { printable } from "../../common/printable.js";
import { counted } from "../../report/wording.js";
import type { Verdict } from "../../result/report.js";
import type { DossierIndex } from "../format/dossier-index.js";
import { FILES } from "../format/layout.js";
import type { Fault, FileCheck } from "./verify-files.js";
import type { RunCheck } from "./verify-runs.js";

export const VERIFICATION_FORMAT = "mcverdict-verification/1";

export interface Verification {
  readonly format: typeof VERIFICATION_FORMAT;
  /** Of the dossier, not of the device. `inconclusive`: something that matters could not be checked. */
  readonly outcome: Verdict;
  readonly checked: { readonly date: string; readonly tool: DossierIndex["tool"] };
  readonly dossier: {
    readonly path: string;
    readonly archiveSha256?: string | undefined;
    readonly reportId?: string | undefined;
  } & Partial<Pick<DossierIndex, "issued" | "tool" | "verdict">>;
  readonly files: Omit<FileCheck, "index">;
  /** Missing where the files are not intact. */
  readonly runs?: RunCheck;
  readonly notes: readonly string[];
}

const SIGNATURE_LINES: Readonly<Record<FileCheck["signature"], string>> = {
  "given-key": "Signature: good, by the key that you gave.",
  "enclosed-key":
    "Signature: it fits the key inside the dossier, which does not show who signed. Give --public-key for that.",
  none: `Signature: none. The digests show damage, but not who made the dossier: whoever changes a file can rewrite ${FILES.manifest} too.`,
  bad: "Signature: BAD.",
};

function conclusionOf({ outcome, dossier, runs }: Verification): string {
  if (outcome === "fail") return "NOT VERIFIED.";
  if (outcome === "pass") return `Verified. The campaign's own verdict is ${dossier.verdict ?? ""}.`;
  return runs?.locked.length
    ? "PARTLY VERIFIED: the files are intact, but what is listed above needs the laboratory's keys."
    : "PARTLY VERIFIED: not every report could be confirmed, and no key of yours vouches for them. " +
        `Give --public-key, or use version ${dossier.tool?.version ?? ""} with the laboratory's fonts.`;
}

export function renderVerification(record: Verification): string {
  const { checked, dossier, files, runs, notes } = record;
  const indented = (title: string, faults: readonly Fault[]): string[] =>
    faults.length === 0 ? [] : [title, ...faults.map(({ path, problem }) => `  ${path}: ${problem}`)];
  const { faults = [], locked = [], unconfirmed = [], notCompared = [], reproduced = 0 } = runs ?? {};
  const identity = [
    dossier.path,
    dossier.reportId && `report ${dossier.reportId}`,
    dossier.issued && `issued ${dossier.issued.slice(0, 10)}`,
    dossier.archiveSha256 && `SHA-256 of the archive ${dossier.archiveSha256}`,
  ];
  const lines = [
    `Dossier: ${identity.filter(Boolean).join(", ")}.`,
    `Checked on ${checked.date} with ${checked.tool.name} ${checked.tool.version}.`,
    ...(files.faults.length === 0
      ? [
          `Files: all ${files.fileCount} are intact. The SHA-256 of ${FILES.manifest} is ${files.manifestSha256}.`,
        ]
      : indented(`Files: ${counted(files.faults.length, "fault")}.`, files.faults)),
    ...(files.signature === "none" && files.faults.length > 0 ? [] : [SIGNATURE_LINES[files.signature]]),
    ...(files.signerSha256 === undefined ? [] : [`The SHA-256 of that public key is ${files.signerSha256}.`]),
    runs ? `Runs: ${reproduced} judged again with the same result.` : "Runs: not judged again.",
    ...indented("Not borne out:", faults),
    ...indented("Not judged again for want of keys:", locked),
    ...indented("Not confirmed by making them again:", unconfirmed),
    ...indented("Not compared with the captures, only with their digests:", notCompared),
    ...notes.map((note) => `Note: ${note}`),
    conclusionOf(record),
  ];
  return lines.map((line) => `${printable(line)}\n`).join("");
}
