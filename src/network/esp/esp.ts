/**
 * ESP (RFC 4303). Each association's transform is found by trial, and then remembered.
 *
 * A registration's keys are learnt while the capture is read, so one pass is enough, on standard input too.
 * Packets that were captured ahead of their 401, as by a second tap, wait for it.
 */
import { addTo } from "../../common/grouping.js";
import { copyOf, int32, uint8 } from "../bytes.js";
import { FlowTable } from "../flow-table.js";
import { BOOKKEEPING_BYTES, NETWORK_LIMITS } from "../limits.js";
import { LossSum } from "../unread/losses.js";
import type { Notices } from "../unread/notices.js";
import { type Layers, type Packet, usesPort } from "../packet.js";
import type { EspChallenge, EspKey } from "../secrets.js";
import type { Loss } from "../traffic.js";
import { EspKeys, NULL_OPENERS, type Opener } from "./esp-keys.js";
import { likelyEnd, provenEnd } from "./plaintext.js";
import { ESP_HEADER_BYTES } from "./transforms.js";

const NAT_TRAVERSAL_PORT = 4500;
/** Keys are tried on this many packets of an association in a row, and then on one in so many. */
const TRIALS = 64;
const TOO_MANY = `ESP of over ${NETWORK_LIMITS.espAssociations} security associations: further ones were skipped.`;

interface Association {
  readonly spi: number;
  readonly hosts: readonly string[];
  /** Those of the keys that may be this association's. Worked out when a packet needs them. */
  keyed: readonly Opener[] | undefined;
  opener: Opener | undefined;
  failuresInRow: number;
  /** Packets that no key has opened yet. */
  waiting: { readonly packet: Packet; readonly bytes: Buffer }[];
  unread: LossSum | undefined;
}

/** RFC 3948: four zero bytes mark IKE, and a single byte is a keep-alive. */
export function isEspInUdp(packet: Packet, buffer: Buffer, start: number, end: number): boolean {
  return (
    usesPort(packet, NAT_TRAVERSAL_PORT) && end - start >= ESP_HEADER_BYTES && int32(buffer, start) !== 0
  );
}

export class Esp {
  private readonly table = new FlowTable<Association>();
  private readonly associations: Association[] = [];
  private readonly byHost = new Map<string, Association[]>();
  private readonly keys = new EspKeys();
  private waitingCost = 0;

  constructor(
    private readonly layers: Layers,
    keys: readonly EspKey[],
    private readonly notices: Notices,
  ) {
    this.keys.add(keys, "given-key");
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
    else if (++association.failuresInRow <= TRIALS && this.waitingCost < NETWORK_LIMITS.waitingEspBytes) {
      association.waiting.push({ packet: packet.clone(), bytes: copyOf(buffer, start, end) });
      this.waitingCost += end - start + BOOKKEEPING_BYTES;
    } else {
      this.giveUpWaiting(association);
      this.addUnread(association, packet);
    }
  }

  /** Call it between frames. The same SPI and keys may return in each sign-in, so all is tried afresh. */
  learn(challenge: EspChallenge): void {
    this.keys.learn(challenge);
    this.tryAfresh(this.byHost.get(challenge.client) ?? []);
  }

  /** Takes the keys of a secrets block. Call it between frames. */
  embed(keys: readonly EspKey[]): void {
    if (keys.length === 0) return;
    this.keys.add(keys, "secrets-block");
    this.tryAfresh(this.associations);
  }

  losses(): Loss[] {
    for (const association of this.associations) this.giveUpWaiting(association);
    return this.associations.flatMap(({ unread }) => unread?.toLoss() ?? []);
  }

  private tryAfresh(associations: readonly Association[]): void {
    for (const association of associations) {
      association.keyed = association.opener = undefined;
      association.failuresInRow = 0;
    }
    const waiting = associations.flatMap((association) =>
      this.takeWaiting(association).map((one) => ({ ...one, association })),
    );
    for (const { packet, bytes, association } of waiting.sort((a, b) => a.packet.frame - b.packet.frame)) {
      if (!this.open(packet, association, bytes, 0, bytes.length)) this.addUnread(association, packet);
    }
  }

  /** The same before the end of the capture, while packets may still wait for their keys. */
  pendingLosses(): Loss[] {
    return this.associations.flatMap(({ unread, waiting, spi, hosts }) => {
      const [first, ...rest] = waiting.map(({ packet }) => packet);
      const sum = first && new LossSum(first, "encrypted-esp", this.keys.whyUnread(spi, hosts));
      for (const packet of rest) sum?.add(packet);
      return [unread, sum].flatMap((one) => one?.toLoss() ?? []);
    });
  }

  private takeWaiting(association: Association): Association["waiting"] {
    const { waiting } = association;
    association.waiting = [];
    for (const { bytes } of waiting) this.waitingCost -= bytes.length + BOOKKEEPING_BYTES;
    return waiting;
  }

  private giveUpWaiting(association: Association): void {
    if (association.waiting.length === 0) return;
    for (const { packet } of this.takeWaiting(association)) this.addUnread(association, packet);
  }

  private addUnread(association: Association, packet: Packet): void {
    const { unread, spi, hosts } = association;
    if (unread) unread.add(packet);
    else association.unread = new LossSum(packet, "encrypted-esp", this.keys.whyUnread(spi, hosts));
  }

  private associationOf(packet: Packet, label: number): Association | undefined {
    const known = this.table.get(packet, label);
    if (known || this.associations.length >= NETWORK_LIMITS.espAssociations) return known;
    const association: Association = {
      spi: label >>> 0,
      hosts: [...new Set([packet.source.address, packet.destination.address])],
      keyed: undefined,
      opener: undefined,
      failuresInRow: 0,
      waiting: [],
      unread: undefined,
    };
    this.associations.push(association);
    for (const host of association.hosts) addTo(this.byHost, host, association);
    return this.table.add(packet, label, association).value;
  }

  private open(
    packet: Packet,
    association: Association,
    buffer: Buffer,
    start: number,
    end: number,
  ): boolean {
    const { opener: known, failuresInRow, spi, hosts } = association;
    if (known && this.pass(packet, known, provenEnd, buffer, start, end)) return true;
    // An SPI may return with another key after a new registration.
    let found = this.trial(packet, NULL_OPENERS, buffer, start, end);
    if (!found && (failuresInRow < TRIALS || failuresInRow % TRIALS === 0)) {
      found = this.trial(
        packet,
        (association.keyed ??= this.keys.openersFor(spi, hosts)),
        buffer,
        start,
        end,
      );
    }
    if (found) association.opener = found;
    if (found || !known || failuresInRow > 0) return found !== undefined;
    // Less proof will do as long as the transform opened the packet before this one.
    return this.pass(packet, known, likelyEnd, buffer, start, end);
  }

  private trial(
    packet: Packet,
    openers: readonly Opener[],
    buffer: Buffer,
    start: number,
    end: number,
  ): Opener | undefined {
    for (const opener of openers) {
      if (this.pass(packet, opener, provenEnd, buffer, start, end)) return opener;
    }
    return undefined;
  }

  /** Passes the content on, if `findEnd` accepts what the transform makes of the packet. */
  private pass(
    packet: Packet,
    { transform: { decrypt, ivBytes, icvBytes }, opening }: Opener,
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
    packet.esp = opening;
    this.layers.transport(packet, uint8(plain, plainEnd - 1), plain, plainStart, contentEnd);
    return true;
  }
}
