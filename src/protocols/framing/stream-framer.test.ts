import { describe, expect, it } from "vitest";
import {
  httpText,
  msrpText,
  sipText,
  startsOf,
  textOf,
  Wire,
} from "../../../test/support/protocols/framing.js";
import { MAX_HEAD_BYTES, MAX_HEAD_LINES, MAX_JUNK_BYTES, MAX_MESSAGE_BYTES } from "./limits.js";

const BODY = "--b\r\n\r\n\0\x01 binary\r\n--b--";
const SAMPLES = {
  sip: sipText("INVITE", BODY, ["Content-Type: multipart/mixed;boundary=b", `l: ${BODY.length}`]),
  msrp: msrpText("aaaa", { body: BODY, range: `1-${BODY.length}/*` }),
  http: httpText("POST", [`Content-Length: ${BODY.length}`], BODY),
  "chunked http": httpText("POST", ["Transfer-Encoding: chunked"], "3\r\nabc\r\n0\r\n\r\n"),
};

describe.each(Object.entries(SAMPLES))("a gap in %s", (_name, text) => {
  it("costs the message it falls in and no other, and blames nobody", () => {
    for (let start = 0; start < text.length; start++) {
      for (const end of [start + 1, start + 20, text.length].filter((it) => it <= text.length)) {
        for (const length of [end - start, undefined]) {
          const wire = new Wire().client(text + text.slice(0, start)).gap("client", length);
          const { messages, incomplete, losses } = wire.client(text.slice(end) + text).finish();
          expect(messages.map((it) => [textOf(it), ...it.problems])).toEqual([[text], [text]]);
          const broken = incomplete.map((it) => [textOf(it), it.incomplete?.cause, ...it.problems]);
          expect(broken).toEqual(start === 0 ? [] : [[text.slice(0, start), "tcp-gap"]]);
          expect(losses).toHaveLength(1);
        }
      }
    }
  });

  it("is needless where the capture only begins late", () => {
    for (let start = 1; start < text.length; start++) {
      const result = new Wire({ handshake: "unseen" }).client(...(text.slice(start) + text)).finish();
      expect([result.messages.map(textOf), result.incomplete, result.losses]).toEqual([[text], [], []]);
    }
  });

  it("lists every message that a snap length cuts", () => {
    const wire = new Wire();
    for (let count = 0; count < 3; count++) wire.client(text.slice(0, 14)).gap("client", text.length - 14);
    const { incomplete, losses } = wire.finish();
    expect([incomplete.map(({ start }) => /^(INVITE|SEND|POST)$/.test(start)), losses.length]).toEqual([
      [true, true, true],
      3,
    ]);
  });
});

describe("a broken message", () => {
  it("keeps the identifiers that were seen", () => {
    const [message] = new Wire().client(SAMPLES.sip.slice(0, -3)).gap("client").finish().incomplete;
    expect([message?.start, message?.callId, message?.cseq]).toEqual(["INVITE", "c1", "1 INVITE"]);
  });

  it("is not searched for messages where its length is known", () => {
    const inner = httpText("GET");
    const head = httpText("POST", [`Content-Length: ${inner.length + 2}`]);
    const wire = new Wire().client(head).gap("client", 1).gap("client", 1).client(inner, httpText("HEAD"));
    expect(startsOf(wire.finish().messages)).toEqual(["HEAD@5"]);
  });
});

describe("limits", () => {
  const megabytes = (bytes: number): Buffer[] =>
    Array<Buffer>(bytes / (1 << 20) + 1).fill(Buffer.alloc(1 << 20, "x"));
  const BYE = sipText("BYE");

  it.each([
    ["header bytes", [sipText("INVITE", "", [`X: ${"x".repeat(MAX_HEAD_BYTES)}`])], BYE],
    ["header lines", [sipText("INVITE", "", Array<string>(MAX_HEAD_LINES).fill("X: y"))], BYE],
    ["message bytes", [sipText("INVITE", "", ["l: 99999999"]), ...megabytes(MAX_MESSAGE_BYTES.sip)], BYE],
    ["declared bytes", [httpText("POST", ["Content-Length: 99999999999999"], "abc")], httpText("GET")],
    ["junk", [httpText("GET"), ...megabytes(MAX_JUNK_BYTES)], httpText("GET")],
  ])("sets a message with too many %s aside, and reads on", (_name, segments, next) => {
    const { messages, incomplete, losses } = new Wire().client(...segments, next).finish();
    expect(incomplete.map((it) => it.incomplete?.cause)).toEqual(["limit"]);
    expect(losses.map(({ kind }) => kind)).toEqual(["limit"]);
    expect(messages.filter((it) => it.last.frame > segments.length).map(textOf)).toEqual([next]);
  });

  it.each([
    ["SIP", sipText("INVITE", "abc", ["l: 9999999"])],
    ["MSRP", msrpText("aaaa", { body: "abc", end: "-------bbbb$" })],
  ])("recovers a long run of faulty %s messages", (_name, text) => {
    const { messages } = new Wire().client(...Array<string>(30_000).fill(text)).finish();
    expect(messages.filter((it) => it.problems.length === 1).length).toBeGreaterThanOrEqual(29_999);
  });
});
