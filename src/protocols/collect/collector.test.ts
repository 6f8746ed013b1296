import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  CLIENT,
  httpText,
  latin1,
  lossAt,
  msrpText,
  newCollector,
  originOf,
  SERVER,
  sipText,
  startsOf,
  Wire,
} from "../../../test/support/protocols/framing.js";
import type { Connection } from "../../network/traffic.js";
import type { MessageCollector } from "./collector.js";
import { MAX_FOREIGN_CONNECTIONS, MAX_RESYNC_BYTES } from "../framing/limits.js";

const BYE = sipText("BYE");
const STRANGERS: Partial<Connection> = {
  client: { address: "198.51.100.1", port: 1 },
  server: { address: "198.51.100.2", port: 5060 },
};
const TLS_RECORD = `\x17\x03\x03\x00\x20${"x".repeat(32)}`;

function sendDatagram(collector: MessageCollector, bytes: Buffer, frame: number): void {
  if (!collector.wantsDatagram(bytes, 0, bytes.length)) return;
  collector.datagram({ ...originOf(frame), source: CLIENT, destination: SERVER, bytes, tap: 0 });
}

describe("foreign streams", () => {
  it.each([
    ["a binary protocol", ["\0\0\0\x10 binary"], []],
    ["SSH", ["SSH-2.0-a\r\n"], ["SSH-2.0-b\r\n"]],
    ["RTSP", ["OPTIONS rtsp://a RTSP/1.0\r\nCSeq: 1\r\n\r\n"], ["RTSP/1.0 200 OK\r\n\r\n"]],
    ["endless text", ["x".repeat(30_000)], []],
  ])("gives up on %s, and drops its losses", (_name, sent, answered) => {
    const collector = newCollector();
    sendDatagram(collector, latin1(BYE), 1);
    const wire = new Wire({}, collector)
      .client(...sent)
      .gap("server")
      .server(...answered);
    const { connections, losses, incomplete } = wire.finish();
    expect([wire.reader.done, connections, losses, incomplete]).toEqual([true, [], [], []]);
  });

  it("gives up on a stream joined midway", () => {
    const wire = new Wire({ ...STRANGERS, handshake: "unseen" })
      .gap("client")
      .client("\x80".repeat(MAX_RESYNC_BYTES));
    expect(wire.reader.done).toBe(false);
    expect(wire.client("\x80").reader.done).toBe(true);
    expect(wire.finish().losses).toEqual([]);
  });
});

describe("a gap before anything is recognised", () => {
  it("is kept if the stream turns out ours", () => {
    const { messages, losses } = new Wire().gap("client").client("tail\r\n").server(sipText("200")).finish();
    expect([startsOf(messages), losses.length]).toEqual([["200@3"], 1]);
  });

  it("is kept if the stream never shows anything", () => {
    expect(new Wire(STRANGERS).gap("client").finish().losses).toHaveLength(1);
  });

  it("is kept if a host that speaks SIP shows only the tail of something", () => {
    const collector = newCollector();
    const wire = new Wire({}, collector).gap("client").client("tail\r\n").close("client").close("server");
    sendDatagram(collector, latin1(BYE), 9);
    expect(wire.finish().losses).toHaveLength(1);
  });
});

describe("what is collected", () => {
  it("is in the order of completion, and losses in time order", () => {
    const collector = newCollector();
    const wire = new Wire({}, collector).client(BYE).gap("server");
    sendDatagram(collector, latin1(sipText("ACK")), 3);
    collector.loss(lossAt(4, { kind: "lost-fragment" }));
    const { messages, losses } = wire.finish();
    expect(startsOf(messages)).toEqual(["BYE@1", "ACK@3"]);
    expect(losses.map(({ kind }) => kind)).toEqual(["tcp-gap", "lost-fragment"]);
  });

  it("holds connections with messages or TLS, and empty ones of hosts that speak SIP", () => {
    const collector = newCollector();
    const refused = new Wire({ handshake: "refused" }, collector).close("client").close("server");
    new Wire(STRANGERS, collector).close("client").close("server");
    const tls = new Wire(STRANGERS, collector).client(...TLS_RECORD);
    const sip = new Wire({}, collector).client(BYE);
    const { connections } = sip.finish();
    expect(connections.map((it) => [refused, tls, sip].findIndex((wire) => wire.connection === it))).toEqual([
      0, 1, 2,
    ]);
  });

  it("forgets the oldest TLS connections of strangers, and says so", () => {
    const collector = newCollector();
    sendDatagram(collector, latin1(BYE), 1);
    const own = new Wire({}, collector).client(TLS_RECORD);
    for (let count = 0; count < MAX_FOREIGN_CONNECTIONS * 2.5; count++)
      new Wire(STRANGERS, collector).client(TLS_RECORD);
    const { connections, notices } = own.finish();
    expect(connections[0]).toBe(own.connection);
    expect(connections.length).toBeLessThan(MAX_FOREIGN_CONNECTIONS * 2);
    expect(notices.map(({ kind }) => kind)).toEqual(["limit"]);
  });
});

describe("any bytes", () => {
  const samples = [
    sipText("INVITE", "abc"),
    sipText("200", "", []),
    msrpText("aaaa", { body: "abc", range: "1-3/3" }),
    msrpText("bbbb", { body: "abc" }),
    httpText("POST", ["Transfer-Encoding: chunked"], "1\r\na\r\n0\r\n\r\n"),
    httpText("POST", ["Content-Length: 3"], "abc"),
    httpText("CONNECT"),
    httpText("200"),
    "\r\n\r\n",
    TLS_RECORD,
  ].map(latin1);
  const sample = fc.constantFrom(...samples);
  const segment = fc.oneof(
    sample,
    fc
      .tuple(sample, fc.nat(120), fc.nat(120))
      .map(([bytes, a, b]) => bytes.subarray(Math.min(a, b), Math.max(a, b))),
    fc.tuple(sample, fc.nat(120)).map(([bytes, end]) => bytes.subarray(0, end)),
    fc.uint8Array({ maxLength: 40 }).map((bytes) => Buffer.from(bytes)),
  );
  const event = fc.tuple(
    fc.constantFrom("client", "server"),
    fc.oneof({ arbitrary: segment, weight: 6 }, fc.nat(50)),
  );

  it("are read without an exception, and no byte is listed twice", () => {
    const property = fc.property(
      fc.constantFrom("complete", "unseen"),
      fc.array(event, { maxLength: 14 }),
      (handshake, events) => {
        const collector = newCollector();
        const wire = new Wire({ handshake }, collector);
        let sent = 0;
        for (const [side, what] of events) {
          if (typeof what === "number") wire.gap(side, what || undefined);
          else {
            wire[side](what);
            sendDatagram(collector, what, 99);
            sent += what.length;
          }
        }
        const { messages, incomplete } = wire.close("server").finish();
        const listed = [...messages, ...incomplete];
        const streamed = listed.filter(({ transport }) => transport !== "UDP");
        expect(streamed.reduce((sum, { raw }) => sum + raw.bytes.length, 0)).toBeLessThanOrEqual(sent);
        for (const { first, last, problems, callId } of listed) {
          expect(first.frame).toBeLessThanOrEqual(last.frame);
          expect(problems.every(({ source }) => source.startsWith("RFC"))).toBe(true);
          expect(callId ?? "").not.toContain("\n");
        }
      },
    );
    fc.assert(property, { seed: 1, numRuns: 3000 });
  });
});
