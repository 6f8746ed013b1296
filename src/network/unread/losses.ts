import type { Stamp } from "../../common/stamp.js";
import { FlowTable } from "../flow-table.js";
import { NETWORK_LIMITS } from "../limits.js";
import type { Notices } from "./notices.js";
import type { Packet } from "../packet.js";
import { type Endpoint, type Loss, type LossKind, type TrafficReader, formatEndpoint } from "../traffic.js";

export function describeFlow(source: Endpoint, destination: Endpoint): string {
  return `from ${formatEndpoint(source)} to ${formatEndpoint(destination)}`;
}

/** The loss of one packet's content. `reason` continues the sentence "A packet from A to B …". */
export function packetLoss(packet: Packet, kind: LossKind, reason: string): Loss {
  const { source, destination, origin } = packet;
  const frames = origin.frames.slice(0, NETWORK_LIMITS.listedFrames);
  const detail = `A packet ${describeFlow(source, destination)} ${reason}.`;
  return { kind, source, destination, from: origin.first, to: origin.last, frames, detail };
}

/** Packets of one flow that are unreadable for one reason. Adding one allocates nothing. */
export class LossSum {
  private readonly first: Loss;
  private readonly frames: number[];
  private count = 1;
  private lastFrame: number;
  private lastTime: number;

  constructor(
    packet: Packet,
    kind: LossKind,
    private readonly reason: string,
  ) {
    this.first = packetLoss(packet, kind, reason);
    this.frames = [...this.first.frames];
    this.lastFrame = this.first.to.frame;
    this.lastTime = this.first.to.time;
  }

  add(packet: Packet): void {
    this.count++;
    if (packet.frame <= this.lastFrame) return;
    if (this.frames.length < NETWORK_LIMITS.listedFrames) this.frames.push(packet.frame);
    this.lastFrame = packet.frame;
    this.lastTime = Math.max(this.lastTime, packet.time);
  }

  toLoss(): Loss {
    const { first, count, frames } = this;
    if (count === 1) return first;
    const to: Stamp = { frame: this.lastFrame, time: this.lastTime };
    const detail = `Each of ${count} packets ${describeFlow(first.source, first.destination)} ${this.reason}.`;
    return { ...first, to, frames, detail };
  }
}

interface FlowShortfalls {
  singles: number;
  sum?: LossSum;
}

const TOO_MANY_FLOWS = `Over ${NETWORK_LIMITS.trackedFlows} flows have cut packets or lost fragments, and further ones are not listed.`;

/** Reports packets that are not whole and whose content might matter: a flow's first ones singly, then as a sum. */
export class Shortfalls {
  private readonly tables = {
    "snap-length": new FlowTable<FlowShortfalls>(),
    "lost-fragment": new FlowTable<FlowShortfalls>(),
    limit: new FlowTable<FlowShortfalls>(),
  };
  private readonly sums: LossSum[] = [];
  private flows = 0;
  private singles = 0;

  constructor(
    private readonly reader: TrafficReader,
    private readonly notices: Notices,
  ) {}

  report(packet: Packet): void {
    const { kind, reason } = packet.shortfall;
    const flow = this.flowOf(packet);
    if (!flow) this.notices.add("limit", packet.frame, TOO_MANY_FLOWS);
    else if (flow.sum) flow.sum.add(packet);
    else if (
      flow.singles < NETWORK_LIMITS.singleLossesPerFlow &&
      this.singles < NETWORK_LIMITS.singleLosses
    ) {
      flow.singles++;
      this.singles++;
      this.reader.loss(packetLoss(packet, kind, reason));
    } else {
      flow.sum = new LossSum(packet, kind, reason);
      this.sums.push(flow.sum);
    }
  }

  /** The losses that were not reported singly. */
  summed(): Loss[] {
    return this.sums.map((sum) => sum.toLoss());
  }

  private flowOf(packet: Packet): FlowShortfalls | undefined {
    const table = this.tables[packet.shortfall.kind];
    const known = table.get(packet, packet.ports);
    if (known || this.flows >= NETWORK_LIMITS.trackedFlows) return known;
    this.flows++;
    return table.add(packet, packet.ports, { singles: 0 }).value;
  }
}
