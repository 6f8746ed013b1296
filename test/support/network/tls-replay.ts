/** Plays recorded TLS to a TlsReader, and keeps what comes out. */
import type { TlsSecrets } from "../../../src/network/secrets.js";
import { TlsKeyStore } from "../../../src/network/tls/key-store.js";
import { TlsReader } from "../../../src/network/tls/tls-reader.js";
import type { Connection, Loss, Origin, Side, StreamReader } from "../../../src/network/traffic.js";
import { CLIENT, lossAt, originOf, SERVER, stampOf } from "../protocols/framing.js";
import type { Piece } from "./tls-sessions.js";

/** A frame each. A piece that is `lost` becomes a TCP gap. */
export type Segment = Piece & { readonly lost?: "length known" | "length unknown" };

export const GAP = "<gap>";

export function storeOf(keyLog: string, secrets: Partial<TlsSecrets> = {}): TlsKeyStore {
  const store = new TlsKeyStore({ keyLog: [], rsaKeys: [], psks: [], ...secrets });
  store.addKeyLog(keyLog);
  return store;
}

/** Cuts each flight into segments of one size, with no regard for records. */
export function resegment(records: readonly Piece[], size: number): Segment[] {
  const flights: Piece[] = [];
  for (const { side, bytes } of records) {
    const before = flights.at(-1)?.side === side ? flights.pop()?.bytes : undefined;
    flights.push({ side, bytes: Buffer.concat([before ?? Buffer.alloc(0), bytes]) });
  }
  return flights.flatMap(({ side, bytes }) =>
    Array.from({ length: Math.ceil(bytes.length / size) }, (_, index) => ({
      side,
      bytes: bytes.subarray(index * size, (index + 1) * size),
    })),
  );
}

export class Replay implements StreamReader {
  done = false;
  readonly text = { client: "", server: "" };
  readonly origins: Origin[] = [];
  readonly gaps: Loss[] = [];
  readonly losses: Loss[] = [];
  readonly ends: [Side, number | undefined][] = [];
  readonly connection: Connection;
  readonly reader: TlsReader;

  constructor(segments: readonly Segment[], store: TlsKeyStore, firstFrame = 1) {
    this.connection = {
      client: CLIENT,
      server: SERVER,
      opened: stampOf(firstFrame),
      seen: { client: true, server: true },
      handshake: "complete",
      setupFrames: [],
      frames: [],
      retransmissions: [],
    };
    this.reader = new TlsReader(this.connection, store, this, (loss) => this.losses.push(loss));
    segments.forEach(({ side, bytes, lost }, index) => {
      const frame = firstFrame + index;
      if (lost)
        return this.reader.gap(side, lossAt(frame), lost === "length known" ? bytes.length : undefined);
      // The reader may not keep the bytes, so they are spoilt after the call.
      const lent = Buffer.from(bytes);
      this.reader.data(side, lent, originOf(frame));
      lent.fill(0xee);
    });
    this.reader.end("client");
    this.reader.end("server");
  }

  data(side: Side, bytes: Buffer, origin: Origin): void {
    this.text[side] += bytes.toString("latin1");
    this.origins.push(origin);
  }

  gap(side: Side, loss: Loss): void {
    if (!this.text[side].endsWith(GAP)) this.text[side] += GAP;
    this.gaps.push(loss);
  }

  end(side: Side, at?: { frame: number }): void {
    this.ends.push([side, at?.frame]);
  }
}
