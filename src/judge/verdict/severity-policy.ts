/**
 * Turns a violation into a severity. This is the one place that can fail a UE: only for a mandatory
 * requirement, and only while the SS has kept to the test.
 */
import type { Party } from "../../common/party.js";
import type { Stamp } from "../../common/stamp.js";
import type { CaptureNotice, Loss } from "../../network/traffic.js";
import type { Field } from "../../protocols/field.js";
import type { Finding, RowResult, TimerResult } from "../../result/report.js";

/** A finding before it has a severity. */
export type Violation = Omit<Finding, "severity">;

export interface Circumstances {
  readonly by: Party;
  /** Where it happened. An omission has no frame, and is placed by its step alone. */
  readonly at?: Stamp | undefined;
  /** It rests on a "should", or on a fact that is not confirmed. */
  readonly isAdvisory?: boolean;
  /** The SS's violation changes nothing that the UE reacts to. */
  readonly isMinor?: boolean;
  /** Why it may not be the sender's doing. It continues a sentence after "but". */
  readonly doubt?: string | undefined;
}

/** A step of the run's path. */
export interface StepPlace {
  readonly id: string;
  readonly position: number;
}

/** What has been found at one step of the run's path. */
export interface StepResult {
  readonly findings: Finding[];
  readonly rows: RowResult[];
  readonly timers: TimerResult[];
  /** The faults of the capture that touched its verdict. */
  readonly losses: Loss[];
  readonly notices: CaptureNotice[];
  isReached: boolean;
  afterDeviationAt?: string;
}

/** A place where the SS left the test. */
interface Deviation extends StepPlace {
  readonly at: Stamp | undefined;
}

export const CAPTURE_AGAIN = "Capture the test again, whole and without loss";
export const CORRECT_THE_SS = "Correct the simulator's set-up, and run the test again";

export class SeverityPolicy {
  /** Fields of the UE that a finding has reported, so that what follows from them is not reported again. */
  readonly faultyFields = new Set<Field>();
  hasFault = false;
  /** The first by step, the first by frame, and the first omission: no later one excuses more. */
  private first: Deviation | undefined;
  private firstByFrame: Deviation | undefined;
  private firstOmission: Deviation | undefined;

  private latestFailFrame = -Infinity;

  /** `doubt` says why no fail can be trusted in this run. */
  constructor(private readonly doubt?: string) {}

  /**
   * Steps are judged in their order, so a later step may show that the SS had left the test before a message for which
   * the UE has failed. The run is then judged again with the policy returned, which knows that from the start.
   */
  withHindsight(): SeverityPolicy | undefined {
    if (this.latestFailFrame <= (this.firstByFrame?.at?.frame ?? Infinity)) return undefined;
    const policy = new SeverityPolicy(this.doubt);
    policy.firstByFrame = this.firstByFrame;
    return policy;
  }

  /** The first step at which the SS is known to have left the test. */
  get deviatedAt(): string | undefined {
    return this.first?.id;
  }

  judge(violation: Violation, circumstances: Circumstances, step: StepPlace): Finding {
    const { by, at, isAdvisory, isMinor, doubt = this.doubt } = circumstances;
    if (isAdvisory === true || (by === "SS" && isMinor === true))
      return { severity: "warning", ...violation };
    this.hasFault = true;
    const undecided = (message: string, remedy: string | undefined): Finding => ({
      severity: "inconclusive",
      ...violation,
      message,
      ...(remedy === undefined ? {} : { remedy }),
    });
    if (by === "SS") {
      this.noteDeviation({ ...step, at });
      return undecided(`The SS left the test: ${lowerFirst(violation.message)}`, CORRECT_THE_SS);
    }
    const deviation = this.deviationBefore(step, at);
    if (deviation)
      return undecided(
        `${violation.message}, but the SS had left the test at step ${deviation.id}`,
        CORRECT_THE_SS,
      );
    if (doubt !== undefined) return undecided(`${violation.message}, but ${doubt}`, violation.remedy);
    this.latestFailFrame = Math.max(this.latestFailFrame, at?.frame ?? -Infinity);
    return { severity: "fail", ...violation };
  }

  /** Also for a request of the SS that drew no finding, and turns out to be one that the UE may refuse. */
  noteDeviation(deviation: Deviation): void {
    const { at, position } = deviation;
    if (position < (this.first?.position ?? Infinity)) this.first = deviation;
    if (at && at.frame < (this.firstByFrame?.at?.frame ?? Infinity)) this.firstByFrame = deviation;
    if (!at && position < (this.firstOmission?.position ?? Infinity)) this.firstOmission = deviation;
  }

  /** Frames decide what came first. Where either is an omission, the steps do. */
  private deviationBefore({ position }: StepPlace, at: Stamp | undefined): Deviation | undefined {
    if (at && at.frame >= (this.firstByFrame?.at?.frame ?? Infinity)) return this.firstByFrame;
    const byStep = at ? this.firstOmission : this.first;
    return byStep && byStep.position <= position ? byStep : undefined;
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
