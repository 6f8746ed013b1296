import { describe, expect, it } from "vitest";
import {
  expectEach,
  httpText,
  sipText,
  startsOf,
  textOf,
  Wire,
} from "../../../test/support/protocols/framing.js";
import type { Collected } from "../collect/collector.js";

const GET = httpText("GET");
const POST_HEAD = httpText("POST", ["Expect: 100-continue", "Content-Length: 5"]);
const OK = httpText("200", ["Content-Length: 2"], "ok");
const CREATED = httpText("201", ["Location: /files/1"]);

const chunked = (body: string): string => httpText("POST", ["Transfer-Encoding: gzip, Chunked"], body);

/** Each response, with the frame in which the request that it answers begins. */
const pairsOf = ({ messages }: Collected): string[] =>
  messages.filter((it) => !it.isRequest).map((it) => `${it.start}>${it.answers?.first.frame ?? "none"}`);

describe("HTTP bodies", () => {
  it("cuts pipelined requests", () => {
    const lenient = "GET /a b HTTP/1.0\r\n\r\n";
    expectEach([
      lenient,
      `${POST_HEAD}GET /`,
      chunked("3;a=b\r\n0\r\n\r\nA\r\n0123456789\r\n0\r\nSum: 1\r\n\r\n"),
      GET,
    ]);
  });

  it.each([
    ["zz\r\nabc\r\n0\r\n", 'The chunk size "zz" is not a hexadecimal number'],
    ["2\r\nabc\r\n0\r\n", "A chunk does not end where its size says"],
    ["3\r\nabc\r\n0\r\n", "No blank line follows the last chunk"],
  ])("recovers from the chunks %j", (body, problem) => {
    expectEach([[chunked(body), `malformed: ${problem}`], GET]);
  });

  it("recovers from a length that is no number, or too small", () => {
    expectEach([
      [httpText("POST", ["Content-Length: x"], "abc"), 'malformed: Content-Length "x" is not a number'],
      httpText("POST", ["Content-Length: 3"], "--b"),
      ["--", "malformed: These bytes begin with no start line"],
      GET,
    ]);
  });

  it.each([
    ["HEAD", "200"],
    ["GET", "204"],
    ["GET", "304"],
  ])("expects no body when %s gets %s", (method, status) => {
    const result = new Wire()
      .client(httpText(method))
      .server(httpText(status, ["Content-Length: 9"]))
      .finish();
    expect(startsOf(result.messages)).toEqual([`${method}@1`, `${status}@2`]);
  });

  it("ends a body without a length at the close", () => {
    const { messages } = new Wire().client(GET).server(CREATED, "abc").close("server").finish();
    expect([startsOf(messages), messages[1]?.frames]).toEqual([
      ["GET@1", "201@4"],
      [2, 3],
    ]);
  });

  it("leaves that body unfinished where the capture ends first", () => {
    expect(startsOf(new Wire().client(GET).server(CREATED, "abc").finish().incomplete)).toEqual(["201@3"]);
  });

  it("takes a response with neither length nor body as complete while the connection lives on", () => {
    const answered = (): Wire => new Wire().client(GET).server(CREATED);
    expect(startsOf(answered().finish().messages)).toEqual(["GET@1", "201@2"]);
    expect(startsOf(answered().client(GET).close("server").finish().messages)).toEqual([
      "GET@1",
      "201@2",
      "GET@3",
    ]);
    expect(pairsOf(answered().client(GET).server(OK).finish())).toEqual(["201>1", "200>3"]);
    expectEach([CREATED, CREATED, OK], "server");
  });

  it("holds a large upload once", () => {
    const megabyte = Buffer.alloc(1 << 20, "x");
    const wire = new Wire().client(httpText("POST", [`Content-Length: ${20 << 20}`]));
    const [upload] = wire.client(...Array<Buffer>(20).fill(megabyte)).finish().messages;
    expect(upload?.raw.bytes.subarray(-1 << 20).equals(megabyte)).toBe(true);
    expect(upload?.raw.bytes.buffer.byteLength).toBeLessThan(22 << 20);
  });
});

describe("HTTP exchanges", () => {
  it("lists 100 Continue before the request that it answers", () => {
    const result = new Wire().client(POST_HEAD).server(httpText("100")).client("12345").server(OK).finish();
    expect(startsOf(result.messages)).toEqual(["100@2", "POST@3", "200@4"]);
    expect(pairsOf(result)).toEqual(["100>1", "200>1"]);
  });

  it("pairs pipelined requests in order", () => {
    const wire = new Wire().client(httpText("HEAD"), GET).server(httpText("404", ["Content-Length: 2"]) + OK);
    expect(pairsOf(wire.finish())).toEqual(["404>1", "200>2"]);
  });

  it("pairs a response that was captured before its request", () => {
    expect(pairsOf(new Wire().server(OK).client(GET, GET).server(OK).finish())).toEqual(["200>2", "200>3"]);
  });

  it("sets a request aside that is refused before its body", () => {
    const wire = new Wire().client(POST_HEAD).server(httpText("413", ["Content-Length: 0"]));
    const result = wire
      .client(...GET)
      .server(OK)
      .finish();
    expect(result.incomplete.map((it) => [textOf(it), it.incomplete?.cause])).toEqual([
      [POST_HEAD, "unfinished"],
    ]);
    expect(pairsOf(result)).toEqual(["413>1", "200>3"]);
  });

  it("reads the body of a refused request if it does come", () => {
    const { messages } = new Wire().client(POST_HEAD).server(OK).client("12345").finish();
    expect(startsOf(messages)).toEqual(["200@2", "POST@3"]);
  });

  it("pairs nothing with a lost request, and pairs again afterwards", () => {
    expect(pairsOf(new Wire().gap("client").server(OK).client(GET).server(OK).finish())).toEqual([
      "200>none",
      "200>3",
    ]);
    const pipelined = new Wire().client(GET).gap("client").client(GET).server(OK, OK, OK);
    expect(pairsOf(pipelined.finish())).toEqual(["200>1", "200>none", "200>none"]);
  });

  it("does not give a lost response's request to the next response", () => {
    const wire = new Wire().client(GET, GET).gap("server").server(OK).client(GET).server(OK);
    expect(pairsOf(wire.finish())).toEqual(["200>none", "200>5"]);
  });

  it("keeps pairing over a gap inside a body", () => {
    const wire = new Wire().client(`${POST_HEAD}1`).gap("client", 2).client("45", GET).server(OK, OK);
    expect(pairsOf(wire.finish())).toEqual(["200>1", "200>4"]);
  });
});

describe("what follows HTTP", () => {
  const tunnel = (wire = new Wire()): Wire =>
    wire.client("CONNECT a:443 HTTP/1.1\r\n\r\n").server(httpText("200"));

  it("reads a tunnel in clear", () => {
    const wire = tunnel().client(sipText("BYE"));
    expect(startsOf(wire.finish().messages)).toEqual(["CONNECT@1", "200@2", "BYE@3"]);
    expect(wire.connection.setupFrames).toEqual([1, 2]);
  });

  it("hands TLS in a tunnel on", () => {
    const { messages, losses } = tunnel()
      .client(`\x17\x03\x03\x00\x20${"x".repeat(32)}`)
      .finish();
    expect(startsOf(messages)).toEqual(["CONNECT@1", "200@2"]);
    expect(losses[0]?.kind).toBe("encrypted-tls");
  });

  it("stops at tunnels nested past the limit", () => {
    const wire = new Wire();
    for (let depth = 0; depth < 9; depth++) tunnel(wire);
    expect(wire.finish().losses.map(({ kind }) => kind)).toEqual(["limit", "limit"]);
  });

  it("reads no message after an upgrade to another application's protocol", () => {
    const wire = new Wire().client(GET).server(httpText("101", ["Upgrade: websocket"]) + "\x81\x00");
    const { messages, incomplete, losses } = wire.client(GET).finish();
    expect([startsOf(messages), incomplete, losses]).toEqual([["GET@1", "101@2"], [], []]);
  });
});
