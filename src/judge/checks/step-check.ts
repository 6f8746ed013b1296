import type { Stamp } from "../../common/stamp.js";
import type { Exchange, ObservedMessage } from "../../flows/exchange.js";
import type { Recording } from "../../flows/recording.js";
import type { CaptureNotice, Loss } from "../../network/traffic.js";
import { messageName } from "../../protocols/protocols.js";
import type { MessageStep, TestCase } from "../../rules/model.js";
import type { SeverityPolicy, Circumstances, Violation, StepResult } from "../verdict/severity-policy.js";
import type { Finding } from "../../result/report.js";
import type { RunScope } from "../evaluation/message-context.js";
import { doubtOnBinding } from "./message/other-step.js";
import { messageStepsAfter, messageStepsBefore, type Neighbour } from "./neighbours.js";
import { merged } from "../../common/merged.js";

/** An entry of the capture's health. */
export type CaptureFault = Loss | CaptureNotice;

/** Gives each message of a capture a number, by which a report refers to it. */
export class MessageIds {
  readonly observedMessages: ObservedMessage[] = [];
  private readonly ids = new Map<ObservedMessage, number>();

  constructor(private readonly firstId = 0) {}

  of(observed: ObservedMessage): number {
    const id = this.ids.get(observed) ?? this.firstId + this.observedMessages.push(observed) - 1;
    this.ids.set(observed, id);
    return id;
  }
}

export interface RunContext extends RunScope {
  readonly test: TestCase;
  readonly recording: Recording;
  readonly ids: MessageIds;
  /** Whether the rows that pass are listed too. */
  readonly withPassedRows: boolean;
  /** The frame in which an earlier run's UE made an MCData Message ID. */
  readonly firstUseOf: (messageId: string) => number | undefined;
  readonly policy: SeverityPolicy;
  /** The derived keys that opened content of this run. */
  readonly provenKeys: ReadonlySet<string>;
}

function firstOf(
  neighbours: Iterable<Neighbour>,
  isWanted: (neighbour: Neighbour) => boolean,
): Neighbour | undefined {
  for (const neighbour of neighbours) if (isWanted(neighbour)) return neighbour;
  return undefined;
}

/** One message step of a run, while it is judged. */
export class StepCheck {
  readonly exchange: Exchange | undefined;
  readonly observed: ObservedMessage | undefined;

  constructor(
    readonly run: RunContext,
    readonly position: number,
    readonly step: MessageStep,
    readonly result: StepResult,
  ) {
    this.exchange = run.boundSteps[position]?.exchange;
    this.observed = run.boundSteps[position]?.observed;
  }

  /** The nearest message step before this one that meets a condition. */
  findBefore(isWanted: (neighbour: Neighbour) => boolean): Neighbour | undefined {
    return firstOf(messageStepsBefore(this.run.boundSteps, this.position), isWanted);
  }

  findAfter(isWanted: (neighbour: Neighbour) => boolean): Neighbour | undefined {
    return firstOf(messageStepsAfter(this.run.boundSteps, this.position), isWanted);
  }

  captureGoesOnMs(after: Stamp): number {
    const { traffic, recording } = this.run;
    return traffic.clock.secondsBetween(after, recording.last ?? after) * 1000;
  }

  /** The causes of a capture that ends too soon, where it has any. */
  get fileCuts(): CaptureNotice[] {
    return this.run.recording.notices.filter(({ kind }) => kind === "file-cut");
  }

  /** Records the faults of the capture that touched this step's verdict, for the capture's health. */
  blame(causes: readonly CaptureFault[]): void {
    for (const cause of causes) {
      if ("source" in cause) this.result.losses.push(cause, ...this.answersIn(cause));
      else this.result.notices.push(cause);
    }
  }

  /** What keeps a request from being read keeps its answer from it too. */
  private answersIn({ kind, connection, source, destination }: Loss): Loss[] {
    if (kind !== "encrypted-tls" && kind !== "encrypted-esp") return [];
    return this.run.traffic.losses
      .map(({ loss }) => loss)
      .filter((other) => other.kind === kind && other.connection === connection)
      .filter(
        (other) =>
          other.source.address === destination.address && other.destination.address === source.address,
      );
  }

  /** Adds a finding that is nobody's fault, unless the step has it already. */
  add(finding: Finding, causes: readonly CaptureFault[] = []): void {
    this.blame(causes);
    const isKnown = ({ code, message }: Finding): boolean =>
      code === finding.code && message === finding.message;
    if (!this.result.findings.some(isKnown))
      this.result.findings.push(merged(finding, this.whereabouts(finding)));
  }

  /** Adds a violation, by the step's sender unless the circumstances name another. */
  reportViolation(violation: Violation, circumstances: Partial<Circumstances> = {}): Finding {
    const { step, observed, run, position } = this;
    const doubt = circumstances.doubt ?? (observed && doubtOnBinding(this, observed, violation.path));
    const finding = run.policy.judge(
      merged(violation, this.whereabouts(violation)),
      { by: step.from, at: observed?.at, ...circumstances, doubt },
      { id: step.id, position },
    );
    this.result.findings.push(finding);
    return finding;
  }

  private whereabouts({ frame }: Violation): Pick<Finding, "frame" | "messageId"> {
    if (!this.observed || frame !== undefined) return {};
    return { frame: this.observed.message.last.frame, messageId: this.run.ids.of(this.observed) };
  }
}

export function labelOf({ message }: ObservedMessage): string {
  return messageName(message);
}

/** Such as "SIP 486 Busy Here". */
export function statusLineOf(observed: ObservedMessage): string {
  return `${labelOf(observed)} ${observed.value("reason") ?? ""}`.trim();
}
