/** A run as the rows of its ladder. */
import { foldStep, type FoldedStep } from "../../report/sign-in.js";
import type { MessageReport, Run, StepReport, TimerResult, ToleratedMessage } from "../../result/report.js";
import type { ScreenOf } from "../state/state.js";

interface OfStep {
  readonly step: StepReport;
  readonly index: number;
}

export type TimelineRow =
  /** `branch` is the step that it folds into: the first of a branch not taken, or itself in a sign-in. */
  | (OfStep & {
      readonly kind: "step";
      readonly message: MessageReport | undefined;
      readonly branch?: number | undefined;
      /** Set where this one row stands for the step's messages. */
      readonly folded?: FoldedStep;
    })
  /** A further message of a step that stands for several. */
  | (OfStep & { readonly kind: "message"; readonly message: MessageReport })
  | (OfStep & { readonly kind: "timer"; readonly timer: TimerResult })
  | (OfStep & { readonly kind: "folded"; readonly steps: readonly StepReport[] })
  | { readonly kind: "tolerated"; readonly message: ToleratedMessage };

function takenRows(
  step: StepReport,
  index: number,
  folded: FoldedStep | undefined,
  isUnfolded: boolean,
): TimelineRow[] {
  const shut = isUnfolded ? undefined : folded;
  const first = shut ? undefined : step.messages[0];
  const others = shut?.messages ?? step.messages.slice(1);
  // Every message has the guard time, so it is only worth a row where it was not met.
  const timers = step.timers.filter(({ name, result }) => name !== "guard" || result !== "pass");
  return [
    {
      kind: "step",
      step,
      index,
      message: first,
      ...(folded && (isUnfolded ? { branch: index } : { folded })),
    },
    ...others.map((message) => ({ kind: "message" as const, step, index, message })),
    ...timers.map((timer) => ({ kind: "timer" as const, step, index, timer })),
  ];
}

function stepRows(run: Run, unfolded: readonly number[]): TimelineRow[] {
  const { steps } = run;
  return steps.flatMap((step, index): TimelineRow[] => {
    if (step.verdict !== "not-taken")
      return takenRows(step, index, foldStep(run, step), unfolded.includes(index));
    if (steps[index - 1]?.verdict === "not-taken") return [];
    const rest = steps.slice(index);
    const length = rest.findIndex(({ verdict }) => verdict !== "not-taken");
    const branch = length < 0 ? rest : rest.slice(0, length);
    if (!unfolded.includes(index)) return [{ kind: "folded", step, index, steps: branch }];
    return branch.map((one, offset) => ({
      kind: "step",
      step: one,
      index: index + offset,
      message: undefined,
      branch: index,
    }));
  });
}

export function timelineRows(
  run: Run,
  { unfolded, showsTolerated }: Pick<ScreenOf<"timeline">, "unfolded" | "showsTolerated">,
): TimelineRow[] {
  const waiting = showsTolerated ? run.tolerated.toSorted((a, b) => b.frame - a.frame) : [];
  const rows: TimelineRow[] = [];
  const addToleratedBefore = (frame: number): void => {
    for (let message = waiting.at(-1); message && message.frame < frame; message = waiting.at(-1)) {
      rows.push({ kind: "tolerated", message });
      waiting.pop();
    }
  };
  for (const row of stepRows(run, unfolded)) {
    if ("message" in row && row.message) addToleratedBefore(row.message.frame);
    rows.push(row);
  }
  addToleratedBefore(Infinity);
  return rows;
}
