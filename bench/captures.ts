/** Seeded captures for the benchmark: a sample's run, alone or many times, among other hosts' traffic. */
import { createCipheriv } from "node:crypto";
import { closeSync, openSync, readFileSync, writeSync } from "node:fs";
import { ethernet, ip, IP_PROTOCOL, TCP_FLAG, tcp, udp } from "../test/support/network/packets.js";

const FILE_HEADER_SIZE = 24;
const RECORD_HEADER_SIZE = 16;
/** Offsets in an Ethernet frame with IPv4. */
const AT = { sequence: 38, acknowledgement: 42, rtpSequence: 44 };
const [RTP_FLOWS, RTP_SIZE, TCP_FLOWS, TCP_SIZE] = [16, 200, 8, 1400];

/** Its bytes are valid until the next one is asked for. */
export interface Timed {
  readonly micros: number;
  readonly frame: Buffer;
}

export interface Sample {
  readonly header: Buffer;
  readonly frames: readonly Timed[];
  readonly start: number;
  readonly span: number;
}

export function readSample(path: string): Sample {
  const file = readFileSync(path);
  const frames: Timed[] = [];
  for (let at = FILE_HEADER_SIZE; at < file.length;) {
    const end = at + RECORD_HEADER_SIZE + file.readUInt32LE(at + 8);
    frames.push({
      micros: file.readUInt32LE(at) * 1e6 + file.readUInt32LE(at + 4),
      frame: file.subarray(at + RECORD_HEADER_SIZE, end),
    });
    at = end;
  }
  const start = frames[0].micros;
  return { header: file.subarray(0, FILE_HEADER_SIZE), frames, start, span: frames.at(-1)!.micros - start };
}

function seededBytes(seed: number): (length: number) => Buffer {
  const stream = createCipheriv("aes-128-ctr", Buffer.alloc(16, seed), Buffer.alloc(16));
  return (length) => stream.update(Buffer.alloc(length));
}

function* rtpFlow(index: number, payload: Buffer): Generator<Buffer, never> {
  payload.writeUInt16BE(0x8060);
  const ends = { source: `198.18.1.${index + 1}`, destination: "198.19.1.1" };
  const frame = ethernet(ip(IP_PROTOCOL.udp, udp(payload, 20000 + 2 * index, 30000 + 2 * index), ends));
  for (let sequence = 0; ; sequence++) {
    frame.writeUInt16BE(sequence & 0xffff, AT.rtpSequence);
    yield frame;
  }
}

/** A handshake, then an endless upload with every second segment acknowledged. */
function* tcpFlow(index: number, payload: Buffer): Generator<Buffer, never> {
  // A fixed start keeps tshark's heuristic dissectors from claiming the random bytes.
  payload.write("bulk data ");
  const [client, server] = [
    { address: `198.18.2.${index + 1}`, port: 50000 + index },
    { address: "198.19.2.1", port: 45201 },
  ];
  const segment = (
    from: typeof client,
    to: typeof client,
    sequence: number,
    flags: number,
    data?: Buffer,
  ) => {
    const fields = { sourcePort: from.port, destinationPort: to.port, sequence, acknowledgement: 1, flags };
    return ethernet(
      ip(IP_PROTOCOL.tcp, tcp(fields, data), { source: from.address, destination: to.address }),
    );
  };
  yield segment(client, server, 0, TCP_FLAG.syn);
  yield segment(server, client, 0, TCP_FLAG.syn | TCP_FLAG.ack);
  const [data, ack] = [
    segment(client, server, 1, TCP_FLAG.ack, payload),
    segment(server, client, 1, TCP_FLAG.ack),
  ];
  for (let sent = 0; ;) {
    data.writeUInt32BE((1 + TCP_SIZE * sent++) % 2 ** 32, AT.sequence);
    yield data;
    ack.writeUInt32BE((1 + TCP_SIZE * sent) % 2 ** 32, AT.acknowledgement);
    if (sent % 2 === 0) yield ack;
  }
}

/** RTP and TCP uploads that fill `bytes`, spread over the sample's time. */
export function* bulkTraffic({ start, span }: Sample, bytes: number, seed: number): Generator<Timed> {
  const random = seededBytes(seed);
  const flows = [
    ...Array.from({ length: RTP_FLOWS }, (_, index) => rtpFlow(index, random(RTP_SIZE))),
    ...Array.from({ length: TCP_FLOWS }, (_, index) => tcpFlow(index, random(TCP_SIZE))),
  ];
  const choices = random(1 << 20);
  for (let written = 0, count = 0; written < bytes; count++) {
    const frame = flows[choices[count % choices.length] % flows.length].next().value;
    yield { micros: start + Math.floor((written / bytes) * span), frame };
    written += RECORD_HEADER_SIZE + frame.length;
  }
}

/** MESSAGE and 200 pairs of 250 other clients. */
export function* otherSip({ start, span }: Sample, messages: number): Generator<Timed> {
  const server = "198.19.3.1";
  for (let index = 0; index < messages; index++) {
    const pair = index >> 1;
    const client = `198.18.3.${(pair % 250) + 1}`;
    const text = `Background message ${pair}`;
    const common =
      `Via: SIP/2.0/UDP ${client}:5060;branch=z9hG4bK-bulk-${pair}\r\nFrom: <sip:user${pair % 250}@bulk.example>;tag=f${pair}\r\n` +
      `Call-ID: ${pair}@bulk.example\r\nCSeq: 1 MESSAGE\r\nTo: <sip:desk@bulk.example>`;
    const [payload, source, destination] =
      index % 2 === 0
        ? [
            `MESSAGE sip:desk@bulk.example SIP/2.0\r\n${common}\r\nMax-Forwards: 70\r\nContent-Type: text/plain\r\nContent-Length: ${text.length}\r\n\r\n${text}`,
            client,
            server,
          ]
        : [`SIP/2.0 200 OK\r\n${common};tag=t${pair}\r\nContent-Length: 0\r\n\r\n`, server, client];
    yield {
      micros: start + Math.floor((index / messages) * span),
      frame: ethernet(ip(IP_PROTOCOL.udp, udp(payload), { source, destination })),
    };
  }
}

/** The sample's run again and again by the same UE, each with its own Call-ID and MSRP connection. */
export function* repeatedRuns({ frames, span }: Sample, count: number): Generator<Timed> {
  const isTcp = (frame: Buffer) => frame.readUInt16BE(12) === 0x0800 && frame[23] === IP_PROTOCOL.tcp;
  const clientPort = frames.find(({ frame }) => isTcp(frame))!.frame.readUInt16BE(34);
  for (let run = 0; run < count; run++) {
    for (const { micros, frame: original } of frames) {
      const frame = Buffer.from(original);
      const callId = frame.indexOf("Call-ID: ");
      if (callId >= 0) frame.write(String(run).padStart(6, "0"), callId + 9);
      for (const port of isTcp(frame) ? [34, 36] : [])
        if (frame.readUInt16BE(port) === clientPort) frame.writeUInt16BE(10000 + run, port);
      yield { micros: micros + run * (span + 1e6), frame };
    }
  }
}

/** Writes `frames` with `background` among them, in time order. */
export function writeCapture(
  path: string,
  { header }: Sample,
  frames: Iterable<Timed>,
  background: Iterable<Timed> = [],
): void {
  const file = openSync(path, "w");
  const block = Buffer.allocUnsafe(4 << 20);
  let used = header.copy(block);
  const write = ({ micros, frame }: Timed) => {
    if (used + RECORD_HEADER_SIZE + frame.length > block.length) used -= writeSync(file, block, 0, used);
    for (const field of [Math.floor(micros / 1e6), micros % 1e6, frame.length, frame.length])
      used = block.writeUInt32LE(field, used);
    used += frame.copy(block, used);
  };
  const own = frames[Symbol.iterator]();
  let next = own.next();
  for (const other of background) {
    for (; !next.done && next.value.micros <= other.micros; next = own.next()) write(next.value);
    write(other);
  }
  for (; !next.done; next = own.next()) write(next.value);
  writeSync(file, block, 0, used);
  closeSync(file);
}
