/** The lines that `check --follow` prints while a capture grows: each step once, and again only if its verdict changes. */
import type { Run, StepReport } from "../../result/report.js";
import { describeStep } from "../wording.js";
import { cell, hanging, painter, type Paint } from "./layout.js";
import { headLines, verdictLines } from "./render-text.js";
import { lineFor, stepLines } from "./timeline.js";

const PENDING_WIDTH = 16;

/** What has been printed of a run. */
interface Shown {
  readonly test: string;
  readonly steps: Set<string>;
  /** Its verdict, or the steps that are pending. */
  closing: string;
}

function stateOf({ id, frames, verdict, findings }: StepReport): string {
  return [id, verdict, findings.filter(({ severity }) => severity !== "note").length, ...frames].join();
}

function pendingLines(steps: readonly StepReport[], paint: Paint): string[] {
  const [next, ...later] = steps.filter(({ verdict }) => verdict !== "not-taken");
  if (!next) return [];
  const rest = later.length === 0 ? "" : `; then ${later.map(({ id }) => id).join(", ")}`;
  return hanging(cell("Pending", PENDING_WIDTH), `step ${next.id}, ${describeStep(next)}${rest}`).map(
    (line) => paint("dim", line),
  );
}

export class LiveTimeline {
  private readonly paint: Paint;
  private readonly shown = new Map<string, Shown>();
  /** The run that the last lines were about. */
  private current: Shown | undefined;

  constructor(hasColour: boolean) {
    this.paint = painter(hasColour);
  }

  get hasPrinted(): boolean {
    return this.current !== undefined;
  }

  /** What is new in the runs since the last call. */
  update(runs: readonly Run[]): string {
    return runs
      .filter(({ start }) => start !== undefined)
      .flatMap((run) => this.newLines(run))
      .map((line) => `${line}\n`)
      .join("");
  }

  private newLines(run: Run): string[] {
    const { paint } = this;
    const { test, steps, pendingFrom } = run;
    const key = `${run.ue} ${run.start ?? ""}`;
    const known = this.shown.get(key);
    // Test cases that begin alike are told apart only by a later message.
    const shown = known?.test === test ? known : { test, steps: new Set<string>(), closing: "" };
    this.shown.set(key, shown);
    const fresh = steps
      .slice(0, pendingFrom)
      .filter((step) => step.verdict !== "not-taken" && !shown.steps.has(stateOf(step)));
    const closing =
      pendingFrom === undefined
        ? verdictLines("Verdict", run, paint)
        : pendingLines(steps.slice(pendingFrom), paint);
    if (fresh.length === 0 && closing.join() === shown.closing) return [];
    for (const step of fresh) shown.steps.add(stateOf(step));
    shown.closing = closing.join();
    const head = shown === this.current ? [] : ["", ...headLines(run, paint)];
    this.current = shown;
    return [...head, ...fresh.flatMap((step) => stepLines(step, paint, lineFor(run))), ...closing];
  }
}
