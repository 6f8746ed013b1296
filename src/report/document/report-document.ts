/** A report as a document, from which its HTML and its PDF are both drawn. */
import { createHash } from "node:crypto";
import { requireRoomForRuns } from "../../common/heap.js";
import { unique } from "../../common/grouping.js";
import type { Report, Run } from "../../result/report.js";
import { jsonPieces } from "../json/render-json.js";
import { withoutFields } from "../json/without-fields.js";
import { dateOfIssue } from "../../common/date-of-issue.js";
import { briefEvidenceBlocks, evidenceBlocks } from "./evidence-blocks.js";
import type { Block, Document } from "./model.js";
import { runAnnex, runBlocks } from "./run-blocks.js";
import { singleRunBlocks, summaryBlocks } from "./summary-blocks.js";

const ID_DIGITS = 16;

export interface DocumentOptions {
  /** By default, the start of the JSON report's SHA-256. */
  readonly id?: string | undefined;
  /** By default, what SOURCE_DATE_EPOCH says, or none. */
  readonly issued?: Date | undefined;
  readonly isDraft?: boolean | undefined;
  /** Stands before all else, such as the note that an attempt does not count. */
  readonly notice?: Block | undefined;
}

/** Where the passed rows and the decoded messages go: with their run, after all the rest, or nowhere. */
export type Detail = "inline" | "annex" | "none";

function blocksOf(report: Report, detail: Detail, jsonSha256: () => string): Block[] {
  const { runs, captures } = report;
  const ofEachRun = (blocks: (run: Run, index: number) => Block[]): Block[] =>
    runs.flatMap((run, index) => {
      requireRoomForRuns("the report");
      return blocks(run, index);
    });
  const ofRuns = ofEachRun((run, index) => runBlocks(run, index, detail === "inline"));
  const isSingle = detail !== "inline" && runs.length === 1 && captures.length === 1;
  return [
    ...(isSingle ? singleRunBlocks(report, ofRuns) : [...summaryBlocks(report), ...ofRuns]),
    ...(detail === "none" ? briefEvidenceBlocks(report) : evidenceBlocks(report, jsonSha256())),
    ...(detail === "annex" ? ofEachRun(runAnnex) : []),
  ];
}

function titleOf({ runs }: Report): string {
  const tests = unique(runs.map(({ test }) => test));
  return `MCData test report${tests.length === 1 ? `: test case ${tests.join("")}` : ""}`;
}

/** A capture's clock can say anything, and a PDF's date has four digits for the year. */
function endOfCaptures({ captures }: Report): Date | undefined {
  const ends = captures.flatMap(({ end }) => (end !== undefined && /^\d{4}-/.test(end) ? [end] : []));
  const last = ends.sort().at(-1);
  return last === undefined ? undefined : new Date(last);
}

function sha256Of(pieces: Iterable<string>): string {
  const hash = createHash("sha256");
  for (const piece of pieces) hash.update(piece);
  return hash.digest("hex");
}

export function reportDocument(
  report: Report,
  options: DocumentOptions = {},
  detail: Detail = "inline",
): Document {
  const json = (): Iterable<string> => jsonPieces(withoutFields(report));
  let known: string | undefined;
  const jsonSha256 = (): string => (known ??= sha256Of(json()));
  return {
    title: titleOf(report),
    id: options.id ?? jsonSha256().slice(0, ID_DIGITS),
    issued: options.issued ?? dateOfIssue(),
    contentDate: endOfCaptures(report),
    isDraft: options.isDraft,
    blocks: [...(options.notice ? [options.notice] : []), ...blocksOf(report, detail, jsonSha256)],
    attachments: [
      {
        name: "report.json",
        mediaType: "application/json",
        description: "The report as JSON",
        content: json,
      },
    ],
  };
}
