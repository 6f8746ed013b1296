/**
 * Reads what one side sends.
 *
 * Every application record ends in one of three ways: its plaintext is handed on; it is a gap, because the
 * keys are known to be right; or it joins the `unread` run, whose meaning is not yet known. If a later record
 * opens, its sequence number says whether that run held data or only the handshake. If none does, the run is
 * reported at the end as encrypted.
 */
import { printable, shorten } from "../../common/printable.js";
import type { Stamp } from "../../common/stamp.js";
import { NETWORK_LIMITS } from "../limits.js";
import {
  formatEndpoint,
  otherSide,
  type Connection,
  type Loss,
  type Origin,
  type Side,
  type StreamReader,
} from "../traffic.js";
import { HandshakeMessages } from "./handshake-messages.js";
import { MessageType } from "./key-schedule.js";
import type { Negotiation } from "./negotiation.js";
import type { Plaintext } from "./record-ciphers.js";
import { RecordFramer, RecordType, type RecordSink, type TlsRecord } from "./record-framer.js";
import type { Opened, RecordOpener } from "./record-opener.js";

const CLOSE_NOTIFY = 0;
/** TLS 1.3 hides a record's type. Without keys, no more than this many of the server's count as its handshake. */
const LONGEST_SERVER_FLIGHT = 8;
const DAMAGED = "a record fails its integrity check, so it was damaged on its way or in the capture";

export interface DirectionContext {
  readonly connection: Connection;
  readonly negotiation: Negotiation;
  readonly inner: StreamReader;
  readonly onLoss: (loss: Loss) => void;
}

export class Direction implements RecordSink {
  hasDelivered = false;
  private readonly framer = new RecordFramer(this);
  private readonly messages = new HandshakeMessages();
  private readonly negotiation: Negotiation;
  private readonly opener: RecordOpener;
  private hasChangedCipher = false;
  private hasKeys = false;
  private isPastHandshake = false;
  private protectedRecords = 0;
  private unread: { first: Stamp; last: Stamp; frames: number[] } | undefined;
  /** Whether `inner` knows of a gap since the last record that opened. */
  private isInGap = false;
  private hasEnded = false;

  constructor(
    private readonly side: Side,
    private readonly context: DirectionContext,
  ) {
    this.negotiation = context.negotiation;
    this.opener = context.negotiation.openers[side];
  }

  data(bytes: Buffer, origin: Origin): void {
    if (!this.hasEnded) this.framer.push(bytes, origin);
  }

  gap(loss: Loss, length: number | undefined): void {
    if (this.hasEnded) return;
    // The record that the gap cuts is lost with it.
    const start = this.framer.unfinished?.first;
    const from = start && start.frame < loss.from.frame ? start : loss.from;
    this.framer.gap(length);
    this.opener.allowForLoss(length);
    if (!this.isReading) this.addUnread({ first: from, last: loss.to, frames: loss.frames });
    this.passGap(from === loss.from ? loss : { ...loss, from });
  }

  end(at: Stamp | undefined): void {
    if (this.hasEnded) return;
    const { unfinished } = this.framer;
    if (unfinished) this.lose(unfinished, "the stream ends in the middle of a record");
    this.close(at);
  }

  /** The records since the last one that opened, as the loss that they are unless a later one opens. */
  encryptedSoFar(): Loss | undefined {
    const { unread, hasEnded, negotiation, side } = this;
    return unread && !hasEnded
      ? this.lossOf("encrypted-tls", unread, negotiation.whyUnreadable(side))
      : undefined;
  }

  wantsBody(type: number): boolean {
    if (type === RecordType.applicationData && !this.hasKeys && this.negotiation.hasSchedule) {
      // The ChangeCipherSpec was not captured, and perhaps not the Finished.
      this.changeCipher();
      this.opener.allowForLoss(0);
    }
    return !this.isProtected(type) || this.opener.isWilling;
  }

  record(record: TlsRecord, origin: Origin): void {
    if (this.hasEnded) return;
    if (!this.isProtected(record.type)) {
      this.read({ type: record.type, bytes: record.body }, origin);
      return;
    }
    const isHandshake = this.countAsHandshake(record.type);
    const opened = this.opener.open(record);
    if (opened) this.accept(opened, origin);
    else if (isHandshake) this.negotiation.addSetupFrames(origin.frames);
    else if (record.type === RecordType.applicationData || this.isReading) this.lose(origin, DAMAGED);
    if (!this.negotiation.isTls13) this.isPastHandshake = true;
  }

  stray(length: number, origin: Origin): void {
    if (this.hasEnded) return;
    this.opener.allowForLoss(length);
    if (!this.isInGap || !this.isReading) this.lose(origin, "a record's header is damaged");
  }

  /** Whether a record that does not open must be damaged. */
  private get isReading(): boolean {
    return this.isPastHandshake && this.negotiation.isProven && this.opener.isWilling;
  }

  private isProtected(type: number): boolean {
    return type === RecordType.applicationData || (this.hasChangedCipher && !this.negotiation.isTls13);
  }

  /** Whether a protected record is part of the handshake, as far as its place can tell. */
  private countAsHandshake(type: number): boolean {
    const { negotiation } = this;
    if (this.isPastHandshake) return false;
    if (!negotiation.isTls13) return type === RecordType.handshake;
    if (negotiation.hasClientFinished) return false;
    negotiation.hasClientFinished = negotiation.roleOf(this.side) === "client";
    return this.protectedRecords++ < LONGEST_SERVER_FLIGHT;
  }

  private accept(opened: Opened, origin: Origin): void {
    if (this.unread && !this.isPastHandshake && this.negotiation.offeredEarlyData(this.side)) {
      this.passGap(
        this.lossOf("encrypted-tls", this.unread, "0-RTT data is not decrypted; turn it off in the SS"),
      );
    } else if (opened.followsLoss && !this.isInGap) {
      this.passGap(this.lossOf("damaged-tls", this.unread ?? origin, DAMAGED));
    } else if (this.unread && !opened.followsLoss) {
      this.negotiation.addSetupFrames(this.unread.frames);
    }
    this.unread = undefined;
    this.isInGap = false;
    this.negotiation.isProven = true;
    if (opened.phase === "application") this.isPastHandshake = true;
    this.read(opened, origin);
  }

  private read({ type, bytes }: Plaintext, origin: Origin): void {
    if (type === RecordType.applicationData) {
      this.hasDelivered = true;
      if (bytes.length > 0) this.context.inner.data(this.side, bytes, origin);
    } else if (type === RecordType.alert) {
      if (bytes.length === 2 && bytes[1] === CLOSE_NOTIFY) this.close(origin.last);
    } else {
      this.negotiation.addSetupFrames(origin.frames);
      if (type === RecordType.changeCipherSpec) this.changeCipher();
      if (type === RecordType.handshake) this.readHandshake(bytes);
    }
  }

  private readHandshake(fragment: Buffer): void {
    for (const message of this.messages.push(fragment)) {
      if (message[0] === MessageType.finished) this.isPastHandshake = true;
      this.negotiation.message(this.side, message);
    }
  }

  private changeCipher(): void {
    this.hasChangedCipher = true;
    this.hasKeys = this.negotiation.hasSchedule;
    if (this.negotiation.isTls13) return;
    this.isPastHandshake = false;
    this.messages.reset();
    this.negotiation.changeCipherSpec(this.side);
  }

  private lose(origin: Origin, damage: string): void {
    if (this.isReading) this.passGap(this.lossOf("damaged-tls", origin, damage));
    else this.addUnread(origin);
  }

  private addUnread({ first, last, frames }: Origin): void {
    const unread = (this.unread ??= { first, last, frames: [] });
    unread.last = last;
    for (const frame of frames) {
      if (unread.frames.length >= NETWORK_LIMITS.listedFrames) return;
      if (!unread.frames.includes(frame)) unread.frames.push(frame);
    }
  }

  private passGap(loss: Loss): void {
    this.isInGap = true;
    this.messages.reset();
    this.context.inner.gap(this.side, loss);
  }

  private close(at: Stamp | undefined): void {
    this.hasEnded = true;
    const { unread, negotiation, opener, side, context } = this;
    if (unread && negotiation.isProven && opener.isWilling && opener.hasApplicationKeys) {
      if (!this.isInGap) this.passGap(this.lossOf("damaged-tls", unread, DAMAGED));
    } else if (unread) {
      const loss = this.lossOf("encrypted-tls", unread, negotiation.whyUnreadable(side));
      // A message that the unread run cuts short is not the sender's fault.
      if (this.hasDelivered) this.passGap(loss);
      else context.onLoss(loss);
    }
    context.inner.end(side, at);
  }

  private lossOf(
    kind: "encrypted-tls" | "damaged-tls",
    { first, last, frames }: Origin,
    cause: string,
  ): Loss {
    const { connection } = this.context;
    const source = connection[this.side];
    const destination = connection[otherSide(this.side)];
    const serverName = connection.tls?.serverName;
    const name = serverName === undefined ? "" : ` (${printable(shorten(serverName, 100))})`;
    const flow = `TLS data from ${formatEndpoint(source)} to ${formatEndpoint(destination)}${name}`;
    const detail = `${flow} ${kind === "encrypted-tls" ? "is encrypted and " : ""}cannot be read: ${cause}`;
    const sorted = frames.toSorted((one, other) => one - other);
    return { kind, source, destination, connection, from: first, to: last, frames: sorted, detail };
  }
}
