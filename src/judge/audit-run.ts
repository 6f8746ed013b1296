/** Judges the slots of one run in order, since what the SS did earlier decides what the UE can be blamed for. */
import { byTime, isSuccess, sightingsOf, type Exchange } from "../flows/exchange.js";
import { summarise } from "../protocols/summary.js";
import { stepAnswersTo, type Clause } from "../rules/model.js";
import { pathsOf } from "../rules/references.js";
import { auditAbsence } from "./audit-absence.js";
import { auditMessage } from "./audit-message.js";
import { auditTiming } from "./audit-timing.js";
import { Blame, CAPTURE_AGAIN, upperFirst, type SlotResult } from "./blame.js";
import { TOO_LONG, type FoundRun } from "./find-runs.js";
import { notableFields } from "./notable-fields.js";
import { labelOf, StepAudit, type RunContext } from "./run-context.js";
import type { Slot } from "./scene.js";

function provenKeys(slots: readonly Slot[]): Set<string> {
  const keys = new Set<string>();
  for (const { sighting } of slots) {
    for (const { field } of sighting ? notableFields(sighting.tree) : []) {
      if (field.protection?.state === "opened" && field.protection.derivedKey)
        keys.add(field.protection.derivedKey);
    }
  }
  return keys;
}

/** A surplus request is charged to its sender's step before it. */
function hostOf(surplus: Exchange, slots: readonly Slot[]): number {
  const own = slots.findLastIndex(
    ({ sighting }) => sighting?.sender === surplus.sender && byTime(sighting.message.first, surplus.at) <= 0,
  );
  if (own >= 0) return own;
  const later = slots.findIndex(({ step }) => step.kind === "message" && step.from === surplus.sender);
  return later >= 0 ? later : slots.findIndex(({ step }) => step.kind === "message");
}

function reportSurplus(audit: StepAudit, surplus: Exchange): void {
  const { request, sender, at } = surplus;
  const { test, ids } = audit.run;
  const [sighting] = sightingsOf(surplus);
  const where = {
    frame: sighting?.message.last.frame ?? at.frame,
    messageId: sighting && ids.of(sighting),
    source: test.source,
  };
  if (!request || request.message.incomplete) {
    const message = `The capture lacks all or part of a further request from the ${sender}, which no step accounts for`;
    audit.add({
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
  audit.accuse(
    { ...where, code: "surplus-message", message, expected: "no further request", actual },
    { by: sender, time: at.time },
  );
}

/** Rows of the SS that only draw a warning must not let another test case's traffic pass as this one. */
function reportOtherService(audit: StepAudit, clause: Clause): void {
  const [path] = clause.facts.flatMap(pathsOf);
  const steps = typeof path?.message === "object" ? path.message.steps : [];
  const isCited = audit.step.from === "SS" && steps.some((name) => stepAnswersTo(audit.step, name));
  if (!isCited || audit.run.blame.deviatedAt !== undefined) return;
  audit.accuse({ code: "other-service", message: `This is ${clause.name}`, source: audit.run.test.source });
}

function auditStep(audit: StepAudit, earlier: readonly SlotResult[]): void {
  const { step, exchange, sighting, result } = audit;
  // The ACK of a refusal belongs to the transaction, and is not the one that the step means.
  if (step.start === "ACK" && exchange?.response && !isSuccess(exchange.response)) result.isReached = false;
  else if (!sighting) auditAbsence(audit, earlier);
  else if (auditMessage(audit, sighting)) auditTiming(audit, sighting);
}

/** The user can be asked about a step only once the messages before it have come. */
function isUserStepReached(
  position: number,
  slots: readonly Slot[],
  results: readonly SlotResult[],
): boolean {
  const previous = slots.findLastIndex(({ step }, at) => at < position && step.kind === "message");
  const slot = slots[previous];
  if (!slot) return true;
  return results[previous]?.isReached === true && slot.exchange !== undefined;
}

export function auditRun(
  found: FoundRun,
  capture: Pick<RunContext, "settings" | "traffic" | "recording" | "ids">,
): SlotResult[] {
  const { test, slots, surplus } = found.binding;
  const blame = new Blame(found.doubt);
  const run: RunContext = { ...capture, test, slots, blame, provenKeys: provenKeys(slots) };
  const hosts = surplus.map((exchange) => hostOf(exchange, slots));
  const firstMessage = slots.findIndex(({ step }) => step.kind === "message");
  const results: SlotResult[] = [];
  for (const [position, { step }] of slots.entries()) {
    const result: SlotResult = {
      findings: [],
      rows: [],
      timers: [],
      losses: [],
      isReached: true,
      afterDeviationAt: blame.deviatedAt,
    };
    if (step.kind === "message") {
      const audit = new StepAudit(run, position, step, result);
      auditStep(audit, results);
      if (found.doubt === TOO_LONG && position === firstMessage) {
        audit.add({ severity: "inconclusive", code: "unreadable", message: upperFirst(TOO_LONG) });
      }
      if (found.otherService) reportOtherService(audit, found.otherService);
      for (const [index, exchange] of surplus.entries())
        if (hosts[index] === position) reportSurplus(audit, exchange);
    } else {
      result.isReached = isUserStepReached(position, slots, results);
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
