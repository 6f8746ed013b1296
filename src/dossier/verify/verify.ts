/** Checks a dossier, and says what that does and does not prove. */
import { statSync } from "node:fs";
import { join } from "node:path";
import { currentDate, dayOf } from "../../common/date-of-issue.js";
import { fileError } from "../../common/errors.js";
import { digestFile } from "../../pipeline/digest-file.js";
import { allPaths, inputFiles, type Paths } from "../../pipeline/input-files.js";
import { readSecrets, type SecretFiles } from "../../pipeline/setup.js";
import { unique } from "../../common/grouping.js";
import { packageVersion } from "../../common/package-root.js";
import { loadPdfFonts } from "../../report/formats.js";
import { findRuleFiles } from "../../rules/read/files.js";
import type { DossierIndex } from "../format/dossier-index.js";
import { gatherSecrets } from "./found-secrets.js";
import { FILES, RULE_FOLDERS, RUN_FILES } from "../format/layout.js";
import { VERIFICATION_FORMAT, type Verification } from "./record.js";
import { readPublicKey } from "../format/signature.js";
import { inFolder } from "../build/staging.js";
import { checkFiles, type Fault } from "./verify-files.js";
import { checkRuns } from "./verify-runs.js";

/** The share of the work that goes to the digests. */
const FILES_SHARE = 0.1;

export interface VerifyOptions extends SecretFiles {
  /** Folders of the original captures, in which secrets are discovered. */
  readonly secrets?: Paths;
  readonly publicKey?: string | undefined;
  /** Paths of the fonts that the laboratory gave for its PDFs. */
  readonly font?: readonly string[] | undefined;
  readonly onProgress?: ((share: number) => void) | undefined;
}

/** Files that the index relies on without listing them, and captures that it lists without accounting for them. */
function faultsOfIndex({ captures, files }: DossierIndex): Fault[] {
  const used = new Set(
    captures.flatMap(({ error, files: own, inputs }) =>
      error === undefined ? [...own.map(({ path }) => path), ...allPaths(inputFiles(inputs))] : [],
    ),
  );
  for (const { folder } of captures.flatMap(({ runs }) => runs)) used.add(`${folder}/${RUN_FILES.json}`);
  const listed = new Set(files);
  return [
    ...[...used].flatMap((path) =>
      listed.has(path) ? [] : { path, problem: `removed: ${FILES.index} relies on it` },
    ),
    ...files
      .filter((path) => path.startsWith("captures/") && !used.has(path))
      .map((path) => ({ path, problem: `${FILES.index} gives no result for it` })),
  ];
}

/** Judging again with the enclosed rules proves little if they are not the rules that one expects. */
function notesOn(root: string, { tool, rules, captures }: DossierIndex): string[] {
  const named = (shipped?: string): string[] =>
    findRuleFiles({ shipped }).map(({ path, sha256 }) => `${sha256} ${path}`);
  const [ours, theirs] = [named(), named(join(root, RULE_FOLDERS.shipped))];
  const differing = [...ours, ...theirs]
    .filter((line) => !ours.includes(line) || !theirs.includes(line))
    .map((line) => line.slice(line.indexOf(" ") + 1));
  return [
    tool.version === packageVersion()
      ? []
      : `It was made by version ${tool.version}, and this is ${packageVersion()}, so only outcomes were compared.`,
    differing.length === 0
      ? []
      : `Its rules differ from those of this installation; review them: ${unique(differing).join(", ")}.`,
    rules.hasLaboratoryRules ? `The laboratory added rules of its own; review ${RULE_FOLDERS.user}/.` : [],
    captures.flatMap(({ name, error }) =>
      error === undefined ? [] : `${name} is recorded as unreadable, and is not enclosed.`,
    ),
  ].flat();
}

async function verifyFolder(
  root: string,
  subject: Verification["dossier"],
  options: VerifyOptions,
): Promise<Verification> {
  const { publicKey, onProgress } = options;
  const key = publicKey === undefined ? undefined : readPublicKey(publicKey);
  const fonts = await loadPdfFonts(options.font);
  const secrets = await gatherSecrets(options, options.secrets);
  const { warnings } = await readSecrets(secrets);
  const { index, ...checked } = checkFiles(root, key, (share) => onProgress?.(FILES_SHARE * share));
  const files = index && checked.faults.length === 0 ? { ...checked, faults: faultsOfIndex(index) } : checked;
  const { issued, tool, verdict, particulars } = index ?? {};
  const record = {
    format: VERIFICATION_FORMAT,
    outcome: "fail",
    checked: { date: dayOf(currentDate()), tool: { name: "mcverdict", version: packageVersion() } },
    dossier: { ...subject, reportId: particulars?.report?.id, issued, tool, verdict },
    files,
    notes: [],
  } as const;
  if (!index || files.faults.length > 0) return record;
  const runs = await inFolder(root, () =>
    checkRuns(index, secrets, {
      fonts,
      onProgress: (share) => onProgress?.(FILES_SHARE + (1 - FILES_SHARE) * share),
    }),
  );
  // Anyone can claim another version or font, and so keep the reports from being compared.
  const isVouchedFor = runs.unconfirmed.length === 0 || files.signature === "given-key";
  const isWhole = runs.locked.length === 0 && isVouchedFor;
  const outcome = runs.faults.length > 0 ? "fail" : isWhole ? "pass" : "inconclusive";
  return { ...record, outcome, runs, notes: [...warnings, ...notesOn(root, index)] };
}

/** `path` is a dossier's folder, or a zip archive of it. */
export async function verifyDossier(path: string, options: VerifyOptions = {}): Promise<Verification> {
  let stats;
  try {
    stats = statSync(path);
  } catch (error) {
    throw fileError(path, "read", error);
  }
  if (!stats.isFile()) return verifyFolder(path, { path }, options);
  const { withUnzipped } = await import("./unzip.js");
  const subject = { path, archiveSha256: digestFile(path) };
  return withUnzipped(path, stats.size, (root) => verifyFolder(root, subject, options));
}
