/**
 * Nearly every frame is Ethernet around a whole IPv4 packet without options. Both headers are read here in one go,
 * which is much faster than layer by layer. A property test holds the two ways together.
 */
import type { Frame } from "../../capture/frame.js";
import type { Packet } from "../packet.js";
import { LINK } from "./link-types.js";

const ETHERNET_BYTES = 14;
const IPV4_BYTES = 20;
export const USUAL_HEADER_BYTES = ETHERNET_BYTES + IPV4_BYTES;
const VERSION_AND_LENGTH = 0x45;
const ETHER_TYPE_AND_VERSION = 0x0800_00 | VERSION_AND_LENGTH;
const FRAGMENT_BITS = 0x3fff;

export class UsualFrames {
  /** Of the packet that was read last. */
  protocol = 0;
  end = 0;
  private buffer: Buffer | undefined;
  private view: DataView = new DataView(new ArrayBuffer(0));

  /** False where the frame is of any other kind. */
  read({ linkType, buffer, start, end }: Frame, packet: Packet): boolean {
    if (linkType !== LINK.ethernet || start + USUAL_HEADER_BYTES > end) return false;
    if (buffer !== this.buffer) this.view = new DataView(buffer.buffer, buffer.byteOffset, buffer.length);
    this.buffer = buffer;
    const { view } = this;
    const ip = start + ETHERNET_BYTES;
    const lengthAndId = view.getInt32(ip + 2);
    const length = lengthAndId >>> 16;
    const fragmentAndProtocol = view.getInt32(ip + 6);
    const isUsual =
      view.getInt32(start + 12) >>> 8 === ETHER_TYPE_AND_VERSION &&
      // Bare IP that is labelled as Ethernet, and the made-up addresses of a log, need a closer look.
      view.getUint8(start) !== VERSION_AND_LENGTH &&
      view.getUint16(start + 10) !== 0 &&
      length >= IPV4_BYTES &&
      ip + length <= end &&
      ((fragmentAndProtocol >>> 16) & FRAGMENT_BITS) === 0;
    if (!isUsual) return false;
    const { addresses } = packet;
    addresses[0] = view.getInt32(ip + 12);
    addresses[1] = view.getInt32(ip + 16);
    packet.addressWords = packet.headers = 2;
    packet.depth = 1;
    packet.missing = 0;
    packet.ipId = lengthAndId & 0xffff;
    packet.hopLimit = (fragmentAndProtocol >> 8) & 0xff;
    this.protocol = fragmentAndProtocol & 0xff;
    this.end = ip + length;
    return true;
  }
}
