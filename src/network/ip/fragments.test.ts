import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { snapped } from "../../../test/support/network/capture-files.js";
import {
  IP_PROTOCOL,
  type IpFields,
  UE,
  UE6,
  gtpU,
  ip,
  ipFragments,
  udp,
} from "../../../test/support/network/packets.js";
import { decodeFrames } from "../../../test/support/network/traffic-log.js";

const TEXT = "INVITE sip:ss SIP/2.0 and then a long body to end it";
const OTHER_TEXT = TEXT.replace("INVITE", "UPDATE");

function thirds(text = TEXT, fields: IpFields = {}): [Buffer, Buffer, Buffer] {
  return ipFragments(IP_PROTOCOL.udp, udp(text), 24, { id: 7, ...fields }) as [Buffer, Buffer, Buffer];
}

describe.each([UE, UE6])("fragments from %s", (source) => {
  const [first, second, third] = thirds(TEXT, { source });

  it("join at the frame that completes them", () => {
    expect(decodeFrames([third, first, first, second])).toMatchObject({
      texts: [TEXT],
      datagrams: [{ frames: [1, 2, 4], first: { frame: 1 }, last: { frame: 4 } }],
      losses: [],
    });
  });

  it("join in any order, with any overlaps and copies", () => {
    const finer = ipFragments(IP_PROTOCOL.udp, udp(TEXT), 16, { id: 7, source });
    const all = [first, second, third, first, third, ...finer];
    const property = fc.property(fc.shuffledSubarray(all, { minLength: all.length }), (frames) => {
      const { texts, losses } = decodeFrames(frames);
      expect([new Set(texts), losses]).toEqual([new Set([TEXT]), []]);
    });
    fc.assert(property, { seed: 1 });
  });

  it("that stop after the first leave the start, and blame a port filter", () => {
    const { datagrams, texts, losses } = decodeFrames([first]);
    expect(texts).toEqual([TEXT.slice(0, 16)]);
    expect(losses).toMatchObject([
      {
        kind: "lost-fragment",
        source: { address: source, port: 5060 },
        detail: expect.stringContaining("port filter is the likely cause"),
      },
    ]);
    expect(datagrams[0]?.loss).toBe(losses[0]);
  });

  it("that lack the first are a loss between unknown ports", () => {
    expect(decodeFrames([second, third])).toMatchObject({
      texts: [],
      losses: [
        {
          kind: "lost-fragment",
          source: { address: source, port: 0 },
          frames: [1, 2],
          from: { frame: 1 },
          to: { frame: 2 },
        },
      ],
    });
  });
});

describe("fragments", () => {
  const [first, second, third] = thirds();
  const [otherFirst] = thirds(OTHER_TEXT);

  it("join at two depths at once", () => {
    const outer = thirds().flatMap((inner, id) =>
      ipFragments(IP_PROTOCOL.udp, gtpU(inner).subarray(20), 40, { id, source: "203.0.113.1" }),
    );
    expect(decodeFrames(outer)).toMatchObject({ texts: [TEXT], datagrams: [{ frames: [1, 2, 3, 4, 5, 6] }] });
  });

  it("join across two files", () => {
    expect(decodeFrames([first, second, { bytes: third, interface: 1 }]).texts).toEqual([TEXT]);
  });

  it("that all come twice make two datagrams", () => {
    expect(decodeFrames([...thirds(), ...thirds()]).texts).toEqual([TEXT, TEXT]);
  });

  it("with a hole leave only what lies before it", () => {
    expect(decodeFrames([first, third])).toMatchObject({
      texts: [TEXT.slice(0, 16)],
      losses: [{ frames: [1, 2] }],
    });
  });

  it("of a reused id do not join those of a datagram that was lost", () => {
    const log = decodeFrames([first, otherFirst, second, third]);
    expect(log).toMatchObject({ texts: [TEXT.slice(0, 16), OTHER_TEXT], losses: [{ frames: [1] }] });
    expect(decodeFrames([second, third, { bytes: first, after: 100 }]).texts).toEqual([TEXT.slice(0, 16)]);
  });

  it("of a reused id do not join a leftover copy", () => {
    const changed = TEXT.replace("INVITE", "UPDATE").replace("end it", "finish");
    const [newFirst, ...rest] = thirds(changed);
    const log = decodeFrames([first, second, third, third, { bytes: newFirst, after: 1 }, ...rest]);
    expect(log).toMatchObject({ texts: [TEXT, changed], losses: [] });
  });

  it("of a reused id join when they come last first and end alike", () => {
    const log = decodeFrames([third, second, first, { bytes: third, after: 1 }, second, otherFirst]);
    expect(log).toMatchObject({ texts: [TEXT, OTHER_TEXT], losses: [] });
  });

  it("cut by a snap length leave the start, and name that cause", () => {
    const log = decodeFrames([first, snapped(second, 30), third]);
    expect(log).toMatchObject({
      texts: [TEXT.slice(0, 26)],
      losses: [{ kind: "snap-length", frames: [1, 2, 3] }],
    });
  });

  it("of ESP are a loss, and those of ICMP or of foreign UDP are none", () => {
    const fragment = { offset: 0, more: true };
    const frames = [IP_PROTOCOL.icmp, IP_PROTOCOL.udp, IP_PROTOCOL.esp].map((protocol) =>
      ip(protocol, Buffer.alloc(32, 0x80), { fragment }),
    );
    expect(decodeFrames(frames).losses).toMatchObject([{ kind: "lost-fragment", frames: [3] }]);
  });

  it("that wait in greater numbers than the limit are set aside", () => {
    const flood = Array.from({ length: 33_000 }, (_, id) => thirds(TEXT, { id })[1]);
    const { losses, texts } = decodeFrames([...flood, ...thirds(TEXT, { id: 60_000 })]);
    expect(losses[0]).toMatchObject({ kind: "limit", frames: [1] });
    expect(texts).toEqual([TEXT]);
  });
});
