/** The core rules beneath a step's table. They speak only of fields about which the table has found nothing. */
import { memo } from "../../../common/memo.js";
import type { ObservedMessage } from "../../../flows/exchange.js";
import type { FindingCode } from "../../../result/report.js";
import type { CoreRule } from "../../../rules/core/model.js";
import type { RuleSet } from "../../../rules/model.js";
import { formatPath, isWithin } from "../../../rules/path.js";
import { pathsOf } from "../../../rules/references.js";
import type { Breach } from "../../core/apply-rule.js";
import { applyToMessage, RuleIndex, type Sides } from "../../core/message-rules.js";
import { MessageContext } from "../../evaluation/message-context.js";
import type { StepCheck } from "../step-check.js";

const FROM_UE: Sides = { from: "client", to: "server" };
const FROM_SS: Sides = { from: "server", to: "client" };

const indexOf = memo(
  ({ core }: RuleSet) =>
    new RuleIndex(
      core.filter(({ severity, inCheck, problems }) => severity !== "off" && inCheck !== "off" && !problems),
    ),
);

const heldAgainstSs = memo((rules: readonly CoreRule[]) => rules.filter(({ exceptSs }) => !exceptSs));

const dependsOnProcedure = memo(({ guards }: CoreRule) =>
  guards.flatMap(pathsOf).some((path) => formatPath(path) === "flow/procedure"),
);

function withoutFilters(path: string): string {
  return path.replace(/\[[^\]]*\]/g, "").toLowerCase();
}

/** Whether it only repeats what a row has found, here or at the field that it is compared with. */
function isReported({ path, fields, compared }: Breach, { result, run }: StepCheck): boolean {
  if ([...fields, ...compared].some((field) => run.policy.faultyFields.has(field))) return true;
  const own = withoutFilters(path ?? "");
  return result.findings.some((finding) => {
    if (finding.path === undefined || finding.code === "protection" || finding.id?.startsWith("core:"))
      return false;
    const other = withoutFilters(finding.path);
    return isWithin(own, other) || isWithin(other, own);
  });
}

function codeOf({ missing, expected }: Breach): FindingCode {
  if (missing !== undefined) return "missing-field";
  return expected === "absent" ? "unexpected-field" : "wrong-value";
}

export function checkCoreRules(stepCheck: StepCheck, observed: ObservedMessage): void {
  const { run, exchange } = stepCheck;
  if (!exchange) return;
  const isUe = observed.sender === "UE";
  const scope = { observed, exchange, traffic: run.traffic };
  let rules = indexOf(run.settings.rules).for(scope, isUe ? FROM_UE : FROM_SS);
  if (!isUe) rules = heldAgainstSs(rules);
  // After a fault, a message may seem to be part of another procedure than the test case's.
  if (run.policy.hasFault) rules = rules.filter((rule) => !dependsOnProcedure(rule));
  for (const breach of applyToMessage(rules, scope, new MessageContext(run, stepCheck, stepCheck.position))) {
    if (isReported(breach, stepCheck)) continue;
    const { rule, message, path, expected, actual, source } = breach;
    const violation = {
      id: `core:${rule.id}`,
      code: codeOf(breach),
      message,
      path,
      expected,
      actual,
      source,
    };
    if (rule.severity === "note") stepCheck.add({ severity: "note", ...violation });
    else {
      const isAdvisory = rule.severity === "warning" || rule.inCheck === "warning";
      const { severity } = stepCheck.reportViolation(violation, { isAdvisory, isMinor: true });
      if (severity !== "warning") for (const field of breach.fields) run.policy.faultyFields.add(field);
    }
  }
}
