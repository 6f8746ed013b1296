/** Judging with a dossier's own copies, from inside it. Building and verifying both do it this way. */
import { InputError } from "../../common/errors.js";
import { addTo } from "../../common/grouping.js";
import { isMapping, readYamlFile } from "../../common/yaml-file.js";
import { fold } from "../../inputs/typed-text.js";
import { applyObservations } from "../../judge/verdict/observations.js";
import type { Observation } from "../../inputs/inputs.js";
import type { CaptureVerdicts } from "../../judge/judge-capture.js";
import { espKeysIn } from "../../network/esp/association-table.js";
import { parseKeyLogLine } from "../../network/tls/key-log.js";
import { inputFiles } from "../../pipeline/input-files.js";
import { FileCache, readSecrets, SetupReader, type SecretFiles, type Setup } from "../../pipeline/setup.js";
import type { FindingCode, Run } from "../../result/report.js";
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

export interface GivenSecrets extends SecretFiles {
  /** The text of a key log that was inside a capture. */
  readonly embedded?: string | undefined;
}

/** Reads the rules, and each input file, once. The working folder must be the dossier. */
export class EnclosedSetups {
  private readonly secretFiles = new FileCache();

  private constructor(private readonly reader: SetupReader) {}

  static async open(hasLaboratoryRules: boolean): Promise<EnclosedSetups> {
    const own = hasLaboratoryRules ? RULE_FOLDERS.user : undefined;
    return new EnclosedSetups(await SetupReader.open(own, RULE_FOLDERS.shipped));
  }

  /** Warnings about `secrets` are left out: they name files of this machine. */
  async of(
    { pixit, observations, ue, test }: IndexedCapture["inputs"],
    secrets: GivenSecrets,
  ): Promise<Setup> {
    const open = await this.reader.readInOrder(inputFiles({ pixit, observations }), { ue, test });
    const { content } = await readSecrets(secrets, open.settings.keyUserId, this.secretFiles);
    const embedded = (secrets.embedded ?? "").split(/[\r\n]/).flatMap((line) => parseKeyLogLine(line) ?? []);
    const tls = content.tls && { ...content.tls, keyLog: [...content.tls.keyLog, ...embedded] };
    const esp = [...(content.esp ?? []), ...espKeysIn(secrets.embedded ?? "")];
    return { ...open, secrets: { ...content, tls, esp } };
  }
}

/** What a missing key, and a wrong one, show as. */
const UNOPENED: readonly FindingCode[] = ["unreadable", "authentication"];

export function holdsUnopened({ capture, runs }: CaptureVerdicts): boolean {
  return (
    capture.health.some(({ kind }) => kind.startsWith("encrypted")) ||
    runs.some(({ steps }) =>
      steps.some(({ findings }) => findings.some(({ code }) => UNOPENED.includes(code))),
    )
  );
}

export interface Observable {
  readonly run: Run;
  readonly setup: Setup;
  /** What observations call its capture. */
  readonly knownAs: string;
}

/** An entry serves the runs whose captures share its file, as in `check`. */
export function observe(all: readonly Observable[]): { runs: Map<Run, Run>; warnings: string[] } {
  const served = new Map<Observation, string[]>();
  for (const [at, { setup }] of all.entries())
    for (const entry of setup.observations) addTo(served, entry, String(at));
  const renamed = all.map(({ run, knownAs }) => ({ ...run, capture: knownAs }));
  const places = new Map(renamed.map((run, at) => [run, String(at)]));
  const { runs, warnings } = applyObservations(
    renamed,
    [...served].map(([entry, own]) => ({ ...entry, scope: new Set(own) })),
    (run) => places.get(run) ?? "",
  );
  return {
    runs: new Map(all.map(({ run }, at) => [run, { ...(runs[at] ?? run), capture: run.capture }])),
    warnings,
  };
}
