/** A run's part of the document: diagram, findings, timers, rows and decoded messages. */
import { describeBasis } from "../basis.js";
import { formatDuration } from "../../common/duration.js";
import { unique } from "../../common/grouping.js";
import type { Finding, MessageReport, RowResult, Run, StepReport, TimerResult } from "../../result/report.js";
import { isMandatory } from "../../rules/model.js";
import { isUnjudged } from "../outcomes.js";
import { counted, describeFrames, describeWaiver, formatTime, titleOfRun } from "../wording.js";
import { code, heading, keyValues, lines, muted, paragraph, strong, table, titled } from "./blocks.js";
import { byteBlocks } from "./byte-blocks.js";
import type { Block, Heading, Inline, Row, Text } from "./model.js";
import { nameOf, runDiagram } from "./run-diagram.js";

/** Runs are R1, R2 and so on through the whole report; a run's `number` counts within its capture and test. */
export function runLabel(index: number): string {
  return `R${index + 1}`;
}

export function runLink(index: number): Inline {
  return { text: runLabel(index), anchor: runLabel(index) };
}

/** Passed with nothing to remark on, or not judged at all. */
function isClean(step: StepReport): boolean {
  return (
    (step.verdict === "pass" || isUnjudged(step)) &&
    step.findings.every(({ severity }) => severity === "note")
  );
}

export function findingText({ message, path, expected, actual, remedy, waiver }: Finding): Text {
  const values = Object.entries({ Field: path, Expected: expected, Actual: actual });
  return lines([
    strong(message),
    ...values.flatMap(([name, value]) => (value === undefined ? [] : [[muted(`${name}: `), code(value)]])),
    ...(remedy === undefined || message.includes(remedy) ? [] : [[muted("To decide it: "), remedy]]),
    ...(waiver ? [[strong("Waived "), describeWaiver(waiver)]] : []),
  ]);
}

function particulars(run: Run): Block {
  return keyValues({
    Verdict: [{ mark: run.verdict }, "; from the packets alone: ", { mark: run.wireVerdict }],
    "With waivers": run.waived && { mark: run.waived.verdict },
    Basis: describeBasis(run.basis),
    Edition: run.edition,
    Capture: `${run.capture}, run ${run.number} of this test`,
    Time: run.start && `${formatTime(run.start)}, for ${formatDuration(run.durationMs)}`,
    "Evidence frames": run.evidenceFrames === "" ? undefined : run.evidenceFrames.replaceAll(",", ", "),
    "Not shown":
      run.unlisted === 0 ? undefined : `${counted(run.unlisted, "message")} of other hosts or flows`,
  });
}

function findingsTable({ steps }: Run, isWanted: (finding: Finding) => boolean): Block[] {
  const rows = steps.flatMap(({ id, findings }) =>
    findings
      // The errata have a table of their own.
      .filter((finding) => finding.code !== "erratum" && isWanted(finding))
      .map((finding): Row => {
        const { severity, message, path, frame, source = "" } = finding;
        const passed = severity === "note";
        const note = path ? [`${message} `, muted(`(${path})`)] : message;
        const text = passed ? note : findingText(finding);
        return { cells: [{ mark: severity }, id, String(frame ?? ""), text, source], passed };
      }),
  );
  const notesLast = rows.toSorted((a, b) => Number(a.passed) - Number(b.passed));
  return table({ Severity: 14, Step: 12, Frame: 8, Finding: 46, Source: 20 }, notesLast);
}

function timersTable({ steps }: Run, isWanted: (timer: TimerResult) => boolean): Block[] {
  const rows = steps.flatMap(({ id, timers }) =>
    timers.filter(isWanted).map(({ result, name, measuredMs, since, limit }) => ({
      cells: [{ mark: result }, id, name, formatDuration(measuredMs), since, limit],
      passed: result === "pass",
    })),
  );
  return table({ Result: 14, Step: 14, Timer: 10, Measured: 14, Since: 23, Limit: 25 }, rows);
}

function observationsTable({ steps }: Run): Block[] {
  const rows = steps
    .filter((step) => step.kind === "observation" && !isUnjudged(step))
    .map(({ verdict, id, description, observation }) => ({
      cells: [{ mark: verdict }, id, description, observation?.note ?? "", observation?.operator ?? ""],
      passed: verdict === "pass",
    }));
  return table({ Verdict: 14, Step: 12, Check: 31, Note: 28, Operator: 15 }, rows);
}

function checkedRow({ result, path, expected, actual, source, basis, frame }: RowResult): Row {
  const origin = isMandatory(basis) ? source : [source, muted(` (${basis})`)];
  return {
    cells: [{ mark: result }, path, expected, actual, origin, String(frame)],
    passed: result === "pass",
  };
}

function rowsOfStep(step: StepReport): Block[] {
  const labels = unique(step.messages.map(({ label, from }) => `${label} from the ${from}`));
  const purposes = step.purposes.length === 0 ? "" : ` (TP ${step.purposes.join(", ")})`;
  const needsRoom = step.rows.some(({ result }) => result === "inconclusive" || result === "unchecked");
  const widths = { Result: needsRoom ? 15 : 7.5, Field: 21, Expected: 21, Actual: 21, Source: 23, Frame: 7 };
  return titled(
    { ...heading(3, `Step ${step.id}: ${labels.join(", ")}${purposes}`), mark: step.verdict },
    table(widths, step.rows.map(checkedRow)),
  );
}

function decodedMessage(message: MessageReport, step: StepReport): Block[] {
  const { fields, frames, source, destination, transport, time } = message;
  if (fields === undefined) return [];
  return titled(
    heading(3, `Step ${step.id}: ${nameOf(message)}`),
    [
      paragraph(muted(`${source} → ${destination}, ${transport}, ${describeFrames(frames)}, ${time}`)),
      { kind: "tree", nodes: fields },
    ],
    isClean(step),
  );
}

const isNote = ({ severity }: Finding): boolean => severity === "note";
const isRoutine = ({ name, result }: TimerResult): boolean => name === "guard" && result === "pass";

function partHeading(index: number, title: string): Heading {
  return heading(2, title, `${runLabel(index)}-${title.toLowerCase().replaceAll(" ", "-")}`);
}

function bytesPart(run: Run, index: number): Block[] {
  return titled(partHeading(index, "Bytes behind the findings"), byteBlocks(run));
}

/** What an assessor reads of a run. */
function leadingBlocks(run: Run, index: number, withBytes: boolean): Block[] {
  return [
    particulars(run),
    runDiagram(run),
    ...titled(
      partHeading(index, "Findings"),
      findingsTable(run, (finding) => !isNote(finding)),
    ),
    ...(withBytes ? bytesPart(run, index) : []),
    ...titled(
      partHeading(index, "Timers"),
      timersTable(run, (timer) => !isRoutine(timer)),
    ),
    ...titled(partHeading(index, "Observations"), observationsTable(run)),
  ];
}

/** All that was checked, most of which passed. */
function detailBlocks(run: Run, index: number): Block[] {
  const messages = run.steps.flatMap((step) =>
    step.messages.flatMap((message) => decodedMessage(message, step)),
  );
  return [
    ...titled(partHeading(index, "Notes"), findingsTable(run, isNote)),
    ...titled(partHeading(index, "Guard times"), timersTable(run, isRoutine)),
    ...titled(partHeading(index, "Rows checked"), run.steps.flatMap(rowsOfStep)),
    ...titled(partHeading(index, "Decoded messages"), messages),
  ];
}

export function runBlocks(run: Run, index: number, withDetail: boolean): Block[] {
  const label = runLabel(index);
  return titled(
    heading(1, `${label}: ${run.test} ${titleOfRun(run)}`, label),
    [...leadingBlocks(run, index, withDetail), ...(withDetail ? detailBlocks(run, index) : [])],
    run.verdict === "pass" && run.steps.every(isClean),
  );
}

export function runAnnex(run: Run, index: number): Block[] {
  const label = runLabel(index);
  const title = heading(1, `Annex to ${label}: ${run.test} in detail`, `${label}-annex`);
  return titled({ ...title, startsPage: true }, [...bytesPart(run, index), ...detailBlocks(run, index)]);
}
