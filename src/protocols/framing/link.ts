import {
  type Connection,
  type Datagram,
  type Endpoint,
  type Loss,
  otherSide,
  type Side,
} from "../../network/traffic.js";
import type { Message } from "../message.js";

export const SIDES: readonly Side[] = ["client", "server"];

/** A stream whose last message has all the bytes that it declares, and only waits to see what follows it. */
export interface Unconfirmed {
  /** That message as it is if nothing follows. */
  peek(): Message[];
  settle(): void;
}

export interface Sink {
  readonly unconfirmed: Set<Unconfirmed>;
  readonly message: (message: Message) => void;
  /** Takes a message that came whole inside the stream: in a WebSocket message or a HEP record. */
  readonly datagram: (datagram: Datagram) => void;
  readonly loss: (loss: Loss) => void;
  /** Says what a connection without messages is: `unknown` has data that may or may not be ours. */
  readonly classify: (connection: Connection, kind: "tls" | "unknown" | "foreign") => void;
}

/** The byte streams of a connection, at one layer: on TCP itself, or inside TLS or a tunnel. */
export interface Link {
  readonly connection: Connection;
  readonly transport: "TCP" | "TLS";
  /** Set where an export does not say whether its data was decrypted. */
  readonly mayBeTls?: boolean;
  /** The TLS sessions and tunnels around it. */
  readonly layers: number;
  readonly sink: Sink;
}

export function flowOf({ connection }: Link, side: Side): Flow {
  return { connection, source: connection[side], destination: connection[otherSide(side)] };
}

interface Flow {
  readonly connection: Connection;
  readonly source: Endpoint;
  readonly destination: Endpoint;
}
