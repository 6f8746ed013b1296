/** The simplest sound form of what carries a message besides TCP and UDP: ESP, HTTP/2, WebSocket and SCTP. */
import { ipFrame, type Route, words } from "../../network/write/packets.js";
import { HTTP2_PREFACE } from "../../protocols/http/http2/http2-streams.js";
import type { Message } from "../../protocols/message.js";

const ICV_BYTES = 12;
const SCTP = 132;
/** RFC 9113 4.2. */
const LONGEST_HTTP2_FRAME = 16_384;

/** ESP that encrypts nothing, so that the extract needs no key for it. `mask` makes it unreadable instead. */
export function nullEsp(mask: (content: Buffer) => Buffer = (content) => content): NonNullable<Route["esp"]> {
  let sequence = 0;
  return {
    seal({ port }, protocol, content) {
      const padding = Array.from({ length: -(content.length + 2) & 3 }, (_, index) => index + 1);
      const plain = Buffer.concat([content, Buffer.of(...padding, padding.length, protocol)]);
      return Buffer.concat([
        words(1, port, 0, ++sequence & 0xffff),
        mask(plain),
        Buffer.alloc(ICV_BYTES, 0xff),
      ]);
    },
  };
}

function http2Frames(type: number, lastFlags: number, stream: number, payload: Buffer): Buffer[] {
  const count = Math.max(1, Math.ceil(payload.length / LONGEST_HTTP2_FRAME));
  return Array.from({ length: count }, (_, index) => {
    const piece = payload.subarray(index * LONGEST_HTTP2_FRAME, (index + 1) * LONGEST_HTTP2_FRAME);
    const header = Buffer.of(0, piece.length >> 8, piece.length, type, index === count - 1 ? lastFlags : 0);
    return Buffer.concat([header, words(0, stream), piece]);
  });
}

/** A string without Huffman coding (RFC 7541 5.1, 5.2). */
function hpackString(text: string): Buffer {
  const length = [Math.min(text.length, 127)];
  for (let rest = text.length - 127; rest >= 0; rest = rest < 128 ? -1 : rest >> 7)
    length.push(rest < 128 ? rest : 128 + (rest % 128));
  return Buffer.concat([Buffer.from(length), Buffer.from(text, "latin1")]);
}

export function isHttp2({ protocol, raw }: Message): boolean {
  return (
    protocol === "http" &&
    /^(?:\S+ \S+ )?HTTP\/2\.0\b/.test(raw.bytes.toString("latin1", 0, raw.bytes.indexOf("\n")))
  );
}

/** Turns one connection's messages, which are kept in the form of HTTP/1.1, into frames again. */
export class Http2Writer {
  private readonly streams = new Map<Message | undefined, number>();
  private readonly begun = new Set<boolean>();

  frames(message: Message, bytes: Buffer): Buffer {
    const { isRequest, answers, transport, start, incomplete } = message;
    const request = isRequest ? message : answers;
    const stream = this.streams.get(request) ?? 2 * this.streams.size + 1;
    this.streams.set(request, stream);
    const bodyAt = bytes.indexOf("\r\n\r\n") + 4;
    const [line = "", ...fields] = bytes.toString("latin1", 0, bodyAt - 4).split("\r\n");
    const scheme = transport === "TLS" ? "https" : "http";
    const pseudo = isRequest
      ? [`:method: ${start}`, `:scheme: ${scheme}`, `:path: ${line.split(" ")[1] ?? ""}`]
      : [`:status: ${start}`];
    const block = [
      ...pseudo,
      ...fields.map((field, index) => (index === 0 ? field.replace(/^host:/, ":authority:") : field)),
    ].flatMap((field) => [
      Buffer.of(0),
      hpackString(field.slice(0, field.indexOf(": "))),
      hpackString(field.slice(field.indexOf(": ") + 2)),
    ]);
    const opening = this.begun.has(isRequest)
      ? []
      : [...(isRequest ? [HTTP2_PREFACE] : []), ...http2Frames(4, 0, 0, Buffer.alloc(0))];
    this.begun.add(isRequest);
    const data = start.startsWith("1")
      ? []
      : http2Frames(0, incomplete ? 0 : 1, stream, bytes.subarray(bodyAt));
    return Buffer.concat([...opening, ...http2Frames(1, 4, stream, Buffer.concat(block)), ...data]);
  }
}

/** One binary frame. A client's is masked, with zeros. */
export function webSocketFrame(bytes: Buffer, isFromClient: boolean): Buffer {
  const length = Buffer.alloc(bytes.length < 126 ? 1 : bytes.length < 65_536 ? 3 : 9);
  if (length.length > 1)
    length.writeUIntBE(bytes.length, length.length === 3 ? 1 : 3, length.length === 3 ? 2 : 6);
  length.writeUInt8(
    (isFromClient ? 128 : 0) + (length.length === 1 ? bytes.length : length.length === 3 ? 126 : 127),
  );
  return Buffer.concat([Buffer.of(0x82), length, Buffer.alloc(isFromClient ? 4 : 0), bytes]);
}

/** One DATA chunk, without a checksum. */
export function sctpFrame(route: Route, number: number, bytes: Buffer): Buffer {
  const header = words(
    route.source.port,
    route.destination.port,
    0,
    1,
    0,
    0,
    3,
    16 + bytes.length,
    0,
    number,
    0,
    number,
    0,
    0,
  );
  return ipFrame(route, SCTP, Buffer.concat([header, bytes, Buffer.alloc(-bytes.length & 3)]));
}
