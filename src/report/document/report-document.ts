/** A report as a document, from which its HTML and its PDF are both drawn. */
import { createHash } from "node:crypto";
import { unique } from "../../common/grouping.js";
import type { Report } from "../../result/report.js";
import { renderJson } from "../render-json.js";
import { withoutFields } from "../without-fields.js";
import { dateOfIssue } from "./date-of-issue.js";
import { evidenceBlocks } from "./evidence-blocks.js";
import type { Document } from "./model.js";
import { runBlocks } from "./run-blocks.js";
import { summaryBlocks } from "./summary-blocks.js";

const ID_DIGITS = 16;

export interface DocumentOptions {
  /** By default, the start of the JSON report's SHA-256. */
  readonly id?: string | undefined;
  /** By default, what SOURCE_DATE_EPOCH says, or none. */
  readonly issued?: Date | undefined;
  readonly isDraft?: boolean | undefined;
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

export function reportDocument(report: Report, options: DocumentOptions = {}): Document {
  const json = renderJson(withoutFields(report));
  const jsonSha256 = createHash("sha256").update(json).digest("hex");
  return {
    title: titleOf(report),
    id: options.id ?? jsonSha256.slice(0, ID_DIGITS),
    issued: options.issued ?? dateOfIssue(),
    contentDate: endOfCaptures(report),
    isDraft: options.isDraft,
    blocks: [
      ...summaryBlocks(report),
      ...report.runs.flatMap(runBlocks),
      ...evidenceBlocks(report, jsonSha256),
    ],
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
