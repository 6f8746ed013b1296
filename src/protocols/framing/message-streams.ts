import { append } from "../../common/grouping.js";
import type { Stamp } from "../../common/stamp.js";
import type { Loss, Origin, Side, StreamReader } from "../../network/traffic.js";
import type { Message } from "../message.js";
import { type Link, SIDES } from "./link.js";
import type { Sequel, StreamFraming, StreamSession } from "./message-delimiter.js";
import { StreamFramer } from "./stream-framer.js";

/** Frames both directions of a connection whose protocol is known, and follows HTTP into a tunnel or an upgrade. */
export class MessageStreams implements StreamReader {
  private readonly framers: Record<Side, StreamFramer>;
  private readonly session: StreamSession;
  private readonly ended = new Map<Side, Stamp | undefined>();
  private sequel?: StreamReader;
  /** The request that asked for the sequel. */
  private request?: Message;

  constructor(
    private readonly link: Link,
    { syntax, open }: StreamFraming,
    beginsAtMessage: Readonly<Record<Side, boolean>>,
    private readonly openSequel: (
      kind: Exclude<Sequel, "other">,
      request: Message | undefined,
    ) => StreamReader,
  ) {
    this.session = open(beginsAtMessage.client && beginsAtMessage.server);
    const framed = { ...link, sink: { ...link.sink, message: this.list } };
    const framer = (side: Side): StreamFramer =>
      new StreamFramer(framed, side, syntax, this.session.dialect(side), beginsAtMessage[side]);
    this.framers = { client: framer("client"), server: framer("server") };
  }

  get done(): boolean {
    return this.sequel?.done ?? this.session.sequel === "other";
  }

  get isBlind(): boolean {
    return this.sequel?.isBlind === true;
  }

  settle(side: Side): void {
    if (this.sequel) this.sequel.settle?.(side);
    else this.framers[side].settle();
  }

  unfinished(side: Side): Buffer | undefined {
    return this.sequel ? this.sequel.unfinished?.(side) : this.framers[side].buffer.bytes;
  }

  pendingLosses(): Loss[] {
    return this.sequel?.pendingLosses?.() ?? [];
  }

  data(side: Side, bytes: Buffer, origin: Origin): void {
    if (this.sequel !== undefined) this.sequel.data(side, bytes, origin);
    else if (!this.done) this.framers[side].data(bytes, origin);
    this.handOver();
  }

  gap(side: Side, loss: Loss, length?: number): void {
    if (this.sequel !== undefined) this.sequel.gap(side, loss, length);
    else if (!this.done) this.framers[side].gap(loss, length);
  }

  end(side: Side, at?: Stamp): void {
    this.ended.set(side, at);
    if (this.sequel !== undefined) this.sequel.end(side, at);
    else if (!this.done) this.framers[side].end(at);
  }

  private readonly list = (message: Message): void => {
    this.link.sink.message(message);
    if (this.session.sequel === undefined) return;
    this.request = message.answers;
    const frames = new Set([...(message.answers?.frames ?? []), ...message.frames]);
    const { setupFrames } = this.link.connection;
    for (const frame of setupFrames) frames.delete(frame);
    append(setupFrames, frames);
  };

  private handOver(): void {
    const kind = this.session.sequel;
    if (this.sequel !== undefined || kind === undefined || kind === "other") return;
    const sequel = (this.sequel = this.openSequel(kind, this.request));
    for (const side of SIDES) {
      this.framers[side].buffer.replay((bytes, origin) => {
        sequel.data(side, bytes, origin);
      });
    }
    for (const [side, at] of this.ended) sequel.end(side, at);
  }
}
