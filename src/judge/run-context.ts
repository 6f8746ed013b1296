import type { Exchange, Sighting } from "../flows/exchange.js";
import type { Recording } from "../flows/recording.js";
import { fieldAt } from "../protocols/field.js";
import type { MessageStep, TestCase } from "../rules/model.js";
import { isContentPath } from "../rules/path.js";
import type { Blame, Breach, Claim, SlotResult } from "./blame.js";
import type { Finding } from "./report-model.js";
import type { Surroundings } from "./scene.js";

/** Gives each message of a capture a number, by which a report refers to it. */
export class MessageIds {
  readonly sightings: Sighting[] = [];
  private readonly ids = new Map<Sighting, number>();

  of(sighting: Sighting): number {
    const id = this.ids.get(sighting) ?? this.sightings.push(sighting) - 1;
    this.ids.set(sighting, id);
    return id;
  }
}

export interface RunContext extends Surroundings {
  readonly test: TestCase;
  readonly recording: Recording;
  readonly ids: MessageIds;
  readonly blame: Blame;
  /** The derived keys that opened content of this run. */
  readonly provenKeys: ReadonlySet<string>;
}

/** One message step of a run, while it is judged. */
export class StepAudit {
  readonly exchange: Exchange | undefined;
  readonly sighting: Sighting | undefined;

  constructor(
    readonly run: RunContext,
    readonly position: number,
    readonly step: MessageStep,
    readonly result: SlotResult,
  ) {
    this.exchange = run.slots[position]?.exchange;
    this.sighting = run.slots[position]?.sighting;
  }

  /** Adds a finding that is nobody's fault, unless the step has it already. */
  add(finding: Finding): void {
    const isKnown = ({ code, message }: Finding): boolean =>
      code === finding.code && message === finding.message;
    if (!this.result.findings.some(isKnown))
      this.result.findings.push({ ...finding, ...this.whereabouts(finding) });
  }

  /** Adds a breach by the step's sender. */
  accuse(claim: Claim, breach: Partial<Breach> = {}): Finding {
    const { step, sighting, run } = this;
    const facts = { by: step.from, time: sighting?.message.first.time, doubt: this.doubt, ...breach };
    const finding = run.blame.judge({ ...claim, ...this.whereabouts(claim) }, facts, step.id);
    this.result.findings.push(finding);
    return finding;
  }

  private get doubt(): string | undefined {
    const isKnownByContent = this.step.knownBy.some(({ path }) => isContentPath(path));
    const isLost = fieldAt(this.sighting?.tree, "body")?.hidden !== undefined;
    return isKnownByContent && isLost
      ? "its content is missing, so it may be another step's message"
      : undefined;
  }

  private whereabouts({ frame }: Claim): Pick<Finding, "frame" | "messageId"> {
    if (!this.sighting || frame !== undefined) return {};
    return { frame: this.sighting.message.last.frame, messageId: this.run.ids.of(this.sighting) };
  }
}

export function labelOf({ message }: Sighting): string {
  return `${message.protocol.toUpperCase()} ${message.start}`;
}
