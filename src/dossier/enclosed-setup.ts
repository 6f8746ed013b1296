/** Judging with a dossier's own copies, from inside it. Building and verifying both do it this way. */
import { inputFiles } from "../pipeline/input-files.js";
import { readSecrets, readSetup, type SecretFiles, type Setup } from "../pipeline/setup.js";
import { InputError } from "../common/errors.js";
import { groupBy } from "../common/grouping.js";
import { isMapping, readYamlFile } from "../common/yaml-file.js";
import { fold } from "../inputs/typed-text.js";
import { applyObservations } from "../judge/verdict/observations.js";
import type { Run } from "../result/report.js";
import type { IndexedCapture } from "./dossier-index.js";
import { RULE_FOLDERS } from "./layout.js";

/** A keys file can name a PEM file by its path, which in a dossier would lead nowhere, or out of it. */
export function refuseKeyFileByPath(path: string): void {
  const namesFile = (value: unknown): boolean =>
    (isMapping(value) || Array.isArray(value)) &&
    Object.entries(value).some(([key, member]) =>
      typeof member === "string"
        ? fold(key).startsWith("rsa") && member !== "" && !member.includes("-----BEGIN")
        : namesFile(member),
    );
  if (namesFile(readYamlFile(path).data)) {
    throw new InputError(
      `${path}: an enclosed keys file cannot name an RSA key by its path; paste the key's PEM text`,
    );
  }
}

/** Reads each combination of inputs once. The working folder must be the dossier. */
export class EnclosedSetups {
  private readonly known = new Map<string, Setup>();

  constructor(private readonly hasLaboratoryRules: boolean) {}

  /** Warnings about `secrets` are left out: they name files of this machine. */
  async of(
    { pixit, observations, ue, test }: IndexedCapture["inputs"],
    secrets: SecretFiles,
  ): Promise<Setup> {
    const key = JSON.stringify([pixit, observations, ue, test, secrets.keys, secrets.keylog]);
    let setup = this.known.get(key);
    if (!setup) {
      const rules = this.hasLaboratoryRules ? RULE_FOLDERS.user : undefined;
      const open = await readSetup({ pixit, observations, ue, test, rules }, RULE_FOLDERS.shipped);
      const { content } = await readSecrets(secrets, open.settings.keyUserId);
      setup = {
        ...open,
        inputs: inputFiles(open.inputs, secrets),
        secrets: content,
      };
      this.known.set(key, setup);
    }
    return setup;
  }
}

export interface Observable {
  readonly run: Run;
  readonly setup: Setup;
  /** What observations call its capture. */
  readonly knownAs: string;
}

/** Runs whose captures share an observations file are one batch, as in `check`. */
export function observe(all: readonly Observable[]): { runs: Map<Run, Run>; warnings: string[] } {
  const runs = new Map<Run, Run>();
  const warnings: string[] = [];
  for (const batch of groupBy(all, ({ setup }) => setup.inputs.observations.join()).values()) {
    const renamed = batch.map(({ run, knownAs }) => ({ ...run, capture: knownAs }));
    const observed = applyObservations(renamed, batch[0]?.setup.observations ?? []);
    warnings.push(...observed.warnings);
    batch.forEach(({ run }, at) => runs.set(run, { ...(observed.runs[at] ?? run), capture: run.capture }));
  }
  return { runs, warnings };
}
