/** Drives a MessageCollector as the network layer does. Frame N is captured at N seconds. */
import fc from "fast-check";
import { expect } from "vitest";
import type { Stamp } from "../../../src/common/stamp.js";
import { TlsKeyStore } from "../../../src/network/tls/key-store.js";
import type { Connection, Loss, Origin, Side, StreamReader } from "../../../src/network/traffic.js";
import { type Collected, MessageCollector } from "../../../src/protocols/collect/collector.js";
import type { Message } from "../../../src/protocols/message.js";

export const CLIENT = { address: "192.0.2.10", port: 40000 };
export const SERVER = { address: "192.0.2.1", port: 7 };

export const latin1 = (text: string | Buffer): Buffer =>
  typeof text === "string" ? Buffer.from(text, "latin1") : text;
export const stampOf = (frame: number): Stamp => ({ frame, time: frame });
export const originOf = (frame: number): Origin => ({
  frames: [frame],
  first: stampOf(frame),
  last: stampOf(frame),
});
export const newCollector = (): MessageCollector => new MessageCollector(new TlsKeyStore());

export function lossAt(frame: number, more: Partial<Loss> = {}): Loss {
  const at = stampOf(frame);
  const flow = { source: CLIENT, destination: SERVER };
  return {
    kind: "tcp-gap",
    ...flow,
    from: at,
    to: at,
    frames: [frame],
    detail: "Bytes are missing.",
    ...more,
  };
}

/** One TCP connection. Every call takes one frame, counted from 1. */
export class Wire {
  readonly connection: Connection;
  readonly reader: StreamReader;
  private frame = 0;
  private readonly open = new Set<Side>(["client", "server"]);

  constructor(
    overrides: Partial<Connection> = {},
    private readonly collector = newCollector(),
  ) {
    this.connection = {
      client: CLIENT,
      server: SERVER,
      opened: stampOf(0),
      seen: { client: true, server: true },
      handshake: "complete",
      setupFrames: [],
      frames: [],
      retransmissions: [],
      ...overrides,
    };
    this.reader = collector.connection(this.connection);
  }

  client(...segments: (string | Buffer)[]): this {
    return this.send("client", segments);
  }

  server(...segments: (string | Buffer)[]): this {
    return this.send("server", segments);
  }

  gap(side: Side, length?: number): this {
    const loss = lossAt(++this.frame, { connection: this.connection });
    if (!this.reader.done) this.reader.gap(side, loss, length);
    return this;
  }

  close(side: Side): this {
    this.open.delete(side);
    if (!this.reader.done) this.reader.end(side, stampOf(++this.frame));
    return this;
  }

  finish(): Collected {
    for (const side of this.open) if (!this.reader.done) this.reader.end(side);
    return this.collector.collected();
  }

  private send(side: Side, segments: (string | Buffer)[]): this {
    for (const segment of segments) {
      // The bytes are the reader's during the call only.
      const lent = Buffer.from(latin1(segment));
      this.frame++;
      if (!this.reader.done) this.reader.data(side, lent, originOf(this.frame));
      lent.fill(0xff);
    }
    return this;
  }
}

export const textOf = (message: Message): string => message.raw.bytes.toString("latin1");

/** Such as `INVITE@3`: the start, and the completing frame. */
export const startsOf = (messages: readonly Message[]): string[] =>
  messages.map(({ start, last }) => `${start}@${last.frame}`);

export const problemsOf = (message: Message | undefined): string[] | undefined =>
  message?.problems.map(({ level, message: text }) => `${level}: ${text}`);

/** A message's text, alone if it is faultless, or with its problems. */
export type Expected = string | readonly [text: string, ...problems: string[]];

/** Sends a stream whole, byte by byte and cut at random; the messages and their frames must hold each time. */
export function expectFraming(stream: string, expected: readonly Expected[], side: Side = "client"): void {
  const wanted = expected.map((it) => (typeof it === "string" ? [it] : it));
  const everyByte = Array.from({ length: stream.length - 1 }, (_, index) => index + 1);
  const holds = (cuts: number[]): void => {
    const starts = [0, ...cuts];
    const wire = new Wire();
    starts.forEach((start, index) => wire[side](stream.slice(start, starts[index + 1])));
    const { messages, incomplete, losses } = wire.finish();
    expect(messages.map((it) => [textOf(it), ...(problemsOf(it) ?? [])])).toEqual(wanted);
    expect([incomplete, losses]).toEqual([[], []]);
    const frameAt = (offset: number): number => starts.findLastIndex((start) => start <= offset) + 1;
    let end = 0;
    for (const message of messages) {
      const start = stream.indexOf(textOf(message), end);
      end = start + message.raw.bytes.length;
      const [first, last] = [frameAt(start), frameAt(end - 1)];
      expect([message.first.frame, message.last.frame]).toEqual([first, last]);
      expect(message.frames).toEqual(Array.from({ length: last - first + 1 }, (_, index) => first + index));
    }
  };
  const randomCuts = fc.subarray(everyByte, { maxLength: Math.min(8, everyByte.length) });
  fc.assert(fc.property(randomCuts, holds), { seed: 1, numRuns: 25, examples: [[[]], [everyByte]] });
}

/** Sends each message straight after the one before. */
export function expectEach(expected: readonly Expected[], side: Side = "client"): void {
  expectFraming(expected.map((it) => (typeof it === "string" ? it : it[0])).join(""), expected, side);
}

export function sipText(start: string, body = "", headers = [`Content-Length: ${body.length}`]): string {
  const line = /^\d/.test(start) ? `SIP/2.0 ${start} Fine` : `${start} sip:b@example.org SIP/2.0`;
  return [line, "Via: SIP/2.0/TCP 192.0.2.10", "Call-ID: c1", "CSeq: 1 INVITE", ...headers, "", body].join(
    "\r\n",
  );
}

export function msrpText(
  id: string,
  options: { body?: string; range?: string; end?: string; start?: string } = {},
): string {
  const { body, range, end = `-------${id}$`, start = "SEND" } = options;
  const paths = ["To-Path: msrp://192.0.2.1:7/a;tcp", "From-Path: msrp://192.0.2.10:9/b;tcp"];
  const content = body === undefined ? [] : ["Content-Type: text/plain", "", body];
  return [
    `MSRP ${id} ${start}`,
    ...paths,
    ...(range ? [`Byte-Range: ${range}`] : []),
    ...content,
    end,
    "",
  ].join("\r\n");
}

export function httpText(start: string, headers: string[] = [], body = ""): string {
  const lines = /^\d/.test(start)
    ? [`HTTP/1.1 ${start} Fine`]
    : [`${start} /files HTTP/1.1`, "Host: example.org"];
  return [...lines, ...headers, "", body].join("\r\n");
}
