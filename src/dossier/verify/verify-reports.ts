/** What people read must follow from the runs, so each report is made again and compared. */
import { readFileSync } from "node:fs";
import { packageVersion } from "../../common/package-root.js";
import type { SavedRun } from "../../report/json/saved-report.js";
import { reportDocument } from "../../report/document/report-document.js";
import { FORMATS } from "../../report/formats.js";
import { renderHtml } from "../../report/html/render-html.js";
import type { FontFiles } from "../../report/pdf/fonts.js";
import { renderPdf } from "../../report/pdf/render-pdf.js";
import { hasSameContent } from "../../report/pdf/same-content.js";
import { renderJson } from "../../report/json/render-json.js";
import { withoutFields } from "../../report/json/without-fields.js";
import type { DossierIndex } from "../format/dossier-index.js";
import { FILES, RUN_FILES } from "../format/layout.js";
import { campaignDocument } from "../summary/campaign-document.js";
import { resultsOf } from "../summary/results.js";
import { observationsOf, runDocumentOptions, runReport } from "../summary/run-report.js";
import { summaryCsv } from "../summary/summary-csv.js";
import type { Fault } from "./verify-files.js";

export interface ReportCheck {
  readonly faults: readonly Fault[];
  /** What could not be made again for want of keys, with what is wanted. */
  readonly locked: readonly Fault[];
  /** Reports that may have been edited, for all that this installation can tell. Only a signature vouches for them. */
  readonly unconfirmed: readonly Fault[];
  /** Files that are never made again, with the reason. `*` stands for the folder of each run. */
  readonly notCompared: readonly Fault[];
}

/** A run that came out the same when it was judged again. */
export type Reproduced = Parameters<typeof runReport>[2] & {
  /** Whether the laboratory's keys may have shown more than the reviewer's. */
  readonly mayLackKeys: boolean;
};

export interface ReportOptions {
  readonly fonts: FontFiles;
  readonly onProgress?: ((share: number) => void) | undefined;
}

const NEVER_COMPARED: readonly Fault[] = [
  { path: `*/${RUN_FILES.evidence}`, problem: "these are extracts; the whole captures were judged" },
];
const OTHER_PDF = "it was edited, or drawn with another --font or release of the PDF library";

class Comparison {
  readonly unfounded: string[] = [];
  readonly locked: Fault[] = [];
  readonly unconfirmed: Fault[] = [];
  private readonly listed: ReadonlySet<string>;

  constructor({ files }: DossierIndex) {
    this.listed = new Set(files);
  }

  /** `undefined` means that there should be no such file. */
  differing(texts: Readonly<Record<string, string | undefined>>): string[] {
    return Object.keys(texts).filter((path) => this.read(path)?.toString() !== texts[path]);
  }

  async comparePdf(path: string, ...ways: (() => Promise<Uint8Array>)[]): Promise<void> {
    const saved = this.read(path);
    for (const draw of ways) if (saved && hasSameContent(await draw(), saved)) return;
    this.unconfirmed.push({ path, problem: OTHER_PDF });
  }

  private read(path: string): Buffer | undefined {
    return this.listed.has(path) ? readFileSync(path) : undefined;
  }
}

/** `saved` and `reproduced` are by the run's folder. */
export async function checkReports(
  index: DossierIndex,
  saved: ReadonlyMap<string, SavedRun>,
  reproduced: ReadonlyMap<string, Reproduced>,
  { fonts, onProgress }: ReportOptions,
): Promise<ReportCheck> {
  const results = resultsOf(index, saved);
  const comparison = new Comparison(index);
  const { unfounded, locked, unconfirmed } = comparison;
  if (results.verdict !== index.verdict || results.attempts.length !== saved.size)
    unfounded.push(FILES.index);
  if (index.tool.version === packageVersion()) {
    const document = campaignDocument(index, results);
    unfounded.push(
      ...comparison.differing({
        [FILES.csv]: summaryCsv(index, results),
        [FILES.html]: renderHtml(document),
      }),
    );
    await comparison.comparePdf(FILES.pdf, () => renderPdf(document, { fonts }));
    for (const [at, attempt] of results.attempts.entries()) {
      onProgress?.(at / results.attempts.length);
      const again = reproduced.get(attempt.folder);
      if (!again) continue;
      const report = runReport(index, attempt, again);
      const options = { ...runDocumentOptions(document, attempt, results), fonts };
      const differing = comparison.differing({
        [`${attempt.folder}/${RUN_FILES.json}`]: renderJson(withoutFields(report)),
        [`${attempt.folder}/${RUN_FILES.html}`]: renderHtml(reportDocument(report, options)),
        [`${attempt.folder}/${RUN_FILES.observations}`]: observationsOf(again.run),
      });
      if (differing.length === 0) {
        const ways = [false, true].map((annex) => () => FORMATS.pdf.render(report, { ...options, annex }));
        await comparison.comparePdf(`${attempt.folder}/${RUN_FILES.pdf}`, ...ways);
      } else if (again.mayLackKeys) {
        const problem = "not the same as what can be seen without the laboratory's keys";
        locked.push({ path: differing.join(", "), problem });
      } else unfounded.push(...differing);
    }
  } else {
    unconfirmed.push({
      path: `${FILES.html}, ${FILES.pdf}, ${FILES.csv}, */${RUN_FILES.html}, */${RUN_FILES.pdf}, the wording in */${RUN_FILES.json}`,
      problem: `only version ${index.tool.version} can make them again`,
    });
  }
  const faults = unfounded.map((path) => ({ path, problem: "it does not follow from the runs' reports" }));
  return { faults, locked, unconfirmed, notCompared: NEVER_COMPARED };
}
