/** Holds a bound message against its step's rows. */
import { memo } from "../common/memo.js";
import { shorten } from "../common/printable.js";
import type { Sighting } from "../flows/exchange.js";
import type { Field } from "../protocols/field.js";
import { describeFact } from "../rules/describe.js";
import { isBinding, type Operand, type Row } from "../rules/model.js";
import { formatPath, formatSegments, isContentPath, isWithin, type FieldPath } from "../rules/path.js";
import { operandsOf } from "../rules/references.js";
import { upperFirst, type Claim } from "./blame.js";
import { evaluate, find, valuesOf, type Outcome, type Scene } from "./evaluate.js";
import type { Located } from "./locate.js";
import type { RowResult } from "./report-model.js";
import type { StepAudit } from "./run-context.js";
import { MessageScene } from "./scene.js";

const LONGEST_VALUE = 300;
/** Segments that every path of their kind has, and that only lengthen a field's name. */
const UNSPOKEN = new Set(["header", "mcdata-Params"]);

// A capture may hold a thousand runs, whose reports then share these strings.
const pathOf = memo((row: Row) => formatPath(row.path));
const expectedOf = memo((row: Row) => describeFact(row));
const operandsOfRow = memo(operandsOf);

function isFixed(row: Row): boolean {
  return operandsOfRow(row).every(({ kind }) => kind === "literal");
}

function fieldName({ segments }: FieldPath): string {
  const spoken = segments.filter(
    ({ name }, index) => !UNSPOKEN.has(name) && (name !== "body" || index > 0 || segments.length === 1),
  );
  const names = spoken.map(({ name, filters }) =>
    formatSegments([{ name, filters: filters.filter((one) => "child" in one && one.child.length > 0) }]),
  );
  return segments[0]?.name === "body" && segments.length === 2
    ? `the ${names.join(" ")} part`
    : names.slice(-2).join(" ");
}

function showField({ value, hidden, protection }: Field, row: Row): string {
  if (row.check.kind === "protected") return protection ? "protected" : "in clear";
  if (value === undefined) return hidden === undefined ? "present" : "unreadable";
  return value === "" ? "present" : value;
}

function showActual(found: Located, row: Row): string {
  if (found.fields.length === 0) return found.hidden === undefined ? "absent" : "unreadable";
  return shorten(found.fields.map((field) => showField(field, row)).join(", "), LONGEST_VALUE);
}

/** A chunk's own rows are judged at its step, and the content at the step of the message's last chunk. */
export function holdsContent({ exchange, sighting }: Pick<StepAudit, "exchange" | "sighting">): boolean {
  const position = sighting?.message.isRequest ? exchange?.chunk?.position : undefined;
  return position === undefined || position === "only" || position === "last";
}

class RowAuditor {
  private readonly scene: Scene;
  /** Paths that a finding has reported as absent. Nothing below them is reported again. */
  private readonly missing: string[] = [];

  constructor(
    private readonly audit: StepAudit,
    private readonly sighting: Sighting,
  ) {
    this.scene = new MessageScene(audit.run, audit, audit.position);
  }

  check(row: Row): void {
    const guards = row.guards.map((guard) => evaluate(guard, this.scene));
    if (guards.some(({ state }) => state === "broken")) return;
    const own = evaluate(row, this.scene);
    // A row that holds anyway does not depend on whether it applies.
    const outcome = own.state === "holds" ? own : (guards.find(({ state }) => state !== "holds") ?? own);
    const reading = outcome.state === "holds" ? (outcome.reading ?? row) : row;
    const found = find(reading.path, this.scene);
    const lookup = (operand: Operand): string | undefined => {
      const { values, unknown } = valuesOf(operand, this.scene);
      if (values.length > 0) return shorten(values.join(", "), LONGEST_VALUE);
      return row.check.kind === "copies" && unknown?.state === "unfounded" ? "absent" : undefined;
    };
    const shown = {
      path: pathOf(row),
      expected: isFixed(row) ? expectedOf(row) : describeFact(row, lookup),
      actual: showActual(found, row),
      source: row.source,
    };
    const result = this.isConsequence(row, found, outcome)
      ? "skipped"
      : this.report(row, outcome, found, shown);
    const erratum = reading.erratum ?? row.erratum;
    if (erratum !== undefined && result !== "skipped")
      this.noteErratum(erratum, reading === row ? undefined : reading.name, shown);
    this.audit.result.rows.push({
      messageId: this.audit.run.ids.of(this.sighting),
      frame: this.sighting.message.last.frame,
      ...shown,
      result,
      basis: row.basis,
      rule: row.place,
    });
  }

  /** Whether the row only repeats a fault that has been reported: a missing or broken part, or a wrong value that it is compared with. */
  private isConsequence(row: Row, found: Located, outcome: Outcome): boolean {
    const { faultyFields, hasFault } = this.audit.run.blame;
    const path = pathOf(row);
    if (row.check.kind === "todo") return false;
    if (
      found.fields.length === 0 &&
      row.check.kind !== "any-of" &&
      this.missing.some((one) => isWithin(path, one))
    )
      return true;
    if (outcome.state === "holds") return false;
    if (outcome.state === "unfounded") return hasFault;
    const isInBrokenPart = [...found.ancestors.slice(1), ...found.fields].some((field) =>
      this.isBroken(field),
    );
    if (isInBrokenPart && (found.fields.length === 0 || outcome.state === "hidden")) return true;
    return (
      outcome.state === "broken" &&
      found.fields.length > 0 &&
      (outcome.compared?.some((field) => faultyFields.has(field)) ?? false)
    );
  }

  private isBroken({ problems, protection }: Field): boolean {
    return protection?.state === "failed" || (problems?.some(({ level }) => level === "malformed") ?? false);
  }

  private report(
    row: Row,
    outcome: Outcome,
    found: Located,
    shown: Omit<Claim, "code" | "message">,
  ): RowResult["result"] {
    if (outcome.state === "holds") return "pass";
    if (outcome.state === "broken") return this.reportBroken(row, found, shown);
    const { audit } = this;
    if (row.check.kind === "todo") {
      const message = `A row is still to do: ${row.check.text}`;
      audit.add({
        severity: "unchecked",
        code: "to-do",
        message,
        ...shown,
        remedy: `Turn the to-do at ${row.place} into a check`,
      });
      return "unchecked";
    }
    if (!isBinding(row.basis)) return "skipped";
    if (outcome.state === "unchecked") {
      const { pixit } = audit.run.settings;
      const isDraft = pixit.values.has(outcome.parameter);
      audit.add({
        severity: "unchecked",
        code: "needs-pixit",
        message: `${upperFirst(fieldName(row.path))} is not checked: ${outcome.parameter} is ${isDraft ? "only a draft" : "not given"}`,
        ...shown,
        remedy: isDraft
          ? 'Confirm the PIXIT file\'s values, and remove its "draft: true"'
          : `Give ${outcome.parameter} in a PIXIT file (--pixit)`,
      });
      return "unchecked";
    }
    if (row.ifCaptured && outcome.state === "hidden" && outcome.isMessageMissing) {
      audit.add({
        severity: "note",
        code: "not-compared",
        message: `${upperFirst(fieldName(row.path))} is not compared: ${outcome.cause}`,
        path: shown.path,
      });
      return "skipped";
    }
    const { cause } = outcome;
    const isMissing = outcome.state === "unfounded" || outcome.isMessageMissing === true;
    audit.add({
      severity: "inconclusive",
      code: "unreadable",
      message: `Rows cannot be checked: ${cause}`,
      path: shown.path,
      source: row.source,
      ...(isMissing ? {} : { remedy: upperFirst(cause) }),
    });
    return "inconclusive";
  }

  private reportBroken(
    row: Row,
    found: Located,
    shown: Omit<Claim, "code" | "message">,
  ): RowResult["result"] {
    const name = fieldName(row.path);
    let claim: Pick<Claim, "code" | "message"> = {
      code: "wrong-value",
      message: `Wrong ${name.replace(/^the /, "")}`,
    };
    if (found.fields.length === 0)
      claim = { code: "missing-field", message: `${upperFirst(name)} is missing` };
    else if (row.check.kind === "absent")
      claim = { code: "unexpected-field", message: `${upperFirst(name)} must not be present` };
    else if (row.check.kind === "protected")
      claim = { code: "wrong-value", message: `${upperFirst(name)} is sent in clear` };
    if (row.name !== undefined) claim = { ...claim, message: `Not met: ${row.name}` };

    const finding = this.audit.accuse(
      { ...claim, ...shown },
      { isAdvisory: !isBinding(row.basis), isMinor: !row.stimulus },
    );
    if (finding.severity === "warning") return "warning";
    if (found.fields.length === 0)
      this.missing.push(formatPath({ ...row.path, segments: row.path.segments.slice(0, found.depth + 1) }));
    if (this.sighting.sender === "UE")
      for (const field of found.fields) this.audit.run.blame.faultyFields.add(field);
    return finding.severity === "fail" ? "fail" : "inconclusive";
  }

  private noteErratum(erratum: string, reading: string | undefined, { path }: Pick<Claim, "path">): void {
    const message = `Erratum ${erratum} applies${reading === undefined ? "" : `; the message has this reading: ${reading}`}`;
    this.audit.add({ severity: "note", code: "erratum", message, path, erratum });
  }
}

export function auditRows(audit: StepAudit, sighting: Sighting): void {
  const auditor = new RowAuditor(audit, sighting);
  const withContent = holdsContent(audit);
  for (const row of audit.step.rows) if (withContent || !isContentPath(row.path)) auditor.check(row);
  for (const erratum of audit.step.errata) {
    audit.add({ severity: "note", code: "erratum", message: `Erratum ${erratum} applies`, erratum });
  }
}
