/** SIP over UDP: one datagram is one message, whatever its Content-Length says. */
import type { Stamp } from "../../common/stamp.js";
import type { Datagram, Endpoint } from "../../network/traffic.js";
import type { Problem } from "../field.js";
import type { Message } from "../message.js";
import { isLineBreak, LF, lineText, skipLineBreaks, SPACE, TAB } from "./bytes.js";
import { NO_PROBLEMS } from "./message-delimiter.js";
import { FramedMessage } from "./framed-message.js";
import { contentLength, HeaderBlock, headProblems, HeadScanner, missingBlankLine } from "./head.js";
import { SIP_CONTENT_LENGTH, SIP_FRAMING, wrongContentLength } from "./sip-stream.js";
import { readCutStartLine, readStartLine, type StartLine } from "./start-line.js";

const LOWER_CASE = 0x20;
const TILDE = 0x7e;

function holds(buffer: Buffer, at: number, end: number, word: string): boolean {
  if (at + word.length > end) return false;
  for (let index = 0; index < word.length; index++) {
    if (((buffer[at + index] ?? 0) | LOWER_CASE) !== word.charCodeAt(index)) return false;
  }
  return true;
}

/** Whether a payload begins with a line of text in which a word begins as a SIP version or URI does. */
export function mayBeSip(buffer: Buffer, start: number, end: number): boolean {
  let beginsWord = true;
  for (let at = skipLineBreaks(buffer, start, end); at < end; at++) {
    const byte = buffer[at] ?? 0;
    if ((byte < SPACE && byte !== TAB) || (byte > TILDE && at === start)) return false;
    if (beginsWord && (holds(buffer, at, end, "sip") || holds(buffer, at, end, "tel:"))) return true;
    beginsWord = byte <= SPACE;
  }
  return false;
}

/** The message in a datagram, unless it is no SIP after all. */
export function frameDatagram(datagram: Datagram): Message | undefined {
  const { bytes } = datagram;
  const start = skipLineBreaks(bytes, 0);
  const feed = bytes.indexOf(LF, start);
  const line =
    feed < 0 && datagram.loss !== undefined
      ? readCutStartLine("sip", bytes.subarray(start))
      : readStartLine("sip", lineText(bytes, start, feed < 0 ? bytes.length : feed));
  // Keep-alives before the start line are no part of the message, and would pass for its blank line.
  return line && new DatagramMessage(line, start === 0 ? bytes : bytes.subarray(start), datagram);
}

class DatagramMessage extends FramedMessage implements Message {
  readonly transport = "UDP";
  readonly source: Endpoint;
  readonly destination: Endpoint;
  readonly tap: number;
  readonly frames: readonly number[];
  readonly first: Stamp;
  readonly last: Stamp;
  readonly incomplete: Message["incomplete"];
  #problems?: readonly Problem[];

  constructor(line: StartLine, bytes: Buffer, datagram: Datagram) {
    super(line, bytes);
    this.source = datagram.source;
    this.destination = datagram.destination;
    this.tap = datagram.tap;
    this.frames = datagram.frames;
    this.first = datagram.first;
    this.last = datagram.last;
    this.incomplete = datagram.loss && { cause: datagram.loss.kind, detail: datagram.loss.detail };
  }

  get problems(): readonly Problem[] {
    if (this.#problems === undefined) {
      const problems = this.incomplete === undefined ? framingProblems(this.bytes) : NO_PROBLEMS;
      this.#problems = problems.length > 0 ? problems : NO_PROBLEMS;
    }
    return this.#problems;
  }
}

function framingProblems(bytes: Buffer): readonly Problem[] {
  const head = new HeadScanner("sip").scan(bytes);
  if (head === undefined) return [missingBlankLine("sip")];
  if (head.kind === "limit") return NO_PROBLEMS;
  const problems = headProblems("sip", head);
  if (head.endedBy !== "blank-line") return problems;
  const declared = contentLength(new HeaderBlock(bytes, head.end).values(SIP_CONTENT_LENGTH), SIP_FRAMING);
  const actual = bytes.length - head.end;
  if (declared === undefined || declared === actual) return problems;
  if (typeof declared !== "number") return [...problems, declared];
  const isPadded = declared < actual && bytes.subarray(head.end + declared).every(isPadding);
  return isPadded ? problems : [...problems, wrongContentLength(declared, actual)];
}

function isPadding(byte: number): boolean {
  return byte === 0 || byte === SPACE || isLineBreak(byte);
}
