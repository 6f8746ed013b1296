import { describe, expect, it } from "vitest";
import {
  expectEach,
  expectFraming,
  problemsOf,
  sipText,
  startsOf,
  textOf,
  Wire,
} from "../../../test/support/protocols/framing.js";

const BYE = sipText("BYE");
const OK = sipText("200");
const SDP = "v=0\r\ns=-\r\nt=0 0\r\n";
const BINARY = "--b\r\nContent-Type: a/b\r\n\r\n\x01\x00\xff\r\n\r\n\x00\r\n--b--\r\n";
const INVITE = sipText("INVITE", BINARY);

const declaring = (length: number | string, body: string, type = "multipart/mixed;boundary=b"): string =>
  sipText("MESSAGE", body, [`Content-Type: ${type}`, `Content-Length: ${length}`]);
const wrongLength = (declared: number, body: string): [string, string] => [
  declaring(declared, body),
  `malformed: Content-Length is ${declared}, but the body has ${body.length} bytes`,
];

describe("SIP on a stream", () => {
  it("cuts messages that share segments, with zero bytes and blank lines in a body", () => {
    expectEach([INVITE, OK, INVITE, BYE]);
  });

  it("cuts at every single place, the blank line included, after a keep-alive", () => {
    const stream = `\r\n\r\n${INVITE}${BYE}`;
    for (let cut = 1; cut < stream.length; cut++) {
      const { messages } = new Wire().client(stream.slice(0, cut), stream.slice(cut)).finish();
      expect(messages.map(textOf)).toEqual([INVITE, BYE]);
    }
  });

  it("leaves keep-alives out of every message", () => {
    expectFraming(`\r\n\r\n${INVITE}\r\n\r\n\r\n${BYE}\r\n`, [INVITE, BYE]);
  });

  it("reads a server that speaks first", () => {
    expectEach([BYE, OK], "server");
  });

  it.each(["l:17", "L : 17", "content-length:17", "Content-Length:\r\n 17", "Content-Length: 0017 "])(
    "reads the length from %j",
    (header) => {
      expectEach([sipText("INVITE", SDP, [header]), BYE]);
    },
  );

  it.each([
    ["INVITE sip:b SIP/3.0", "INVITE"],
    ["invite sip:b sip/2.0", "invite"],
    ["INVITE  sip:b c  SIP/2.0 ", "INVITE"],
    ["INVITE sip:b", "INVITE"],
    ["FETCH sip:b SIP/2.0", "FETCH"],
    ["SIP/2.0 200", "200"],
    ["sip/2.0  486 Occup\xc3\xa9", "486"],
  ])("lists a message that begins %j", (line, start) => {
    const text = `${line}\r\nl: 0\r\n\r\n`;
    expectEach([text, INVITE, text]);
    expect(new Wire().client(text).finish().messages[0]?.start).toBe(start);
  });

  it("finds Call-ID and CSeq under any name, folded too, and not in the body", () => {
    const text = "BYE sip:b SIP/2.0\r\ni:a@b\r\ncseq :2\r\n\tBYE\r\nl:13\r\n\r\n\r\nCall-ID:x\r\n";
    const [message] = new Wire().client(text).finish().messages;
    expect([message?.callId, message?.cseq, message?.transport]).toEqual(["a@b", "2 BYE", "TCP"]);
  });

  it("reports bare line feeds", () => {
    expectEach([[BYE.replaceAll("\r", ""), "malformed: Lines end in a bare LF, not in CRLF"], OK]);
  });

  it("tells which frames carried a part", () => {
    const [message] = new Wire().client(BYE.slice(0, 10), BYE.slice(10, 20), BYE.slice(20)).finish().messages;
    expect([message?.framesOf?.(0, 10), message?.framesOf?.(9, 21), message?.framesOf?.(10, 20)]).toEqual([
      [1],
      [1, 2, 3],
      [2],
    ]);
  });

  it("takes a quoted message for a body", () => {
    expectEach([declaring(OK.length, OK, "message/sipfrag"), declaring(OK.length, OK), BYE]);
  });
});

describe("SIP on a stream with faulty framing", () => {
  it("recovers from a missing Content-Length", () => {
    const problem = "malformed: Content-Length is missing, and a message on a stream must have it";
    expectEach([[sipText("INVITE", SDP, []), problem], BYE, [sipText("ACK", "", []), problem]]);
  });

  it.each(["abc", "-1", "", "1 7"])("recovers from the Content-Length %j", (value) => {
    expectEach([[declaring(value, BINARY), `malformed: Content-Length "${value}" is not a number`], BYE]);
  });

  it("recovers from two lengths that differ", () => {
    expectEach([
      [sipText("INVITE", SDP, ["l: 1", "l: 17"]), "malformed: Content-Length is given as both 1 and 17"],
      BYE,
    ]);
  });

  it("gives a message the bytes that its length leaves out", () => {
    for (const body of [BINARY, "<a>text</a>"]) {
      for (const declared of [0, 3, body.length - 3]) {
        expectEach([wrongLength(declared, body), BYE, wrongLength(declared, body)]);
      }
    }
    expectEach([wrongLength(3, "--b--"), BYE]);
  });

  it.each([1, 2, 4, 10, 30, 60, BYE.length + 5, 5000, 1e12])(
    "recovers messages under a length %i too large",
    (excess) => {
      expectEach([wrongLength(BINARY.length + excess, BINARY), BYE, OK]);
      expectEach([wrongLength(4 + excess, "<a/>"), OK, BYE]);
    },
  );

  it("still believes a right length after one that was too large", () => {
    expectEach([wrongLength(900, SDP), INVITE, declaring(OK.length, OK, "message/sipfrag"), BYE]);
  });

  it("does not date a faulty message by a later keep-alive", () => {
    const { messages } = new Wire().client(declaring(900, SDP), "\r\n\r\n", "\r\n\r\n", BYE).finish();
    expect(startsOf(messages)).toEqual(["MESSAGE@1", "BYE@4"]);
  });

  it("ends the last message of a stream at its closed multipart", () => {
    expectEach([BYE, wrongLength(BINARY.length + 1, BINARY)]);
  });

  const QUOTING = `--b\r\nContent-Type: message/sipfrag\r\n\r\n${OK}\r\n--b--\r\n`;

  it.each([BINARY, QUOTING])("does not blame the sender wherever the capture ends in %j", (body) => {
    const text = declaring(body.length, body);
    for (let cut = 1; cut < text.length; cut++) {
      const { messages, incomplete } = new Wire().client(BYE, text.slice(0, cut)).finish();
      expect(messages.map(problemsOf)).toEqual([[]]);
      expect(incomplete.map((it) => [textOf(it), it.incomplete?.cause])).toEqual([
        [text.slice(0, cut), "unfinished"],
      ]);
    }
  });

  it("ends headers that run into the next message", () => {
    expectEach([[BYE.slice(0, -2), "malformed: No blank line follows the headers"], OK]);
  });

  it("lists a message with a garbled start line by itself", () => {
    const garbled = [
      BYE.replace(/.*/, "so long"),
      "malformed: These bytes begin with no start line",
    ] as const;
    expectEach([garbled, OK, garbled, BYE]);
    const [message] = new Wire().client(garbled[0], OK).finish().messages;
    expect([message?.start, message?.isRequest, message?.callId]).toEqual(["?", true, "c1"]);
  });
});
