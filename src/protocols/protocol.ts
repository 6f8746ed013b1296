/** What a protocol's folder supplies. `protocols.ts` lists them. */
import type { Datagram } from "../network/traffic.js";
import type { Content } from "./build-field.js";
import type { Field, Span } from "./field.js";
import type { StreamFraming } from "./framing/message-delimiter.js";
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

export interface ProtocolDefinition {
  /** What people call it, and the first word of a step's `message`. */
  readonly label: string;
  /** What may follow the label in a step's `message`: a method, a status or a message type. */
  readonly starts: RegExp;
  /** Whether a host that speaks it is a party to a test, so that its unreadable traffic matters. */
  readonly isSignalling?: boolean;
  /** How it is recognised and framed on TCP and TLS. */
  readonly stream?: StreamFraming;
  /** How it is recognised and framed on UDP. */
  readonly datagram?: DatagramFraming;
  /** The fields of a message, whose bytes are `span`. */
  readonly decode: (span: Span, message: Message, keyring: Keyring) => Content;
  /** A few words on a message that has no `body`. */
  readonly summarise?: (tree: Field) => string;
}
