/** Campaigns for the tests of `dossier` and `verify`. */
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { parse, stringify } from "yaml";
import { buildDossier, type DossierOptions } from "../../../src/dossier/build/build.js";
import { listEntries } from "../../../src/dossier/format/manifest.js";
import { sample, SAMPLE_INPUTS } from "../judging/samples.js";
import { scratchFolder } from "../typed-files.js";

type Files = Readonly<Record<string, string | Buffer>>;

export function sampleBytes(name: string): Buffer {
  return readFileSync(sample(name));
}

/** The sample campaign's particulars, which are complete. */
export function sampleParticulars(): Record<string, Record<string, unknown>> {
  const all = parse(readFileSync(sample("campaign.yaml"), "utf8"));
  const groups = [
    "report",
    "laboratory",
    "customer",
    "device",
    "simulator",
    "dates",
    "authorised-by",
    "statements",
  ];
  return Object.fromEntries(groups.map((group) => [group, all[group]]));
}

/** Writes a campaign with the samples' inputs, and files beside it. Returns its path. */
export function writeCampaign(campaign: object, files: Files = {}, folder = scratchFolder()): string {
  const all = { ...files, "campaign.yaml": stringify({ inputs: SAMPLE_INPUTS, ...campaign }) };
  for (const [name, content] of Object.entries(all)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return join(folder, "campaign.yaml");
}

/** Every file of a folder, by its path there. */
export function filesOf(root: string): Record<string, Buffer> {
  return Object.fromEntries(listEntries(root).map(({ path }) => [path, readFileSync(join(root, path))]));
}

/** Builds the dossier beside its campaign file. */
export async function buildBeside(campaignPath: string, options: Partial<DossierOptions> = {}) {
  const root = join(dirname(campaignPath), "dossier");
  const built = await buildDossier(campaignPath, { output: root, ...options });
  return { ...built, root, read: (path: string) => readFileSync(join(root, path), "utf8") };
}
