/** Capture files, and the layers from the link up to framing. */
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import type { Side } from "../../../src/network/traffic.js";
import {
  CaptureSyntax,
  framesOf,
  pcapFile,
  pcapngFile,
  type TestFrame,
} from "../../support/network/capture-files.js";
import { bytes, SS6, udpPacket, UE6 } from "../../support/network/packets.js";
import { SAMPLE_INPUTS } from "../../support/judging/samples.js";
import { TcpConversation } from "../../support/network/tcp-conversation.js";
import { PSK, talk } from "../../support/network/tls-sessions.js";
import { MESSAGES, SAMPLE_FRAMES, SCRIPTS, SETUP } from "../corpus.js";
import type { Mutator } from "../mutator.js";
import { checkCapture, listCapture } from "../outputs.js";
import type { Target } from "../target.js";
import { ESP_KEYS, LINKS, TUNNELS } from "./wrappings.js";

const HEADER_REACH = 100;
const SIP_MESSAGES = MESSAGES.filter((text) => text.includes("\nCSeq"));
const KEY_LOG = readFileSync(SAMPLE_INPUTS.keylog, "utf8");
const SUITES = [
  "TLS_AES_128_GCM_SHA256",
  "TLS_CHACHA20_POLY1305_SHA256",
  "ECDHE-RSA-AES128-SHA",
  "AES256-GCM-SHA384",
  "PSK-AES128-CBC-SHA256",
];
/** Their random values are new in each process. A saved case holds its own secrets. */
const TLS_SESSIONS = await Promise.all(SUITES.map((suite) => talk(suite)));

const latin1 = (text: string): Buffer => Buffer.from(text, "latin1");

function damaged(mutator: Mutator, frame: TestFrame): TestFrame {
  const data = frame.bytes;
  return mutator.pick<() => TestFrame>([
    () => ({ ...frame, bytes: mutator.fields(data, HEADER_REACH) }),
    () => ({ ...frame, bytes: mutator.fields(data, HEADER_REACH) }),
    () => ({ ...frame, bytes: mutator.fields(data) }),
    () => ({ ...frame, bytes: data.subarray(0, mutator.size(data.length + 1)), originalLength: data.length }),
    () => ({ ...frame, bytes: data.subarray(0, mutator.size(data.length + 1)) }),
    () => ({ ...frame, time: frame.time + mutator.pick([-1, 1]) * mutator.size(100_000) }),
  ])();
}

/** The pump adds copies of one frame, in each of which one number counts up. */
export function editFrames(mutator: Mutator, frames: readonly TestFrame[]): TestFrame[] {
  const edited = mutator.list(frames);
  if (edited.length === 0) return edited;
  for (let left = mutator.size(8); left > 0; left--) {
    const at = mutator.below(edited.length);
    edited[at] = damaged(mutator, edited[at]);
  }
  const at = mutator.below(edited.length);
  const model = edited[at];
  const counter = mutator.below(Math.min(model.bytes.length - 1, HEADER_REACH));
  const step = mutator.pick([1, 2, -1]);
  const copies = Array.from({ length: mutator.repeats(HEADER_REACH) }, (_, index) => {
    const copy = Buffer.from(model.bytes);
    if (copy.length > 1) copy.writeUInt16BE((copy.readUInt16BE(counter) + step * index) & 0xffff, counter);
    return { ...model, bytes: copy };
  });
  return edited.toSpliced(at, 0, ...copies);
}

function connection(mutator: Mutator, turns: readonly { side: Side; bytes: Buffer }[]): Buffer[] {
  const initialSequence = mutator.pick([1000, 2 ** 31 - 300, 2 ** 32 - 300]);
  const conversation = mutator.oneIn(4)
    ? new TcpConversation({ address: UE6, initialSequence }, { address: SS6 })
    : new TcpConversation({ initialSequence });
  const segmentSize = mutator.pick([37, 200, 1400, 1400, 60_000]);
  return [
    ...(mutator.oneIn(5) ? [] : conversation.handshake()),
    ...turns.flatMap(({ side, bytes: data }) => conversation.sendInSegments(side, data, segmentSize)),
    ...mutator.pick([
      () => [],
      () => [conversation.fin("client"), conversation.fin("server")],
      () => [conversation.reset("server")],
    ])(),
  ];
}

function withSecrets(frames: readonly TestFrame[], keyLog: string, syntax = new CaptureSyntax()): Buffer {
  const options = [syntax.option(9, Buffer.of(6)), syntax.option(14, Buffer.alloc(8))];
  return Buffer.concat([
    syntax.section(),
    syntax.keyLog(keyLog),
    syntax.interface(frames[0]?.linkType ?? 1, ...options),
    ...frames.map(({ time, bytes: data }) =>
      syntax.packet(0, BigInt(Math.round(time * 1e6)), data, data.length, syntax.option(1, "note")),
    ),
  ]);
}

function captureFile(mutator: Mutator): Buffer {
  const frames = mutator.pick(SAMPLE_FRAMES).slice(0, mutator.size(8));
  const bigEndian = mutator.oneIn(3);
  const format = mutator.pick(["microseconds", "nanoseconds", "modified"] as const);
  const syntax = new CaptureSyntax(bigEndian);
  const simple = syntax.block(3, syntax.words(frames[0].bytes.length), frames[0].bytes);
  const file = mutator.pick([
    () => pcapFile(frames, { bigEndian, format }),
    () => bytes(withSecrets(frames, KEY_LOG.slice(0, 200), syntax), simple, pcapngFile(frames)),
    () => withSecrets(frames, "", syntax),
  ])();
  const edited = mutator.oneIn(2)
    ? mutator.fields(mutator.fields(file, 2 * HEADER_REACH))
    : mutator.bytes(file);
  if (!mutator.oneIn(4)) return edited;
  return mutator.oneIn(2) ? gzipSync(edited) : mutator.bytes(gzipSync(file));
}

function wrappedPackets(mutator: Mutator): Buffer {
  const [first, second, third] = [0, 1, 2].map(() => latin1(mutator.pick(SIP_MESSAGES)));
  let packets = [
    udpPacket(first),
    ...connection(mutator, [
      { side: "client", bytes: second },
      { side: "server", bytes: third },
    ]),
  ];
  for (let left = mutator.below(4); left > 0; left--) {
    const tunnel = mutator.pick(TUNNELS);
    // Damage beneath a cipher has to be done before it is applied.
    packets = packets.flatMap((packet, id) =>
      tunnel(mutator.oneIn(10) ? mutator.fields(packet, HEADER_REACH) : packet, id),
    );
  }
  const [linkType, wrap] = mutator.pick(LINKS);
  return pcapFile(
    editFrames(
      mutator,
      framesOf(
        packets.map((packet) => wrap(packet)),
        linkType,
      ),
    ),
  );
}

function tlsSession(mutator: Mutator): Buffer {
  const { records, keyLog } = mutator.pick(TLS_SESSIONS);
  const edited = mutator.list(records.filter((record) => record.bytes.length < 4000));
  const at = mutator.size(edited.length + 1) - 1;
  const turns = edited.map(({ side, bytes: data }, index) => ({
    side,
    bytes: index === at ? mutator.bytes(data) : mutator.oneIn(10) ? mutator.fields(data, HEADER_REACH) : data,
  }));
  const packets = connection(mutator, turns);
  return withSecrets(
    framesOf(mutator.oneIn(3) ? mutator.list(packets) : packets),
    mutator.oneIn(4) ? "" : keyLog,
  );
}

function stream(mutator: Mutator): Buffer {
  const { lines } = mutator.pick(SCRIPTS);
  const { link } = mutator.pick(lines);
  const texts = lines.filter((line) => line.link === link).map(({ text }) => text.slice(0, 4000));
  if (mutator.oneIn(10)) texts.unshift("CONNECT a:1 HTTP/1.1\r\n\r\n", "HTTP/1.1 200 OK\r\n\r\n");
  const at = mutator.below(texts.length);
  const turns = texts.map((text, index) => ({
    side: /^(SIP\/|HTTP\/|MSRP \S+ \d)/.test(text) ? ("server" as const) : ("client" as const),
    bytes: latin1(index === at ? mutator.text(text, MESSAGES) : text),
  }));
  const packets = connection(mutator, turns);
  return pcapFile(framesOf(mutator.oneIn(3) ? mutator.list(packets) : packets));
}

const SECRETS = { esp: ESP_KEYS, tls: { keyLog: [], rsaKeys: [], psks: [{ key: PSK }] } };
const list: Target["run"] = (_, path) => listCapture(path, SECRETS);

export const CAPTURE_TARGETS: Record<string, Target> = {
  "capture-file": { cases: 200, make: captureFile, run: list },
  packets: { cases: 120, make: wrappedPackets, run: list, neverRefuses: true },
  tls: { cases: 120, make: tlsSession, run: list, neverRefuses: true },
  stream: { cases: 100, make: stream, run: list, neverRefuses: true },
  "sample-frames": {
    cases: 20,
    make: (mutator) => pcapngFile(editFrames(mutator, mutator.pick(SAMPLE_FRAMES))),
    run: (_, path) => checkCapture(path, SETUP),
    neverRefuses: true,
  },
};
