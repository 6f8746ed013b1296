/** ESP (RFC 4303). Each association's transform is found by trial, and then remembered. */
import { int32, uint8 } from "../bytes.js";
import { FlowTable } from "../flow-table.js";
import { NETWORK_LIMITS } from "../limits.js";
import { LossSum } from "../losses.js";
import type { Notices } from "../notices.js";
import type { Layers, Packet } from "../packet.js";
import type { EspKey } from "../secrets.js";
import type { Loss } from "../traffic.js";
import { usesPort } from "../tunnels.js";
import { likelyEnd, provenEnd } from "./plaintext.js";
import { ESP_HEADER_BYTES, NULL_TRANSFORMS, type Transform, transformsOf } from "./transforms.js";

const NAT_TRAVERSAL_PORT = 4500;
/** Keys are tried on this many packets of an association in a row, and then on one in so many. */
const TRIALS = 64;
const TOO_MANY = `ESP of over ${NETWORK_LIMITS.espAssociations} security associations: further ones were skipped.`;

interface Association {
  readonly spi: number;
  /** Those of the keys that may be this association's. */
  readonly keyed: readonly Transform[];
  transform: Transform | undefined;
  failuresInRow: number;
  unread: LossSum | undefined;
}

/** RFC 3948: four zero bytes mark IKE, and a single byte is a keep-alive. */
export function isEspInUdp(packet: Packet, buffer: Buffer, start: number, end: number): boolean {
  return (
    usesPort(packet, NAT_TRAVERSAL_PORT) && end - start >= ESP_HEADER_BYTES && int32(buffer, start) !== 0
  );
}

function whyUnread({ spi, keyed }: Association): string {
  const esp = `is encrypted with ESP (SPI 0x${spi.toString(16).padStart(8, "0")})`;
  return keyed.length === 0
    ? `${esp}; give its key with --keys`
    : `${esp}, and no key given with --keys opens it`;
}

export class Esp {
  private readonly table = new FlowTable<Association>();
  private readonly associations: Association[] = [];
  private readonly keys: readonly { spi: number | undefined; transforms: Transform[] }[];

  constructor(
    private readonly layers: Layers,
    keys: readonly EspKey[],
    private readonly notices: Notices,
  ) {
    this.keys = keys.map((key) => ({ spi: key.spi, transforms: transformsOf(key) }));
  }

  read(packet: Packet, buffer: Buffer, start: number, end: number): void {
    // The ports of a UDP wrapping say nothing about the flow inside.
    packet.ports = 0;
    // Without its trailer, a packet names neither its content nor the length of that.
    if (packet.missing > 0 || end - start < ESP_HEADER_BYTES) {
      this.layers.cutInHeader(packet);
      return;
    }
    const association = this.associationOf(packet, int32(buffer, start));
    if (!association) this.notices.add("limit", packet.frame, TOO_MANY);
    else if (this.open(packet, association, buffer, start, end)) association.failuresInRow = 0;
    else {
      association.failuresInRow++;
      if (association.unread) association.unread.add(packet);
      else association.unread = new LossSum(packet, "encrypted-esp", whyUnread(association));
    }
  }

  losses(): Loss[] {
    return this.associations.flatMap(({ unread }) => unread?.toLoss() ?? []);
  }

  private associationOf(packet: Packet, label: number): Association | undefined {
    const known = this.table.get(packet, label);
    if (known || this.associations.length >= NETWORK_LIMITS.espAssociations) return known;
    const spi = label >>> 0;
    const keyed = this.keys.filter((key) => (key.spi ?? spi) === spi).flatMap(({ transforms }) => transforms);
    const association = { spi, keyed, transform: undefined, failuresInRow: 0, unread: undefined };
    this.associations.push(association);
    return this.table.add(packet, label, association).value;
  }

  private open(
    packet: Packet,
    association: Association,
    buffer: Buffer,
    start: number,
    end: number,
  ): boolean {
    const { transform: known, failuresInRow } = association;
    if (known && this.pass(packet, known, provenEnd, buffer, start, end)) return true;
    // An SPI may return with another key after a new registration.
    let found = this.trial(packet, NULL_TRANSFORMS, buffer, start, end);
    if (!found && (failuresInRow < TRIALS || failuresInRow % TRIALS === 0)) {
      found = this.trial(packet, association.keyed, buffer, start, end);
    }
    if (found) association.transform = found;
    if (found || !known || failuresInRow > 0) return found !== undefined;
    // Less proof will do as long as the transform opened the packet before this one.
    return this.pass(packet, known, likelyEnd, buffer, start, end);
  }

  private trial(
    packet: Packet,
    transforms: readonly Transform[],
    buffer: Buffer,
    start: number,
    end: number,
  ): Transform | undefined {
    for (const transform of transforms) {
      if (this.pass(packet, transform, provenEnd, buffer, start, end)) return transform;
    }
    return undefined;
  }

  /** Passes the content on, if `findEnd` accepts what the transform makes of the packet. */
  private pass(
    packet: Packet,
    { decrypt, ivBytes, icvBytes }: Transform,
    findEnd: typeof provenEnd,
    buffer: Buffer,
    start: number,
    end: number,
  ): boolean {
    const plain = decrypt ? decrypt(buffer.subarray(start, end)) : buffer;
    if (!plain) return false;
    const plainStart = decrypt ? 0 : start + ESP_HEADER_BYTES + ivBytes;
    const plainEnd = decrypt ? plain.length : end - icvBytes;
    const contentEnd = findEnd(plain, plainStart, plainEnd);
    if (contentEnd === undefined) return false;
    this.layers.transport(packet, uint8(plain, plainEnd - 1), plain, plainStart, contentEnd);
    return true;
  }
}
