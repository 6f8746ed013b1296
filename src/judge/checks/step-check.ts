import type { Exchange, ObservedMessage } from "../../flows/exchange.js";
import type { Recording } from "../../flows/recording.js";
import { fieldAt } from "../../protocols/field.js";
import type { MessageStep, TestCase } from "../../rules/model.js";
import { isContentPath } from "../../rules/path.js";
import type { SeverityPolicy, Circumstances, Violation, StepResult } from "../verdict/severity-policy.js";
import type { Finding } from "../../result/report.js";
import type { RunScope } from "../evaluation/message-context.js";

/** Gives each message of a capture a number, by which a report refers to it. */
export class MessageIds {
  readonly observedMessages: ObservedMessage[] = [];
  private readonly ids = new Map<ObservedMessage, number>();

  of(observed: ObservedMessage): number {
    const id = this.ids.get(observed) ?? this.observedMessages.push(observed) - 1;
    this.ids.set(observed, id);
    return id;
  }
}

export interface RunContext extends RunScope {
  readonly test: TestCase;
  readonly recording: Recording;
  readonly ids: MessageIds;
  readonly policy: SeverityPolicy;
  /** The derived keys that opened content of this run. */
  readonly provenKeys: ReadonlySet<string>;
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

  /** Adds a finding that is nobody's fault, unless the step has it already. */
  add(finding: Finding): void {
    const isKnown = ({ code, message }: Finding): boolean =>
      code === finding.code && message === finding.message;
    if (!this.result.findings.some(isKnown))
      this.result.findings.push({ ...finding, ...this.whereabouts(finding) });
  }

  /** Adds a breach by the step's sender. */
  reportViolation(violation: Violation, circumstances: Partial<Circumstances> = {}): Finding {
    const { step, observed, run } = this;
    const predicates = {
      by: step.from,
      time: observed?.message.first.time,
      doubt: this.doubt,
      ...circumstances,
    };
    const finding = run.policy.judge({ ...violation, ...this.whereabouts(violation) }, predicates, step.id);
    this.result.findings.push(finding);
    return finding;
  }

  private get doubt(): string | undefined {
    const isKnownByContent = this.step.knownBy.some(({ path }) => isContentPath(path));
    const isLost = fieldAt(this.observed?.tree, "body")?.hidden !== undefined;
    return isKnownByContent && isLost
      ? "its content is missing, so it may be another step's message"
      : undefined;
  }

  private whereabouts({ frame }: Violation): Pick<Finding, "frame" | "messageId"> {
    if (!this.observed || frame !== undefined) return {};
    return { frame: this.observed.message.last.frame, messageId: this.run.ids.of(this.observed) };
  }
}

export function labelOf({ message }: ObservedMessage): string {
  return `${message.protocol.toUpperCase()} ${message.start}`;
}
