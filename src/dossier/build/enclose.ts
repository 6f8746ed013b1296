/** Copies a campaign's rules, inputs and captures into the dossier. What is judged is the copy. */
import { accessSync, closeSync, constants, fsyncSync, mkdirSync, openSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { embeddedSecrets } from "../../capture/embedded-secrets.js";
import { fileError, InputError } from "../../common/errors.js";
import { unique } from "../../common/grouping.js";
import { readTextFile } from "../../common/text-file.js";
import { writeAll } from "../../common/write-whole.js";
import { MERGED_NAME_SEPARATOR } from "../../judge/verdict/observations.js";
import { digestFile } from "../../pipeline/digest-file.js";
import { byKind, type InputKind } from "../../pipeline/input-files.js";
import type { Setup } from "../../pipeline/setup.js";
import { findRuleFiles } from "../../rules/read/files.js";
import { nameInObservations, type Campaign } from "../campaign/campaign.js";
import type { IndexedCapture } from "../format/dossier-index.js";
import { refuseKeyFileByPath, type GivenSecrets } from "../format/enclosed-setup.js";
import { placeFiles, RULE_FOLDERS } from "../format/layout.js";
import { suitsManifest } from "../format/manifest.js";
import type { PlannedCapture } from "../campaign/plan-captures.js";
import { putCopy } from "./staging.js";

/** A simulator's configuration serves as a PIXIT file, and may set its credentials too. */
const SECRET_SETTING = /^[ \t]{0,80}[\w.*]{0,80}(?:password|secret|psk|_key|_k|_ki|_opc?)[ \t]*:/im;
const PACKED_ENDING = /\.(?:gz|zstd?|lz4)$/i;

export interface EnclosedCapture extends Pick<IndexedCapture, "name" | "knownAs" | "inputs" | "withheld"> {
  /** In the dossier. */
  readonly paths: readonly string[];
  readonly planned: PlannedCapture;
  readonly secrets: GivenSecrets;
  /** By path in the dossier: the SHA-256 that a file had before its secrets were taken out. */
  readonly originals: ReadonlyMap<string, string | undefined>;
  readonly error?: string | undefined;
}

interface EncloseOptions {
  readonly includeSecrets: boolean;
  readonly onProgress: (share: number) => void;
}

async function encloseRules(root: string, user: string | undefined): Promise<void> {
  for (const { path, origin, location } of findRuleFiles({ user })) {
    if (!suitsManifest(path))
      throw new InputError(`${location}: a manifest cannot list this name; rename the file`);
    await putCopy(join(root, RULE_FOLDERS[origin], path), location);
  }
}

interface Inspection {
  readonly error?: (storedAs: string) => string;
  /** The secrets that must be taken out of it. */
  readonly keyLog?: string | undefined;
}

async function inspect(path: string, includeSecrets: boolean): Promise<Inspection> {
  try {
    accessSync(path, constants.R_OK);
    if (!statSync(path).isFile())
      return { error: (name) => `${name}: cannot read: it is not a regular file` };
    return { keyLog: includeSecrets ? undefined : await embeddedSecrets(path) };
  } catch (error) {
    return { error: (name) => fileError(path, "read", error).message.replaceAll(path, name) };
  }
}

async function putWithoutSecrets(path: string, source: string): Promise<void> {
  mkdirSync(dirname(path), { recursive: true });
  const descriptor = openSync(path, "wx");
  try {
    await embeddedSecrets(source, (bytes) => {
      writeAll(descriptor, bytes);
    });
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

interface EnclosedFile {
  readonly path: string;
  readonly error: string | undefined;
  readonly keyLog: string | undefined;
}

async function encloseCaptures(
  root: string,
  campaign: Campaign,
  { includeSecrets, onProgress }: EncloseOptions,
): Promise<Map<string, EnclosedFile>> {
  const inspections = new Map<string, Inspection>();
  const sources = unique(campaign.captures.flatMap(({ paths }) => paths));
  for (const source of sources) {
    inspections.set(source, await inspect(source, includeSecrets));
    onProgress(inspections.size / sources.length / 2);
  }
  // Taking secrets out unpacks the file.
  const rename = (source: string): string =>
    inspections.get(source)?.keyLog === undefined ? source : source.replace(PACKED_ENDING, "");
  const files = new Map<string, EnclosedFile>();
  for (const [source, path] of placeFiles("captures", [...inspections.keys()], campaign.folder, rename)) {
    const { error, keyLog } = inspections.get(source) ?? {};
    if (!error) await (keyLog === undefined ? putCopy : putWithoutSecrets)(join(root, path), source);
    files.set(source, { path, error: error?.(path), keyLog });
    onProgress((1 + files.size / sources.length) / 2);
  }
  return files;
}

export interface Enclosure {
  readonly captures: readonly EnclosedCapture[];
  readonly warnings: readonly string[];
}

export async function enclose(
  root: string,
  campaign: Campaign,
  originals: ReadonlyMap<PlannedCapture, Setup>,
  options: EncloseOptions,
): Promise<Enclosure> {
  const { includeSecrets } = options;
  const used = (...kinds: InputKind[]): string[] =>
    unique(campaign.captures.flatMap(({ inputs }) => kinds.flatMap((kind) => inputs[kind])));
  const copies = new Map([
    ...placeFiles("inputs", used("pixit", "observations"), campaign.folder),
    ...placeFiles("secrets", includeSecrets ? used("keys", "keylog") : [], campaign.folder),
  ]);
  if (includeSecrets) used("keys").forEach(refuseKeyFileByPath);
  await encloseRules(root, campaign.rules);
  for (const [source, path] of copies) await putCopy(join(root, path), source);
  const captureFiles = await encloseCaptures(root, campaign, options);

  const enclosed = [...originals].map(([planned, setup]): EnclosedCapture => {
    const { inputs, ue, test } = planned;
    const files = planned.paths.flatMap((source) => {
      const file = captureFiles.get(source);
      return file ? { ...file, source } : [];
    });
    const stripped = files.filter(({ keyLog }) => keyLog !== undefined);
    const embedded = stripped.map(({ keyLog }) => keyLog).join("\n");
    const copiesOf = (kind: InputKind): string | string[] | undefined => {
      const paths = inputs[kind].flatMap((source) => copies.get(source) ?? []);
      return paths.length > 1 ? paths : paths[0];
    };
    const isUsed = {
      keys: inputs.keys.length > 0,
      keylog: inputs.keylog.length > 0 || embedded.trim() !== "",
    };
    return {
      name: files.map(({ path }) => path).join(MERGED_NAME_SEPARATOR),
      knownAs: nameInObservations(planned, setup, campaign),
      inputs: { ...byKind(copiesOf), ue, test },
      withheld: (["keys", "keylog"] as const).filter((kind) => !includeSecrets && isUsed[kind]),
      paths: files.map(({ path }) => path),
      planned,
      secrets: { keys: inputs.keys, keylog: inputs.keylog, embedded },
      originals: new Map(stripped.map(({ path, source }) => [path, digestFile(source)])),
      error: files.map(({ error }) => error).find(Boolean),
    };
  });
  const risky = includeSecrets ? [] : used("pixit").filter((path) => SECRET_SETTING.test(readTextFile(path)));
  const warnings = [
    ...risky.map(
      (path) =>
        `${copies.get(path) ?? ""}: a setting's name suggests a key or a password, and the file is enclosed as it is`,
    ),
    ...[...captureFiles.values()].flatMap(({ path, keyLog }) =>
      keyLog === undefined ? [] : `${path}: enclosed without the decryption secrets that were embedded in it`,
    ),
  ];
  return { captures: enclosed, warnings };
}
