/**
 * Enforces the order of the steps. Each message is compared with the later steps' requests that the capture has before
 * it. Messages on different connections may cross, so a few such pairs pass.
 */
import { addTo } from "../../../common/grouping.js";
import { memo } from "../../../common/memo.js";
import type { ObservedMessage } from "../../../flows/exchange.js";
import { roleOf } from "../../../protocols/protocols.js";
import { isRequestStep, stepAnswersTo, type MessageStep } from "../../../rules/model.js";
import { pathsOf } from "../../../rules/references.js";
import type { BoundStep } from "../../evaluation/message-context.js";
import { orderDoubt } from "../visibility/clock-doubt.js";
import { messageStepsAfter, type Neighbour } from "../neighbours.js";
import { labelOf, type StepCheck } from "../step-check.js";

/** A message that is overtaken at all is overtaken by one of the next few steps. */
const MOST_STEPS_AHEAD = 32;

type Sent = Neighbour & { readonly observed: ObservedMessage };

/** Two messages in the other order than their steps. */
export interface Crossing {
  readonly late: Sent;
  readonly early: Sent;
  /** Whose fault it is. A `harmless` one draws a warning, and an `undecided` one may be the operator's. */
  readonly cause: "late" | "early" | "harmless" | "undecided";
}

function isSent(neighbour: Neighbour): neighbour is Sent {
  return neighbour.observed !== undefined;
}

/** The messages that a step must wait for, or takes a value from. */
const referencesOf = memo((step: MessageStep) => [
  ...(step.after === undefined ? [] : [{ steps: [step.after] }]),
  ...step.rows.flatMap(pathsOf).map(({ message }) => message),
]);

function dependsOn({ step }: Sent, other: MessageStep): boolean {
  return referencesOf(step).some(
    (message) => typeof message !== "string" && message.steps.some((name) => stepAnswersTo(other, name)),
  );
}

/** The UE may act on a request before it answers it, and its first MSRP SEND may cross its ACK. */
function mayOvertakeAnswer(early: Sent, late: Sent, requestsBetween: readonly Sent[]): boolean {
  if (late.step.start === "ACK")
    return requestsBetween.length === 0 && roleOf(early.step.protocol) === "media";
  const isAboutIt = referencesOf(early.step).some((message) =>
    typeof message === "string"
      ? message.startsWith("peer-")
      : message.steps.includes(late.step.answers ?? ""),
  );
  return requestsBetween.every(({ step }) => step.from === "UE") && (isAboutIt || !early.step.waitsOnUser);
}

function causeOf(early: Sent, late: Sent, requestsBetween: readonly Sent[]): Crossing["cause"] | undefined {
  const isByUe = early.step.from === "UE";
  if (isRequestStep(late.step)) {
    if (!isByUe) return "early";
    if (late.observed.sender === "UE") return "late";
    return dependsOn(early, late.step) && !early.step.waitsOnUser ? "early" : "undecided";
  }
  // The SS need not wait for an answer, and the guard time bounds the UE's.
  if (!isByUe) return undefined;
  if (late.observed.sender === "SS") {
    if (dependsOn(early, late.step)) return "early";
    return requestsBetween.length === 0 && late.step.start !== "ACK" ? "harmless" : undefined;
  }
  if (!mayOvertakeAnswer(early, late, requestsBetween)) return "late";
  return late.step.start === "ACK" ? undefined : "harmless";
}

function crossingsOf(late: Sent, boundSteps: readonly BoundStep[]): Crossing[] {
  const requests: Sent[] = [];
  const crossings: Crossing[] = [];
  for (const early of messageStepsAfter(boundSteps, late.position)) {
    if (early.position > late.position + MOST_STEPS_AHEAD) break;
    const isSameMessage =
      early.exchange?.chunk !== undefined && early.exchange.chunk.all === late.exchange?.chunk?.all;
    if (!isSent(early) || !isRequestStep(early.step) || isSameMessage) continue;
    // A message counts where its first chunk stands.
    if ((early.exchange?.chunk?.index ?? 0) > 0) continue;
    const cause =
      early.observed.at.frame < late.observed.at.frame ? causeOf(early, late, requests) : undefined;
    if (cause) crossings.push({ late, early, cause });
    requests.push(early);
  }
  const faults = crossings.filter(({ cause }) => cause !== "harmless");
  // One fault is one finding: the rest follows from whatever came first.
  return faults.length === 0
    ? crossings
    : faults.sort((a, b) => a.early.observed.at.frame - b.early.observed.at.frame).slice(0, 1);
}

/** By the position of the step that is to report them. */
export function findCrossings(boundSteps: readonly BoundStep[]): Map<number, Crossing[]> {
  const found = new Map<number, Crossing[]>();
  const frames = boundSteps.flatMap(({ observed }) => observed?.at.frame ?? []);
  if (frames.every((frame, at) => frame >= (frames[at - 1] ?? 0))) return found;
  for (const [position, boundStep] of boundSteps.entries()) {
    const { step, observed } = boundStep;
    if (step.kind !== "message" || !observed) continue;
    for (const crossing of crossingsOf({ ...boundStep, step, observed, position }, boundSteps)) {
      const at = crossing.cause === "late" ? position : crossing.early.position;
      if (!found.get(at)?.some(({ cause }) => cause === crossing.cause)) addTo(found, at, crossing);
    }
  }
  return found;
}

/** A first copy that was lost on its way to the tap leaves only a late second one in the capture. */
function lossDoubt({ late, early }: Crossing): string | undefined {
  const isMeanwhile = ({ frame }: { frame: number }): boolean =>
    frame > early.observed.at.frame && frame <= late.observed.message.last.frame;
  const again = late.observed.message.connection?.retransmissions.find(isMeanwhile);
  if (again) return `TCP was retransmitting meanwhile (frame ${again.frame})`;
  const asked = late.step.start === "ACK" ? late.exchange?.response : late.exchange?.request;
  const copy =
    asked === late.observed
      ? undefined
      : asked?.copies.find(({ first, tap }) => tap === asked.message.tap && isMeanwhile(first));
  return copy && `it may be the answer to a retransmission (frame ${copy.first.frame})`;
}

export function reportCrossing(stepCheck: StepCheck, crossing: Crossing): void {
  const { late, early, cause } = crossing;
  const { run } = stepCheck;
  const nameOf = ({ observed, step }: Sent): string => `${labelOf(observed)} of step ${step.id}`;
  const message =
    cause === "late"
      ? `The ${labelOf(late.observed)} comes only after the ${nameOf(early)}`
      : `The ${labelOf(early.observed)} comes before the ${nameOf(late)}`;
  const finding = { code: "order", message, source: run.test.source } as const;
  const clockDoubt = orderDoubt(run, early.observed, late.observed);
  const doubt = clockDoubt?.reason ?? lossDoubt(crossing);
  if (cause === "harmless") {
    if (!clockDoubt) stepCheck.add({ ...finding, severity: "warning" });
    return;
  }
  stepCheck.blame(clockDoubt?.notices ?? []);
  if (cause === "undecided")
    stepCheck.add({
      ...finding,
      severity: "inconclusive",
      remedy: "Run the test again, with each step in its turn",
    });
  else stepCheck.reportViolation(finding, doubt === undefined ? {} : { doubt });
}
