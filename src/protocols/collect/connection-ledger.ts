/**
 * Remembers the connections, and their losses, that a recording is to keep.
 *
 * Whether a connection without messages matters depends on whether one of its hosts speaks SIP, which
 * may show only later. So it waits here, and when too many wait, the oldest of foreign hosts are forgotten.
 */
import type { CaptureNotice, Connection, Loss } from "../../network/traffic.js";
import { MAX_FOREIGN_CONNECTIONS } from "../framing/limits.js";

interface Entry {
  /** `idle`: without data so far. `unknown`: with data in which nothing was recognised. */
  kind: "idle" | "unknown" | "tls" | "messages";
  losses?: Loss[];
}

export class ConnectionLedger {
  private readonly sipHosts = new Set<string>();
  /** In the order of opening. */
  private readonly entries = new Map<Connection, Entry>();
  private sweepAtSize = MAX_FOREIGN_CONNECTIONS * 2;
  private forgottenWithLosses = 0;

  open(connection: Connection): void {
    if (this.entries.size >= this.sweepAtSize) this.sweep();
    this.entries.set(connection, { kind: "idle" });
  }

  speaksSip(address: string): void {
    this.sipHosts.add(address);
  }

  carriesMessages(connection: Connection): void {
    const entry = this.entries.get(connection);
    if (entry === undefined) this.entries.set(connection, { kind: "messages" });
    else entry.kind = "messages";
  }

  /** What lies inside TLS or a tunnel does not change what the connection is known to carry. */
  classify(connection: Connection, kind: "tls" | "unknown" | "foreign"): void {
    const entry = this.entries.get(connection);
    if (entry !== undefined && entry.kind !== "idle") return;
    if (kind === "foreign") this.entries.delete(connection);
    else this.entries.set(connection, { kind });
  }

  loss(connection: Connection, loss: Loss): void {
    let entry = this.entries.get(connection);
    if (entry === undefined) this.entries.set(connection, (entry = { kind: "unknown" }));
    (entry.losses ??= []).push(loss);
  }

  /** Returns the losses that were dropped. */
  dropLosses(isOver: (loss: Loss) => boolean): Loss[] {
    return [...this.entries.values()].flatMap((entry) => {
      const { losses = [] } = entry;
      if (losses.some(isOver)) entry.losses = losses.filter((loss) => !isOver(loss));
      return losses.filter(isOver);
    });
  }

  /** A connection stays as long as one of its losses does. */
  dropConnections(isOver: (connection: Connection) => boolean): void {
    for (const [connection, { losses = [] }] of this.entries)
      if (losses.length === 0 && isOver(connection)) this.entries.delete(connection);
  }

  listed(): { connections: Connection[]; losses: Loss[]; notices: CaptureNotice[] } {
    const connections: Connection[] = [];
    const losses: Loss[][] = [];
    for (const [connection, { kind, losses: own = [] }] of this.entries) {
      const isNear = this.hasSipHost(connection);
      if (kind !== "unknown" || isNear) losses.push(own);
      if (kind === "messages" || kind === "tls" || (kind === "idle" && isNear)) connections.push(connection);
    }
    connections.sort((a, b) => a.opened.frame - b.opened.frame);
    return { connections, losses: losses.flat(), notices: this.notices() };
  }

  private hasSipHost({ client, server }: Connection): boolean {
    return this.sipHosts.has(client.address) || this.sipHosts.has(server.address);
  }

  private sweep(): void {
    const foreign = [...this.entries].filter(([it, { kind }]) => kind !== "messages" && !this.hasSipHost(it));
    for (const [connection, { kind, losses }] of foreign.slice(0, -MAX_FOREIGN_CONNECTIONS)) {
      if (kind === "tls" || losses !== undefined) this.forgottenWithLosses++;
      this.entries.delete(connection);
    }
    this.sweepAtSize = this.entries.size + Math.max(MAX_FOREIGN_CONNECTIONS, this.entries.size);
  }

  private notices(): CaptureNotice[] {
    if (this.forgottenWithLosses === 0) return [];
    const detail =
      `${this.forgottenWithLosses} unread connections of hosts that had sent no SIP are not listed, ` +
      `since there are more than ${MAX_FOREIGN_CONNECTIONS}; filter the capture by the UE's address.`;
    return [{ kind: "limit", frames: [], detail }];
  }
}
