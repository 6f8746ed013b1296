/** Copies a campaign's rules, inputs and captures into the dossier. What is judged is the copy. */
import { accessSync, constants, statSync } from "node:fs";
import { basename, join, normalize, relative, resolve } from "node:path";
import { readSetup, type SecretFiles, type Setup } from "../pipeline/setup.js";
import { fileError, InputError } from "../common/errors.js";
import { unique } from "../common/grouping.js";
import { readTextFile } from "../common/text-file.js";
import { MERGED_NAME_SEPARATOR } from "../judge/verdict/observations.js";
import { findRuleFiles } from "../rules/files.js";
import { onBehalfOf, type Campaign, type PlannedCapture } from "./campaign.js";
import type { IndexedCapture } from "./dossier-index.js";
import { refuseKeyFileByPath } from "./enclosed-setup.js";
import { placeFiles, RULE_FOLDERS } from "./layout.js";
import { suitsManifest } from "./manifest.js";
import { putCopy } from "./staging.js";

/** A simulator's configuration serves as a PIXIT file, and may set its credentials too. */
const SECRET_SETTING = /^[ \t]{0,80}[\w.*]{0,80}(?:password|secret|psk|_key|_k|_ki|_opc?)[ \t]*:/im;

export interface EnclosedCapture extends Pick<IndexedCapture, "name" | "knownAs" | "inputs" | "withheld"> {
  /** In the dossier. */
  readonly paths: readonly string[];
  readonly planned: PlannedCapture;
  /** Absolute. */
  readonly secrets: SecretFiles;
  readonly error?: string | undefined;
}

/** Whether a name that someone typed means this file: it is its path from the campaign, or the end of its path. */
export function namesFile(typed: string, path: string, campaign: Campaign): boolean {
  const wanted = normalize(typed.replaceAll("\\", "/"));
  const absolute = resolve(path);
  return (
    [absolute, relative(campaign.folder, absolute)].includes(wanted) || absolute.endsWith(join("/", wanted))
  );
}

/** The longest name that an observation has for each file; the shorter ones are its ends. */
function nameInObservations({ paths }: PlannedCapture, { observations }: Setup, campaign: Campaign): string {
  const typed = observations
    .flatMap(({ capture }) =>
      capture === undefined ? [] : [capture, ...capture.split(MERGED_NAME_SEPARATOR)],
    )
    .sort((a, b) => b.length - a.length);
  return paths
    .map(
      (path) =>
        typed.find((name) => namesFile(name, path, campaign))?.replaceAll("\\", "/") ?? basename(path),
    )
    .join(MERGED_NAME_SEPARATOR);
}

/** Reads every input where it lies, so that a slip in one is reported with its real path, before any work. */
export async function readOriginals(campaign: Campaign): Promise<Map<PlannedCapture, Setup>> {
  const byInputs = new Map<PlannedCapture["inputs"], Setup>();
  const setups = new Map<PlannedCapture, Setup>();
  for (const capture of campaign.captures) {
    const { inputs, place } = capture;
    const setup =
      byInputs.get(inputs) ??
      (await onBehalfOf(place, () => readSetup({ ...inputs, rules: campaign.rules })));
    byInputs.set(inputs, setup);
    setups.set(capture, setup);
  }
  return setups;
}

async function encloseRules(root: string, user: string | undefined): Promise<void> {
  for (const { path, origin, location } of findRuleFiles({ user })) {
    if (!suitsManifest(path))
      throw new InputError(`${location}: a manifest cannot list this name; rename the file`);
    await putCopy(join(root, RULE_FOLDERS[origin], path), location);
  }
}

function whyUnreadable(path: string, storedAs: string): string | undefined {
  try {
    accessSync(path, constants.R_OK);
    return statSync(path).isFile() ? undefined : `${storedAs}: cannot read: it is not a regular file`;
  } catch (error) {
    return fileError(storedAs, "read", error).message;
  }
}

export interface Enclosure {
  readonly captures: readonly EnclosedCapture[];
  readonly warnings: readonly string[];
}

export async function enclose(
  root: string,
  campaign: Campaign,
  originals: ReadonlyMap<PlannedCapture, Setup>,
  includeSecrets: boolean,
): Promise<Enclosure> {
  const used = (...names: ("pixit" | "observations" | "keys" | "keylog")[]): string[] =>
    unique(campaign.captures.flatMap(({ inputs }) => names.flatMap((name) => inputs[name] ?? [])));
  const inputs = placeFiles("inputs", used("pixit", "observations"), campaign.folder);
  const secrets = placeFiles("secrets", includeSecrets ? used("keys", "keylog") : [], campaign.folder);
  const captures = placeFiles(
    "captures",
    unique(campaign.captures.flatMap(({ paths }) => paths)),
    campaign.folder,
  );
  if (includeSecrets) used("keys").forEach(refuseKeyFileByPath);

  await encloseRules(root, campaign.rules);
  for (const [source, path] of [...inputs, ...secrets]) await putCopy(join(root, path), source);
  const errors = new Map([...captures].map(([source, path]) => [source, whyUnreadable(source, path)]));
  for (const [source, path] of captures)
    if (errors.get(source) === undefined) await putCopy(join(root, path), source);

  const enclosed = [...originals].map(([planned, setup]): EnclosedCapture => {
    const { pixit = "", observations = "", keys, keylog, ue, test } = planned.inputs;
    const paths = planned.paths.flatMap((path) => captures.get(path) ?? []);
    return {
      name: paths.join(MERGED_NAME_SEPARATOR),
      knownAs: nameInObservations(planned, setup, campaign),
      inputs: {
        pixit: inputs.get(pixit),
        observations: inputs.get(observations),
        keys: secrets.get(keys ?? ""),
        keylog: secrets.get(keylog ?? ""),
        ue,
        test,
      },
      withheld: (["keys", "keylog"] as const).filter((name) => !includeSecrets && planned.inputs[name]),
      paths,
      planned,
      secrets: { keys: keys && resolve(keys), keylog: keylog && resolve(keylog) },
      error: planned.paths.map((path) => errors.get(path)).find(Boolean),
    };
  });
  const risky = includeSecrets ? [] : used("pixit").filter((path) => SECRET_SETTING.test(readTextFile(path)));
  const warnings = risky.map(
    (path) =>
      `${inputs.get(path) ?? ""}: a setting's name suggests a key or a password, and the file is enclosed as it is`,
  );
  return { captures: enclosed, warnings };
}
