/**
 * Turns a deviation into a severity. This is the one place that can fail a UE: only for a binding
 * requirement, and only while the SS has kept to the test.
 */
import type { Loss } from "../../network/traffic.js";
import type { Field } from "../../protocols/field.js";
import type { Party } from "../../rules/model.js";
import type { Finding, RowResult, TimerResult } from "../../result/report.js";

/** A finding before it has a severity. */
export type Violation = Omit<Finding, "severity">;

export interface Circumstances {
  readonly by: Party;
  /** When it happened; an omission has no time, and counts as after all that came before its step. */
  readonly time?: number;
  /** It rests on a "should", or on a fact that is not confirmed. */
  readonly isAdvisory?: boolean;
  /** The SS's breach changes nothing that the UE reacts to. */
  readonly isMinor?: boolean;
  /** Why the message may not be this step's at all. */
  readonly doubt?: string | undefined;
}

/** What has been found at one slot. */
export interface StepResult {
  readonly findings: Finding[];
  readonly rows: RowResult[];
  readonly timers: TimerResult[];
  /** The losses that touched its verdict. */
  readonly losses: Loss[];
  isReached: boolean;
  afterDeviationAt?: string;
}

export const CAPTURE_AGAIN = "Capture the test again, whole and without loss";
const RERUN = "Correct the simulator's set-up, and run the test again";

export class SeverityPolicy {
  /** Fields of the UE that a finding has reported, so that what follows from them is not reported again. */
  readonly faultyFields = new Set<Field>();
  hasFault = false;
  private deviation: { step: string; time: number } | undefined;

  /** `doubt` says why no fail can be trusted in this run. */
  constructor(private readonly doubt?: string) {}

  get deviatedAt(): string | undefined {
    return this.deviation?.step;
  }

  judge(
    violation: Violation,
    { by, time, isAdvisory, isMinor, doubt = this.doubt }: Circumstances,
    step: string,
  ): Finding {
    if (isAdvisory === true || (by === "SS" && isMinor === true))
      return { severity: "warning", ...violation };
    this.hasFault = true;
    if (by === "SS") {
      this.deviation ??= { step, time: time ?? -Infinity };
      return {
        severity: "inconclusive",
        ...violation,
        message: `The SS left the test: ${lowerFirst(violation.message)}`,
        remedy: RERUN,
      };
    }
    if (this.deviation && (time ?? Infinity) >= this.deviation.time) {
      const message = `${violation.message}, but the SS had left the test at step ${this.deviation.step}`;
      return { severity: "inconclusive", ...violation, message, remedy: RERUN };
    }
    if (doubt === undefined) return { severity: "fail", ...violation };
    return { severity: "inconclusive", ...violation, message: `${violation.message}, but ${doubt}` };
  }
}

function lowerFirst(text: string): string {
  return /^[A-Z][a-z ]/.test(text) && !/^\S*-/.test(text)
    ? text.charAt(0).toLowerCase() + text.slice(1)
    : text;
}

export function upperFirst(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
