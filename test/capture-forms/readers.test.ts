/** Seeded properties of the readers for links, tunnels and what carries a message. */
import { connect, createServer } from "node:http2";
import { Duplex } from "node:stream";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { record } from "../../src/flows/record.js";
import { readKeys } from "../../src/inputs/keys.js";
import type { Side } from "../../src/network/traffic.js";
import {
  CaptureSyntax,
  framesOf,
  pcapngFile,
  saveCapture,
  snapped,
} from "../support/network/capture-files.js";
import { esp } from "../support/network/esp-packets.js";
import { sipText, textOf, Wire } from "../support/protocols/framing.js";
import {
  be16,
  be32,
  bytes,
  ip,
  IP_PROTOCOL,
  SS,
  SS6,
  udp,
  udpPacket,
  UE,
  UE6,
} from "../support/network/packets.js";
import { decodeFrames } from "../support/network/traffic-log.js";
import { HTTP2_PREFACE, Http2Writer, WEBSOCKET_UPGRADE, webSocketMessage } from "./message-forms.js";
import { ESP_FORMS, PACKET_FORMS } from "./packet-forms.js";

const SEEDED = { seed: 17, numRuns: 20 };
const payloads = fc
  .uint8Array({ maxLength: 600, size: "max" })
  .map((rest) => bytes("OPTIONS sip:a SIP/2.0", Buffer.from(rest)));
const segmentSizes = fc.integer({ min: 1, max: 300 });

function inSegments(whole: Buffer, size: number): Buffer[] {
  return Array.from({ length: Math.ceil(whole.length / size) }, (_, at) =>
    whole.subarray(at * size, (at + 1) * size),
  );
}

describe.each(Object.entries({ ...PACKET_FORMS, ...ESP_FORMS }))("%s", (_, { linkType, wrap }) => {
  it("gives up any datagram whole, over IPv4 and IPv6", () => {
    const property = fc.property(payloads, fc.boolean(), (payload, isV6) => {
      const [source, destination] = isV6 ? [UE6, SS6] : [UE, SS];
      const { datagrams, losses, notices } = decodeFrames([wrap(udpPacket(payload, { source }))], {
        linkType,
      });
      expect(
        datagrams.map((one) => [one.source.address, one.destination.address, one.bytes.toString("hex")]),
      ).toEqual([[source, destination, payload.toString("hex")]]);
      expect([...losses, ...notices]).toEqual([]);
    });
    fc.assert(property, { ...SEEDED, numRuns: 6 });
  });

  it("takes any damage without an error, and never reads beyond a frame", () => {
    const frame = wrap(udpPacket("OPTIONS sip:a SIP/2.0"));
    const damaged = fc
      .tuple(fc.nat(frame.length - 1), fc.nat(255), fc.nat(2 * frame.length))
      .map(([at, octet, length]) => {
        const copy = Buffer.from(frame).fill(octet, at, at + 1);
        return snapped(copy, length);
      });
    const { texts } = decodeFrames(fc.sample(damaged, { ...SEEDED, numRuns: 150 }), { linkType });
    // The harness surrounds each frame with this letter.
    expect(texts.join()).not.toContain("AAAA");
  });
});

it("joins an SCTP message from its chunks in any order, with any copies", () => {
  const message = bytes("OPTIONS sip:a SIP/2.0 and so on, in five chunks");
  const packets = inSegments(message, 10).map((data, index, all) => {
    const flags = (index === 0 ? 2 : 0) + (index === all.length - 1 ? 1 : 0);
    return ip(
      132,
      bytes(be16(5060, 5060), be32(7, 0), be16(flags, 16 + data.length), be32(index - 2, 0, 0), data),
    );
  });
  const property = fc.property(fc.shuffledSubarray([...packets, ...packets], { minLength: 10 }), (order) => {
    const { texts, losses } = decodeFrames(order);
    expect([texts, losses]).toEqual([[message.toString()], []]);
  });
  fc.assert(property, SEEDED);
});

it("reads WebSocket messages however they are cut, compressed or not", () => {
  const property = fc.property(
    fc.string({ maxLength: 400, size: "max" }),
    segmentSizes,
    fc.boolean(),
    (body, size, isCompressed) => {
      const texts = [sipText("MESSAGE", body), sipText("OPTIONS")];
      const stream = bytes(...texts.map((text) => webSocketMessage(bytes(text), true, isCompressed)));
      const wire = new Wire().client(WEBSOCKET_UPGRADE[0]).server(WEBSOCKET_UPGRADE[1]);
      const { messages, losses } = wire.client(...inSegments(stream, size)).finish();
      expect(messages.slice(2).map((one) => [one.transport, textOf(one)])).toEqual(
        texts.map((text) => ["WS", text]),
      );
      expect(losses).toEqual([]);
    },
  );
  fc.assert(property, SEEDED);
});

describe("HTTP/2", () => {
  const request = (path: string) => ({
    ":method": "POST",
    ":scheme": "http",
    ":authority": "a.example",
    ":path": path,
    "x-same": "in the table",
  });

  it("is read however its streams interleave and its bytes are cut", () => {
    const bodies = fc.array(fc.uint8Array({ maxLength: 2500, size: "max" }), { minLength: 1, maxLength: 3 });
    const property = fc.property(bodies, fc.infiniteStream(fc.nat()), segmentSizes, (sent, choices, size) => {
      const writer = new Http2Writer();
      const streams = sent.map((body, index) =>
        writer.frames(2 * index + 1, request(`/${index}`), Buffer.from(body)),
      );
      const frames = streams.map((own) => own.shift()!);
      for (
        let open = streams.filter(({ length }) => length);
        open.length > 0;
        open = open.filter(({ length }) => length)
      )
        frames.push(open[choices.next().value % open.length].shift()!);
      const { messages } = new Wire().client(...inSegments(bytes(HTTP2_PREFACE, ...frames), size)).finish();
      const head = (index: number) =>
        `POST /${index} HTTP/2.0\r\nhost: a.example\r\nx-same: in the table\r\n\r\n`;
      expect(messages.map(textOf).sort()).toEqual(
        sent.map((body, index) => head(index) + Buffer.from(body).toString("latin1")),
      );
    });
    fc.assert(property, SEEDED);
  });

  it("is read as Node's own client and server speak it, with a larger table, trailers and flow control", async () => {
    const wire = new Wire();
    const end = (side: Side) =>
      new Duplex({
        read() {},
        write(chunk: Buffer, _, done) {
          const copy = Buffer.from(chunk);
          wire[side](copy);
          setImmediate(() => (ends[side === "client" ? "server" : "client"].push(copy), done()));
        },
      });
    const ends = { client: end("client"), server: end("server") };
    const settings = { headerTableSize: 65_536 };
    const server = createServer({ settings, maxDeflateDynamicTableSize: 65_536 }, (incoming, response) => {
      incoming.resume().on("end", () => {
        response
          .writeHead(201, { location: `${incoming.url}/1`, "x-long": incoming.url.repeat(900) })
          .addTrailers({ "x-end": "1" });
        response.end("done");
      });
    });
    server.emit("connection", ends.server);
    const client = connect("http://a.example", { settings, createConnection: () => ends.client });
    const paths = ["/one", "/two", "/one"];
    const post = (path: string) =>
      new Promise((resolve) =>
        client.request(request(path)).end(Buffer.alloc(70_000, path)).resume().on("close", resolve),
      );
    await Promise.all(paths.map(post));
    client.destroy();
    const { messages, losses } = wire.finish();
    expect([messages.flatMap(({ problems }) => problems), losses]).toEqual([[], []]);
    const answers = messages.filter(({ isRequest }) => !isRequest);
    const pairs = answers.map((one) => [
      /location: (\S+)/.exec(textOf(one))?.[1],
      textOf(one.answers!).slice(-70_000),
    ]);
    expect(pairs.sort()).toEqual(paths.map((path) => [`${path}/1`, path.repeat(17_500)]).sort());
  });
});

describe("ESP keys", () => {
  const key = Buffer.alloc(20, 7);
  const packet = ip(
    IP_PROTOCOL.esp,
    esp(IP_PROTOCOL.udp, udp(sipText("OPTIONS")), { encryption: "aes-gcm", key }),
  );
  const capture = pcapngFile(framesOf(Array(70).fill(packet)));

  it.each(["before", "after"])("come from a secrets block %s the packets", async (place) => {
    const syntax = new CaptureSyntax();
    const row = `"IPv4","*","*","0x00001001","AES-GCM with 16 octet ICV [RFC4106]","0x${key.toString("hex")}","NULL",""\n\0`;
    const block = bytes(syntax.section(), syntax.block(10, syntax.words(0x45535053, row.length), row));
    const { messages, losses } = await record([
      saveCapture(place === "before" ? bytes(block, capture) : bytes(capture, block)),
    ]);
    expect([messages.length, messages[0].esp?.source, losses]).toEqual([70, "secrets-block", []]);
  });

  it("may be for aes-gcm-us, whose salt differs in its last bits, or for aes-gmac", async () => {
    const salted = `${key.toString("hex").slice(0, -2)}05`;
    const entries = `esp:\n- {ealg: aes-gcm-us, key: "${salted}"}\n- {alg: aes-gmac}\n- {encryption: aes-gmac, key: "${salted}"}\n`;
    const { content, warnings } = readKeys(saveCapture(entries, "keys.yaml"));
    expect([content.esp.map(({ encryption }) => encryption), warnings]).toEqual([
      ["aes-gcm", "null", "null"],
      [],
    ]);
    expect((await record([saveCapture(capture)], { esp: content.esp })).messages).toHaveLength(70);
  });
});
