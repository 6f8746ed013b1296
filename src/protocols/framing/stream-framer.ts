/**
 * Cuts one direction of a connection into messages.
 *
 * The buffer always begins at the message under way, and a protocol's delimiter says where that ends. A
 * delimiter may wait for later bytes before it decides; since every byte keeps its frame, a late decision
 * changes no time. Bytes that are no message are the sender's fault only while we are sure of our place:
 * after a gap they are the tail of a broken message, and are passed over.
 */
import type { Stamp } from "../../common/stamp.js";
import { NETWORK_LIMITS } from "../../network/limits.js";
import { formatEndpoint, type Loss, type Origin, type Side } from "../../network/traffic.js";
import { malformed } from "../build-field.js";
import type { Message } from "../message.js";
import { skipLineBreaks } from "./bytes.js";
import type { Cut, MessageDelimiter, Dialect, Ending } from "./message-delimiter.js";
import { type Outcome, StreamMessage } from "./framed-message.js";
import { MAX_HEAD_BYTES, MAX_JUNK_BYTES } from "./limits.js";
import { flowOf, type Link } from "./link.js";
import { mayBeginAt, readCutStartLine, type StartLine, startLineAt, unknownStartLine } from "./start-line.js";
import { cutAtNextStart, StartSearch } from "./start-search.js";
import { StreamBuffer } from "./stream-buffer.js";
import type { TextSyntax } from "./text-syntax.js";
import { merged } from "../../common/merged.js";

/** A message of unknown length that grows past this is given room up to its limit. */
const HUGE_BYTES = 8 * 1024 * 1024;

interface UnderWay {
  readonly line: StartLine;
  readonly delimiter: MessageDelimiter;
  readonly maxBytes: number;
}

export class StreamFramer {
  readonly buffer = new StreamBuffer();
  private underWay?: UnderWay;
  /** Set while our place in the stream is lost. */
  private search?: StartSearch;
  /** What is still to come of a broken message whose length is known. */
  private tailBytes = 0;
  /**
   * How many start lines must still be met before junk counts as a fault. After a gap our place rests on
   * a broken message's declared length, or on a start line that may be a quotation in its body.
   */
  private doubt = 0;
  private closedAt?: Stamp;

  constructor(
    private readonly link: Link,
    private readonly side: Side,
    private readonly syntax: TextSyntax,
    private readonly dialect: Dialect,
    beginsAtMessage: boolean,
  ) {
    if (!beginsAtMessage) this.losePlace(1);
  }

  data(bytes: Buffer, origin: Origin): void {
    const tail = Math.min(this.tailBytes, bytes.length);
    this.tailBytes -= tail;
    this.buffer.append(tail > 0 ? bytes.subarray(tail) : bytes, origin, this.expectedLength());
    this.drain();
    if (this.wholeLength !== undefined) this.link.sink.unconfirmed.add(this);
  }

  peek(): Message[] {
    const { underWay, wholeLength, link, side, buffer } = this;
    if (!underWay || wholeLength === undefined) return [];
    const answers = underWay.line.isRequest ? undefined : underWay.delimiter.exchange;
    return [
      new StreamMessage(link, side, underWay.line, buffer.peek(wholeLength), { problems: [], answers }),
    ];
  }

  /** Lists the messages that only wait to see what follows them. */
  settle(): void {
    this.drain("gap");
  }

  gap(loss: Loss, length = Infinity): void {
    this.link.sink.loss(loss);
    this.settle();
    const atBoundary = this.buffer.bytes.length === 0 && this.search === undefined && this.tailBytes === 0;
    const declared = this.underWay?.delimiter.declaredLength;
    const owed = declared === undefined ? this.tailBytes : declared - this.buffer.bytes.length;
    this.breakOff({ cause: loss.kind, detail: loss.detail });
    if (owed > 0 && length <= owed) {
      this.tailBytes = owed - length;
      this.doubt = 1;
    } else {
      this.losePlace();
      this.dialect.lostTrack?.(atBoundary);
    }
  }

  end(at?: Stamp): void {
    this.closedAt = at;
    this.drain(at === undefined ? "capture-end" : "close");
    const what = at === undefined ? "The capture ends" : `The connection closes in frame ${at.frame}`;
    this.breakOff({ cause: "unfinished", detail: `${what} before the message does.` });
  }

  /** The length that the message under way declares, if just that much has come, and perhaps a keep-alive. */
  private get wholeLength(): number | undefined {
    const { bytes } = this.buffer;
    const length = this.underWay?.delimiter.declaredLength ?? Infinity;
    return length <= bytes.length && skipLineBreaks(bytes, length) === bytes.length ? length : undefined;
  }

  private expectedLength(): number | undefined {
    const { underWay, buffer } = this;
    // Room that is never written to costs no memory, while every doubling leaves a copy behind.
    const isHuge = buffer.bytes.length > HUGE_BYTES;
    return underWay?.delimiter.declaredLength ?? (isHuge ? underWay?.maxBytes : undefined);
  }

  private drain(ending?: Ending): void {
    while (this.dialect.hasLeft?.() !== true) {
      const underWay = (this.underWay ??= this.begin(ending));
      const cut = underWay && this.cut(underWay, ending);
      if (underWay === undefined || cut === undefined) return;
      this.underWay = undefined;
      this.finish(underWay, cut);
    }
  }

  private begin(ending?: Ending): UnderWay | undefined {
    const { buffer, syntax } = this;
    for (;;) {
      if (!this.findPlace(ending)) return undefined;
      buffer.drop(skipLineBreaks(buffer.bytes, 0));
      if (buffer.bytes.length === 0) return undefined;
      const line = startLineAt(syntax, buffer.bytes, 0);
      if (typeof line === "object") return this.open(line);
      if (line === "partial" && (!ending || mayBeginAt(syntax, buffer.bytes, 0))) return undefined;
      if (this.doubt === 0) return junk(syntax);
      buffer.drop(1);
      this.losePlace();
    }
  }

  private findPlace(ending?: Ending): boolean {
    if (this.search === undefined) return true;
    const found = this.search.find(this.buffer.bytes, ending !== undefined);
    this.buffer.drop(found?.offset ?? this.search.forgetSearched());
    if (found === undefined) return false;
    this.search = undefined;
    return true;
  }

  private losePlace(doubt = 2): void {
    this.doubt = doubt;
    this.search = new StartSearch([this.syntax]);
    this.tailBytes = 0;
  }

  private open(line: StartLine): UnderWay {
    this.doubt = Math.max(this.doubt - 1, 0);
    return { line, delimiter: this.dialect.open(line), maxBytes: this.syntax.maxMessageBytes };
  }

  private cut({ delimiter, maxBytes }: UnderWay, ending?: Ending): Cut | undefined {
    const { bytes } = this.buffer;
    const isOver = bytes.length > maxBytes;
    const cut = delimiter.cut(bytes, ending ?? (isOver ? "limit" : undefined));
    if (!isOver || (cut !== undefined && cut.length <= maxBytes)) return cut;
    return { kind: "limit", length: cut?.length ?? bytes.length, excess: `more than ${maxBytes} bytes` };
  }

  private finish(underWay: UnderWay, cut: Cut): void {
    switch (cut.kind) {
      case "whole":
        this.list(underWay, cut.length, {
          problems: cut.problems,
          closedAt: cut.byClose === true ? this.closedAt : undefined,
        });
        break;
      case "abandoned":
        this.list(underWay, cut.length, { incomplete: { cause: "unfinished", detail: cut.detail } });
        break;
      case "limit":
        this.setAside(underWay, cut.length, cut.excess);
    }
  }

  private setAside(underWay: UnderWay, length: number, excess: string): void {
    const flow = flowOf(this.link, this.side);
    const route = `from ${formatEndpoint(flow.source)} to ${formatEndpoint(flow.destination)}`;
    const detail = `A message ${route} has ${excess}, which is past the limit; it is set aside.`;
    const kept = Math.min(length, MAX_HEAD_BYTES);
    const message = this.list(underWay, kept, { incomplete: { cause: "limit", detail } });
    const to = this.buffer.newest ?? message.last;
    const frames = message.frames.slice(0, NETWORK_LIMITS.listedFrames);
    this.link.sink.loss({ kind: "limit", ...flow, from: message.first, to, frames, detail });
    this.buffer.drop(length - kept);
    this.losePlace();
  }

  /** Lists what the buffer holds of a message that will not be completed, and empties it. */
  private breakOff(incomplete: NonNullable<Message["incomplete"]>): void {
    const { bytes } = this.buffer;
    const underWay = this.underWay ?? this.openCutLine();
    this.underWay = undefined;
    if (underWay === undefined) this.buffer.drop(bytes.length);
    else this.list(underWay, bytes.length, { incomplete });
  }

  private openCutLine(): UnderWay | undefined {
    if (this.buffer.bytes.length === 0) return undefined;
    const line = readCutStartLine(this.syntax, this.buffer.bytes);
    if (line !== undefined) return this.open(line);
    return this.search === undefined ? junk(this.syntax) : undefined;
  }

  private list({ line, delimiter: { exchange } }: UnderWay, length: number, outcome: Outcome): Message {
    this.link.sink.unconfirmed.delete(this);
    const piece = this.buffer.take(length);
    const answers = line.isRequest ? undefined : exchange;
    const message = new StreamMessage(this.link, this.side, line, piece, merged(outcome, { answers }));
    if (line.isRequest && exchange !== undefined) exchange.request = message;
    this.link.sink.message(message);
    return message;
  }
}

/** Bytes where a message should begin, up to the next start line. */
function junk(syntax: TextSyntax): UnderWay {
  const delimiter = cutAtNextStart(syntax, 1, [
    malformed("These bytes begin with no start line", syntax.layout),
  ]);
  return { line: unknownStartLine(syntax), delimiter, maxBytes: MAX_JUNK_BYTES };
}
