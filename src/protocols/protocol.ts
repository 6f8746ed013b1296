/** What a protocol's folder supplies. `protocols.ts` lists them. */
import type { Datagram } from "../network/traffic.js";
import type { Content } from "./build-field.js";
import type { Field, Span } from "./field.js";
import type { StreamFraming } from "./framing/message-delimiter.js";
import type { HeaderTable } from "./headers/block.js";
import type { Message } from "./message.js";
import type { Keyring } from "./protection/keyring.js";

export interface DatagramFraming {
  /** No datagram of it begins with a higher octet. That sets RTP aside at once. */
  readonly highestFirstOctet: number;
  /**
   * Sees most UDP payloads of a capture, so it reads a few bytes and allocates nothing.
   * `ports` has the source port in its upper half and the destination port in its lower.
   */
  readonly mayHold: (buffer: Buffer, start: number, end: number, ports: number) => boolean;
  /** Undefined where the datagram is not this protocol's after all. */
  readonly frame: (datagram: Datagram) => Message | undefined;
}

/**
 * What a protocol is to a test. It decides how its messages are paired and tied to a UE, and what shows a silence.
 * - `signalling`: it has transactions and dialogs, and its hosts are the parties to a test;
 * - `media`: it runs on a connection that the signalling has agreed;
 * - `client-server`: the UE asks, and the framing says which request each response `answers`;
 * - `peer-to-peer`: clients send each other datagrams that nothing answers.
 */
export type ProtocolRole = "signalling" | "media" | "client-server" | "peer-to-peer";

export interface ProtocolDefinition {
  /** What people call it, and the first word of a step's `message`. */
  readonly label: string;
  /** What may follow the label in a step's `message`: a method, a status or a message type. */
  readonly starts: RegExp;
  readonly role: ProtocolRole;
  /** Whether a status of the class 1xx promises a final response. */
  readonly hasProvisionalResponses?: boolean;
  /** The clause that allows a request only one final response. */
  readonly oneFinalResponse?: string;
  readonly headers?: HeaderTable;
  /** How it is recognised and framed on TCP and TLS. */
  readonly stream?: StreamFraming;
  /** How it is recognised and framed on UDP. */
  readonly datagram?: DatagramFraming;
  /** The fields of a message, whose bytes are `span`. */
  readonly decode: (span: Span, message: Message, keyring: Keyring) => Content;
  /** A few words on a message that has no `body`. */
  readonly summarise?: (tree: Field) => string;
}
