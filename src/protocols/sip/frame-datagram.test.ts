import { describe, expect, it } from "vitest";
import {
  CLIENT,
  latin1,
  lossAt,
  newCollector,
  originOf,
  problemsOf,
  SERVER,
  sipText,
  textOf,
} from "../../../test/support/protocols/framing.js";
import type { Loss } from "../../network/traffic.js";
import type { Collected } from "../collect/collector.js";

function collect(text: string, loss?: Loss): Collected {
  const collector = newCollector();
  const packet = latin1(`sip ${text} sip`);
  if (collector.wantsDatagram(packet, 4, packet.length - 4)) {
    collector.datagram({
      ...originOf(5),
      source: CLIENT,
      destination: SERVER,
      bytes: latin1(text),
      tap: 2,
      loss,
    });
  }
  return collector.collected();
}

const declaring = (length: number, body: string): string => sipText("MESSAGE", body, [`l:${length}`]);

describe("SIP over UDP", () => {
  it("lists the datagram", () => {
    const text = sipText("MESSAGE", "a\0b");
    const { messages } = collect(text);
    expect(messages.map(textOf)).toEqual([text]);
    expect(messages[0]).toMatchObject({
      protocol: "sip",
      start: "MESSAGE",
      transport: "UDP",
      tap: 2,
      frames: [5],
    });
    expect([messages[0]?.callId, messages[0]?.cseq]).toEqual(["c1", "1 INVITE"]);
  });

  it.each([
    ["no Content-Length", sipText("MESSAGE", "abc", []), []],
    ["padding", declaring(3, "abc\r\n\0\0"), []],
    ["a keep-alive in front", `\r\n\r\n${sipText("200")}`, []],
    ["a short body", declaring(4, "abc"), ["malformed: Content-Length is 4, but the body has 3 bytes"]],
    [
      "a long body",
      declaring(2, "abc"),
      ["remark: Content-Length is 2, and the 1 bytes beyond it are ignored"],
    ],
    ["no blank line", sipText("BYE").slice(0, -2), ["malformed: No blank line follows the headers"]],
    [
      "bare line feeds",
      sipText("BYE").replaceAll("\r", ""),
      ["malformed: Lines end in a bare LF, not in CRLF"],
    ],
  ])("judges %s", (_name, text, problems) => {
    expect(collect(text).messages.map(problemsOf)).toEqual([problems]);
  });

  it.each([
    ["RTP", "\x80\x60 sip/2.0"],
    ["a keep-alive", "\r\n\r\n"],
    ["STUN", "\x00\x01\x00\x00\x21\x12\xa4\x42"],
    ["SSDP", "NOTIFY * HTTP/1.1\r\nNT: sip:a\r\n\r\n"],
    ["RTSP", "OPTIONS rtsp://a RTSP/1.0\r\nCSeq: 1\r\n\r\n"],
    ["nothing", ""],
  ])("does not want %s", (_name, text) => {
    expect(newCollector().wantsDatagram(latin1(`${text}sip`), 0, text.length)).toBe(false);
  });

  it("passes over a log line that quotes SIP", () => {
    expect(collect("<14>proxy: INVITE sip:b SIP/2.0\n").messages).toEqual([]);
  });

  it.each([
    [16, undefined],
    [sipText("INVITE").indexOf("c1") + 1, undefined],
    [sipText("INVITE").indexOf("CSeq"), "c1"],
  ])("lists a first fragment of %i bytes as incomplete, with no fault", (length, callId) => {
    const { messages, incomplete } = collect(
      sipText("INVITE").slice(0, length),
      lossAt(5, { kind: "lost-fragment" }),
    );
    expect(messages).toEqual([]);
    expect(incomplete.map((it) => [it.start, it.callId, it.incomplete?.cause, it.problems])).toEqual([
      ["INVITE", callId, "lost-fragment", []],
    ]);
  });
});
