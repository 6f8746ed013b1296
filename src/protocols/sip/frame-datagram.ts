/** SIP over UDP: one datagram is one message. Octets beyond its Content-Length are no part of the body. */
import type { Datagram } from "../../network/traffic.js";
import { remark } from "../build-field.js";
import type { Problem } from "../field.js";
import type { Message } from "../message.js";
import { isLineBreak, LF, lineText, skipLineBreaks, SPACE, TAB } from "../framing/bytes.js";
import { NO_PROBLEMS } from "../framing/message-delimiter.js";
import { DatagramMessage } from "../framing/framed-message.js";
import { contentLength, HeaderBlock, headProblems, HeadScanner, missingBlankLine } from "../framing/head.js";
import { SIP_CONTENT_LENGTH, SIP_FRAMING, wrongContentLength } from "./frame-stream.js";
import { readCutStartLine, readStartLine } from "../framing/start-line.js";
import { SIP_SYNTAX } from "./syntax.js";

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
      ? readCutStartLine(SIP_SYNTAX, bytes.subarray(start))
      : readStartLine(SIP_SYNTAX, lineText(bytes, start, feed < 0 ? bytes.length : feed));
  // Keep-alives before the start line are no part of the message, and would pass for its blank line.
  return (
    line && new DatagramMessage(line, start === 0 ? bytes : bytes.subarray(start), datagram, framingProblems)
  );
}

function framingProblems(bytes: Buffer): readonly Problem[] {
  const head = new HeadScanner(SIP_SYNTAX).scan(bytes);
  if (head === undefined) return [missingBlankLine(SIP_SYNTAX)];
  if (head.kind === "limit") return NO_PROBLEMS;
  const problems = headProblems(SIP_SYNTAX, head);
  if (head.endedBy !== "blank-line") return problems;
  const declared = contentLength(new HeaderBlock(bytes, head.end).values(SIP_CONTENT_LENGTH), SIP_FRAMING);
  const actual = bytes.length - head.end;
  if (declared === undefined || declared === actual) return problems;
  if (typeof declared !== "number") return [...problems, declared];
  const surplus = bytes.subarray(head.end + declared);
  // Where a multipart body closes only in the surplus, it is the length that is wrong.
  const cutsBody = declared > 0 && /--\s*$/.test(surplus.toString("latin1"));
  if (declared > actual || cutsBody) return [...problems, wrongContentLength(declared, actual)];
  if (surplus.every(isPadding)) return problems;
  const text = `Content-Length is ${declared}, and the ${surplus.length} bytes beyond it are ignored`;
  return [...problems, remark(text, SIP_FRAMING)];
}

function isPadding(byte: number): boolean {
  return byte === 0 || byte === SPACE || isLineBreak(byte);
}
