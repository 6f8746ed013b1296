/** Keeps a long capture's recording small, by forgetting the traffic that no verdict will need again. */
import type { Stamp } from "../../common/stamp.js";
import type { Connection, Loss } from "../../network/traffic.js";
import type { MessageCollector } from "../../protocols/collect/collector.js";
import type { Message } from "../../protocols/message.js";
import { CaptureClock } from "../capture-clock.js";
import type { Recording } from "../recording.js";
import { ForeignSip } from "./foreign-sip.js";
import { ForgottenTraffic } from "./forgotten-traffic.js";
import { lastingMessages } from "./lasting-messages.js";

/** The capture may lack the end of a connection. One that is still in use after this long is listed again. */
const LONGEST_IDLE_SECONDS = 3600;

export type HeldItem = Message | Loss | Connection;

/** What a judge has made of a recording's traffic. */
export interface Needs {
  /** The messages, losses and connections of UEs that are still to be judged, or that later runs refer to. */
  readonly open: ReadonlySet<HeldItem>;
  /** The messages of UEs that have been judged. */
  readonly judged: WeakSet<Message>;
  /** Traffic that is younger than this stays, whoever it belongs to. */
  readonly quietSeconds: number;
}

export class Retention {
  readonly forgotten = new ForgottenTraffic();
  private readonly foreignSip: ForeignSip;
  private notedMessages = 0;

  constructor(
    private readonly collector: MessageCollector,
    ueAddress: string | undefined,
  ) {
    this.foreignSip = new ForeignSip(ueAddress);
  }

  forgetForeignSip(): void {
    const { collector, foreignSip } = this;
    for (const message of collector.held.slice(this.notedMessages)) foreignSip.note(message);
    const needless = foreignSip.needless(collector.held);
    this.forgotten.add([...needless]);
    collector.keepMessages((message) => !needless.has(message));
    this.notedMessages = collector.held.length;
  }

  /** `recording` is what the collector holds now. */
  forgetSettled(recording: Recording, { open, judged, quietSeconds }: Needs): void {
    const { collector, forgotten } = this;
    const clock = new CaptureClock(recording.clockSteps);
    const ageOf = (at: Stamp): number => clock.secondsBetween(at, recording.last ?? at);
    const all = [...recording.messages, ...recording.incomplete];
    const current = all.filter((message) => open.has(message) || ageOf(message.last) <= quietSeconds);
    const kept = new Set(current);
    const settled = all.filter((message) => !kept.has(message));
    for (const message of lastingMessages(settled, (one) => judged.has(one))) kept.add(message);
    forgotten.add(settled.filter((message) => !kept.has(message)));
    forgotten.dropFramesBefore(current.reduce((least, { first }) => Math.min(least, first.frame), Infinity));
    collector.keepMessages((message) => kept.has(message));
    this.notedMessages = collector.held.length;

    const listed = new Set(recording.losses);
    const losses = collector.dropLosses((loss) => !open.has(loss) && ageOf(loss.to) > quietSeconds);
    forgotten.addLosses(losses.filter((loss) => listed.has(loss)));
    const used = new Set([...kept].map(({ connection }) => connection));
    collector.dropConnections((connection) => {
      const { opened, closed } = connection;
      const isOver = closed ? ageOf(closed) > quietSeconds : ageOf(opened) > LONGEST_IDLE_SECONDS;
      return isOver && !used.has(connection) && !open.has(connection);
    });
  }
}
