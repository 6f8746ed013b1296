import { lowerBound } from "../../common/sorted.js";
import type { Loss } from "../../network/traffic.js";
import { countMessages, type MessageCounts } from "../../protocols/collect/counts.js";
import type { Message } from "../../protocols/message.js";

/** What remains of the traffic that a long recording no longer holds: its losses, and how many messages were where. */
export class ForgottenTraffic {
  readonly losses: Loss[] = [];
  hasMessages = false;
  private counts = countMessages([]);
  /** The frames that completed them. Each list is ascending. */
  private frames: Uint32Array[] = [];

  addLosses(losses: readonly Loss[]): void {
    for (const loss of losses) this.losses.push({ ...loss, connection: undefined });
  }

  add(all: readonly Message[]): void {
    const messages = all.filter(({ incomplete }) => !incomplete);
    if (messages.length === 0) return;
    this.hasMessages = true;
    this.counts = this.countWith(messages);
    this.frames.push(Uint32Array.from(messages, ({ last }) => last.frame).sort());
  }

  /** Their numbers together with those of `messages`. */
  countWith(messages: readonly Message[]): MessageCounts {
    return countMessages(messages, this.counts);
  }

  countBetween(firstFrame: number, lastFrame: number): number {
    return this.frames.reduce(
      (sum, list) => sum + lowerBound(list, lastFrame + 1, Number) - lowerBound(list, firstFrame, Number),
      0,
    );
  }

  /** Nobody will ask about the frames before this one again. */
  dropFramesBefore(frame: number): void {
    this.frames = this.frames.filter((list) => (list.at(-1) ?? 0) >= frame);
  }
}
