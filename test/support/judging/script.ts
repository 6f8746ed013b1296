/**
 * A sample as a list of messages that a test can edit, drop, add to and delay, and then record again.
 * TLS is written with a NULL suite, so an edited message needs no secret.
 */
import { assembleReport } from "../../../src/pipeline/assemble.js";
import { judgeFiles } from "../../../src/pipeline/judge-files.js";
import { readSetup, type Inputs } from "../../../src/pipeline/setup.js";
import { record } from "../../../src/flows/record.js";
import type { Report } from "../../../src/result/report.js";
import type { Endpoint, Side } from "../../../src/network/traffic.js";
import type { Message } from "../../../src/protocols/message.js";
import { pcapFile, RAW_IP, saveCapture, type TestFrame } from "../network/capture-files.js";
import { be16, bytes, hex, ip, IP_PROTOCOL, udp } from "../network/packets.js";
import { sample, SAMPLE_INPUTS } from "./samples.js";
import { TcpConversation } from "../network/tcp-conversation.js";

export interface Line {
  time: number;
  /** Such as "SIP INVITE", as the message was in the sample. */
  label: string;
  /** The frame that completed it in the sample. */
  frame: number;
  source: Endpoint;
  destination: Endpoint;
  transport: Message["transport"];
  hopLimit?: number;
  /** Tells connections apart; the same object for the lines of one. */
  link?: { readonly client: Endpoint; readonly server: Endpoint };
  /** One character for each octet. */
  text: string;
  /** It was sent, and on TCP acknowledged, but the capture missed it. */
  isLost?: boolean;
  /** In place of a message: what the source does to the connection. `refuse` answers its SYN. */
  event?: "open" | "refuse" | "close" | "reset" | "stall" | "resume";
  /** Of a message on TCP: the segment, from 0, that the capture missed. */
  lostSegment?: number;
}

const SEGMENT_SIZE = 1400;
const NULL_SHA_MAC = Buffer.alloc(20);
const setups = new Map<string, ReturnType<typeof readSetup>>();

function setupFor(inputs: Inputs): ReturnType<typeof readSetup> {
  const key = JSON.stringify(Object.entries(inputs));
  if (!setups.has(key)) setups.set(key, readSetup({ ...SAMPLE_INPUTS, ...inputs }));
  return setups.get(key)!;
}

function tlsRecord(type: number, content: Buffer): Buffer {
  return bytes(Buffer.of(type, 3, 3), be16(content.length), content);
}

function tlsHandshake(): [Side, Buffer][] {
  const message = (type: number, body: Buffer) => bytes(Buffer.of(type, 0), be16(body.length), body);
  const hello = (type: number, tail: string) =>
    tlsRecord(22, message(type, bytes(hex("0303"), Buffer.alloc(32, type), hex(tail))));
  const finished = bytes(
    tlsRecord(20, hex("01")),
    tlsRecord(22, bytes(message(20, Buffer.alloc(12)), NULL_SHA_MAC)),
  );
  return [
    ["client", hello(1, "00 0002 0002 01 00")],
    ["server", hello(2, "00 0002 00")],
    ["client", finished],
    ["server", finished],
  ];
}

function payloadsOf({ text, transport }: Line): Buffer[] {
  const all = Buffer.from(text, "latin1");
  const pieces = Array.from({ length: Math.ceil(all.length / SEGMENT_SIZE) }, (_, index) =>
    all.subarray(index * SEGMENT_SIZE, (index + 1) * SEGMENT_SIZE),
  );
  return transport === "TLS" ? pieces.map((piece) => tlsRecord(23, bytes(piece, NULL_SHA_MAC))) : pieces;
}

function packetsOf(event: Line["event"], conversation: TcpConversation, side: Side): Buffer[] {
  if (event === "close") return [conversation.fin(side)];
  if (event === "reset") return [conversation.reset(side)];
  return event === "open" ? [] : [conversation.offerWindow(side, event === "resume")];
}

export class Script {
  /** How long the capture goes on after the last line, as another host's packet shows. */
  tailSeconds = 0;

  constructor(public lines: Line[]) {}

  /** `name` is a file in samples/. */
  static async of(name: string): Promise<Script> {
    const { messages } = await record([sample(name)], (await setupFor({})).secrets);
    const ordered = messages.toSorted((a, b) => a.first.time - b.first.time);
    return new Script(
      ordered.map((message) => ({
        time: message.first.time,
        label: `${message.protocol.toUpperCase()} ${message.start}`,
        frame: message.last.frame,
        source: message.source,
        destination: message.destination,
        transport: message.transport,
        link: message.connection,
        hopLimit: message.hopLimit,
        text: message.raw.bytes.toString("latin1"),
      })),
    );
  }

  copy(): Script {
    return Object.assign(new Script(this.lines.map((line) => ({ ...line }))), {
      tailSeconds: this.tailSeconds,
    });
  }

  /** The nth line with a label, from 1; negative counts from the end. */
  line(label: string, nth = 1): Line {
    const line = this.lines.filter((one) => one.label === label).at(nth > 0 ? nth - 1 : nth);
    if (!line) throw new Error(`the script has no ${label} number ${nth}`);
    return line;
  }

  /** The lines were never sent. */
  remove(...lines: Line[]): this {
    this.lines = this.lines.filter((line) => !lines.includes(line));
    return this;
  }

  /** Nothing is sent from this line on. */
  stopAt(line: Line): this {
    return this.remove(...this.lines.slice(this.lines.indexOf(line)));
  }

  /** Puts a copy of a line just after another, and returns it. */
  insertAfter(after: Line, line: Line, seconds = 0.0005): Line {
    const added = { ...line, time: after.time + seconds };
    this.lines.push(added);
    this.lines.sort((a, b) => a.time - b.time);
    return added;
  }

  /** Delays a line and all that follow it. */
  delay(line: Line, seconds: number): this {
    for (const later of this.lines.slice(this.lines.indexOf(line))) later.time += seconds;
    return this;
  }

  frames(): TestFrame[] {
    const frames: TestFrame[] = [];
    const conversations = new Map<Line["link"], TcpConversation>();
    const add = (time: number, ...packets: Buffer[]) =>
      frames.push(...packets.map((packet) => ({ bytes: packet, time, linkType: RAW_IP })));
    for (const line of this.lines.toSorted((a, b) => a.time - b.time)) {
      const { time, source, destination, link } = line;
      if (!link) {
        const datagram = udp(Buffer.from(line.text, "latin1"), source.port, destination.port);
        if (!line.isLost)
          add(
            time,
            ip(IP_PROTOCOL.udp, datagram, {
              source: source.address,
              destination: destination.address,
              hopLimit: line.hopLimit,
            }),
          );
        continue;
      }
      let conversation = conversations.get(link);
      if (line.event === "refuse") {
        const refused = new TcpConversation(link.client, link.server);
        add(time, refused.handshake()[0], refused.reset("server"));
        continue;
      }
      if (!conversation) {
        conversations.set(link, (conversation = new TcpConversation(link.client, link.server)));
        add(time, ...conversation.handshake());
        for (const [side, flight] of line.transport === "TLS" ? tlsHandshake() : [])
          add(time, conversation.send(side, flight));
      }
      const isClient = source.port === link.client.port && source.address === link.client.address;
      if (line.event) {
        add(time, ...packetsOf(line.event, conversation, isClient ? "client" : "server"));
        continue;
      }
      const segments = payloadsOf(line)
        .map((payload) => conversation.send(isClient ? "client" : "server", payload))
        .filter((_, index) => index !== line.lostSegment);
      add(time, ...(line.isLost ? [] : segments), conversation.ack(isClient ? "server" : "client"));
    }
    const other = ip(IP_PROTOCOL.udp, udp("tick", 123, 123), {
      source: "203.0.113.7",
      destination: "203.0.113.8",
    });
    if (this.tailSeconds > 0) add((frames.at(-1)?.time ?? 0) + this.tailSeconds, other);
    return frames;
  }

  /** Records the script and judges it, with the samples' inputs unless others are given. */
  judge(inputs: Inputs = {}): Promise<Report> {
    return judgeFrames(this.frames(), inputs);
  }
}

export async function judgeFrames(frames: readonly TestFrame[], inputs: Inputs = {}): Promise<Report> {
  const setup = await setupFor(inputs);
  return assembleReport(setup, [await judgeFiles([saveCapture(pcapFile(frames))], setup)]);
}

/** Replaces text in a line, and keeps its Content-Length or whole-message Byte-Range true. */
export function edit(line: Line, from: string | RegExp, to: string): Line {
  const edited = line.text.replace(from, () => to);
  if (edited === line.text) throw new Error(`${line.label} has no ${String(from)}`);
  const bodySize = (text: string) => (text.includes("\r\n\r\n") ? text.length - text.indexOf("\r\n\r\n") : 0);
  const growth = bodySize(edited) - bodySize(line.text);
  const grow = (size: string) => String(Number(size) + growth);
  line.text = line.label.startsWith("MSRP")
    ? edited.replace(
        /^(Byte-Range: *1-)(?:(\d+)\/\2\b|\*\/(\d+)(?=\r[^]*\$\r\n$))/im,
        (_, lead, size, total) => (size ? `${lead}${grow(size)}/${grow(size)}` : `${lead}*/${grow(total)}`),
      )
    : edited.replace(/^((?:Content-Length|l) *: *)(\d+)/im, (_, lead, size) => lead + grow(size));
  return line;
}
