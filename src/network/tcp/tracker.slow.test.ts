import fc from "fast-check";
import { beforeEach, describe, expect, it } from "vitest";
import { type FrameSpec, snapped } from "../../../test/support/network/capture-files.js";
import { SS, TCP_FLAG, UE, gtpU } from "../../../test/support/network/packets.js";
import { TcpConversation } from "../../../test/support/network/tcp-conversation.js";
import { decodeFrames, decodeStream } from "../../../test/support/network/traffic-log.js";

let tcp: TcpConversation;
/** Frames 1 to 3. */
let handshake: [Buffer, Buffer, Buffer];

beforeEach(() => {
  tcp = new TcpConversation();
  handshake = tcp.handshake();
});

const send = (...texts: string[]): Buffer[] => texts.map((text) => tcp.send("client", text));
const pick = (packets: Buffer[], ...indexes: number[]): Buffer[] =>
  indexes.flatMap((index) => packets[index] ?? []);
const eventsAfterHandshake = (...frames: FrameSpec[]): string[] =>
  decodeStream([...handshake, ...frames]).events;

describe("a connection", () => {
  it("lists its ends, handshake, frames and close", () => {
    const { connection, events } = decodeStream([
      ...handshake,
      ...send("ab"),
      tcp.fin("server"),
      tcp.fin("client"),
      tcp.ack("server"),
    ]);
    expect(events).toEqual(["client data ab @4", "server end @5", "client end @6"]);
    expect(connection).toMatchObject({
      client: { address: UE, port: 40000 },
      server: { address: SS, port: 5060 },
      opened: { frame: 1 },
      seen: { client: true, server: true },
      handshake: "complete",
      setupFrames: [1, 2, 3],
      frames: [1, 2, 3, 4, 5, 6, 7],
      closed: { frame: 5, by: "server" },
    });
  });

  it("tells how far its handshake got", () => {
    const [syn, synAck, ack] = handshake;
    const state = (...frames: FrameSpec[]): string => decodeStream(frames).connection.handshake;
    expect(state(syn, { bytes: syn, after: 1 })).toBe("unanswered");
    expect(state(syn, tcp.reset("server"))).toBe("refused");
    expect(state(syn, ack)).toBe("complete");
    expect(state(synAck, syn)).toBe("complete");
    expect(state(ack)).toBe("unseen");
    expect(decodeStream([synAck]).connection).toMatchObject({
      client: { address: UE },
      seen: { client: false },
    });
  });

  it("is new when a SYN reuses its ports", () => {
    const next = new TcpConversation({ initialSequence: 5 }, { initialSequence: 77 });
    const { streams } = decodeFrames([
      ...handshake,
      ...send("old"),
      ...next.handshake(),
      next.send("client", "new"),
    ]);
    expect(streams.map(({ events }) => events)).toEqual([["client data old @4"], ["client data new @8"]]);
  });

  it("is new when its very numbers return after its close, but not when another tap repeats it", () => {
    const [syn, ...rest] = [...handshake, ...send("ab"), tcp.fin("client"), tcp.fin("server")] as const;
    const again = (tap: number): FrameSpec[] => [
      { bytes: syn, after: 5, interface: tap },
      ...rest.map((bytes) => ({ bytes, interface: tap })),
    ];
    expect(decodeFrames([syn, ...rest, ...again(0)]).streams.map(({ text }) => text.client)).toEqual([
      "ab",
      "ab",
    ]);
    expect(decodeFrames([syn, ...rest, ...again(1)]).streams.map(({ text }) => text.client)).toEqual(["ab"]);
  });

  it("is new when data with far-off numbers follows its close", () => {
    const next = new TcpConversation({ initialSequence: 2 ** 30 });
    const { streams } = decodeFrames([
      ...handshake,
      ...send("old"),
      tcp.fin("client"),
      next.send("client", "new"),
    ]);
    expect(streams.map(({ text, gaps }) => [text.client, gaps])).toEqual([
      ["old", []],
      ["new", []],
    ]);
  });

  it("is no longer followed once its reader is done", () => {
    const { events, connection } = decodeStream([
      ...handshake,
      ...send("foreign", "more"),
      tcp.fin("client"),
    ]);
    expect([events, connection.frames]).toEqual([["client data foreign @4"], [1, 2, 3, 4]]);
  });

  it("outlasts any number of foreign ones", { tags: "slow" }, () => {
    const foreign = Array.from(
      { length: 10_000 },
      (_, port) => new TcpConversation({ address: "10.0.0.1", port }),
    );
    const frames = foreign.flatMap((other) => [other.handshake()[0], other.send("client", "foreign")]);
    const { streams, notices } = decodeFrames([...handshake, ...send("ab"), ...frames, ...send("cd")]);
    expect([streams[0]?.text.client, streams.length, notices]).toEqual(["abcd", 10_001, []]);
  });

  it("is set aside with a notice when too many are open, which a scan's are not", { tags: "slow" }, () => {
    const open = Array.from({ length: 25_000 }, (_, port) => new TcpConversation({ port }).handshake());
    expect(decodeFrames(open.map(([, synAck]) => synAck)).notices).toMatchObject([{ kind: "limit" }]);
    expect(decodeFrames(open.map(([syn]) => syn)).notices).toEqual([]);
  });
});

describe("a stream", () => {
  it("captured as 1, 3, 1, 2 is readable when the hole closes", () => {
    expect(eventsAfterHandshake(...pick(send("aa", "bb", "cc"), 0, 2, 0, 1))).toEqual([
      "client data aa @4",
      "client data bb @7",
      "client data cc @7",
    ]);
  });

  it("takes the first copy of each byte", () => {
    const frames = [
      tcp.segment("client", 2, "CD"),
      tcp.segment("client", 0, "abcdef"),
      tcp.segment("client", 4, "EFgh"),
    ];
    expect(decodeStream([...handshake, ...frames]).text.client).toBe("abCDefgh");
  });

  it("without a handshake begins at its lowest segment", () => {
    expect(decodeStream(pick(send("aa", "bb"), 1, 0)).events).toEqual([
      "client data aa @2",
      "client data bb @2",
    ]);
  });

  it("without a handshake reports data that comes too late to go first", () => {
    const [early, late] = [tcp.send("client", "aa"), tcp.send("client", "bb")];
    const { streams, losses } = decodeFrames([late, { bytes: early, after: 10 }]);
    expect([streams[0]?.text.client, losses]).toMatchObject(["bb", [{ kind: "tcp-gap", to: { frame: 2 } }]]);
  });

  it.each(["", "\0", "x"])("ignores keep-alives with the content %j, also as its first packet", (garbage) => {
    const probe = (offset: number): FrameSpec => ({
      bytes: tcp.segment("client", offset, garbage),
      after: 30,
    });
    const frames = [
      probe(-1),
      tcp.ack("server"),
      { bytes: tcp.send("client", "ab"), after: 2 },
      tcp.ack("server"),
      probe(1),
      ...send("cd"),
    ];
    const { events, connection } = decodeStream(frames);
    expect([events, connection.retransmissions]).toEqual([["client data ab @3", "client data cd @6"], []]);
  });

  it("takes data that was captured after its FIN or a reset", () => {
    const [data, fin] = [tcp.send("client", "ab"), tcp.fin("client")];
    expect(eventsAfterHandshake(fin, data)).toEqual(["client data ab @5", "client end @5"]);
    tcp = new TcpConversation();
    expect(eventsAfterHandshake(tcp.reset("server"), data)).toEqual([
      "client data ab @5",
      "client end @5",
      "server end @4",
    ]);
  });

  it("takes data in a SYN, and an offloaded segment whose IP length is zero", () => {
    const frames = [
      tcp.segment("client", -1, "ab", TCP_FLAG.syn),
      tcp.segment("client", 2, "cd").fill(0, 2, 4),
    ];
    expect(decodeStream(frames).text.client).toBe("abcd");
  });

  it("waits for data that was acknowledged first, and so does the answer", () => {
    const [request, ack, answer] = [tcp.send("client", "ask"), tcp.ack("server"), tcp.send("server", "say")];
    expect(eventsAfterHandshake(ack, answer, request)).toEqual(["client data ask @6", "server data say @5"]);
  });

  it("is the same under any segmentation, order and duplication, and across the wrap", () => {
    const text = { client: "abcdefghijklmnopqrstuvwxyz", server: "0123456789" };
    const scenario = fc.tuple(
      fc.integer({ min: -30, max: 0 }),
      fc.constantFrom(2 ** 31, 2 ** 32),
      fc.nat(8),
      fc.nat(8),
      fc.boolean(),
    );
    const shuffled = scenario.chain(([before, wrap, size, otherSize, hasHandshake]) => {
      const create = (): TcpConversation => new TcpConversation({ initialSequence: wrap + before });
      const exchange = (it: TcpConversation, length: number): Buffer[] => [
        ...it.sendInSegments("client", text.client, length),
        ...it.sendInSegments("server", text.server, length),
        it.fin("client"),
        it.ack("server"),
      ];
      const all = [
        ...(hasHandshake ? create().handshake() : []),
        ...exchange(create(), size + 1),
        ...exchange(create(), otherSize + 1),
      ];
      return fc.shuffledSubarray(all, { minLength: all.length });
    });
    const property = fc.property(shuffled, (frames) => {
      const stream = decodeStream(frames);
      expect([Object.values(stream.text).sort(), stream.gaps]).toEqual([[text.server, text.client], []]);
    });
    fc.assert(property, { seed: 1, numRuns: 1000 });
  });
});

describe("a gap", () => {
  it("lies between the last packet before it and the first that proves it, and later data keeps its frame", () => {
    const [first, idle] = [tcp.send("client", "aa"), tcp.ack("client")];
    send("lost");
    expect(eventsAfterHandshake(first, idle, tcp.ack("server"), ...send("bb", "cc"))).toEqual([
      "client data aa @4",
      "client tcp-gap 4 @5-6",
      "client data bb @7",
      "client data cc @8",
    ]);
  });

  it("is dated apart from the next one", () => {
    expect(eventsAfterHandshake(...pick(send("xx", "aa", "bb", "xx", "cc"), 1, 2, 4))).toEqual([
      "client tcp-gap 2 @3-4",
      "client data aa @4",
      "client data bb @5",
      "client tcp-gap 2 @5-6",
      "client data cc @6",
    ]);
  });

  it("at the end is shown by the peer's ACK, the sender's next number, a FIN or a reset", () => {
    send("lost");
    for (const proof of [
      tcp.ack("server"),
      tcp.ack("client"),
      tcp.reset("client"),
      tcp.reset("server"),
      tcp.fin("client"),
    ]) {
      expect(eventsAfterHandshake(proof)[0]).toBe("client tcp-gap 4 @3-4");
    }
  });

  it("stands for just the data of any one frame that is dropped", () => {
    const frames = [
      ...handshake,
      ...send("ab", "c"),
      tcp.ack("server"),
      tcp.send("server", "def"),
      ...send("gh"),
    ];
    frames.push(tcp.fin("server"), tcp.fin("client"), tcp.ack("server"));
    const lostByFrame = frames.map((_, index) => {
      const { events } = decodeStream(frames.toSpliced(index, 1));
      return events.flatMap((event) => /^\w+ tcp-gap \d+/.exec(event) ?? []).join();
    });
    expect(lostByFrame).toEqual([
      "",
      "",
      "",
      "client tcp-gap 2",
      "client tcp-gap 1",
      "",
      "server tcp-gap 3",
      "client tcp-gap 2",
      "",
      "",
      "",
    ]);
  });

  it("comes before the answer to what was lost", () => {
    send("lost");
    expect(eventsAfterHandshake(tcp.send("server", "ok"))).toEqual([
      "client tcp-gap 4 @3-4",
      "server data ok @4",
    ]);
  });

  it("is not filled by a keep-alive's byte", () => {
    send("lost");
    const frames = [tcp.ack("server"), { bytes: tcp.segment("client", 3, "x"), after: 30 }];
    expect(eventsAfterHandshake(...frames)).toEqual(["client tcp-gap 4 @3-4"]);
  });

  it("is not made of a FIN that was not captured", () => {
    tcp.fin("client");
    expect(eventsAfterHandshake(tcp.fin("server"))).toEqual(["server end @4"]);
  });

  it("covers a whole direction that was not captured", () => {
    tcp.send("server", "unseen");
    expect(decodeStream([handshake[0], handshake[2], ...send("ab")]).events).toEqual([
      "server tcp-gap 6 @1-3",
      "client data ab @3",
    ]);
  });

  it("follows the captured part of a cut segment, unless another tap has all of it", () => {
    const [whole, next] = [tcp.send("client", "abcdef"), tcp.send("client", "gh")];
    expect(eventsAfterHandshake(snapped(whole, 42), next)).toEqual([
      "client data ab @4",
      "client snap-length 4 @4-4",
      "client data gh @5",
    ]);
    expect(eventsAfterHandshake(snapped(whole, 38))).toEqual(["client snap-length 6 @4-4"]);
    expect(eventsAfterHandshake(snapped(whole, 42), whole)).toEqual([
      "client data ab @4",
      "client data cdef @5",
    ]);
  });

  it("is given up on when more than the limit waits behind it", { tags: "slow" }, () => {
    const frames = tcp.sendInSegments("client", "ab".repeat(34_000), 2).slice(1);
    const { gaps, text } = decodeStream([...handshake, ...frames]);
    expect([gaps.map(({ kind }) => kind), text.client.length]).toEqual([["limit"], 67_998]);
  });
});

describe("a retransmission", () => {
  const data = (id = 0, hopLimit = 64): Buffer =>
    tcp.segment("client", 0, "abc", TCP_FLAG.ack, { id, hopLimit });
  const late = (bytes: Buffer, tap = 0): FrameSpec => ({ bytes, after: 0.2, interface: tap });
  const listed = (...frames: FrameSpec[]): number[] =>
    decodeStream([...handshake, ...frames]).connection.retransmissions.map(({ frame }) => frame);

  it("is the same data again after a timeout", () => {
    expect(listed(data(1), late(data(2)), late(data(3)))).toEqual([5, 6]);
    expect(listed(data(), late(data()))).toEqual([5]);
  });

  it("is a hole filled after a timeout, and not one filled at once", () => {
    expect(listed(tcp.segment("client", 3, "def"), late(data()))).toEqual([5]);
    expect(listed(tcp.segment("client", 3, "def"), data())).toEqual([]);
  });

  it("is not a packet captured twice", () => {
    expect(listed(data(), data())).toEqual([]);
    expect(listed(data(1), late(data(1)))).toEqual([]);
    expect(listed(data(), late(data(), 1))).toEqual([]);
    expect(listed(data(), late(gtpU(data())))).toEqual([]);
    expect(listed(data(), late(data(0, 63)))).toEqual([]);
  });

  it("counts once where two taps see it", () => {
    expect(listed(data(1), late(data(1), 1), late(data(2)), late(data(2), 1))).toEqual([6]);
  });
});
