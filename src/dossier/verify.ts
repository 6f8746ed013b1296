/** Checks a dossier, and says what that does and does not prove. */
import { join, resolve } from "node:path";
import { pathList } from "../pipeline/input-files.js";
import { readSecrets, type SecretFiles } from "../pipeline/setup.js";
import { unique } from "../common/grouping.js";
import { packageVersion } from "../common/package-root.js";
import { printable } from "../common/printable.js";
import type { Verdict } from "../result/report.js";
import { counted } from "../report/wording.js";
import { findRuleFiles } from "../rules/files.js";
import type { DossierIndex } from "./dossier-index.js";
import { FILES, RULE_FOLDERS, RUN_FILES } from "./layout.js";
import { readPublicKey } from "./signature.js";
import { inFolder } from "./staging.js";
import { checkFiles, type Fault, type FileCheck } from "./verify-files.js";
import { checkRuns, type RunCheck } from "./verify-runs.js";

export interface VerifyOptions extends SecretFiles {
  readonly publicKey?: string | undefined;
  readonly onProgress?: ((share: number) => void) | undefined;
}

export interface Verification {
  /** Of the dossier, not of the device. `inconclusive`: some runs could not be judged again. */
  readonly outcome: Verdict;
  readonly files: FileCheck;
  /** Missing where the files are not intact. */
  readonly runs?: RunCheck;
  readonly notes: readonly string[];
}

/** Files that the index relies on without listing them, and captures that it lists without accounting for them. */
function faultsOfIndex({ captures, files }: DossierIndex): Fault[] {
  const used = new Set(
    captures.flatMap(({ error, files: own, inputs }) =>
      error === undefined
        ? [...own.map(({ path }) => path), inputs.pixit, inputs.observations, inputs.keys, inputs.keylog]
        : [],
    ),
  );
  for (const { folder } of captures.flatMap(({ runs }) => runs)) used.add(`${folder}/${RUN_FILES.json}`);
  const listed = new Set(files);
  return [
    ...[...used].flatMap((path) =>
      path === undefined || listed.has(path) ? [] : { path, problem: `removed: ${FILES.index} relies on it` },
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

export async function verifyDossier(root: string, options: VerifyOptions = {}): Promise<Verification> {
  const { publicKey, keys, keylog, onProgress } = options;
  const key = publicKey === undefined ? undefined : readPublicKey(publicKey);
  const { warnings } = await readSecrets(options);
  const checked = await checkFiles(root, key, (share) => onProgress?.(share / 2));
  const { index } = checked;
  const files = index && checked.faults.length === 0 ? { ...checked, faults: faultsOfIndex(index) } : checked;
  if (!index || files.faults.length > 0) return { outcome: "fail", files, notes: [] };
  const secrets = {
    keys: pathList(keys).map((path) => resolve(path)),
    keylog: pathList(keylog).map((path) => resolve(path)),
  };
  const runs = await inFolder(root, () =>
    checkRuns(index, secrets, (share) => onProgress?.((1 + share) / 2)),
  );
  const outcome = runs.faults.length > 0 ? "fail" : runs.locked.length > 0 ? "inconclusive" : "pass";
  return { outcome, files, runs, notes: [...warnings, ...notesOn(root, index)] };
}

const SIGNATURE_LINES: Readonly<Record<FileCheck["signature"], string>> = {
  "given-key": "Signature: good, by the key that you gave.",
  "enclosed-key":
    "Signature: it fits the key inside the dossier, which does not show who signed. Give --public-key for that.",
  none: `Signature: none. The digests show damage, but not who made the dossier: whoever changes a file can rewrite ${FILES.manifest} too.`,
  bad: "Signature: BAD.",
};

export function renderVerification({ outcome, files, runs, notes }: Verification): string {
  const indented = (faults: readonly Fault[]): string[] =>
    faults.map(({ path, problem }) => `  ${path}: ${problem}`);
  const { faults = [], locked = [], reproduced = 0 } = runs ?? {};
  const conclusions: Record<Verdict, string> = {
    pass: `Verified. The campaign's own verdict is ${files.index?.verdict ?? ""}.`,
    inconclusive: `PARTLY VERIFIED: the files are intact, but ${counted(locked.length, "run")} could not be judged again.`,
    fail: "NOT VERIFIED.",
  };
  const lines = [
    files.faults.length === 0
      ? `Files: all ${files.fileCount} are intact. The SHA-256 of ${FILES.manifest} is ${files.manifestSha256}.`
      : `Files: ${counted(files.faults.length, "fault")}.`,
    ...indented(files.faults),
    ...(files.signature === "none" && files.faults.length > 0 ? [] : [SIGNATURE_LINES[files.signature]]),
    runs ? `Runs: ${reproduced} judged again with the same result.` : "Runs: not judged again.",
    ...(faults.length > 0 ? ["Not borne out:", ...indented(faults)] : []),
    ...(locked.length > 0 ? ["Not judged again for want of keys:", ...indented(locked)] : []),
    ...notes.map((note) => `Note: ${note}`),
    conclusions[outcome],
  ];
  return lines.map((line) => `${printable(line)}\n`).join("");
}
