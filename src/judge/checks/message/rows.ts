/** Holds a bound message against its step's rows. */
import { memo } from "../../../common/memo.js";
import { shortenValue } from "../../../common/printable.js";
import type { ObservedMessage } from "../../../flows/exchange.js";
import { isUnreadable, type Field } from "../../../protocols/field.js";
import { describePredicate } from "../../../rules/describe.js";
import { isMandatory, type Operand, type Row } from "../../../rules/model.js";
import { formatPath, formatSegments, isContentPath, isWithin } from "../../../rules/path.js";
import { operandsOf } from "../../../rules/references.js";
import { bytesOfBrokenRow } from "../../bytes/finding-bytes.js";
import { upperFirst, type Violation } from "../../verdict/severity-policy.js";
import { chooseAmongRepeated, type Repetition } from "../../evaluation/repeated-fields.js";
import { evaluateRow, passingOver, type Outcome, type EvaluationContext } from "../../evaluation/evaluate.js";
import { find, valuesOf } from "../../evaluation/operands.js";
import type { Located } from "../../evaluation/locate.js";
import type { RowResult } from "../../../result/report.js";
import { theField } from "./field-names.js";
import { wordBrokenRow } from "./row-wording.js";
import type { StepCheck } from "../step-check.js";
import { MessageContext } from "../../evaluation/message-context.js";

// A capture may hold a thousand runs, whose reports then share these strings.
const pathOf = memo((row: Row) => formatPath(row.path));
const expectedOf = memo((row: Row) => describePredicate(row));
const operandsOfRow = memo(operandsOf);
const rowsWithoutContent = memo((rows: readonly Row[]) => rows.filter(({ path }) => !isContentPath(path)));

function isFixed(row: Row): boolean {
  return operandsOfRow(row).every(({ kind }) => kind === "literal");
}

function showField({ value, hidden, protection }: Field, row: Row): string {
  if (row.check.kind === "protected") return protection ? "protected" : "in clear";
  if (value === undefined) return hidden === undefined ? "present" : "unreadable";
  return value === "" ? "present" : value;
}

function namesOf(fields: readonly Field[]): string {
  return shortenValue(fields.map(({ name }) => name).join(", "));
}

function showActual(found: Located, row: Row, outcome: Outcome): string {
  if (outcome.state === "broken" && outcome.surplus) return namesOf(outcome.surplus);
  if (row.check.kind === "in-order" && found.fields.length > 0)
    return namesOf(found.fields.flatMap(({ children }) => children));
  if (found.fields.length === 0) return found.hidden === undefined ? "absent" : "unreadable";
  return shortenValue(found.fields.map((field) => showField(field, row)).join(", "));
}

/** A chunk's own rows are judged at its step, and the content at the step of the message's last chunk. */
export function holdsContent({ exchange, observed }: Pick<StepCheck, "exchange" | "observed">): boolean {
  const position = observed?.message.isRequest ? exchange?.chunk?.position : undefined;
  return position === undefined || position === "only" || position === "last";
}

class RowChecker {
  /** Paths that a finding has reported as absent. Nothing below them is reported again. */
  private readonly missing: string[] = [];

  constructor(
    private readonly stepCheck: StepCheck,
    private readonly observed: ObservedMessage,
  ) {}

  check(row: Row, context: EvaluationContext): void {
    const outcome = evaluateRow(row, context);
    if (!outcome) return;
    const alternative = outcome.state === "holds" ? (outcome.alternative ?? row) : row;
    const erratum = alternative.erratum ?? row.erratum;
    if (outcome.state === "holds" && erratum === undefined && !this.stepCheck.run.withPassedRows) return;
    const found = find(alternative.path, context);
    const lookup = (operand: Operand): string | undefined => {
      const { values, unknown } = valuesOf(operand, context);
      if (values.length > 0) return shortenValue(values.join(", "));
      return row.check.kind === "copies" && unknown?.state === "unfounded" ? "absent" : undefined;
    };
    const shown = {
      path: pathOf(row),
      expected: isFixed(row) ? expectedOf(row) : describePredicate(row, lookup),
      actual: showActual(found, row, outcome),
      source: row.source,
    };
    const result = this.isConsequence(row, found, outcome)
      ? "skipped"
      : this.report(row, outcome, found, shown, context);
    if (erratum !== undefined && result !== "skipped")
      this.noteErratum(erratum, alternative === row ? undefined : alternative.name, shown);
    this.stepCheck.result.rows.push({
      messageId: this.stepCheck.run.ids.of(this.observed),
      frame: this.observed.message.last.frame,
      ...shown,
      result,
      basis: row.basis,
      rule: row.place,
    });
  }

  /** Whether the row only repeats a fault that has been reported: a missing or broken part, or a wrong value that it is compared with. */
  private isConsequence(row: Row, found: Located, outcome: Outcome): boolean {
    const { faultyFields, hasFault } = this.stepCheck.run.policy;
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
    const isInBrokenPart = [...found.ancestors.slice(1), ...found.fields].some(isUnreadable);
    if (isInBrokenPart && (found.fields.length === 0 || outcome.state === "hidden")) return true;
    return (
      outcome.state === "broken" &&
      found.fields.length > 0 &&
      (outcome.compared?.some((field) => faultyFields.has(field)) ?? false)
    );
  }

  private report(
    row: Row,
    outcome: Outcome,
    found: Located,
    shown: Omit<Violation, "code" | "message">,
    context: EvaluationContext,
  ): RowResult["result"] {
    if (outcome.state === "holds") return "pass";
    if (outcome.state === "broken") {
      const message = { observed: this.observed, chunks: this.stepCheck.exchange?.chunk?.all };
      const bytes = bytesOfBrokenRow(row, outcome.surplus, context, message);
      return this.reportBroken(row, found, outcome.surplus, { ...shown, bytes });
    }
    const { stepCheck } = this;
    if (row.check.kind === "todo") {
      const message = `A row is still to do: ${row.check.text}`;
      stepCheck.add({
        severity: "unchecked",
        code: "to-do",
        message,
        ...shown,
        remedy: `Turn the to-do at ${row.place} into a check`,
      });
      return "unchecked";
    }
    if (!isMandatory(row.basis)) return "skipped";
    if (outcome.state === "unchecked" && stepCheck.run.settings.isLabOnly(outcome.parameter)) {
      stepCheck.add({
        severity: "note",
        code: "not-compared",
        message: `${upperFirst(theField(row.path.segments))} is not compared: only the lab knows ${outcome.parameter}`,
        path: shown.path,
        remedy: `Give ${outcome.parameter} in a PIXIT file (--pixit)`,
      });
      return "skipped";
    }
    if (outcome.state === "unchecked") {
      const { pixit } = stepCheck.run.settings;
      const isDraft = pixit.values.has(outcome.parameter);
      stepCheck.add({
        severity: "unchecked",
        code: "needs-pixit",
        message: `${upperFirst(theField(row.path.segments))} is not checked: ${outcome.parameter} is ${isDraft ? "only a draft" : "not given"}`,
        ...shown,
        remedy: isDraft
          ? 'Confirm the PIXIT file\'s values, and remove its "draft: true"'
          : `Give ${outcome.parameter} in a PIXIT file (--pixit)`,
      });
      return "unchecked";
    }
    if (row.ifCaptured && outcome.state === "hidden" && outcome.isMessageMissing) {
      stepCheck.add({
        severity: "note",
        code: "not-compared",
        message: `${upperFirst(theField(row.path.segments))} is not compared: ${outcome.cause}`,
        path: shown.path,
      });
      return "skipped";
    }
    const { cause } = outcome;
    const isMissing = outcome.state === "unfounded" || outcome.isMessageMissing === true;
    stepCheck.add({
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
    surplus: readonly Field[] | undefined,
    shown: Omit<Violation, "code" | "message">,
  ): RowResult["result"] {
    const { parameters } = this.stepCheck.run.settings.rules;
    const violation = wordBrokenRow({
      row,
      found,
      surplus,
      parameters,
      isRequest: this.observed.message.isRequest,
    });
    const finding = this.stepCheck.reportViolation(
      { ...violation, ...shown },
      { isAdvisory: !isMandatory(row.basis), isMinor: !row.stimulus },
    );
    if (finding.severity === "warning") return "warning";
    if (found.fields.length === 0)
      this.missing.push(formatPath({ ...row.path, segments: row.path.segments.slice(0, found.depth + 1) }));
    if (this.observed.sender === "UE")
      for (const field of surplus ?? found.fields) this.stepCheck.run.policy.faultyFields.add(field);
    return finding.severity === "fail" ? "fail" : "inconclusive";
  }

  private noteErratum(
    erratum: string,
    alternative: string | undefined,
    { path }: Pick<Violation, "path">,
  ): void {
    const message = `Erratum ${erratum} applies${alternative === undefined ? "" : `; the message has this reading: ${alternative}`}`;
    this.stepCheck.add({ severity: "note", code: "erratum", message, path, erratum });
  }
}

/** A receiver acts on one signalling part, and nobody can say on which. Other repeats do less harm. */
function reportRepetition(stepCheck: StepCheck, { segments, row, count, judged }: Repetition): void {
  const path = formatSegments(segments);
  const name = segments.at(-1)?.name ?? "";
  const isPart = isContentPath(row.path) && segments.length === 2;
  const noun = isPart ? "parts" : isContentPath(row.path) ? "sections" : "values";
  const violation: Violation = {
    code: "unexpected-field",
    message: `The message has ${count} ${name} ${noun} where the table has one; number ${judged} fits best and is judged`,
    path,
    expected: "1",
    actual: String(count),
    source: row.source,
  };
  if (isPart) stepCheck.reportViolation(violation, { isAdvisory: name !== "signalling" });
  else stepCheck.add({ severity: "note", ...violation });
}

export function checkRows(stepCheck: StepCheck, observed: ObservedMessage): void {
  const checker = new RowChecker(stepCheck, observed);
  const context = new MessageContext(stepCheck.run, stepCheck, stepCheck.position);
  const rows = holdsContent(stepCheck) ? stepCheck.step.rows : rowsWithoutContent(stepCheck.step.rows);
  const { repetitions, passedOver } = chooseAmongRepeated(rows, context);
  for (const repetition of repetitions) reportRepetition(stepCheck, repetition);
  for (const row of rows) checker.check(row, passingOver(passedOver.get(row), context));
  for (const erratum of stepCheck.step.errata) {
    stepCheck.add({ severity: "note", code: "erratum", message: `Erratum ${erratum} applies`, erratum });
  }
}
