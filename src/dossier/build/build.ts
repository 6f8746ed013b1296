/** A campaign to its dossier. */
import type { KeyObject } from "node:crypto";
import { rmSync } from "node:fs";
import { FileCache, readSecrets, type Setup } from "../../pipeline/setup.js";
import { unique } from "../../common/grouping.js";
import type { Report } from "../../result/report.js";
import { currentDate } from "../../common/date-of-issue.js";
import { FORMATS, loadPdfFonts, renderJson, type RenderOptions } from "../../report/formats.js";
import { renderHtml } from "../../report/html/render-html.js";
import type { FontFiles } from "../../report/pdf/fonts.js";
import { renderPdf } from "../../report/pdf/render-pdf.js";
import { withoutFields } from "../../report/json/without-fields.js";
import { campaignDocument } from "../summary/campaign-document.js";
import { copyWarnings, inputsOf, readCampaign, readOriginals } from "../campaign/campaign.js";
import { contentsOf, observedRuns, type Reported } from "../campaign/contents.js";
import { unlistedWarnings } from "../campaign/unlisted.js";
import type { DossierIndex } from "../format/dossier-index.js";
import { enclose, type EnclosedCapture } from "./enclose.js";
import { EnclosedSetups } from "../format/enclosed-setup.js";
import { judgeEnclosed, type JudgedEnclosure } from "./judge-enclosed.js";
import { FILES, PathNamer, RUN_FILES } from "../format/layout.js";
import { listEntries, manifestOf } from "../format/manifest.js";
import { missingParticulars } from "../campaign/particulars.js";
import { resultsOf, type Contents, type Results } from "../summary/results.js";
import { observationsOf, runDocumentOptions, runReport } from "../summary/run-report.js";
import { publicKeyPem, readPrivateKey, signerOf, signManifest } from "../format/signature.js";
import { inFolder, put, writeFolder } from "./staging.js";
import { summaryCsv } from "../summary/summary-csv.js";

/** How much of the work is done before each stage, and after it. */
const STAGES = { enclosing: [0, 0.1], judging: [0.1, 0.6], drawing: [0.6, 1] } as const;

function tell({ onProgress }: DossierOptions, stage: keyof typeof STAGES, share: number): void {
  const [before, after] = STAGES[stage];
  onProgress?.(before + (after - before) * share);
}

export interface DossierOptions extends Pick<RenderOptions, "annex"> {
  readonly discover?: boolean | undefined;
  /** Paths of fonts for what the shipped ones lack. */
  readonly font?: readonly string[] | undefined;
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
  /** The dossier's own, and those that name paths of this machine. */
  readonly warnings: readonly string[];
}

async function judgeAll(
  captures: readonly EnclosedCapture[],
  setups: EnclosedSetups,
  options: DossierOptions,
): Promise<JudgedEnclosure[]> {
  const folders = new PathNamer();
  const judged: JudgedEnclosure[] = [];
  for (const [at, capture] of captures.entries()) {
    const onRead = (read: number, total = Infinity): void => {
      tell(options, "judging", (at + (read / total || 0)) / captures.length);
    };
    const setup = await setups.of(capture.inputs, capture.secrets);
    judged.push(await judgeEnclosed(capture, setup, { folders, onProgress: onRead }));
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
  options: DossierOptions,
  fonts: FontFiles,
): Promise<Results> {
  const byFolder = new Map(reported.map((one) => [one.folder, one]));
  const results = resultsOf(contents, new Map(reported.map(({ folder, run }) => [folder, run])));
  const document = campaignDocument(contents, results);
  for (const [at, attempt] of results.attempts.entries()) {
    const { run, capture } = byFolder.get(attempt.folder) ?? {};
    if (!run || !capture?.verdicts) continue;
    const report = runReport(contents, attempt, { setup: capture.setup, verdicts: capture.verdicts, run });
    await putRun(attempt.folder, report, {
      annex: options.annex,
      fonts,
      ...runDocumentOptions(document, attempt, results),
    });
    tell(options, "drawing", (at + 1) / (reported.length + 1));
  }
  await put(FILES.csv, summaryCsv(contents, results));
  await put(FILES.html, renderHtml(document));
  await put(FILES.pdf, await renderPdf(document, { fonts }));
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
  const captures = contents.captures.flatMap(({ files }) => files);
  const manifest = manifestOf(".", listed, new Map(captures.map(({ path, sha256 }) => [path, sha256])));
  await put(FILES.manifest, manifest);
  if (key) await put(FILES.signature, signManifest(manifest, key));
  return index;
}

async function warningsOnSecrets(setups: Iterable<Setup>): Promise<string[]> {
  const warnings: string[] = [];
  const cache = new FileCache();
  for (const { inputs } of setups) warnings.push(...(await readSecrets(inputs, undefined, cache)).warnings);
  return warnings;
}

/** It changes the working folder while it runs, so nothing else in the process may rely on that meanwhile. */
export async function buildDossier(campaignPath: string, options: DossierOptions): Promise<BuiltDossier> {
  const { output, force, sign, includeSecrets = false } = options;
  const issued = currentDate();
  const fonts = await loadPdfFonts(options.font);
  const campaign = await readCampaign(campaignPath, options);
  const key = sign === undefined ? undefined : readPrivateKey(sign);
  const originals = await readOriginals(campaign);
  const ofThisMachine = [
    ...campaign.leftOut,
    ...unlistedWarnings(campaign),
    ...(await warningsOnSecrets(originals.values())),
  ];
  const warn = (warning: string): number => ofThisMachine.push(warning);
  const inputs = [...inputsOf(campaign), ...(options.font ?? []), ...(sign === undefined ? [] : [sign])];

  return writeFolder({ output, force, inputs, warn }, async (root) => {
    const enclosure = await enclose(root, campaign, originals, {
      includeSecrets,
      onProgress: (share) => {
        tell(options, "enclosing", share);
      },
    });
    return inFolder(root, async () => {
      const setups = await EnclosedSetups.open(campaign.rules !== undefined);
      const judged = await judgeAll(enclosure.captures, setups, options);
      discardUnreadable(judged);
      const { reported, warnings } = observedRuns(judged);
      const contents = contentsOf(campaign, judged, reported, {
        issued: issued.toISOString(),
        secretsIncluded: includeSecrets,
        signature: key && signerOf(key),
        warnings: [...copyWarnings(campaign), ...enclosure.warnings, ...warnings],
      });
      const results = await putReports(contents, reported, options, fonts);
      const index = await seal(contents, results, key);
      const missing = missingParticulars(index.particulars, index.tests);
      const draft =
        missing.length === 0 ? [] : [`the report is a draft: ${campaignPath} lacks ${missing.join(", ")}`];
      return {
        index,
        results,
        warnings: unique([...ofThisMachine, ...index.warnings, ...fonts.warnings, ...draft]),
      };
    });
  });
}
