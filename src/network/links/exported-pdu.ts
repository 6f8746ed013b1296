/**
 * Wireshark's "Export PDUs to File": a list of tags, and then a packet or an application's data.
 *
 * An export of layer 4 holds each segment's data once. One of layer 7 holds what each dissector was
 * given, so the same bytes may come under two names, and again as their message grows.
 */
import { copyOf, uint16 } from "../bytes.js";
import { FlowTable } from "../flow-table.js";
import { NETWORK_LIMITS } from "../limits.js";
import { packetLoss } from "../unread/losses.js";
import type { Notices } from "../unread/notices.js";
import { type HeaderReader, type Layers, PROTOCOL, type Packet } from "../packet.js";
import type { Connection, Side, StreamReader, TrafficReader } from "../traffic.js";
import { beginsAsGtpU, gtpU } from "../tunnels/gtp.js";
import { exportedKind, NO_ADDRESSES } from "../unread/kinds.js";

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

const PORT_TYPE = { sctp: 1, tcp: 2, udp: 3 } as const;
/** Dissectors, their variants for one transport, and the tables that a layer 4 export names. */
const APPLICATION = /^((sip|msrp|http2?)([._-].*)?|(tcp|udp|sctp)\.port)$/s;
const TRANSPORTS = new Map(Object.entries({ tcp: PROTOCOL.tcp, udp: PROTOCOL.udp, sctp: PROTOCOL.sctp }));

const TOO_MANY_FLOWS = `Exported PDUs of over ${NETWORK_LIMITS.trackedFlows} TCP flows: further flows were skipped.`;

type Tags = ReadonlyMap<number, Buffer>;

/** One side of a connection. */
interface Sender {
  readonly side: Side;
  readonly connection: Connection;
  readonly reader: StreamReader;
  last?: { readonly dissector: string; readonly bytes: Buffer };
}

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

/** The reader for a PDU that has its own addresses. */
function packetReader(dissector: string, buffer: Buffer, start: number): HeaderReader | undefined {
  if (/^(ip|ipv4|ipv6|raw_ip)$/.test(dissector))
    return (layers, ...input) => {
      layers.ip(...input);
    };
  if (/^eth(_|$)/.test(dissector))
    return (layers, ...input) => {
      layers.ethernet(...input);
    };
  return dissector === "gtp" && beginsAsGtpU(buffer, start) ? gtpU : undefined;
}

export class ExportedPdus {
  private readonly senders = new FlowTable<Sender>();
  private readonly readers: StreamReader[] = [];

  constructor(
    private readonly layers: Layers,
    private readonly traffic: TrafficReader,
    private readonly notices: Notices,
  ) {}

  read(packet: Packet, buffer: Buffer, start: number, end: number): void {
    const { layers } = this;
    const { tags, contentStart: at } = readTags(buffer, start, end);
    const nameTag = tags.get(TAG.dissector) ?? tags.get(TAG.heuristic) ?? tags.get(TAG.table);
    const dissector = nameTag?.toString("latin1").replaceAll("\0", "") ?? "";
    const read = packetReader(dissector, buffer, at);
    const transport = TRANSPORTS.get(dissector);
    const portType = numberOf(tags, TAG.portType);
    if (read) read(layers, packet, buffer, at, end);
    else if (transport === undefined && !APPLICATION.test(dissector))
      layers.skip(packet, exportedKind(dissector), buffer, at, end);
    else if (!setEndpoints(packet, tags)) layers.skip(packet, NO_ADDRESSES, buffer, at, end);
    else if (transport !== undefined) layers.transport(packet, transport, buffer, at, end);
    else if (portType === PORT_TYPE.tcp || /^(msrp|http|tcp)/.test(dissector))
      this.append(packet, dissector, copyOf(buffer, at, end));
    else {
      packet.isSctp = portType === PORT_TYPE.sctp;
      packet.isLogged = !packet.isSctp && portType !== PORT_TYPE.udp;
      layers.datagram(packet, buffer, at, end);
    }
  }

  finish(): void {
    for (const reader of this.readers) {
      reader.end("client");
      reader.end("server");
    }
  }

  private append(packet: Packet, dissector: string, bytes: Buffer): void {
    const sender = this.senders.get(packet, packet.ports) ?? this.open(packet, dissector);
    if (!sender || sender.reader.done) return;
    const { side, connection, reader, last } = sender;
    connection.seen[side] = true;
    connection.frames.push(packet.frame);
    if (last && last.dissector !== dissector && last.bytes.includes(bytes)) return;
    sender.last = { dissector, bytes };
    reader.data(side, bytes, packet.origin);
    if (packet.missing === 0) return;
    const { kind, reason } = packet.shortfall;
    reader.gap(side, { ...packetLoss(packet, kind, reason), connection }, packet.missing);
  }

  private open(packet: Packet, dissector: string): Sender | undefined {
    if (this.readers.length >= NETWORK_LIMITS.trackedFlows) {
      this.notices.add("limit", packet.frame, TOO_MANY_FLOWS);
      return undefined;
    }
    const connection: Connection = {
      client: packet.source,
      server: packet.destination,
      opened: packet.stamp,
      seen: { client: true, server: false },
      handshake: "unseen",
      setupFrames: [],
      frames: [],
      retransmissions: [],
      exportedAs: dissector,
    };
    const reader = this.traffic.connection(connection);
    this.readers.push(reader);
    const entry = this.senders.add(packet, packet.ports, { side: "client", connection, reader });
    this.senders.addReverse(entry, { side: "server", connection, reader });
    return entry.value;
  }
}
