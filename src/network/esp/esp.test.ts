import { createHash, createHmac } from "node:crypto";
import { describe, expect, it } from "vitest";
import { snapped } from "../../../test/support/network/capture-files.js";
import { type EspFields, esp } from "../../../test/support/network/esp-packets.js";
import {
  IP_PROTOCOL,
  type IpFields,
  SS,
  SS6,
  UE,
  UE6,
  be32,
  bytes,
  hex,
  ip,
  udp,
  udpPacket,
} from "../../../test/support/network/packets.js";
import { TcpConversation } from "../../../test/support/network/tcp-conversation.js";
import { decodeFrames } from "../../../test/support/network/traffic-log.js";

const TEXT = "REGISTER sip:ims SIP/2.0";
const CK = hex("000102030405060708090a0b0c0d0e0f");
const IK = hex("f0e0d0c0b0a090807060504030201000");
const SALT = hex("cafebabe");
/** TS 33.203 annex I: FC 0x59, "AES_GCM_SALT" and its length, keyed with CK and IK. */
const IMS_SALT = createHmac("sha256", bytes(CK, IK))
  .update(hex("59 4145535f47434d5f53414c54 000c"))
  .digest()
  .subarray(28);
const AES: EspFields = { encryption: "aes-cbc", key: CK };

function sealed(fields: EspFields = {}, ipFields: IpFields = {}): Buffer {
  return ip(IP_PROTOCOL.esp, esp(IP_PROTOCOL.udp, udp(TEXT), fields), ipFields);
}

describe("ESP with NULL encryption", () => {
  it.each([0, 12, 16, 24, 32])("is read without a key, with an ICV of %i bytes", (icvBytes) => {
    expect(decodeFrames([sealed({ icvBytes })])).toMatchObject({ texts: [TEXT], losses: [] });
  });

  it("is read in tunnel mode inside UDP, among IKE and keep-alives", () => {
    const payloads = [
      hex("ff"),
      bytes(be32(0), Buffer.alloc(40, 9)),
      esp(IP_PROTOCOL.ipv6, udpPacket(TEXT, { source: UE6 })),
    ];
    expect(
      decodeFrames(payloads.map((payload) => ip(IP_PROTOCOL.udp, udp(payload, 61000, 4500)))),
    ).toMatchObject({
      datagrams: [{ source: { address: UE6, port: 5060 } }],
      losses: [],
    });
  });

  it("carries TCP over IPv6", () => {
    const wrap = (segment: Buffer, fields: IpFields): Buffer =>
      ip(IP_PROTOCOL.esp, esp(IP_PROTOCOL.tcp, segment), fields);
    const tcp = new TcpConversation({ address: UE6 }, { address: SS6 }, wrap);
    const { streams, losses } = decodeFrames([...tcp.handshake(), ...tcp.sendInSegments("client", TEXT, 7)]);
    expect(streams).toMatchObject([{ text: { client: TEXT }, connection: { handshake: "complete" } }]);
    expect(losses).toEqual([]);
  });

  it("may carry ICMP without that being a loss", () => {
    expect(
      decodeFrames([sealed(), ip(IP_PROTOCOL.esp, esp(IP_PROTOCOL.icmp, hex("0800000000000000")))]).losses,
    ).toEqual([]);
  });

  it("is a loss where a snap length took its trailer", () => {
    expect(decodeFrames([snapped(sealed(), 50)])).toMatchObject({
      texts: [],
      losses: [{ kind: "snap-length" }],
    });
  });
});

describe("encrypted ESP", () => {
  it.each<[string, EspFields, Buffer]>([
    ["AES-128-CBC", AES, CK],
    ["AES-128-CBC from CK and IK", AES, bytes(CK, IK)],
    [
      "AES-256-CBC with a longer ICV",
      { encryption: "aes-cbc", key: bytes(CK, IK), icvBytes: 16 },
      bytes(CK, IK),
    ],
    ["3DES", { encryption: "3des-cbc", key: bytes(CK, IK.subarray(8)) }, bytes(CK, IK.subarray(8))],
    ["3DES from CK", { encryption: "3des-cbc", key: bytes(CK, CK.subarray(0, 8)) }, CK],
    ["AES-128-GCM", { encryption: "aes-gcm", key: bytes(CK, SALT) }, bytes(CK, SALT)],
    [
      "AES-256-GCM with a short tag",
      { encryption: "aes-gcm", key: bytes(CK, IK, SALT), icvBytes: 8 },
      bytes(CK, IK, SALT),
    ],
    ["AES-GCM from CK and IK", { encryption: "aes-gcm", key: bytes(CK, IMS_SALT) }, bytes(CK, IK)],
  ])("opens %s from the key alone", (_, fields, key) => {
    const log = decodeFrames([sealed(fields), sealed(fields)], { esp: [{ key: IK }, { key }] });
    expect(log).toMatchObject({ texts: [TEXT, TEXT], losses: [] });
  });

  it("uses a key only for the SPI that it names", () => {
    const key = { key: CK, spi: 0xf0000001, encryption: "aes-cbc", integrity: "hmac-sha1-96" } as const;
    const log = decodeFrames([sealed({ ...AES, spi: 0xf0000001 }), sealed({ ...AES, spi: 2 })], {
      esp: [key],
    });
    expect(log).toMatchObject({ texts: [TEXT], losses: [{ frames: [2] }] });
  });

  it("follows an SPI to its next key", () => {
    const log = decodeFrames([sealed(AES), sealed({ ...AES, key: IK })], { esp: [{ key: CK }, { key: IK }] });
    expect(log).toMatchObject({ texts: [TEXT, TEXT], losses: [] });
  });

  it("is one loss for each SPI and direction, from its first packet to its last", () => {
    const back = sealed(AES, { source: SS, destination: UE });
    const { losses } = decodeFrames([sealed(AES), back, sealed({ ...AES, spi: 2 }), sealed(AES)]);
    expect(losses).toMatchObject([
      {
        kind: "encrypted-esp",
        source: { address: UE, port: 0 },
        frames: [1, 4],
        from: { frame: 1 },
        to: { frame: 4 },
      },
      { source: { address: SS }, frames: [2] },
      { frames: [3], detail: expect.stringMatching(/SPI 0x00000002.*--keys/) },
    ]);
  });

  it("yields nothing under a wrong key", () => {
    const noise = (seed: number): Buffer =>
      createHash("shake128", { outputLength: 92 }).update(String(seed)).digest();
    const frames = Array.from({ length: 5000 }, (_, seed) =>
      ip(IP_PROTOCOL.esp, bytes(be32(1 + (seed % 100), seed), noise(seed))),
    );
    const { datagrams, streams, losses } = decodeFrames(frames, {
      esp: [{ key: CK }, { key: bytes(CK, SALT) }],
    });

    expect([datagrams, streams]).toEqual([[], []]);
    expect(losses.flatMap((loss) => loss.frames)).toHaveLength(5000);
    expect(losses[0]?.detail).toContain("no key given with --keys opens it");
  });
});
