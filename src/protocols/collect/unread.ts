import type { Stamp } from "../../common/stamp.js";
import { NETWORK_LIMITS } from "../../network/limits.js";
import {
  formatEndpoint,
  type Loss,
  type Origin,
  type Side,
  type StreamReader,
} from "../../network/traffic.js";
import { MAX_LAYERS } from "../framing/limits.js";
import { flowOf, type Link, SIDES } from "../framing/link.js";

const REASON = `nests more than ${MAX_LAYERS} TLS sessions and tunnels, which is past the limit`;

/** Follows a connection that is nested too deeply to be read, to report both directions as lost. */
export class UnreadStreams implements StreamReader {
  readonly done = false;
  readonly isBlind = true;
  private readonly frames: Record<Side, Set<number>> = { client: new Set(), server: new Set() };
  private from?: Stamp;
  private to?: Stamp;
  private openSides = SIDES.length;

  constructor(private readonly link: Link) {}

  data(side: Side, _bytes: Buffer, { frames, first, last }: Origin): void {
    this.extend(first, last);
    const listed = this.frames[side];
    for (const frame of frames) if (listed.size < NETWORK_LIMITS.listedFrames) listed.add(frame);
  }

  gap(_side: Side, loss: Loss): void {
    this.extend(loss.from, loss.to);
  }

  end(): void {
    const { from, to } = this;
    if (--this.openSides > 0 || from === undefined || to === undefined) return;
    const { client, server } = this.link.connection;
    const detail = `The connection from ${formatEndpoint(client)} to ${formatEndpoint(server)} ${REASON}.`;
    for (const side of SIDES) {
      const frames = [...this.frames[side]].sort((a, b) => a - b);
      this.link.sink.loss({ kind: "limit", ...flowOf(this.link, side), from, to, frames, detail });
    }
  }

  private extend(from: Stamp, to: Stamp): void {
    if (this.from === undefined || from.frame < this.from.frame) this.from = from;
    if (this.to === undefined || to.frame > this.to.frame) this.to = to;
  }
}
