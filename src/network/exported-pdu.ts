/** Wireshark's "Export PDUs to File": a list of tags, and then a packet or an application's message. */
import { uint16 } from "./bytes.js";
import { FlowTable } from "./flow-table.js";
import { NETWORK_LIMITS } from "./limits.js";
import type { Notices } from "./notices.js";
import { type Layers, PROTOCOL, type Packet } from "./packet.js";

const TAG = {
  end: 0,
  dissector: 12,
  heuristic: 13,
  table: 14,
  ipv4Source: 20,
  ipv4Destination: 21,
  ipv6Source: 22,
  ipv6Destination: 23,
  portType: 24,
  sourcePort: 25,
  destinationPort: 26,
} as const;

const TCP_PORT_TYPE = 2;
/** Dissectors, their variants for one transport, and the tables that a layer 4 export names. */
const APPLICATION = /^((sip|msrp|http)([._-].*)?|(tcp|udp)\.port)$/s;

const NO_ADDRESSES = "Exported PDUs without IP addresses were skipped, since their sender is not known.";
const TOO_MANY_FLOWS = `Exported PDUs of over ${NETWORK_LIMITS.trackedFlows} TCP flows: further flows were skipped.`;

/** Where an application's bytes go when no transport header came with them. */
export interface PayloadSink {
  datagram(packet: Packet, buffer: Buffer, start: number, end: number): void;
  streamData(packet: Packet, sequence: number, buffer: Buffer, start: number, end: number): void;
}

type Tags = ReadonlyMap<number, Buffer>;

function readTags(buffer: Buffer, start: number, end: number): { tags: Tags; contentStart: number } {
  const tags = new Map<number, Buffer>();
  let at = start;
  while (at < end && !tags.has(TAG.end)) {
    const next = at + 4 + uint16(buffer, at + 2);
    tags.set(uint16(buffer, at), buffer.subarray(at + 4, Math.min(next, end)));
    at = next;
  }
  return { tags, contentStart: Math.min(at, end) };
}

function numberOf(tags: Tags, tag: number): number {
  const value = tags.get(tag);
  return value ? uint16(value, value.length - 2) : 0;
}

function setEndpoints(packet: Packet, tags: Tags): boolean {
  const source = tags.get(TAG.ipv4Source) ?? tags.get(TAG.ipv6Source);
  const destination = tags.get(TAG.ipv4Destination) ?? tags.get(TAG.ipv6Destination);
  if (!source || source.length !== destination?.length || ![4, 16].includes(source.length)) return false;
  packet.setAddresses(Buffer.concat([source, destination]), 0, source.length / 2);
  packet.ports = (numberOf(tags, TAG.sourcePort) << 16) | numberOf(tags, TAG.destinationPort);
  packet.ipId = packet.hopLimit = 0;
  return true;
}

export class ExportedPdus {
  /** An export has no sequence numbers, so each direction's bytes are counted. */
  private readonly streams = new FlowTable<{ sequence: number }>();
  private streamCount = 0;

  constructor(
    private readonly layers: Layers & PayloadSink,
    private readonly notices: Notices,
  ) {}

  read(packet: Packet, buffer: Buffer, start: number, end: number): void {
    const { tags, contentStart: at } = readTags(buffer, start, end);
    const nameTag = tags.get(TAG.dissector) ?? tags.get(TAG.heuristic) ?? tags.get(TAG.table);
    const name = nameTag?.toString("latin1").replaceAll("\0", "") ?? "";
    if (["ip", "ipv4", "ipv6"].includes(name)) this.layers.ip(packet, buffer, at, end);
    else if (/^eth(_|$)/.test(name)) this.layers.ethernet(packet, buffer, at, end);
    else if (name !== "tcp" && name !== "udp" && !APPLICATION.test(name)) return;
    else if (!setEndpoints(packet, tags)) this.notices.add("unknown-link-type", packet.frame, NO_ADDRESSES);
    else if (name === "tcp" || name === "udp") this.layers.transport(packet, PROTOCOL[name], buffer, at, end);
    else if (numberOf(tags, TAG.portType) === TCP_PORT_TYPE || /^(msrp|http|tcp)/.test(name)) {
      this.append(packet, buffer, at, end);
    } else this.layers.datagram(packet, buffer, at, end);
  }

  private append(packet: Packet, buffer: Buffer, start: number, end: number): void {
    let stream = this.streams.get(packet, packet.ports);
    if (!stream && ++this.streamCount > NETWORK_LIMITS.trackedFlows) {
      this.notices.add("limit", packet.frame, TOO_MANY_FLOWS);
      return;
    }
    stream ??= this.streams.add(packet, packet.ports, { sequence: 0 }).value;
    this.layers.streamData(packet, stream.sequence, buffer, start, end);
    stream.sequence = (stream.sequence + end - start + packet.missing) | 0;
  }
}
