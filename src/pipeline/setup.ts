/** Reads everything that a check needs besides its captures. */
import { createHash } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import { isIP } from "node:net";
import { fileError, InputError } from "../common/errors.js";
import type { RecordOptions } from "../flows/record.js";
import type { Observation, Read } from "../inputs/inputs.js";
import type { InputDigest } from "../result/report.js";
import { NO_PIXIT, Settings, vocabularyOf } from "../judge/settings.js";
import { findTest, loadRules } from "../rules/load.js";
import type { TestCase } from "../rules/model.js";

/** Paths of the files that open encrypted traffic. */
export interface SecretFiles {
  /** MC, ESP and TLS keys, and KMS material, as YAML. */
  readonly keys?: string | undefined;
  /** TLS secrets in the NSS format. */
  readonly keylog?: string | undefined;
}

/** The inputs of `mcverdict check`, under the names of its flags. Files and folders are paths. */
export interface Inputs extends SecretFiles {
  readonly pixit?: string | undefined;
  readonly observations?: string | undefined;
  /** The UE's IP address. Without it, every UE of the capture is found from the traffic. */
  readonly ue?: string | undefined;
  /** A folder of rule files that add to the shipped ones, or replace them. */
  readonly rules?: string | undefined;
  /** The one test case to judge. Without it, test cases are recognised from the traffic. */
  readonly test?: string | undefined;
}

export interface Setup {
  readonly inputs: Inputs;
  readonly settings: Settings;
  readonly test: TestCase | undefined;
  readonly ue: string | undefined;
  readonly secrets: Pick<RecordOptions, "esp" | "tls" | "mc">;
  readonly observations: readonly Observation[];
  readonly warnings: readonly string[];
}

export function digestFile(path: string | undefined): InputDigest | undefined {
  try {
    // A pipe has been read already, and cannot be read again.
    if (path === undefined || !statSync(path).isFile()) return undefined;
    return { path, sha256: createHash("sha256").update(readFileSync(path)).digest("hex") };
  } catch (error) {
    throw fileError(path ?? "", "read", error);
  }
}

function normalAddress(typed: string): string {
  const address = typed
    .trim()
    .replace(/^\[(.*)\]$/, "$1")
    .replace(/%.*/, "");
  if (isIP(address) === 0) throw new InputError(`--ue: "${typed}" is not an IPv4 or IPv6 address`);
  return address.includes(":") ? new URL(`http://[${address}]`).hostname.slice(1, -1) : address;
}

/** `userId` is the MCData ID that XML keys are derived with. */
export async function readSecrets(
  { keys, keylog }: SecretFiles,
  userId?: string,
): Promise<Read<Setup["secrets"]>> {
  const keyFile = keys === undefined ? undefined : (await import("../inputs/keys.js")).readKeys(keys);
  const log = keylog === undefined ? undefined : (await import("../inputs/key-log.js")).readKeyLog(keylog);
  const { esp, tls, ...mc } = keyFile?.content ?? {};
  return {
    content: {
      esp,
      tls: { rsaKeys: [], psks: [], ...tls, keyLog: log?.content ?? [] },
      mc: keyFile && { keys: [], kms: [], ...mc, userId },
    },
    warnings: [...(keyFile?.warnings ?? []), ...(log?.warnings ?? [])],
  };
}

/** `shippedRules` is a folder that stands in for the rules of the package. */
export async function readSetup(inputs: Inputs, shippedRules?: string): Promise<Setup> {
  const rules = await loadRules({ user: inputs.rules, shipped: shippedRules });
  const test = inputs.test === undefined ? undefined : findTest(rules, inputs.test);
  const ue = inputs.ue === undefined ? undefined : normalAddress(inputs.ue);
  const pixit =
    inputs.pixit === undefined
      ? undefined
      : (await import("../inputs/pixit.js")).readPixit(inputs.pixit, vocabularyOf(rules));
  const observations =
    inputs.observations === undefined
      ? undefined
      : (await import("../inputs/observations.js")).readObservations(inputs.observations);
  const settings = new Settings(rules, pixit?.content ?? NO_PIXIT);
  const secrets = await readSecrets(inputs, settings.keyUserId);
  return {
    inputs,
    settings,
    test,
    ue,
    secrets: secrets.content,
    observations: observations?.content ?? [],
    warnings: [pixit, observations, secrets].flatMap((read) => read?.warnings ?? []),
  };
}
