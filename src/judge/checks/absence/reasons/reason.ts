import type { StepResult } from "../../../verdict/severity-policy.js";
import type { CaptureFault } from "../../step-check.js";
import type { Wait } from "../wait.js";

export interface Explanation {
  readonly message: string;
  readonly remedy: string;
  readonly frame?: number | undefined;
  /** The faults of the capture that are to blame. */
  readonly causes?: readonly CaptureFault[] | undefined;
}

/** `earlier` are the results of the steps before this one. */
export type InconclusiveReason = (wait: Wait, earlier: readonly StepResult[]) => Explanation | undefined;
