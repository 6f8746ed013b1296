import type { Connection, Endpoint, EspOpening, LossKind, Origin, Transport } from "../network/traffic.js";
import type { ByteSource, Problem } from "./field.js";
import type { Protocol } from "./protocols.js";

export type { Protocol };

/** One message, or one chunk of MSRP, framed but not yet decoded. */
export interface Message extends Origin {
  readonly protocol: Protocol;
  /** The method, the status code, or the type of a binary message. */
  readonly start: string;
  readonly isRequest: boolean;
  readonly source: Endpoint;
  readonly destination: Endpoint;
  /** Where a log or an export does not show it, it is what the message itself says. */
  readonly transport: Transport;
  /** Set where neither the capture nor the message tells whether it went over TLS. */
  readonly mayBeTls?: boolean;
  readonly connection?: Connection;
  /** Of a datagram; see `Datagram.tap`. */
  readonly tap?: number;
  /** Of a datagram: the time-to-live or hop limit of its IP packet. */
  readonly hopLimit?: number;
  /** Set where it travelled in ESP. */
  readonly esp?: EspOpening;
  readonly raw: ByteSource;
  /** Of a stream message: the frames that carried the bytes of `raw` from `start` up to `end`. */
  framesOf?(start: number, end: number): number[];
  /** SIP. `cseq` is the whole header value. */
  readonly callId?: string;
  readonly cseq?: string;
  /** MSRP. */
  readonly transaction?: string;
  /** The HTTP request that this response answers, where that is known. */
  readonly answers?: Message;
  /** Faults of framing. The decoded tree repeats them at its root. */
  readonly problems: readonly Problem[];
  /** Set where the message never completed; `raw` then holds its start. */
  readonly incomplete?: {
    /** `unfinished`: no byte is known to be missing, but the stream or the capture ended first. */
    readonly cause: LossKind | "unfinished";
    readonly detail: string;
  };
}

export const TLS_UNKNOWN = "The export does not say whether the message went over TLS";
