import type { Packet } from "./packet.js";

/** A place in a table. Keep it to delete the value later. */
export interface FlowEntry<Value> {
  readonly hash: number;
  readonly addresses: readonly number[];
  readonly label: number;
  readonly value: Value;
  next: FlowEntry<Value> | undefined;
}

/** Differs from run to run, so that no file can fill one bucket. No result depends on it. */
const SEED = (Math.random() * 2 ** 30) | 0;

function hashOf(addresses: ArrayLike<number>, words: number, label: number): number {
  let hash = Math.imul(SEED ^ label, 0x9e3779b1);
  for (let index = 0; index < words; index++) {
    hash = Math.imul(hash ^ (hash >>> 15) ^ (addresses[index] ?? 0), 0x85ebca6b);
  }
  return hash >>> 2;
}

function matches(entry: FlowEntry<unknown>, packet: Packet, label: number): boolean {
  if (entry.label !== label || entry.addresses.length !== packet.addressWords) return false;
  for (let index = 0; index < packet.addressWords; index++) {
    if (entry.addresses[index] !== packet.addresses[index]) return false;
  }
  return true;
}

/** Values by a packet's two addresses and a 32-bit label (ports, an SPI, an id). A look-up allocates nothing. */
export class FlowTable<Value> {
  private readonly buckets = new Map<number, FlowEntry<Value>>();

  get(packet: Packet, label: number): Value | undefined {
    let entry = this.buckets.get(hashOf(packet.addresses, packet.addressWords, label));
    while (entry && !matches(entry, packet, label)) entry = entry.next;
    return entry?.value;
  }

  add(packet: Packet, label: number, value: Value): FlowEntry<Value> {
    const addresses: number[] = [];
    for (let index = 0; index < packet.addressWords; index++) addresses.push(packet.addresses[index] ?? 0);
    return this.insert(addresses, label, value);
  }

  /** Adds the opposite direction of an entry whose label is a pair of ports. */
  addReverse({ addresses, label }: FlowEntry<Value>, value: Value): FlowEntry<Value> {
    const half = addresses.length / 2;
    return this.insert(
      addresses.slice(half).concat(addresses.slice(0, half)),
      (label << 16) | (label >>> 16),
      value,
    );
  }

  delete(entry: FlowEntry<Value>): void {
    let before = this.buckets.get(entry.hash);
    if (before === entry) {
      if (entry.next) this.buckets.set(entry.hash, entry.next);
      else this.buckets.delete(entry.hash);
      return;
    }
    while (before && before.next !== entry) before = before.next;
    if (before) before.next = entry.next;
  }

  private insert(addresses: readonly number[], label: number, value: Value): FlowEntry<Value> {
    const hash = hashOf(addresses, addresses.length, label);
    const entry = { hash, addresses, label, value, next: this.buckets.get(hash) };
    this.buckets.set(hash, entry);
    return entry;
  }
}
