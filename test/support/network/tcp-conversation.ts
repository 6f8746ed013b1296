import type { Side } from "../../../src/network/traffic.js";
import { type Bytes, IP_PROTOCOL, type IpFields, SS, TCP_FLAG, UE, bytes, ip, tcp } from "./packets.js";

export interface Host {
  readonly address: string;
  readonly port: number;
  readonly initialSequence: number;
}

const WINDOW_OFFSET = 14;
const OTHER = { client: "server", server: "client" } as const;

/** Writes the IP packets of one TCP connection in the order of sending. A test then drops or reorders them. */
export class TcpConversation {
  private readonly hosts: Record<Side, Host>;
  /** Bytes sent so far, the FIN included. */
  private readonly sent = { client: 0, server: 0 };
  private readonly isStalled = { client: false, server: false };

  constructor(
    client: Partial<Host> = {},
    server: Partial<Host> = {},
    /** Puts a segment into a packet; the place to add ESP. */
    private readonly wrap = (segment: Buffer, fields: IpFields): Buffer =>
      ip(IP_PROTOCOL.tcp, segment, fields),
  ) {
    this.hosts = {
      client: { address: UE, port: 40000, initialSequence: 1000, ...client },
      server: { address: SS, port: 5060, initialSequence: 900_000, ...server },
    };
  }

  handshake(): [syn: Buffer, synAck: Buffer, ack: Buffer] {
    const { syn, ack } = TCP_FLAG;
    return [
      this.segment("client", -1, "", syn),
      this.segment("server", -1, "", syn | ack),
      this.ack("client"),
    ];
  }

  /** The side's next data, in one segment. */
  send(side: Side, data: Bytes, fields: IpFields = {}): Buffer {
    const packet = this.segment(side, this.sent[side], data, TCP_FLAG.ack | TCP_FLAG.push, fields);
    this.sent[side] += Buffer.byteLength(data);
    return packet;
  }

  /** The side's next data, in segments of `size` bytes. */
  sendInSegments(side: Side, data: Bytes, size: number): Buffer[] {
    const all = bytes(data);
    return Array.from({ length: Math.ceil(all.length / size) }, (_, index) =>
      this.send(side, all.subarray(index * size, (index + 1) * size)),
    );
  }

  ack(side: Side): Buffer {
    return this.segment(side, this.sent[side]);
  }

  fin(side: Side): Buffer {
    return this.segment(side, this.sent[side]++, "", TCP_FLAG.fin | TCP_FLAG.ack);
  }

  reset(side: Side): Buffer {
    return this.segment(side, this.sent[side], "", TCP_FLAG.reset | TCP_FLAG.ack);
  }

  /** The side keeps its window as it is until the next call. */
  offerWindow(side: Side, isOpen: boolean): Buffer {
    this.isStalled[side] = !isOpen;
    return this.ack(side);
  }

  /** Any segment, at an offset into the side's stream. It acknowledges all that the peer has sent. */
  segment(side: Side, offset: number, data: Bytes = "", flags = TCP_FLAG.ack, fields: IpFields = {}): Buffer {
    const [from, to] = [this.hosts[side], this.hosts[OTHER[side]]];
    const header = {
      sourcePort: from.port,
      destinationPort: to.port,
      sequence: from.initialSequence + 1 + offset,
      acknowledgement: flags & TCP_FLAG.ack ? to.initialSequence + 1 + this.sent[OTHER[side]] : 0,
      flags,
    };
    const segment = tcp(header, data);
    if (this.isStalled[side]) segment.writeUInt16BE(0, WINDOW_OFFSET);
    return this.wrap(segment, { source: from.address, destination: to.address, ...fields });
  }
}
