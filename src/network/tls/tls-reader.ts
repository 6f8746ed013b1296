import type { Stamp } from "../../common/stamp.js";
import type { Connection, Loss, Origin, Side, StreamReader } from "../traffic.js";
import { Direction } from "./direction.js";
import type { TlsKeyStore } from "./key-store.js";
import { Negotiation } from "./negotiation.js";

export { looksLikeTls } from "./record-framer.js";

/**
 * Hands `inner` the plaintext of a TLS connection. A damaged record is a gap for `inner`. A direction that no
 * secret opens is one loss, which `onLoss` gets when that direction ends.
 */
export class TlsReader implements StreamReader {
  private readonly directions: Readonly<Record<Side, Direction>>;

  constructor(
    connection: Connection,
    keys: TlsKeyStore,
    private readonly inner: StreamReader,
    onLoss: (loss: Loss) => void,
  ) {
    const context = { connection, negotiation: new Negotiation(connection, keys), inner, onLoss };
    this.directions = { client: new Direction("client", context), server: new Direction("server", context) };
  }

  /** Until `inner` has seen plaintext, it cannot know that what stays encrypted is of no interest. */
  get done(): boolean {
    return this.inner.done && this.hasDelivered;
  }

  get isBlind(): boolean {
    return !this.hasDelivered || this.inner.isBlind === true;
  }

  private get hasDelivered(): boolean {
    return this.directions.client.hasDelivered || this.directions.server.hasDelivered;
  }

  unfinished(side: Side): Buffer | undefined {
    return this.inner.unfinished?.(side);
  }

  pendingLosses(): Loss[] {
    return Object.values(this.directions).flatMap((direction) => direction.encryptedSoFar() ?? []);
  }

  data(side: Side, bytes: Buffer, origin: Origin): void {
    this.directions[side].data(bytes, origin);
  }

  gap(side: Side, loss: Loss, length?: number): void {
    this.directions[side].gap(loss, length);
  }

  end(side: Side, at?: Stamp): void {
    this.directions[side].end(at);
  }
}
