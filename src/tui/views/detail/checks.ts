/** What was checked at a step, worst first, and the field that each check is about. */
import { locate } from "../../../judge/evaluation/locate.js";
import { codingsOf } from "../../../report/byte-wording.js";
import type { AuditFinding } from "../../../result/audit.js";
import type { Finding, RowResult, StepReport } from "../../../result/report.js";
import type { Field } from "../../../protocols/field.js";
import { parsePath } from "../../../rules/path.js";
import { formatDuration } from "../../../common/duration.js";
import { keyOf } from "../../state/keys.js";
import { clip, divider, entryLines, holds, type Entry, type Line } from "../line.js";
import type { Capture, Decoded } from "../../data/model.js";
import type { Focus, Size } from "../../state/state.js";
import { outcomePiece, type Outcome } from "../view.js";
import { excerpt, spansOf } from "./marked-bytes.js";

/** A rule row, a finding, or both where the row gave rise to the finding. */
export type Check = Partial<Omit<Finding, "severity"> & Pick<RowResult, "rule">> & {
  readonly outcome: Outcome;
};

const FINDINGS: readonly Outcome[] = ["fail", "error", "inconclusive", "unobserved", "unchecked", "warning"];
const WORST_FIRST: readonly Outcome[] = [...FINDINGS, "pass", "skipped", "note"];
/** A title, a row of bytes and its carets. */
const LEAST_EXCERPT_ROWS = 3;

export function isFinding({ outcome }: Check): boolean {
  return FINDINGS.includes(outcome);
}

function isCauseOf(row: RowResult, { severity, messageId, path, expected }: Finding): boolean {
  return (
    row.result === severity &&
    row.messageId === messageId &&
    row.path === path &&
    (expected === undefined || row.expected === expected)
  );
}

function observationChecks({ kind, verdict, description, observation }: StepReport): Check[] {
  if (kind !== "observation") return [];
  if (verdict === "unobserved")
    return [
      {
        outcome: verdict,
        message: `Press ${keyOf("observe")} to record what you saw`,
        expected: description,
      },
    ];
  if (observation?.verdict !== "pass") return [];
  const message = `Seen by ${observation.operator ?? "the operator"}`;
  return [{ outcome: "pass", message, expected: description, actual: observation.note }];
}

export function checksOf(step: StepReport): Check[] {
  const rows = new Set(step.rows);
  const unmet = step.rows.filter(({ result }) => result !== "pass");
  const findings = step.findings.map((finding): Check => {
    const row = unmet.find((one) => rows.has(one) && isCauseOf(one, finding));
    if (row) rows.delete(row);
    return { ...row, ...finding, outcome: finding.severity };
  });
  // A timer that was not met has a finding.
  const timers = step.timers
    .filter(({ result }) => result === "pass")
    .map(({ name, limit, measuredMs, since }): Check => {
      const actual = `${formatDuration(measuredMs)} after ${since}`;
      return { outcome: "pass", message: `Timer ${name}`, expected: limit, actual };
    });
  const others = [...rows].map((row): Check => ({ ...row, outcome: row.result }));
  return [...findings, ...observationChecks(step), ...others, ...timers].sort(
    (a, b) => WORST_FIRST.indexOf(a.outcome) - WORST_FIRST.indexOf(b.outcome),
  );
}

export function auditCheck({
  severity,
  message,
  frame,
  path,
  expected,
  actual,
  source,
  rule,
  party,
  address,
}: AuditFinding): Check {
  const blamed = `${message} (${party} ${address})`;
  return {
    outcome: severity,
    message: blamed,
    frame,
    path,
    expected,
    actual,
    source: `${source}; rule ${rule}`,
  };
}

/** The step's own messages, and any other that a finding points at, such as a surplus one. */
export function messagesOf(step: StepReport, capture: Capture): Decoded[] {
  const ids = new Set([
    ...step.messages.map(({ id }) => id),
    ...step.findings.flatMap(({ messageId }) => messageId ?? []),
  ]);
  const own = [...ids].flatMap((id) => capture.reported(id) ?? []);
  const frames = new Set(step.findings.flatMap(({ frame }) => frame ?? []));
  for (const { message } of own) frames.delete(message.last.frame);
  const others = frames.size === 0 ? [] : capture.messages.filter(({ last }) => frames.has(last.frame));
  return [...own, ...others.map((message) => capture.decode(message))];
}

function trailTo(from: Field, field: Field): Field[] | undefined {
  if (from === field) return [from];
  for (const child of from.children) {
    const below = trailTo(child, field);
    if (below) return [from, ...below];
  }
  return undefined;
}

export function wholeMessage(decoded: Decoded | undefined): Focus | undefined {
  return decoded && { decoded, trail: [decoded.tree] };
}

export function focusOf(
  check: Check | undefined,
  messages: readonly Decoded[],
  capture: Capture,
): Focus | undefined {
  const named = check?.messageId === undefined ? undefined : capture.reported(check.messageId)?.message;
  const decoded =
    messages.find(({ message }) => (named ? message === named : message.last.frame === check?.frame)) ??
    messages[0];
  const path = parsePath(check?.path ?? "");
  if (!decoded) return undefined;
  if (path?.message !== "self")
    return { decoded, trail: [decoded.tree], marks: spansOf(check?.bytes, decoded, []) };

  const { fields, ancestors, depth, hidden } = locate(decoded.tree, path.segments);
  const broken = check?.code === "malformed" ? fields.filter(({ problems }) => problems?.length) : [];
  const [field, ...others] = broken.length > 0 ? broken : fields;
  const trail = trailTo(decoded.tree, field ?? ancestors.at(-1) ?? decoded.tree) ?? [decoded.tree];
  if (field) return { decoded, trail, others, marks: spansOf(check?.bytes, decoded, trail) };
  const missing = `${path.segments[depth]?.name ?? ""} is ${hidden === undefined ? "absent" : "unreadable"}`;
  return { decoded, trail, missing };
}

/** The octets that were sent and those that should have been, unless `expected` already spells them out. */
function codingEntries({ bytes, expected = "" }: Check): Record<string, string> {
  const codings = (bytes ? codingsOf(bytes) : []).filter(
    ([label, [first = ""]]) =>
      label !== "expected" && !(label === "expected text" && expected.startsWith(first)),
  );
  return Object.fromEntries(codings.map(([label, lines]) => [label, lines.join("; ")]));
}

export function checkEntries(check: Check): Entry[] {
  const { outcome, message, path, expected, actual, source, remedy } = check;
  const { text: label, style } = outcomePiece(outcome);
  const details = {
    field: message === undefined ? undefined : path,
    expected,
    actual,
    ...codingEntries(check),
    source,
    "to decide": holds(message ?? "", remedy ?? "") ? undefined : remedy,
  };
  return [
    { label, style, text: message ?? path ?? "" },
    ...Object.entries(details).flatMap(([name, text]) => (text === undefined ? [] : [{ label: name, text }])),
  ];
}

export interface Explanation {
  readonly title: string;
  readonly entries: readonly Entry[];
  /** Where the entries are to be read in full. */
  readonly more: string;
  readonly focus: Focus | undefined;
  readonly isHex?: boolean | undefined;
}

/** Words about a field, above its bytes. */
export function explain(
  { title, entries, more, focus, isHex }: Explanation,
  { columns, rows }: Size,
): Line[] {
  const room = rows - 1 - (focus ? LEAST_EXCERPT_ROWS : 0);
  const words =
    entries.length === 0 && focus
      ? []
      : [divider(title, columns), ...clip(entryLines(entries, columns), room, more)];
  return [...words, ...excerpt(focus, { columns, rows: rows - words.length }, isHex)];
}
