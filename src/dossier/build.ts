/** A campaign to its dossier. */
import type { KeyObject } from "node:crypto";
import { rmSync } from "node:fs";
import { stringify } from "yaml";
import { assembleReport } from "../pipeline/assemble.js";
import { readSecrets, type Setup } from "../pipeline/setup.js";
import { unique } from "../common/grouping.js";
import type { Report, Run } from "../result/report.js";
import { dateOfIssue } from "../common/date-of-issue.js";
import { FORMATS, renderJson, type RenderOptions } from "../report/formats.js";
import { renderHtml } from "../report/html/render-html.js";
import { renderPdf } from "../report/pdf/render-pdf.js";
import { withoutFields } from "../report/without-fields.js";
import { campaignDocument } from "./campaign-document.js";
import { inputsOf, readCampaign } from "./campaign.js";
import { contentsOf, type Reported } from "./contents.js";
import type { DossierIndex } from "./dossier-index.js";
import { enclose, readOriginals, type EnclosedCapture } from "./enclose.js";
import { EnclosedSetups, observe } from "./enclosed-setup.js";
import { judgeEnclosed, type JudgedEnclosure } from "./judge-enclosed.js";
import { FILES, PathNamer, RUN_FILES } from "./layout.js";
import { listEntries, manifestOf } from "./manifest.js";
import { missingParticulars } from "./particulars.js";
import { resultsOf, type Contents, type Results } from "./results.js";
import { publicKeyPem, readPrivateKey, signerOf, signManifest } from "./signature.js";
import { inFolder, put, writeFolder } from "./staging.js";
import { summaryCsv } from "./summary-csv.js";

/** The rest goes to drawing the runs' reports. */
const JUDGING_SHARE = 0.3;

export interface DossierOptions {
  readonly output: string;
  readonly force?: boolean | undefined;
  /** The path of a private key. */
  readonly sign?: string | undefined;
  readonly includeSecrets?: boolean | undefined;
  readonly onProgress?: ((share: number) => void) | undefined;
}

export interface BuiltDossier {
  readonly index: DossierIndex;
  readonly results: Results;
  /** The dossier's own, and those about the files of secrets. */
  readonly warnings: readonly string[];
}

async function judgeAll(
  captures: readonly EnclosedCapture[],
  setups: EnclosedSetups,
  { includeSecrets = false, onProgress }: DossierOptions,
): Promise<JudgedEnclosure[]> {
  const folders = new PathNamer();
  const judged: JudgedEnclosure[] = [];
  for (const [at, capture] of captures.entries()) {
    const onRead = (read: number, total = Infinity): void =>
      onProgress?.((JUDGING_SHARE * (at + (read / total || 0))) / captures.length);
    const setup = await setups.of(capture.inputs, capture.secrets);
    judged.push(await judgeEnclosed(capture, setup, { includeSecrets, folders, onProgress: onRead }));
  }
  return judged;
}

/** What could not be read may be anything, a file of keys included. */
function discardUnreadable(judged: readonly JudgedEnclosure[]): void {
  const kept = new Set(judged.flatMap(({ enclosed, verdicts }) => (verdicts ? enclosed.paths : [])));
  for (const { enclosed } of judged) {
    for (const path of enclosed.paths) if (!kept.has(path)) rmSync(path, { force: true });
  }
  if (kept.size === 0) rmSync("captures", { recursive: true, force: true });
}

/** Each run's own report, with the observations of its batch. */
function reportRuns(judged: readonly JudgedEnclosure[]): { reported: Reported[]; warnings: string[] } {
  const { runs, warnings } = observe(
    judged.flatMap(({ runs: filed, setup, enclosed }) =>
      filed.map(({ run }) => ({ run, setup, knownAs: enclosed.knownAs })),
    ),
  );
  const reported = judged.flatMap((capture) =>
    capture.runs.flatMap((filed): Reported[] => {
      const run = runs.get(filed.run) ?? filed.run;
      if (!capture.verdicts) return [];
      const alone = { ...capture.verdicts, runs: [run], otherTraffic: [] };
      return [
        { ...filed, run, capture, report: assembleReport({ ...capture.setup, observations: [] }, [alone]) },
      ];
    }),
  );
  return { reported, warnings };
}

/** The entries that applied to the run, in a form that applies to its evidence capture too. */
function observationsOf({ test, steps }: Run): string | undefined {
  const seen = new Map(
    steps.flatMap(({ id, observation }) => (observation ? [[id, observation] as const] : [])),
  );
  const observations = [...seen].map(([step, observation]) => ({ test, step, run: "all", ...observation }));
  return observations.length === 0 ? undefined : stringify({ observations });
}

async function putRun(folder: string, report: Report, options: RenderOptions): Promise<void> {
  await put(`${folder}/${RUN_FILES.json}`, renderJson(withoutFields(report)));
  await put(`${folder}/${RUN_FILES.html}`, await FORMATS.html.render(report, options));
  await put(`${folder}/${RUN_FILES.pdf}`, await FORMATS.pdf.render(report, options));
  const observations = report.runs[0] && observationsOf(report.runs[0]);
  if (observations !== undefined) await put(`${folder}/${RUN_FILES.observations}`, observations);
}

async function putReports(
  contents: Contents,
  reported: readonly Reported[],
  { onProgress }: DossierOptions,
): Promise<Results> {
  const byFolder = new Map(reported.map(({ folder, report }) => [folder, report]));
  const results = resultsOf(contents, new Map(reported.map(({ folder, run }) => [folder, run])));
  const document = campaignDocument(contents, results);
  for (const [at, { folder, test, attempt }] of results.attempts.entries()) {
    const report = byFolder.get(folder);
    const id = `${document.id} / ${test} #${attempt}`;
    if (report) await putRun(folder, report, { id, issued: document.issued, isDraft: document.isDraft });
    onProgress?.(JUDGING_SHARE + ((1 - JUDGING_SHARE) * (at + 1)) / (reported.length + 1));
  }
  await put(FILES.csv, summaryCsv(contents, results));
  await put(FILES.html, renderHtml(document));
  await put(FILES.pdf, await renderPdf(document));
  return results;
}

async function seal(
  contents: Contents,
  { verdict }: Results,
  key: KeyObject | undefined,
): Promise<DossierIndex> {
  if (key) await put(FILES.publicKey, publicKeyPem(key));
  const listed = [...listEntries(".").map(({ path }) => path), FILES.index].sort();
  const { format, ...rest } = contents;
  const index = {
    format,
    verdict,
    ...rest,
    files: [...listed, FILES.manifest, ...(key ? [FILES.signature] : [])].sort(),
  };
  await put(FILES.index, renderJson(index));
  const manifest = await manifestOf(".", listed);
  await put(FILES.manifest, manifest);
  if (key) await put(FILES.signature, signManifest(manifest, key));
  return index;
}

async function warningsOnSecrets(setups: Iterable<Setup>): Promise<string[]> {
  const warnings: string[] = [];
  for (const { inputs } of unique(setups)) warnings.push(...(await readSecrets(inputs)).warnings);
  return warnings;
}

/** It changes the working folder while it runs, so nothing else in the process may rely on that meanwhile. */
export async function buildDossier(campaignPath: string, options: DossierOptions): Promise<BuiltDossier> {
  const { output, force, sign, includeSecrets = false } = options;
  const issued = dateOfIssue() ?? new Date(Math.floor(Date.now() / 1000) * 1000);
  const campaign = await readCampaign(campaignPath);
  const key = sign === undefined ? undefined : readPrivateKey(sign);
  const originals = await readOriginals(campaign);
  const ofSecrets = await warningsOnSecrets(originals.values());
  const inputs = [...inputsOf(campaign), ...(sign === undefined ? [] : [sign])];

  return writeFolder({ output, force, inputs }, async (root) => {
    const enclosure = await enclose(root, campaign, originals, includeSecrets);
    const setups = new EnclosedSetups(campaign.rules !== undefined);
    return inFolder(root, async () => {
      const judged = await judgeAll(enclosure.captures, setups, options);
      discardUnreadable(judged);
      const { reported, warnings } = reportRuns(judged);
      const contents = contentsOf(campaign, judged, reported, {
        issued: issued.toISOString(),
        secretsIncluded: includeSecrets,
        signature: key && signerOf(key),
        warnings: [...enclosure.warnings, ...warnings],
      });
      const results = await putReports(contents, reported, options);
      const index = await seal(contents, results, key);
      const missing = missingParticulars(index.particulars, index.tests);
      const draft =
        missing.length === 0 ? [] : [`the report is a draft: ${campaignPath} lacks ${missing.join(", ")}`];
      return { index, results, warnings: unique([...ofSecrets, ...index.warnings, ...draft]) };
    });
  });
}
