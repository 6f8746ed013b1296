/** The mutants of a row, and what the contract wants the judge to say of each. */
import type { Finding, RowResult, Run, StepReport, Verdict } from "../../src/result/report.js";
import { describePredicate } from "../../src/rules/describe.js";
import { isMandatory, type MessageStep, type Row } from "../../src/rules/model.js";
import { formatPath } from "../../src/rules/path.js";
import type { Script } from "../support/script.js";
import { isSentAs, type Judged } from "./bench.js";
import { breakPredicate, targetOf } from "./break-fact.js";
import { Draft } from "./draft.js";
import { echo, overlap } from "./echo.js";
import { isRemovable, removeAll } from "./edit-fields.js";
import type { Ground } from "./ground.js";

export interface Mutant extends Ground {
  readonly row: Row;
  readonly how: "violated" | "removed";
  readonly script: Script;
}

/** How a mutant was caught. docs/mutation-proof.md explains each. */
export const KILLS = [
  "own finding",
  "beside a graver fault",
  "beside another fault",
  "as malformed",
] as const;
export type Kill = (typeof KILLS)[number];

type Severity = "fail" | "inconclusive" | "warning";
const GRAVEST_FIRST = ["fail", "inconclusive"] as const;
/** These describe or hold the content, so that none can change alone. */
const CONTENT = /^(body|data|header\/Content-(Type|Length))\b/;

export function mutantsOf(ground: Ground, row: Row): Mutant[] {
  const make = (how: Mutant["how"]): Mutant => {
    const draft = new Draft(ground.specimen);
    const target = targetOf(draft, ground.boundStep, row);
    if (how === "removed") removeAll(target);
    else breakPredicate(draft, ground.boundStep, row);
    echo(target);
    return { ...ground, row, how, script: draft.script };
  };
  return guardsPresence(ground, row) ? [make("violated"), make("removed")] : [make("violated")];
}

/** A row about a value also demands the field, unless a row before it has done so. */
function guardsPresence({ specimen, boundStep }: Ground, row: Row): boolean {
  if (["present", "absent", "any-of"].includes(row.check.kind) || row.path.message !== "self") return false;
  const draft = new Draft(specimen);
  const first = boundStep.step.rows.find(
    (one) =>
      formatPath(one.path) === formatPath(row.path) &&
      !one.optional &&
      one.guards.every((guard) => draft.state(boundStep, guard) === "holds"),
  );
  return first === row && isRemovable(targetOf(draft, boundStep, row));
}

/** Making a guard hold can take a deviation of the SS, after which the UE cannot fail. */
function hasSsLeft({ specimen: { boundSteps }, boundStep }: Ground): boolean {
  return boundSteps
    .slice(0, boundSteps.indexOf(boundStep))
    .some(
      ({ step, report, messageId }) =>
        step.from === "SS" &&
        report.findings.some((one) => one.severity === "inconclusive" && one.messageId === messageId),
    );
}

function severityOf(ground: Ground, row: Row): Severity {
  if (!isMandatory(row.basis)) return "warning";
  if (ground.boundStep.step.from === "UE") return hasSsLeft(ground) ? "inconclusive" : "fail";
  return row.stimulus ? "inconclusive" : "warning";
}

function verdictOf(severities: readonly string[]): Verdict {
  return GRAVEST_FIRST.find((verdict) => severities.includes(verdict)) ?? "pass";
}

/** Rows may share a line and a path, so the words of the check tell them apart, whatever values fill them. */
function isResultOf(row: Row, { rule, path, expected }: RowResult): boolean {
  if (rule !== row.place || path !== formatPath(row.path)) return false;
  const pattern = describePredicate(row, () => "\0")
    .replace(/[.*+?^${}()|[\]\\]/g, "\\$&")
    .replaceAll("\0 \\(", "(?:.* \\()?")
    .replaceAll("\\)", "\\)?");
  return new RegExp(`^${pattern}$`, "s").test(expected);
}

export function describeRun({ verdict, steps }: Run): string {
  const findings = steps.flatMap(({ id, findings }) =>
    findings
      .filter(({ severity }) => severity !== "note")
      .map(({ severity, message }) => `${id} ${severity}: ${message}`),
  );
  return `the run is ${verdict} [${findings.join("; ")}]`;
}

class Inquest {
  private readonly step: MessageStep;
  private readonly severity: Severity;
  private readonly results: readonly RowResult[];

  constructor(
    private readonly mutant: Mutant,
    private readonly run: Run,
    private readonly report: StepReport,
    private readonly messageId: number | undefined,
  ) {
    const { boundStep, row } = mutant;
    this.step = boundStep.step;
    this.results = report.rows.filter((result) => result.messageId === messageId);
    this.severity = severityOf(mutant, row);
  }

  conclude(): Kill {
    const { mutant, run, report } = this;
    const hasOwn = this.hasOwnFinding();
    if (!hasOwn && !this.isMalformed()) this.reject(`the row's finding is not there as ${this.severity}`);
    const severities = [this.severity, ...this.siblingSeverities()];
    if (this.isFormatBroken()) severities.push(this.step.from === "UE" ? "fail" : "inconclusive");
    const { run: before } = mutant.specimen;
    const stepVerdict = verdictOf([...severities, mutant.boundStep.report.verdict]);
    const runVerdict = verdictOf([stepVerdict, before.verdict]);
    if (report.verdict !== stepVerdict) this.reject(`the step should be ${stepVerdict}`);
    if (run.verdict !== runVerdict || run.wireVerdict !== runVerdict)
      this.reject(`the run should be ${runVerdict}`);
    const failed = ({ steps }: Run) => steps.filter(({ verdict }) => verdict === "fail");
    const others = failed(run).filter(
      (one) => one !== report && !failed(before).some(({ id }) => id === one.id),
    );
    if (others.length > 0) this.reject("another step fails");
    if (!hasOwn) return "as malformed";
    if (before.verdict !== "pass") return "beside another fault";
    return stepVerdict === verdictOf([this.severity]) ? "own finding" : "beside a graver fault";
  }

  private reject(cause: string): never {
    throw new Error(`${cause}, and ${describeRun(this.run)}`);
  }

  private findings(): Finding[] {
    return this.report.findings.filter(
      ({ severity, messageId }) => severity === this.severity && messageId === this.messageId,
    );
  }

  private hasOwnFinding(): boolean {
    const own = this.results.find((one) => isResultOf(this.mutant.row, one) && one.result === this.severity);
    return this.findings().some(
      ({ path, expected }) => own && path === own.path && expected === own.expected,
    );
  }

  /** The field cannot be broken without breaking its format, so that the row is not applied. */
  private isMalformed(): boolean {
    const { row } = this.mutant;
    const isApplied = this.results.some((one) => isResultOf(row, one) && one.result !== "skipped");
    const isOnStartLine = row.path.segments.length === 1 && row.path.segments[0].name !== "body";
    return (
      !isApplied &&
      this.findings().some(({ code }) =>
        code === "malformed" ? this.isFormatBroken() : code === "wrong-message" && isOnStartLine,
      )
    );
  }

  /** Whether the decoder finds the message malformed in this very field. */
  private isFormatBroken(): boolean {
    const { path } = this.mutant.row;
    return this.report.findings.some(
      (finding) =>
        finding.code === "malformed" &&
        finding.severity !== "warning" &&
        finding.messageId === this.messageId &&
        (finding.path === undefined
          ? finding.message.includes(path.segments.at(-1)!.name)
          : overlap(formatPath(path), finding.path)),
    );
  }

  /** Of the other rows about the same field that the mutant breaks too. */
  private siblingSeverities(): Severity[] {
    const path = formatPath(this.mutant.row.path);
    const isSibling = (other: string) =>
      overlap(path, other) ||
      (CONTENT.test(other) && CONTENT.test(path) && !(path.startsWith("body/") && other.startsWith("body/")));
    const broken = this.results.filter(({ result }) => result === "fail" || result === "inconclusive");
    return this.step.rows
      .filter((row) => isSibling(formatPath(row.path)) && broken.some((result) => isResultOf(row, result)))
      .map((row) => severityOf(this.mutant, row));
  }
}

/** Throws where the mutant survives, or gets another verdict than the contract's. */
export function examine(mutant: Mutant, { runs, observedMessages }: Judged): Kill {
  const { boundStep, script } = mutant;
  if (runs.length !== 1)
    throw new Error(`there are ${runs.length} runs: ${runs.map(describeRun).join(", ")}`);
  const [run] = runs;
  const isMutated = ({ id }: { id: number }) => isSentAs(observedMessages[id], script.lines[boundStep.at]);
  const report = run.steps.find(({ id, messages }) => id === boundStep.step.id && messages.some(isMutated));
  if (!report) throw new Error(`the message is not bound to its step, and ${describeRun(run)}`);
  return new Inquest(mutant, run, report, report.messages.find(isMutated)?.id).conclude();
}
