/**
 * Judges a step that has no message. Its sender is to blame only when every other explanation is ruled out:
 * the message was not due yet, was never called for, or was sent where the capture could not see it.
 */
import { formatDuration } from "../common/duration.js";
import { isSuccess, type Sighting } from "../flows/exchange.js";
import { formatEndpoint } from "../network/traffic.js";
import { isRequestStep, messageLabel, type MessageStep } from "../rules/model.js";
import { upperFirst, type SlotResult } from "./blame.js";
import { lossesDuring, Path } from "./losses.js";
import type { StepAudit } from "./run-context.js";
import type { Slot } from "./scene.js";

const CAPTURE_AGAIN = "Capture the test again, whole and without loss";
/** No SIP timer is this short, so a copy that comes sooner was only captured twice. */
const SHORTEST_RETRANSMISSION_SECONDS = 0.2;
/** Intervals double, so a sender that is quiet for this many of them has stopped. */
const INTERVALS_TO_STOP = 2.5;

function isSent({ exchange, sighting, step }: Slot): boolean {
  return sighting !== undefined || (isRequestStep(step) && exchange !== undefined && !exchange.awaited);
}

function timeOf({ sighting, exchange }: Slot): number {
  return (sighting?.message.first ?? exchange?.at)?.time ?? NaN;
}

/** Whether the sender of a datagram kept repeating it, as it must until it gets the answer. */
function keptRepeating({ message, copies }: Sighting, until: number): boolean {
  const times = [message.first.time];
  for (const copy of copies) {
    const isLater = copy.first.time - (times.at(-1) ?? 0) >= SHORTEST_RETRANSMISSION_SECONDS;
    if (copy.tap === message.tap && isLater) times.push(copy.first.time);
  }
  const [first = 0, second] = times;
  return times.length > 2 || (second !== undefined && until - second < (second - first) * INTERVALS_TO_STOP);
}

class Absence {
  private readonly step: MessageStep;
  private readonly before: readonly Slot[];
  /** The later steps of the path that are messages. */
  private readonly after: readonly Slot[];
  private readonly name: string;
  private readonly path: Path;

  constructor(
    private readonly audit: StepAudit,
    private readonly results: readonly SlotResult[],
  ) {
    const { run, position, step } = audit;
    this.step = step;
    this.before = run.slots.slice(0, position).filter((slot) => slot.step.kind === "message");
    this.after = run.slots.slice(position + 1).filter((slot) => slot.step.kind === "message");
    this.name =
      messageLabel(step) + (step.description === "" || !isRequestStep(step) ? "" : ` (${step.description})`);
    this.path = new Path(run, step.protocol);
  }

  judge(): void {
    const { audit, step } = this;
    if (!this.isCalledFor()) {
      audit.result.isReached = false;
      return;
    }
    if (this.blameLoss()) return;
    const excuse = this.proofOfSending() ?? this.reasonNotDue() ?? this.reasonNotShown();
    if (excuse) {
      audit.add({ severity: "inconclusive", code: "not-captured", source: audit.run.test.source, ...excuse });
      return;
    }
    const later = this.laterStep();
    const proof = later
      ? `step ${later.step.id} follows`
      : `the capture goes on for ${formatDuration(this.waitedMs)}`;
    audit.accuse({
      code: "missing-message",
      message: `No ${this.name} from the ${step.from}, though ${proof}`,
      frame: later?.sighting?.message.last.frame ?? audit.run.recording.last?.frame,
      expected:
        messageLabel(step) + (later || step.from === "SS" ? "" : ` within ${formatDuration(this.limitMs)}`),
      actual: "nothing",
      source: audit.run.test.source,
    });
  }

  /** The message that the step follows or answers. */
  private get trigger(): Sighting | undefined {
    const { exchange } = this.audit;
    if (isRequestStep(this.step)) return this.before.findLast(({ sighting }) => sighting)?.sighting;
    return this.step.start === "ACK" ? exchange?.response : exchange?.request;
  }

  private get since(): number {
    return this.trigger?.message.last.time ?? this.audit.exchange?.at.time ?? -Infinity;
  }

  private get waitedMs(): number {
    return ((this.audit.run.recording.last?.time ?? 0) - this.since) * 1000;
  }

  private get limitMs(): number {
    const { settings } = this.audit.run;
    const { timer } = this.step;
    return Math.max(
      settings.timerMs("guard"),
      timer ? settings.timerMs(timer.name) + settings.timerMs("late") : 0,
    );
  }

  private get nextTime(): number | undefined {
    const next = this.after.find(isSent);
    return next && timeOf(next);
  }

  /** A step is not reached where what it answers or follows never came, or was refused. */
  private isCalledFor(): boolean {
    const { exchange } = this.audit;
    if (!isRequestStep(this.step))
      return exchange !== undefined && (this.step.start !== "ACK" || isSuccess(exchange.response));
    if (exchange && !exchange.awaited) return true;
    const request = this.before.findLast(({ step }) => isRequestStep(step));
    const previous = this.before.at(-1);
    if (!request || !previous) return true;
    const answer = request.exchange?.response;
    if (!isSent(request) || (answer && !isSuccess(answer))) return false;
    return isSent(previous) || this.nextTime !== undefined;
  }

  private blameLoss(): boolean {
    const { audit, step } = this;
    const { exchange } = audit;
    const isUnseen = isRequestStep(step) && exchange !== undefined && !exchange.awaited;
    const next = isUnseen ? exchange.at.time : this.nextTime;
    const until = isRequestStep(step)
      ? (next ?? Infinity)
      : Math.max(next ?? 0, this.since + this.limitMs / 1000);
    const since = this.trigger?.message.first.time ?? -Infinity;
    const losses = lossesDuring(audit.run.traffic, step.from, since, until).filter((loss) =>
      this.path.couldCarry(loss),
    );
    const loss = this.trigger ? losses[0] : losses.at(-1);
    if (!loss) return false;
    audit.result.losses.push(loss);
    const isLocked = loss.kind.startsWith("encrypted") || loss.kind === "http2";
    audit.add({
      severity: "inconclusive",
      code: isLocked ? "unreadable" : "not-captured",
      message: `The ${this.name} cannot be seen. ${upperFirst(loss.detail)}`,
      frame: loss.to.frame,
      remedy: isLocked ? upperFirst(loss.detail) : CAPTURE_AGAIN,
    });
    return true;
  }

  private proofOfSending(): { message: string; remedy: string; frame?: number } | undefined {
    const { step, trigger } = this;
    const { exchange, run } = this.audit;
    const missed = (why: string, proof?: Sighting): { message: string; remedy: string; frame?: number } => ({
      message: `The ${this.name} is not in the capture, but ${why}`,
      remedy: CAPTURE_AGAIN,
      frame: proof?.message.last.frame,
    });
    if (isRequestStep(step)) {
      const answer = exchange?.response ?? exchange?.ack ?? exchange?.extras[0];
      return answer && missed("its answer is", answer);
    }
    if (step.start !== "ACK" && exchange?.ack) return missed("its ACK is", exchange.ack);
    if (trigger?.message.transport !== "UDP") return undefined;
    if (step.start !== "ACK" && exchange?.extras.length && exchange.method === "INVITE") return undefined;
    if (keptRepeating(trigger, run.recording.last?.time ?? 0)) return undefined;
    return missed("its receiver does not go on repeating the UDP message that awaits it", trigger);
  }

  /** The later step that shows this one to have been left out. */
  private laterStep(): Slot | undefined {
    const requests = this.after.filter(({ step }) => isRequestStep(step));
    const isFrom = (party: string) => (slot: Slot) =>
      slot.step.kind === "message" && slot.step.from === party;
    if (this.step.from === "SS") return requests.find(isSent);
    const own = requests.filter(isFrom("UE")).find(isSent);
    // An SS that jumps ahead, or gives up on the user, shows nothing about the UE.
    const next = this.step.waitsOnUser ? undefined : requests.find(isFrom("SS"));
    return own ?? (next && isSent(next) ? next : undefined);
  }

  private reasonNotDue(): { message: string; remedy: string } | undefined {
    const { step, name } = this;
    if (!this.before.some(isSent)) {
      const message = `The capture has no ${name}: it begins after the test did, or was taken where that message does not pass`;
      return { message, remedy: "Start the capture before the test, where all of the UE's traffic passes" };
    }
    if (this.laterStep()) return undefined;
    if (step.waitsOnUser) {
      const message = `No ${name} comes. It waits on the user, so it has no deadline`;
      return { message, remedy: "Run the test to its end, and capture all of it" };
    }
    const cutShort = this.nextTime;
    if (cutShort !== undefined && (cutShort - this.since) * 1000 < this.limitMs) {
      return {
        message: `The SS went on before the ${name} was due`,
        remedy: "Run the test again, with the SS keeping to its sequence",
      };
    }
    if (this.waitedMs > this.limitMs) return undefined;
    return {
      message: `No ${name} yet: the capture ends ${formatDuration(this.waitedMs)} after the message before it`,
      remedy: `Let the capture run for more than ${formatDuration(this.limitMs)} after the last message`,
    };
  }

  private reasonNotShown(): { message: string; remedy: string } | undefined {
    const { step, name, audit } = this;
    const start = timeOf(this.before.find(isSent) ?? { step, round: 0 });
    const refused = this.path
      .mediaConnections(start)
      .find(({ handshake }) => handshake === "refused" || handshake === "unanswered");
    if (!this.path.isReadableBothWays(start, this.nextTime ?? Infinity)) {
      if (refused) {
        const message = `No ${name}: the connection to ${formatEndpoint(refused.server)} was ${refused.handshake}`;
        return {
          message,
          remedy: "Check that the address in the SDP can be reached, and run the test again",
        };
      }
      const protocol = step.protocol.toUpperCase();
      return {
        message: `No ${name}, but the capture does not show that it would see ${protocol} in both directions`,
        remedy: `Capture all of the UE's traffic, with no filter that could drop ${protocol}`,
      };
    }
    if (step.from === "SS") return undefined;
    const stimulus = audit.run.slots.findLastIndex(
      (slot, at) => at < audit.position && isRequestStep(slot.step),
    );
    const isUnknown = this.results[stimulus]?.findings.some(({ code }) =>
      ["unreadable", "not-captured", "authentication"].includes(code),
    );
    const cause = audit.run.slots[stimulus]?.step;
    if (isUnknown === true && isRequestStep(step) && cause?.kind === "message" && cause.from === "SS") {
      return {
        message: `No ${name}, but step ${cause.id} cannot be read, so it may not have called for one`,
        remedy: `Make step ${cause.id} readable`,
      };
    }
    return this.closedByPeer();
  }

  private closedByPeer(): { message: string; remedy: string } | undefined {
    const { trigger } = this;
    const connection =
      trigger?.message.protocol === this.step.protocol && this.step.protocol === "msrp"
        ? trigger.message.connection
        : undefined;
    if (!trigger || !connection?.closed || this.laterStep()) return undefined;
    const { source, destination } = trigger.message;
    const ssEnd = formatEndpoint(trigger.sender === "SS" ? source : destination);
    const isEarly = (connection.closed.time - this.since) * 1000 < this.limitMs;
    if (!isEarly || formatEndpoint(connection[connection.closed.by]) !== ssEnd) return undefined;
    return {
      message: `The SS closed the connection before the ${this.name} was due`,
      remedy: "Run the test again, with the SS keeping the connection open",
    };
  }
}

/** `results` are those of the slots before this one. */
export function auditAbsence(audit: StepAudit, results: readonly SlotResult[]): void {
  new Absence(audit, results).judge();
}
