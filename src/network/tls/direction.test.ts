import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { GAP, Replay, resegment, storeOf, type Segment } from "../../../test/support/network/tls-replay.js";
import {
  IDENTITY,
  newIdentity,
  REQUESTS,
  RESPONSES,
  SERVER_NAME,
  talk,
  WHOLE,
  type Piece,
} from "../../../test/support/network/tls-sessions.js";

const SUITES = ["ECDHE-RSA-AES128-GCM-SHA256", "ECDHE-RSA-AES128-SHA", "TLS_AES_128_GCM_SHA256"];
const NOTHING = { client: "", server: "" };
const RECORD_BYTES = 2 ** 14;
const [FIRST = "", LONG = "", LAST = ""] = REQUESTS;

function flipped(segments: readonly Piece[], index: number, offset: number): Piece[] {
  return segments.map(({ side, bytes }, at) => ({
    side,
    bytes:
      at === index ? Buffer.from(bytes.map((byte, place) => (place === offset ? byte ^ 0x40 : byte))) : bytes,
  }));
}

/** The first record of the long request. */
function longRecordAt(records: readonly Piece[]): number {
  return records.findIndex(({ bytes }) => bytes.length > RECORD_BYTES);
}

function expectEncrypted(replay: Replay, ...words: string[]): void {
  expect(replay.text).toEqual(NOTHING);
  expect(replay.losses.map(({ kind, source }) => [kind, source])).toEqual([
    ["encrypted-tls", replay.connection.client],
    ["encrypted-tls", replay.connection.server],
  ]);
  for (const word of [...words, "--keylog", "192.0.2.10:40000"])
    expect(replay.losses[0]?.detail).toContain(word);
}

describe.each(SUITES)("%s", async (cipher) => {
  const { records, keyLog } = await talk(cipher);
  const long = longRecordAt(records);

  it("without a secret is one loss each way, from the first application record", () => {
    const replay = new Replay(records, storeOf(""));
    expectEncrypted(replay, "no secret was given", SERVER_NAME);
    expect(replay.losses[0]?.from.frame).toBe(new Replay(records, storeOf(keyLog)).origins[0]?.first.frame);
    expect(replay.losses[0]?.frames).toContain(long + 1);
    expect(replay.connection.tls?.serverName).toBe(SERVER_NAME);
    replay.done = true;
    expect(replay.reader.done).toBe(false);
  });

  it("has no loss where only the handshake was sent", () => {
    const firstData = new Replay(records, storeOf(keyLog)).origins[0]?.first.frame ?? 0;
    const finished = records.findLastIndex(({ side }, index) => side === "client" && index < firstData - 1);
    expect(new Replay(records.slice(0, finished + 1), storeOf("")).losses).toEqual([]);
  });

  it("names a key log of another connection", async () => {
    expectEncrypted(
      new Replay(records, storeOf((await talk(cipher)).keyLog)),
      "no line for this connection's client random",
    );
  });

  it("names a wrong secret", () => {
    const wrong = keyLog.replace(
      /^(\w+ \w+ )(\w)/gm,
      (_line, start: string, digit: string) => start + (digit === "0" ? "1" : "0"),
    );
    expectEncrypted(new Replay(records, storeOf(wrong)), "does not open it");
  });

  it("says that an RSA key cannot open it", () => {
    expectEncrypted(
      new Replay(records, storeOf("", { rsaKeys: [IDENTITY.privateKey] })),
      "cannot open an (EC)DHE",
      "--keys",
    );
  });

  it("names a missing handshake", () => {
    expectEncrypted(new Replay(records.slice(long), storeOf(keyLog)), "handshake was not captured");
  });

  it.each([
    ["body", 100],
    ["type", 0],
    ["version", 1],
  ])("reads on after a record with a damaged %s", (_part, offset) => {
    const replay = new Replay(flipped(records, long, offset), storeOf(keyLog));
    expect(replay.text).toEqual({ ...WHOLE, client: FIRST + GAP + LONG.slice(RECORD_BYTES) + LAST });
    expect(replay.gaps[0]).toMatchObject({ kind: "damaged-tls", frames: [long + 1] });
    expect(replay.losses).toEqual([]);
  });

  it("calls the only application record damaged, not encrypted", () => {
    const first = (new Replay(records, storeOf(keyLog)).origins[0]?.first.frame ?? 0) - 1;
    const replay = new Replay(flipped(records.slice(0, first + 1), first, 20), storeOf(keyLog));
    expect([replay.gaps.map(({ kind }) => kind), replay.losses]).toEqual([["damaged-tls"], []]);
  });

  it("loses nothing to a damaged Finished", () => {
    const first = (new Replay(records, storeOf(keyLog)).origins[0]?.first.frame ?? 0) - 1;
    const finished = records.findLastIndex(({ side }, index) => side === "client" && index < first);
    expect(new Replay(flipped(records, finished, 20), storeOf(keyLog)).text).toEqual(WHOLE);
  });

  it.each(["length known", "length unknown"] as const)("reads on after a gap within a record, %s", (lost) => {
    const segments = records.flatMap((record, index): Segment[] =>
      index === long
        ? resegment([record], 1400).map((segment, at) => (at === 3 ? { ...segment, lost } : segment))
        : [record],
    );
    const replay = new Replay(segments, storeOf(keyLog));
    expect(replay.text.client).toBe(FIRST + GAP + LONG.slice(RECORD_BYTES) + LAST);
    expect(replay.gaps).toMatchObject([{ kind: "tcp-gap", from: { frame: long + 1 } }]);
  });

  it("finds the sequence number after a gap of several records", () => {
    const segments = records.map((record, index): Segment =>
      index === long || index === long + 1 ? { ...record, lost: "length known" } : record,
    );
    expect(new Replay(segments, storeOf(keyLog)).text.client).toBe(
      FIRST + GAP + LONG.slice(2 * RECORD_BYTES) + LAST,
    );
  });

  it("reads the data after a gap that took the client's second flight", () => {
    const first = (new Replay(records, storeOf(keyLog)).origins[0]?.first.frame ?? 0) - 1;
    const segments = records.map((record, index): Segment =>
      record.side === "client" && index > 0 && index < first ? { ...record, lost: "length known" } : record,
    );
    expect(new Replay(segments, storeOf(keyLog)).text).toEqual({ ...WHOLE, client: GAP + WHOLE.client });
  });

  it("reports a record that the capture cuts short", () => {
    const cut = [...records.slice(0, long), ...resegment(records.slice(long, long + 1), 1400).slice(0, 2)];
    expect(new Replay(cut, storeOf(keyLog)).gaps).toMatchObject([
      { kind: "damaged-tls", frames: [long + 1, long + 2] },
    ]);
  });

  it("never hands on a byte that was not sent, and never loses one in silence", () => {
    const sent = { client: [FIRST, ...(LONG.match(/[^]{1,16384}/g) ?? []), LAST], server: RESPONSES };
    const harm = fc.record({
      index: fc.nat(),
      offset: fc.oneof(fc.nat(5), fc.nat()),
      lost: fc.constantFrom(undefined, undefined, "length known" as const, "length unknown" as const),
    });
    const property = fc.property(
      fc.constantFrom(90, 1400, 50_000),
      fc.array(harm, { maxLength: 3 }),
      (size, harms) => {
        const segments = resegment(records, size).map((segment): Segment => ({
          ...segment,
          bytes: Buffer.from(segment.bytes),
        }));
        for (const { index, offset, lost } of harms) {
          const segment = segments[index % segments.length] as Segment;
          segment.bytes[offset % segment.bytes.length] ^= 1 << (offset % 7);
          segments[index % segments.length] = { ...segment, lost };
        }
        const { text, losses, connection } = new Replay(segments, storeOf(keyLog));
        for (const side of ["client", "server"] as const) {
          const isReported =
            text[side].includes(GAP) || losses.some(({ source }) => source === connection[side]);
          if (!isReported) expect(text[side]).toBe(WHOLE[side]);
          const unexplained = sent[side].reduce(
            (rest, record) => (rest.startsWith(record) ? rest.slice(record.length) : rest),
            text[side].replaceAll(GAP, ""),
          );
          expect(unexplained).toBe("");
        }
      },
    );
    fc.assert(property, { seed: 5246, numRuns: 100 });
  });
});

describe("other causes", () => {
  it("names an RSA key of another server", async () => {
    const { records } = await talk("AES128-SHA");
    expectEncrypted(
      new Replay(records, storeOf("", { rsaKeys: [newIdentity().privateKey] })),
      "the RSA key that was given does not open it",
      "--keys",
    );
  });

  it("names a suite that is not supported", async () => {
    const { records, keyLog } = await talk("ARIA128-GCM-SHA256");
    expectEncrypted(new Replay(records, storeOf(keyLog)), "the suite 0xc050 in TLS 1.2 is not supported");
  });

  it("takes any bytes for a handshake", () => {
    const record = fc.tuple(
      fc.constantFrom("client" as const, "server" as const),
      fc.constantFrom(20, 21, 22, 22, 23),
      fc.constantFrom(1, 2, 4, 16, 20, 24),
      fc.uint8Array({ maxLength: 90, size: "max" }),
    );
    const property = fc.property(fc.array(record, { maxLength: 12 }), (drawn) => {
      const segments = drawn.map(([side, type, message, body]) => ({
        side,
        bytes: Buffer.of(type, 3, 3, 0, body.length + 6, message, 0, 0, body.length + 2, 3, 3, ...body),
      }));
      const replay = new Replay(segments, storeOf(""));
      expect([replay.text, replay.ends.length]).toEqual([NOTHING, 2]);
    });
    fc.assert(property, { seed: 8446, numRuns: 200 });
  });
});
