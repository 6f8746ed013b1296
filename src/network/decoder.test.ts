import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { type FrameSpec, snapped } from "../../test/support/network/capture-files.js";
import { esp } from "../../test/support/network/esp-packets.js";
import {
  IP_PROTOCOL,
  SS,
  SS6,
  UE,
  UE6,
  addressBytes,
  be16,
  be32,
  bytes,
  ethernet,
  gtpU,
  hex,
  ip,
  ipFragments,
  udp,
  udpPacket,
} from "../../test/support/network/packets.js";
import { TcpConversation } from "../../test/support/network/tcp-conversation.js";
import { decodeFrames } from "../../test/support/network/traffic-log.js";

const TEXT = "OPTIONS sip:ss SIP/2.0";
const v4 = udpPacket(TEXT);
const v6 = udpPacket(TEXT, { source: UE6 });
const OUTER = { source: "203.0.113.1", destination: "203.0.113.2" };
const COOKED = hex("0000 0001 0006 020000000001 0000");

const overUdp = (port: number, ...parts: Buffer[]): Buffer =>
  ip(IP_PROTOCOL.udp, udp(bytes(...parts), 50000, port), OUTER);
const overGre = (header: string, payload: Buffer): Buffer =>
  ip(IP_PROTOCOL.gre, bytes(hex(header), payload), OUTER);
const tag = (code: number, value: Buffer | string): Buffer => bytes(be16(code, value.length), value);

function exported(name: string, portType: number, content: Buffer | string): Buffer {
  const addresses = [tag(20, addressBytes(UE)), tag(21, addressBytes(SS))];
  return bytes(
    tag(12, name),
    ...addresses,
    tag(24, be32(portType)),
    tag(25, be32(5060)),
    tag(26, be32(5060)),
    tag(0, ""),
    content,
  );
}

const LINKS: [string, number, Buffer][] = [
  ["Ethernet with padding", 1, bytes(ethernet(v4), Buffer.alloc(10))],
  ["VLAN", 1, ethernet(bytes(hex("0005 0800"), v4), 0x8100)],
  ["QinQ", 1, ethernet(bytes(hex("0005 8100 0006 86dd"), v6), 0x88a8)],
  ["LLC and SNAP", 1, ethernet(bytes(hex("aaaa03 000000 0800"), v4), v4.length + 8)],
  ["PPPoE", 1, ethernet(bytes(hex("1100 0001"), be16(v6.length + 2, 0x57), v6), 0x8864)],
  ["two MPLS labels", 1, ethernet(bytes(hex("00010040 00011140"), v4), 0x8847)],
  ["an MPLS pseudowire", 1, ethernet(bytes(hex("00011140 00000000"), ethernet(v4)), 0x8847)],
  ["SLL", 113, bytes(COOKED, hex("0800"), v4)],
  ["a VLAN tag after SLL", 113, bytes(COOKED, hex("8100 0005 0800"), v4)],
  ["SLL2", 276, bytes(hex("86dd 0000 00000002 0001 00 06 0200000000010000"), v6)],
  ...[12, 14, 101, 228].map((type): [string, number, Buffer] => [`raw IP as type ${type}`, type, v4]),
  ["raw IPv6", 229, v6],
  ["NULL", 0, bytes(hex("1e000000"), v6)],
  ["LOOP", 108, bytes(hex("00000002"), v4)],
  ["PPP", 9, bytes(hex("ff03 0021"), v4)],
  ["compressed PPP", 9, bytes(hex("21"), v4)],
  ["bare PPPoE", 51, bytes(hex("1100 0001"), be16(v4.length + 2, 0x21), v4)],
  ["Cisco HDLC", 104, bytes(hex("0f00 0800"), v4)],
  ["an exported IP packet", 252, bytes(tag(12, "ip\0\0"), tag(0, ""), v4)],
  ["an exported SIP datagram", 252, exported("sip\0", 3, TEXT)],
];

const TUNNELS: [string, Buffer][] = [
  ["GTP-U", gtpU(v6)],
  [
    "GTP-U with a sequence number",
    overUdp(2152, be16(0x32ff, v4.length + 4), hex("00000001 0007 00 85"), v4),
  ],
  [
    "GTP-U with extension headers",
    overUdp(2152, be16(0x34ff, v4.length + 16), hex("00000001 0000 00 85 01100140 02000000 00000000"), v4),
  ],
  ["GTP-U on another port", overUdp(2153, be16(0x30ff, v4.length), be32(1), v4)],
  ["GRE", overGre("0000 0800", v4)],
  ["GRE with every field", overGre("b000 86dd 00000000 00000001 00000002", v6)],
  ["GRE with Ethernet", overGre("0000 6558", ethernet(v4))],
  ["GRE with PPP", overGre("3081 880b 00000001 00000002 00000003 ff03 0021", v4)],
  ["ERSPAN I", overGre("0000 88be", ethernet(v4))],
  ["ERSPAN II", overGre("1000 88be 00000001 10000001 00000000", ethernet(v4))],
  ["ERSPAN III", overGre("1000 22eb 00000001 20000001 00000000 00000000", ethernet(v4))],
  [
    "ERSPAN III with a platform header",
    overGre("0000 22eb 20000001 00000000 00000001 0000000000000000", ethernet(v4)),
  ],
  ["VXLAN", overUdp(4789, hex("08000000 00000100"), ethernet(v4))],
  ["VXLAN-GPE", overUdp(4790, hex("0c000002 00000100"), v6)],
  ["Geneve with an option", overUdp(6081, hex("0200 6558 00000100 01020301 00000000"), ethernet(v6))],
  ["IPv4 in IPv6", ip(IP_PROTOCOL.ipv4, v4, { source: "2001:db8::99" })],
  ["IPv6 in IPv4", ip(IP_PROTOCOL.ipv6, v6, OUTER)],
  ["AH", ip(IP_PROTOCOL.ah, bytes(hex("1104 0000 00000001 00000001"), Buffer.alloc(12), udp(TEXT)))],
  [
    "IPv6 extension headers",
    ip(0, bytes(hex("2b00 000000000000 3c00 000000000000 1101"), Buffer.alloc(14), udp(TEXT)), {
      source: UE6,
    }),
  ],
  ["an atomic IPv6 fragment", udpPacket(TEXT, { source: UE6, fragment: { offset: 0, more: false } })],
  ["IPv4 options", bytes(be16(0x4600, v4.length + 4), v4.subarray(4, 20), hex("01010100"), udp(TEXT))],
];

function expectTheDatagram(frame: Buffer, linkType?: number): void {
  const { datagrams, losses, notices } = decodeFrames([frame], { linkType });
  const [source, destination] = frame.includes(addressBytes(UE6)) ? [UE6, SS6] : [UE, SS];
  expect(datagrams).toMatchObject([
    {
      bytes: bytes(TEXT),
      source: { address: source, port: 5060 },
      destination: { address: destination, port: 5060 },
      frames: [1],
    },
  ]);
  expect([...losses, ...notices]).toEqual([]);
}

describe("a datagram", () => {
  it.each(LINKS)("is found over %s", (_, linkType, frame) => expectTheDatagram(frame, linkType));

  it.each(TUNNELS)("is found inside %s", (_, frame) => expectTheDatagram(frame));

  it("counts each time it is seen, with a tap for each interface and depth", () => {
    const taps = decodeFrames([v4, v4, gtpU(v4), { bytes: v4, interface: 1 }]).datagrams.map(
      ({ tap }) => tap,
    );
    expect(taps.map((tap) => taps.indexOf(tap))).toEqual([0, 0, 2, 3]);
  });

  it("does not count where ICMP quotes it", () => {
    expect(decodeFrames([ip(IP_PROTOCOL.icmp, bytes(hex("0303 0000 00000000"), v4))]).datagrams).toEqual([]);
  });

  it.each([
    ["2001:db8:0:0:1:0:0:1", "2001:db8::1:0:0:1"],
    ["2001:db8:0:1:1:1:1:1", "2001:db8:0:1:1:1:1:1"],
    ["2001:0:0:1:0:0:0:ABCD", "2001:0:0:1::abcd"],
    ["fe80:0:0:0:0:0:0:0", "fe80::"],
    ["0:0:0:0:0:0:0:1", "::1"],
    ["0:0:0:0:0:ffff:c000:201", "::ffff:192.0.2.1"],
  ])("from %s has the address %s, as RFC 5952 writes it", (source, expected) => {
    expect(decodeFrames([udpPacket(TEXT, { source })]).datagrams[0]?.source.address).toBe(expected);
  });
});

describe("a snap length", () => {
  it("leaves the start of a datagram, with its loss", () => {
    const { datagrams, losses } = decodeFrames([snapped(gtpU(v4), 36 + 28 + 7)]);
    expect(losses).toMatchObject([{ kind: "snap-length", source: { address: UE, port: 5060 }, frames: [1] }]);
    expect(datagrams).toMatchObject([{ bytes: bytes("OPTIONS"), loss: losses[0] }]);
  });

  it("is a loss where too little is left to tell, and none where the content is foreign", () => {
    const media = udpPacket(hex("8060 0001 00000000 00000000 aabbccdd"));
    const { losses } = decodeFrames([snapped(v4, 30), snapped(v4, 24), snapped(media, 36)]);
    expect(losses.map(({ kind, source, frames }) => [kind, source.port, frames])).toEqual([
      ["snap-length", 5060, [1]],
      ["snap-length", 0, [2]],
    ]);
  });

  it("that cuts a long flow ends in one sum", () => {
    const { losses } = decodeFrames(Array<FrameSpec>(500).fill(snapped(v4, 30)));
    expect(losses).toHaveLength(21);
    expect(losses.at(-1)).toMatchObject({ from: { frame: 21 }, to: { frame: 500 }, frames: { length: 100 } });
  });

  it("that cuts only the link's padding loses nothing", () => {
    const log = decodeFrames([{ bytes: v4, originalLength: v4.length + 4 }]);
    expect([log.texts, log.losses]).toEqual([[TEXT], []]);
  });
});

describe("exported PDUs", () => {
  it("of a TCP flow make a stream", () => {
    const { streams } = decodeFrames([exported("msrp", 2, "MSRP a "), exported("msrp", 2, "SEND")], {
      linkType: 252,
    });
    expect(streams.map(({ events }) => events)).toEqual([["client data MSRP a  @1", "client data SEND @2"]]);
  });

  it("without addresses draw a notice", () => {
    const { notices } = decodeFrames([bytes(tag(12, "sip\0"), tag(0, ""), TEXT)], { linkType: 252 });
    expect(notices).toMatchObject([{ kind: "unknown-link-type", frames: [1] }]);
  });
});

describe("a notice", () => {
  it("names each unknown link type once", () => {
    const { notices } = decodeFrames([187, 189, 187].map((linkType) => ({ bytes: v4, linkType })));
    expect(notices).toMatchObject([
      { kind: "unknown-link-type", frames: [1, 3], detail: expect.stringContaining("link type 187") },
      { kind: "unknown-link-type", frames: [2] },
    ]);
  });

  it("marks a clock that goes back on one interface, but not jitter or another interface", () => {
    const frames = [
      v4,
      { bytes: v4, after: -0.0002 },
      { bytes: v4, after: -5, interface: 1 },
      { bytes: v4, after: 3 },
    ];
    expect(decodeFrames(frames).notices).toMatchObject([
      { kind: "clock-step", frames: [4], detail: expect.stringContaining("2.000 s") },
    ]);
  });

  it("marks tunnels nested beyond the limit", () => {
    const nest = (depth: number): Buffer => (depth === 0 ? v4 : gtpU(nest(depth - 1)));
    expect(decodeFrames([nest(10), nest(40)])).toMatchObject({
      texts: [TEXT],
      notices: [{ kind: "limit", frames: [2] }],
    });
  });
});

it("takes any mutation of its frames without an error, and never reads beyond a frame", () => {
  const tcp = new TcpConversation();
  const others = [
    ...TUNNELS.map(([, frame]) => frame),
    ...tcp.handshake(),
    ...tcp.sendInSegments("client", TEXT, 5),
    tcp.send("server", TEXT),
    tcp.fin("client"),
    tcp.reset("server"),
    ...ipFragments(IP_PROTOCOL.udp, udp(TEXT), 8),
    ip(IP_PROTOCOL.esp, esp(IP_PROTOCOL.udp, udp(TEXT))),
  ];
  const originals = [
    ...LINKS.map(([, linkType, frame]) => ({ linkType, frame })),
    ...others.map((frame) => ({ linkType: 101, frame })),
  ];
  const mutated = fc
    .tuple(
      fc.constantFrom(...originals),
      fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 3 }),
      fc.nat(200),
    )
    .map(([{ linkType, frame }, edits, length]) => {
      const copy = Buffer.from(frame);
      for (const [place, value] of edits) copy[place % copy.length] = value;
      return { ...snapped(copy, length), linkType };
    });
  const property = fc.property(fc.array(mutated, { maxLength: 60, size: "max" }), (frames) => {
    const { texts, streams } = decodeFrames(frames);
    // The harness surrounds each frame with this letter.
    expect(JSON.stringify([texts, streams.map(({ text }) => text)])).not.toContain("AAAA");
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
