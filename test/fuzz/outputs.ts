/** Takes a capture or a field tree through everything that shows it. */
import { assembleReport } from "../../src/pipeline/assemble.js";
import { judgeFiles } from "../../src/pipeline/judge-files.js";
import type { Setup } from "../../src/pipeline/setup.js";
import { record, type RecordOptions } from "../../src/flows/record.js";
import type { Recording } from "../../src/flows/recording.js";
import { viewOf } from "../../src/judge/reporting/message-report.js";
import { walkFields, type Field } from "../../src/protocols/field.js";
import { maskedBytes } from "../../src/protocols/fields/mask.js";
import { summarise } from "../../src/protocols/fields/summary.js";
import { flowsJson } from "../../src/report/flows/flows-json.js";
import { flowsText } from "../../src/report/flows/flows-text.js";
import { frameText } from "../../src/report/flows/frame-text.js";
import { FORMATS } from "../../src/report/formats.js";
import { elementsOf } from "../support/program/reports.js";
import { requirePrintable } from "./target.js";

function requireJson(output: string, what: string): void {
  requirePrintable(output, what);
  JSON.parse(output);
}

export function showTree(tree: Field): void {
  for (const { field, path } of walkFields(tree)) {
    for (const span of [field.span, field.extent]) {
      if (span && !(span.start >= 0 && span.start <= span.end && span.end <= span.source.bytes.length))
        throw new Error(`${path} has a span outside its bytes: ${span.start} to ${span.end}`);
    }
  }
  if (tree.span) maskedBytes(tree, tree.span.source);
  summarise(tree);
  viewOf(tree);
}

function showFlows(recording: Recording): void {
  requirePrintable([...flowsText(recording)].join(""), "flows");
  requireJson([...flowsJson(recording)].join(""), "flows --json");
  const frame = recording.messages.at(-1)?.last.frame;
  if (frame !== undefined) requirePrintable([...frameText(recording, frame)].join(""), "flows --frame");
}

export async function listCapture(path: string, secrets: RecordOptions = {}): Promise<void> {
  showFlows(await record([path], { ...secrets, digest: false }));
}

export async function checkCapture(path: string, setup: Setup): Promise<void> {
  const judged = await judgeFiles([path], setup, { withFields: true });
  const report = assembleReport(setup, [judged]);
  requirePrintable(await FORMATS.text.render(report), "The text report");
  requireJson(await FORMATS.json.render(report), "The JSON report");
  requirePrintable(await FORMATS.html.render(report), "The HTML report");
  const junit = await FORMATS.junit.render(report);
  requirePrintable(junit, "The JUnit report");
  elementsOf(junit);
  showFlows(judged.recording);
}
