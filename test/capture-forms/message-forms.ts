/** The ways in which a test's messages reach a capture without their own packets, or on another transport. */
import { deflateRawSync, deflateSync, constants } from "node:zlib";
import hpack from "hpack.js";
import { RAW_IP, type TestFrame } from "../support/network/capture-files.js";
import { addressBytes, be16, be32, bytes, etherTypeOf, hex, ip, udp } from "../support/network/packets.js";
import { type Line, Script } from "../support/judging/script.js";
import { TcpConversation } from "../support/network/tcp-conversation.js";
import { exportedPdu, overUdp } from "./packet-forms.js";

export type MessageForm = (script: Script) => TestFrame[];

const SCTP = 132;

const octetsOf = ({ text }: Line): Buffer => Buffer.from(text, "latin1");
const isV6 = ({ source }: Line): boolean => source.address.includes(":");
const hostsOf = ({ source, destination }: Line) => ({
  source: source.address,
  destination: destination.address,
});
const isSip = ({ label }: Line): boolean => label.startsWith("SIP");
const isFromClient = ({ link, source }: Line): boolean =>
  source.port === link?.client.port && source.address === link.client.address;

function pieces(whole: Buffer, size: number): Buffer[] {
  return Array.from({ length: Math.ceil(whole.length / size) }, (_, index) =>
    whole.subarray(index * size, (index + 1) * size),
  );
}

/** Each SIP message becomes the frames that `wrap` makes. The other protocols keep their packets. */
function sipAs(linkType: number, wrap: (line: Line) => Buffer | Buffer[], script: Script): TestFrame[] {
  const others = script.copy();
  others.lines = others.lines.filter((line) => !isSip(line));
  const sip = script.lines
    .filter(isSip)
    .flatMap((line) => [wrap(line)].flat().map((frame) => ({ bytes: frame, time: line.time, linkType })));
  return [...sip, ...others.frames()].sort((a, b) => a.time - b.time);
}

function madeUpUdp(line: Line): Buffer {
  return ip(17, udp(octetsOf(line), line.source.port, line.destination.port), hostsOf(line));
}

export function hep3(line: Line, isCompressed = false): Buffer {
  const chunk = (type: number, value: Buffer) => bytes(be16(0, type, 6 + value.length), value);
  const chunks = bytes(
    chunk(1, Buffer.of(isV6(line) ? 10 : 2)),
    chunk(2, Buffer.of(17)),
    chunk(isV6(line) ? 5 : 3, addressBytes(line.source.address)),
    chunk(isV6(line) ? 6 : 4, addressBytes(line.destination.address)),
    chunk(7, be16(line.source.port)),
    chunk(8, be16(line.destination.port)),
    chunk(11, Buffer.of(1)),
    isCompressed ? chunk(16, deflateSync(octetsOf(line))) : chunk(15, octetsOf(line)),
  );
  return bytes("HEP3", be16(6 + chunks.length), chunks);
}

function hep2(line: Line): Buffer {
  const { source, destination } = line;
  const addresses = bytes(addressBytes(source.address), addressBytes(destination.address));
  const start = Buffer.of(2, 8 + addresses.length, isV6(line) ? 10 : 2, 17);
  return bytes(start, be16(source.port, destination.port), addresses, Buffer.alloc(12, 7), octetsOf(line));
}

function hep3OverTcp(script: Script): TestFrame[] {
  const mirror = new TcpConversation({ address: "203.0.113.1" }, { address: "203.0.113.2", port: 9060 });
  return sipAs(RAW_IP, (line) => mirror.sendInSegments("client", hep3(line), 700), script);
}

/** Every message in several DATA chunks, of which the first is sent twice. */
function overSctp(script: Script): TestFrame[] {
  const numbers = new Map<string, number>();
  const packets = (line: Line): Buffer[] => {
    const key = JSON.stringify([line.source, line.destination]);
    const parts = pieces(octetsOf(line), 501).map((data, index, all) => {
      numbers.set(key, (numbers.get(key) ?? -3) + 1);
      const flags = (index === 0 ? 2 : 0) + (index === all.length - 1 ? 1 : 0);
      const chunk = bytes(
        be16(flags, 16 + data.length),
        be32(numbers.get(key)!, 0, 0),
        data,
        Buffer.alloc(-data.length & 3),
      );
      const acknowledgement = hex("0300 0010 00000001 00010000 0000 0000");
      return ip(
        SCTP,
        bytes(be16(line.source.port, line.destination.port), be32(7, 0), acknowledgement, chunk),
        hostsOf(line),
      );
    });
    return [parts[0], ...parts];
  };
  return sipAs(RAW_IP, packets, withVia(script, "SCTP"));
}

/** Every SIP message has this transport in each Via, and so does what echoes them. */
function withVia(script: Script, transport: string): Script {
  const copy = script.copy();
  for (const line of copy.lines.filter(isSip))
    line.text = line.text.replace(/SIP\/2\.0\/(UDP|TCP)/g, `SIP/2.0/${transport}`);
  return copy;
}

export function webSocketFrame(first: number, data: Buffer, isMasked: boolean): Buffer {
  const mask = isMasked ? hex("a1b2c3d4") : Buffer.alloc(0);
  const bit = isMasked ? 0x80 : 0;
  const length =
    data.length < 126 ? Buffer.of(bit + data.length) : bytes(Buffer.of(bit + 126), be16(data.length));
  return bytes(
    Buffer.of(first),
    length,
    mask,
    Buffer.from(data.map((octet, at) => octet ^ (mask[at % 4] ?? 0))),
  );
}

/** One message in two frames, with a ping between them. */
export function webSocketMessage(message: Buffer, isMasked: boolean, isCompressed = false): Buffer {
  const data = isCompressed
    ? deflateRawSync(message, { finishFlush: constants.Z_SYNC_FLUSH }).subarray(0, -4)
    : message;
  return bytes(
    webSocketFrame(isCompressed ? 0x42 : 0x02, data.subarray(0, 100), isMasked),
    webSocketFrame(0x89, bytes("ping"), isMasked),
    webSocketFrame(0x80, data.subarray(100), isMasked),
  );
}

export const WEBSOCKET_UPGRADE = [
  "GET / HTTP/1.1\r\nHost: ss\r\nUpgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Protocol: sip\r\n\r\n",
  "HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Protocol: sip\r\n\r\n",
] as const;

function overWebSocket(script: Script, isCompressed: boolean): TestFrame[] {
  const copy = withVia(script, "WS");
  const ue =
    script.lines.find((line) => isSip(line) && /^P-Access-Network-Info/im.test(line.text)) ?? script.lines[0];
  const link = { client: { ...ue.source, port: 40404 }, server: { ...ue.destination, port: 8080 } };
  const on = (line: Line, isClient: boolean, text: string): Line => {
    const [source, destination] = isClient ? [link.client, link.server] : [link.server, link.client];
    return { ...line, source, destination, link, transport: "TCP", text };
  };
  const opening = { ...ue, time: script.lines[0].time - 1 };
  copy.lines = [
    ...WEBSOCKET_UPGRADE.map((text, index) => on(opening, index === 0, text)),
    ...copy.lines.map((line) => {
      const isClient = line.source.address === ue.source.address;
      return isSip(line)
        ? on(line, isClient, webSocketMessage(octetsOf(line), isClient, isCompressed).toString("latin1"))
        : line;
    }),
  ];
  return copy.frames();
}

/** A PROXY header before the first data of each client, on every connection that is not TLS. */
function proxied(script: Script, header: Buffer): TestFrame[] {
  const copy = script.copy();
  const links = new Set<Line["link"]>();
  for (const line of copy.lines) {
    if (line.transport !== "TCP" || !isFromClient(line) || links.has(line.link)) continue;
    links.add(line.link);
    line.text = header.toString("latin1") + line.text;
  }
  return copy.frames();
}

/** Wireshark's export of layer 7. `pdusOf` gives each dissector's name, with what it was handed. */
function exported(script: Script, pdusOf: (line: Line, name: string) => [string, Buffer][]): TestFrame[] {
  return script.lines.flatMap((line) => {
    const { source, destination, link, time, transport, label } = line;
    const protocol = label.split(" ")[0].toLowerCase();
    const tags: [number, Buffer][] = [
      [isV6(line) ? 22 : 20, addressBytes(source.address)],
      [isV6(line) ? 23 : 21, addressBytes(destination.address)],
      [24, be32(link ? 2 : 3)],
      [25, be32(source.port)],
      [26, be32(destination.port)],
    ];
    const name = protocol === "http" && transport === "TLS" ? "http-over-tls" : protocol;
    const pdus = link ? pdusOf(line, name) : [[name, octetsOf(line)] as const];
    return pdus.map(([dissector, pdu]) => ({
      bytes: exportedPdu(dissector, pdu, tags),
      time,
      linkType: 252,
    }));
  });
}

export const HTTP2_PREFACE = "PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n";

export function http2Frame(
  type: number,
  flags: number,
  stream: number,
  payload: Buffer = Buffer.alloc(0),
): Buffer {
  return bytes(be32(payload.length * 256 + type), Buffer.of(flags), be32(stream), payload);
}

/** Writes one direction's messages, with padding, a priority, a CONTINUATION and a dynamic table. */
export class Http2Writer {
  private readonly compressor = (hpack as any).compressor.create({ table: { maxSize: 4096 } }); // eslint-disable-line @typescript-eslint/no-explicit-any

  /** The frames of one message. */
  frames(stream: number, headers: Record<string, string>, body: Buffer): Buffer[] {
    this.compressor.write(Object.entries(headers).map(([name, value]) => ({ name, value })));
    const block: Buffer = this.compressor.read();
    const padded = (content: Buffer) => bytes(Buffer.of(3), content, Buffer.alloc(3));
    return [
      bytes(
        http2Frame(
          1,
          0x28 + Number(body.length === 0),
          stream,
          padded(bytes(Buffer.alloc(5), block.subarray(0, 9))),
        ),
        http2Frame(9, 0x04, stream, block.subarray(9)),
      ),
      ...pieces(body, 1000).map((data, index, all) =>
        http2Frame(0, 0x08 + Number(index === all.length - 1), stream, padded(data)),
      ),
    ];
  }
}

/** Chunked bodies and interim responses are left to the tests of HTTP/2 itself. */
function asHttp2(script: Script): TestFrame[] {
  const copy = script.copy();
  const directions = new Map<string, { writer: Http2Writer; stream: number }>();
  for (const line of copy.lines.filter(({ label }) => label.startsWith("HTTP"))) {
    const key = JSON.stringify([line.source, line.destination]);
    const opening = directions.has(key)
      ? ""
      : bytes(isFromClient(line) ? HTTP2_PREFACE : "", http2Frame(4, 0, 0));
    const direction = directions.get(key) ?? { writer: new Http2Writer(), stream: 1 };
    directions.set(key, direction);
    const bodyAt = line.text.indexOf("\r\n\r\n") + 4;
    const [start, ...fields] = line.text.slice(0, bodyAt - 4).split("\r\n");
    const [first, second] = start.split(" ");
    const { host, ...headers } = Object.fromEntries(
      fields.map((field) => [field.split(":")[0].toLowerCase(), field.replace(/^.*?:\s*/, "")]),
    );
    for (const name of ["connection", "keep-alive"]) delete headers[name];
    const pseudo: Record<string, string> = isFromClient(line)
      ? {
          ":method": first,
          ":scheme": line.transport === "TLS" ? "https" : "http",
          ":authority": host,
          ":path": second.replace(/^https?:\/\/[^/]*/, ""),
        }
      : { ":status": second };
    const frames = direction.writer.frames(
      direction.stream,
      { ...pseudo, ...headers },
      octetsOf(line).subarray(bodyAt),
    );
    if (!line.label.startsWith("HTTP 1")) direction.stream += 2;
    line.text = bytes(opening, ...frames).toString("latin1");
  }
  return copy.frames();
}

const BINARY_PROXY_HEADER = hex("0d0a0d0a000d0a515549540a 2111 0010 c0000263 c6336401 9c40 13c4 040001 00");

export const MESSAGE_FORMS: Readonly<Record<string, MessageForm>> = {
  "HEP 3": (script) => sipAs(RAW_IP, (line) => overUdp(9060, hep3(line)), script),
  "compressed HEP 3": (script) => sipAs(RAW_IP, (line) => overUdp(9063, hep3(line, true)), script),
  "HEP 3 over TCP": hep3OverTcp,
  "HEP 2": (script) => sipAs(RAW_IP, (line) => overUdp(9060, hep2(line)), script),
  SCAT: (script) => sipAs(RAW_IP, (line) => overUdp(47290, madeUpUdp(line)), script),
  sipdump: (script) =>
    sipAs(1, (line) => bytes(Buffer.alloc(12), be16(etherTypeOf(madeUpUdp(line))), madeUpUdp(line)), script),
  SCTP: overSctp,
  WebSocket: (script) => overWebSocket(script, false),
  "compressed WebSocket": (script) => overWebSocket(script, true),
  "a PROXY line": (script) => proxied(script, bytes("PROXY TCP4 192.0.2.99 198.51.100.1 40000 5060\r\n")),
  "a binary PROXY header": (script) => proxied(script, BINARY_PROXY_HEADER),
  "HTTP/2": asHttp2,
  "an export of whole messages": (script) => exported(script, (line, name) => [[name, octetsOf(line)]]),
  "an export of messages as they grow": (script) =>
    exported(script, (line, name) =>
      [100, 700, Infinity].flatMap((size, index, sizes): [string, Buffer][] =>
        (sizes[index - 1] ?? 0) < line.text.length ? [[name, octetsOf(line).subarray(0, size)]] : [],
      ),
    ),
  "an export under two names": (script) =>
    exported(script, (line, name) =>
      (isSip(line) ? ["sip.tcp", name] : [name]).map((one) => [one, octetsOf(line)]),
    ),
};
