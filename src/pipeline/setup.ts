/** Reads everything that a check needs besides its captures. */
import { isIP } from "node:net";
import { InputError } from "../common/errors.js";
import type { RecordOptions } from "../flows/record.js";
import type { Observation, Read, Waiver } from "../inputs/inputs.js";
import { Settings, vocabularyOf } from "../judge/settings.js";
import type { UsedInput } from "../result/report.js";
import { findTest, loadRules } from "../rules/load.js";
import type { RuleSet, TestCase } from "../rules/model.js";
import { combinePixits, requireAgreement, type PixitFile } from "./combine-pixits.js";
import { inputFiles, pathList, type InputFiles, type Paths } from "./input-files.js";

/** Paths of the files that open encrypted traffic. */
export interface SecretFiles {
  /** MC, ESP and TLS keys, and KMS material, as YAML. */
  readonly keys?: Paths;
  /** TLS secrets in the NSS format. */
  readonly keylog?: Paths;
}

/** The inputs of `mcverdict check`, under the names of its flags. Files and folders are paths. */
export interface Inputs extends SecretFiles {
  readonly pixit?: Paths;
  readonly observations?: Paths;
  /** The UE's IP address. Without it, every UE of the capture is found from the traffic. */
  readonly ue?: string | undefined;
  /** Folders of rule files that add to the shipped ones, or replace them. */
  readonly rules?: Paths;
  /** The one test case to judge. Without it, test cases are recognised from the traffic. */
  readonly test?: string | undefined;
}

export interface Setup {
  readonly inputs: InputFiles;
  readonly settings: Settings;
  readonly test: TestCase | undefined;
  readonly ue: string | undefined;
  readonly secrets: Pick<RecordOptions, "esp" | "tls" | "mc">;
  readonly observations: readonly Observation[];
  readonly warnings: readonly string[];
  /** `today` (YYYY-MM-DD) decides which of them have expired. */
  readonly waivers?: { readonly entries: readonly Waiver[]; readonly today: string } | undefined;
  /** Of a batch under --discover: each file that was used, and for which captures. */
  readonly usedInputs?: readonly UsedInput[] | undefined;
  /** Of a batch whose captures have different PIXIT values: the settings of each, by its name. */
  readonly settingsByCapture?: ReadonlyMap<string, Settings> | undefined;
}

function normalAddress(typed: string): string {
  const address = typed
    .trim()
    .replace(/^\[(.*)\]$/, "$1")
    .replace(/%.*/, "");
  if (isIP(address) === 0) throw new InputError(`--ue: "${typed}" is not an IPv4 or IPv6 address`);
  return address.includes(":") ? new URL(`http://[${address}]`).hostname.slice(1, -1) : address;
}

/** Reads each file once, however many captures share it. A pipe could not be read again. */
export class FileCache {
  private readonly files = new Map<string, Promise<Read<unknown>>>();

  async readAll<Content>(
    kind: string,
    paths: Paths,
    read: (path: string) => Promise<Read<Content>>,
  ): Promise<Read<Content[]>> {
    const all: Read<Content>[] = [];
    for (const path of pathList(paths)) {
      const key = `${kind} ${path}`;
      const file = this.files.get(key) ?? read(path);
      this.files.set(key, file);
      all.push((await file) as Read<Content>);
    }
    return { content: all.map(({ content }) => content), warnings: all.flatMap(({ warnings }) => warnings) };
  }
}

/** `userId` is the MCData ID that XML keys are derived with. */
export async function readSecrets(
  files: SecretFiles,
  userId?: string,
  cache = new FileCache(),
): Promise<Read<Setup["secrets"]>> {
  const keys = await cache.readAll("keys", files.keys, async (path) =>
    (await import("../inputs/keys.js")).readKeys(path),
  );
  const logs = await cache.readAll("keylog", files.keylog, async (path) =>
    (await import("../inputs/key-log.js")).readKeyLog(path),
  );
  const all = keys.content;
  const mc = {
    keys: all.flatMap((one) => one.keys),
    kms: all.flatMap(({ kms }) => kms),
    usims: all.flatMap(({ usims }) => usims),
    userId,
  };
  return {
    content: {
      esp: all.flatMap(({ esp }) => esp),
      tls: {
        rsaKeys: all.flatMap(({ tls }) => tls.rsaKeys),
        psks: all.flatMap(({ tls }) => tls.psks),
        keyLog: logs.content.flat(),
      },
      mc: all.length === 0 && userId === undefined ? undefined : mc,
    },
    warnings: [...keys.warnings, ...logs.warnings],
  };
}

/** Makes the setups of captures that share their rules, and perhaps some of their files. */
export class SetupReader {
  private readonly cache = new FileCache();

  private constructor(private readonly rules: RuleSet) {}

  /** `shippedRules` is a folder that stands in for the rules of the package. */
  static async open(userRules: Paths, shippedRules?: string): Promise<SetupReader> {
    return new SetupReader(await loadRules({ user: userRules, shipped: shippedRules }));
  }

  /**
   * `ranks` are groups of files, the one that counts most first. Only a PIXIT value needs a rank to settle it:
   * keys and observations simply add up.
   */
  async read(ranks: readonly InputFiles[], chosen: Pick<Inputs, "test" | "ue">): Promise<Setup> {
    const inputs = inputFiles(...ranks);
    const test = chosen.test === undefined ? undefined : findTest(this.rules, chosen.test);
    const ue = chosen.ue === undefined ? undefined : normalAddress(chosen.ue);
    for (const { pixit } of ranks) requireAgreement((await this.readPixits(pixit)).content);
    const pixits = await this.readPixits(inputs.pixit);
    const observations = await this.readObservations(inputs.observations);
    const settings = new Settings(this.rules, combinePixits(pixits.content));
    const secrets = await readSecrets(inputs, settings.keyUserId, this.cache);
    return {
      inputs,
      settings,
      test,
      ue,
      secrets: secrets.content,
      observations: observations.content.flat(),
      warnings: [pixits, observations, secrets].flatMap(({ warnings }) => warnings),
    };
  }

  /** Here the order of the PIXIT files settles their values. */
  readInOrder(files: InputFiles, chosen: Pick<Inputs, "test" | "ue">): Promise<Setup> {
    const ranks = files.pixit.map((pixit) => inputFiles({ pixit }));
    return this.read([...ranks, { ...files, pixit: [] }], chosen);
  }

  private readPixits(paths: Paths): Promise<Read<PixitFile[]>> {
    return this.cache.readAll("pixit", paths, async (path) => {
      const { content, warnings } = (await import("../inputs/pixit.js")).readPixit(
        path,
        vocabularyOf(this.rules),
      );
      return { content: { path, pixit: content }, warnings };
    });
  }

  private readObservations(paths: Paths): Promise<Read<Observation[][]>> {
    return this.cache.readAll("observations", paths, async (path) => {
      const { content, warnings } = (await import("../inputs/observations.js")).readObservations(path);
      return { content: content.map((entry) => ({ ...entry, file: path })), warnings };
    });
  }
}

/** The setup that the inputs give, with nothing discovered. */
export async function readSetup(inputs: Inputs, shippedRules?: string): Promise<Setup> {
  return (await SetupReader.open(inputs.rules, shippedRules)).read([inputFiles(inputs)], inputs);
}
