/** A run's steps and tolerated messages, in order, as a sequence diagram. */
import type { MessageReport, Run, StepReport, ToleratedMessage } from "../../result/report.js";
import { hasUnchecked } from "../../judge/verdict/roll-up.js";
import { foldStep } from "../sign-in.js";
import { counted, describeTimer, formatOffset } from "../wording.js";
import type { Diagram, DiagramEvent } from "./model.js";

const SIDES = { UE: "left", SS: "right" } as const;
const BLANK = { step: "", time: "", frame: "", notes: [] };

export function nameOf({ label, summary }: MessageReport): string {
  return summary === "" ? label : `${label} (${summary})`;
}

function arrowOf(message: MessageReport): DiagramEvent {
  return {
    ...BLANK,
    time: formatOffset(message.offsetMs),
    frame: String(message.frame),
    from: SIDES[message.from],
    label: nameOf(message),
  };
}

function toleratedArrow(message: ToleratedMessage): DiagramEvent {
  return { ...arrowOf(message), label: `${message.label} (tolerated: ${message.reason})`, isAside: true };
}

function eventWithoutMessage({ kind, description, expects: [expected] }: StepReport): DiagramEvent {
  if (expected) {
    return { ...BLANK, from: SIDES[expected.from], label: `${expected.label} (not seen)`, isAside: true };
  }
  return { ...BLANK, label: kind === "todo" ? `To do: ${description}` : description };
}

function notesOf(step: StepReport): string[] {
  const warnings = step.findings.filter(({ severity }) => severity === "warning").length;
  return [
    ...step.timers.filter(({ name, result }) => name !== "guard" || result !== "pass").map(describeTimer),
    ...(hasUnchecked(step) ? ["some rows are UNCHECKED"] : []),
    ...(warnings > 0 ? [counted(warnings, "warning")] : []),
  ];
}

function stepEvents(step: StepReport, run: Run): DiagramEvent[] {
  const folded = foldStep(run, step);
  if (folded) {
    const { label, frames: frame, offsetMs, messages } = folded;
    const box = {
      step: step.id,
      time: formatOffset(offsetMs),
      frame,
      label,
      mark: step.verdict,
      notes: notesOf(step),
    };
    return [box, ...messages.map(arrowOf)];
  }
  const [first = eventWithoutMessage(step), ...others] = step.messages.map(arrowOf);
  return [{ ...first, step: step.id, mark: step.verdict, notes: notesOf(step) }, ...others];
}

/** One box for the steps that are not taken, from this one on. */
function branchEvent(steps: readonly StepReport[], start: number): DiagramEvent {
  let end = start;
  while (steps[end + 1]?.verdict === "not-taken") end++;
  const label = end === start ? "Another branch" : `Another branch, to step ${steps[end]?.id ?? ""}`;
  return { ...BLANK, step: steps[start]?.id ?? "", label, mark: "not-taken", isAside: true };
}

export function runDiagram(run: Run): Diagram {
  const { test, ue, steps, tolerated } = run;
  let shown = 0;
  const toleratedBefore = (frame: number): DiagramEvent[] => {
    const start = shown;
    while ((tolerated[shown]?.frame ?? Infinity) < frame) shown++;
    return tolerated.slice(start, shown).map(toleratedArrow);
  };
  const events = steps.flatMap((step, index) => {
    if (step.verdict !== "not-taken")
      return [...toleratedBefore(step.messages[0]?.frame ?? 0), ...stepEvents(step, run)];
    return steps[index - 1]?.verdict === "not-taken" ? [] : [branchEvent(steps, index)];
  });
  return {
    kind: "diagram",
    title: `Sequence diagram of ${test}`,
    left: `UE ${ue}`.trim(),
    right: "SS",
    events: [...events, ...toleratedBefore(Infinity)],
  };
}
