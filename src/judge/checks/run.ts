/** Judges the steps of one run in order, since what the SS did earlier decides what the UE can be blamed for. */
import { byTime, isSuccess, observedMessagesOf, type Exchange } from "../../flows/exchange.js";
import { summarise } from "../../protocols/summary.js";
import { stepAnswersTo, type NamedCondition } from "../../rules/model.js";
import { pathsOf } from "../../rules/references.js";
import { checkMissingMessage } from "./missing-message.js";
import { checkMessage } from "./message.js";
import { checkForbiddenMessage } from "./forbidden-message.js";
import { findCrossings, reportCrossing } from "./order.js";
import { messageStepsBefore } from "./neighbours.js";
import { checkTiming } from "./timing.js";
import { SeverityPolicy, CAPTURE_AGAIN, type StepResult } from "../verdict/severity-policy.js";
import { type FoundRun } from "../match/find-runs.js";
import { notableFields } from "./notable-fields.js";
import { labelOf, StepCheck, type RunContext } from "./step-check.js";
import type { BoundStep } from "../evaluation/message-context.js";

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

/** A surplus request is charged to its sender's step before it. */
function hostOf(surplus: Exchange, boundSteps: readonly BoundStep[]): number {
  const own = boundSteps.findLastIndex(
    ({ observed }) => observed?.sender === surplus.sender && byTime(observed.message.first, surplus.at) <= 0,
  );
  if (own >= 0) return own;
  const later = boundSteps.findIndex(({ step }) => step.kind === "message" && step.from === surplus.sender);
  return later >= 0 ? later : boundSteps.findIndex(({ step }) => step.kind === "message");
}

function reportSurplus(stepCheck: StepCheck, surplus: Exchange): void {
  const { request, sender, at } = surplus;
  const { test, ids } = stepCheck.run;
  const [observed] = observedMessagesOf(surplus);
  const where = {
    frame: observed?.message.last.frame ?? at.frame,
    messageId: observed && ids.of(observed),
    source: test.source,
  };
  if (!request || request.message.incomplete) {
    const message = `The capture lacks all or part of a further request from the ${sender}, which no step accounts for`;
    stepCheck.add({
      ...where,
      code: "not-captured",
      message,
      ...(sender === "UE" ? { severity: "inconclusive", remedy: CAPTURE_AGAIN } : { severity: "warning" }),
    });
    return;
  }
  const summary = summarise(request.tree);
  const actual = labelOf(request) + (summary === "" ? "" : ` (${summary})`);
  const message = `A surplus request from the ${sender} follows: ${actual}`;
  stepCheck.reportViolation(
    { ...where, code: "surplus-message", message, expected: "no further request", actual },
    { by: sender, time: at.time },
  );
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
  else if (checkMessage(stepCheck, observed)) checkTiming(stepCheck, observed);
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

export function checkRun(
  found: FoundRun,
  capture: Pick<RunContext, "settings" | "traffic" | "recording" | "ids">,
): StepResult[] {
  const { test, boundSteps, surplus } = found.binding;
  const policy = new SeverityPolicy(found.doubt);
  const run: RunContext = { ...capture, test, boundSteps, policy, provenKeys: provenKeys(boundSteps) };
  const hosts = surplus.map((exchange) => hostOf(exchange, boundSteps));
  const crossings = findCrossings(boundSteps);
  const results: StepResult[] = [];
  for (const [position, { step }] of boundSteps.entries()) {
    const result: StepResult = {
      findings: [],
      rows: [],
      timers: [],
      losses: [],
      isReached: true,
      afterDeviationAt: policy.deviatedAt,
    };
    if (step.kind === "message") {
      const stepCheck = new StepCheck(run, position, step, result);
      checkStep(stepCheck, results);
      for (const crossing of crossings.get(position) ?? []) reportCrossing(stepCheck, crossing);
      if (found.otherService) reportOtherService(stepCheck, found.otherService);
      for (const [index, exchange] of surplus.entries())
        if (hosts[index] === position) reportSurplus(stepCheck, exchange);
    } else {
      result.isReached = isUserStepReached(position, boundSteps, results);
      if (step.kind === "never" && result.isReached) checkForbiddenMessage(run, position, step, result);
      for (const erratum of step.errata)
        result.findings.push({
          severity: "note",
          code: "erratum",
          message: `Erratum ${erratum} applies`,
          erratum,
        });
    }
    if (step.kind === "todo") {
      const remedy = `Turn the to-do at ${step.place} into a step`;
      result.findings.push({
        severity: "unchecked",
        code: "to-do",
        message: `A step is still to do: ${step.description}`,
        remedy,
      });
    }
    results.push(result);
  }
  return results;
}
