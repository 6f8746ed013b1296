import { formatAddress } from "../../network/address.js";
import { int32 } from "../../network/bytes.js";
import { joinedOrigin } from "../../network/origin.js";
import type { Endpoint, Loss, Origin, Side, StreamReader } from "../../network/traffic.js";
import { HEP3_HEADER_BYTES, hep3Length, readHep3 } from "../../network/tunnels/hep.js";
import { MAX_MIRRORED_ROUTES } from "../framing/limits.js";
import type { Link } from "../framing/link.js";
import { type Piece, StreamBuffer } from "../framing/stream-buffer.js";

const MAGIC = "HEP3";

function endpoint(address: Buffer, port: number): Endpoint {
  const words = Array.from({ length: address.length / 4 }, (_, index) => int32(address, 4 * index));
  return { address: formatAddress(words), port };
}

/** HEP 3 on TCP or TLS: records end to end, each with a mirrored message and its addresses. */
export class HepStream implements StreamReader {
  readonly done = false;
  private readonly buffers = { client: new StreamBuffer(), server: new StreamBuffer() };
  /** A lost record may have been any host's, so a loss is reported for each pair that the stream mirrors. */
  private readonly routes = new Map<string, { source: Endpoint; destination: Endpoint }>();

  constructor(private readonly link: Link) {}

  data(side: Side, bytes: Buffer, origin: Origin): void {
    const buffer = this.buffers[side];
    buffer.append(bytes, origin);
    while (buffer.bytes.length >= HEP3_HEADER_BYTES) {
      const length = hep3Length(buffer.bytes, 0);
      if (length > buffer.bytes.length) return;
      if (length > 0) this.deliver(buffer.take(length));
      else {
        const next = buffer.bytes.indexOf(MAGIC, 1);
        buffer.drop(next < 0 ? buffer.bytes.length - MAGIC.length : next);
      }
    }
  }

  gap(side: Side, loss: Loss): void {
    this.buffers[side].drop(this.buffers[side].bytes.length);
    this.link.sink.loss({ ...loss, connection: undefined });
    for (const route of this.routes.values())
      this.link.sink.loss({ ...loss, ...route, connection: undefined });
  }

  end(side: Side): void {
    this.buffers[side].drop(this.buffers[side].bytes.length);
  }

  private deliver({ bytes, segments }: Piece): void {
    const record = readHep3(bytes);
    if (!record) return;
    const { addresses, ports, payload } = record;
    const source = endpoint(addresses.subarray(0, addresses.length / 2), ports >>> 16);
    const destination = endpoint(addresses.subarray(addresses.length / 2), ports & 0xffff);
    if (this.routes.size < MAX_MIRRORED_ROUTES)
      this.routes.set(`${source.address} ${destination.address}`, { source, destination });
    const { frames, first, last } = joinedOrigin(segments);
    this.link.sink.datagram({
      transport: "unknown",
      frames,
      first,
      last,
      source,
      destination,
      bytes: payload,
      tap: 0,
    });
  }
}
