/** Judges the steps of one run in order, since what the SS did earlier decides what the UE can be blamed for. */
import { groupBy } from "../../common/grouping.js";
import { isSuccess, type Exchange } from "../../flows/exchange.js";
import { stepAnswersTo, type MessageStep, type NamedCondition, type Step } from "../../rules/model.js";
import { pathsOf } from "../../rules/references.js";
import { checkMissingMessage } from "./absence/missing-message.js";
import { checkMessage } from "./message/message.js";
import { checkForbiddenMessage } from "./absence/forbidden-message.js";
import { findCrossings, reportCrossing } from "./sequence/order.js";
import { messageStepsBefore } from "./neighbours.js";
import { checkTiming } from "./sequence/timing.js";
import { SeverityPolicy, type StepResult } from "../verdict/severity-policy.js";
import { type FoundRun } from "../match/find-runs.js";
import { notableFields } from "./message/notable-fields.js";
import { findSessionIncidents } from "./session/session-incidents.js";
import { StepCheck, type RunContext } from "./step-check.js";
import { hostOf, reportGap, reportSurplus, unexplainedGaps } from "./sequence/surplus.js";
import { blameNearbyLosses } from "./visibility/nearby-losses.js";
import type { BoundStep } from "../evaluation/message-context.js";
import { merged } from "../../common/merged.js";

function provenKeys(boundSteps: readonly BoundStep[]): Set<string> {
  const keys = new Set<string>();
  for (const { observed } of boundSteps) {
    for (const { field } of observed ? notableFields(observed.tree) : []) {
      if (field.protection?.state === "opened" && field.protection.derivedKey)
        keys.add(field.protection.derivedKey);
    }
  }
  return keys;
}

/** Rows of the SS that only draw a warning must not let another test case's traffic pass as this one. */
function reportOtherService(stepCheck: StepCheck, clause: NamedCondition): void {
  const [path] = clause.predicates.flatMap(pathsOf);
  const steps = typeof path?.message === "object" ? path.message.steps : [];
  const isCited = stepCheck.step.from === "SS" && steps.some((name) => stepAnswersTo(stepCheck.step, name));
  if (!isCited || stepCheck.run.policy.deviatedAt !== undefined) return;
  stepCheck.reportViolation({
    code: "other-service",
    message: `This is ${clause.name}`,
    source: stepCheck.run.test.source,
  });
}

function checkStep(stepCheck: StepCheck, earlier: readonly StepResult[]): void {
  const { step, exchange, observed, result } = stepCheck;
  // The ACK of a refusal belongs to the transaction, and is not the one that the step means.
  if (step.start === "ACK" && exchange?.response && !isSuccess(exchange.response)) result.isReached = false;
  else if (!observed) checkMissingMessage(stepCheck, earlier);
  else if (checkMessage(stepCheck, observed, earlier)) checkTiming(stepCheck, observed);
}

/** The user can be asked about a step only once the messages before it have come. */
function isUserStepReached(
  position: number,
  boundSteps: readonly BoundStep[],
  results: readonly StepResult[],
): boolean {
  const previous = messageStepsBefore(boundSteps, position).next().value;
  return !previous || (results[previous.position]?.isReached === true && previous.exchange !== undefined);
}

function checkOtherStep(
  run: RunContext,
  position: number,
  step: Exclude<Step, MessageStep>,
  result: StepResult,
  earlier: readonly StepResult[],
): void {
  result.isReached = isUserStepReached(position, run.boundSteps, earlier);
  if (step.kind === "never" && result.isReached) checkForbiddenMessage(run, position, step, result);
  for (const erratum of step.errata)
    result.findings.push({
      severity: "note",
      code: "erratum",
      message: `Erratum ${erratum} applies`,
      erratum,
    });
  if (step.kind === "todo") {
    const remedy = `Turn the to-do at ${step.place} into a step`;
    result.findings.push({
      severity: "unchecked",
      code: "to-do",
      message: `A step is still to do: ${step.description}`,
      remedy,
    });
  }
}

/** These come last, since a later step may show that the SS had left the test before them. */
function checkSurplusOfUe(
  run: RunContext,
  surplus: readonly Exchange[],
  stepChecks: ReadonlyMap<number, StepCheck>,
): void {
  for (const exchange of surplus.filter(({ sender }) => sender === "UE")) {
    const host = stepChecks.get(hostOf(exchange, run.boundSteps));
    if (host) reportSurplus(host, exchange);
  }
  blameNearbyLosses([...stepChecks.values()]);
}

function checkSteps({ binding: { surplus }, otherService }: FoundRun, run: RunContext): StepResult[] {
  const { boundSteps, policy } = run;
  const surplusOfSs = groupBy(
    surplus.filter(({ sender }) => sender === "SS"),
    (exchange) => hostOf(exchange, boundSteps),
  );
  const incidents = groupBy(findSessionIncidents(run), ({ position }) => position);
  const stepChecks = new Map<number, StepCheck>();
  const crossings = findCrossings(boundSteps);
  const results: StepResult[] = [];
  for (const [position, { step }] of boundSteps.entries()) {
    const result: StepResult = {
      findings: [],
      rows: [],
      timers: [],
      losses: [],
      notices: [],
      isReached: true,
      afterDeviationAt: policy.deviatedAt,
    };
    if (step.kind === "message") {
      const stepCheck = new StepCheck(run, position, step, result);
      stepChecks.set(position, stepCheck);
      for (const { violation, by, at, doubt } of incidents.get(position) ?? [])
        stepCheck.reportViolation(violation, { by, at, doubt });
      checkStep(stepCheck, results);
      for (const crossing of crossings.get(position) ?? []) reportCrossing(stepCheck, crossing);
      if (otherService) reportOtherService(stepCheck, otherService);
      for (const exchange of surplusOfSs.get(position) ?? []) reportSurplus(stepCheck, exchange);
    } else checkOtherStep(run, position, step, result, results);
    results.push(result);
  }
  checkSurplusOfUe(run, surplus, stepChecks);
  for (const loss of unexplainedGaps(run, results, surplus)) {
    const host = stepChecks.get(hostOf({ sender: "UE", at: loss.from }, boundSteps));
    if (host) reportGap(host, loss);
  }
  return results;
}

export function checkRun(
  found: FoundRun,
  capture: Omit<RunContext, "test" | "boundSteps" | "policy" | "provenKeys">,
): StepResult[] {
  const { test, boundSteps } = found.binding;
  const policy = new SeverityPolicy(found.doubt);
  const run: RunContext = merged(capture, { test, boundSteps, policy, provenKeys: provenKeys(boundSteps) });
  const results = checkSteps(found, run);
  const informed = policy.withHindsight();
  return informed ? checkSteps(found, { ...run, policy: informed }) : results;
}
