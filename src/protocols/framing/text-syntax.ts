import type { Transport } from "../../network/traffic.js";
import type { Protocol } from "../message.js";
import type { HeaderBlock } from "./head.js";

/** A method in a start line, as a regular expression. */
export const TOKEN = "[\\w.!%*+`'~-]+";

/** What framing needs to know of a protocol whose messages have a start line and headers. */
export interface TextSyntax {
  readonly protocol: Protocol;
  /** The clause that gives the layout of a message. */
  readonly layout: string;
  readonly maxMessageBytes: number;
  /** The words that a usual start line begins with. */
  readonly openers: readonly string[];
  /** Each captures the status or the method. */
  readonly response: RegExp;
  readonly request: RegExp;
  /** Finds a start line that ends a line of other bytes. */
  readonly embedded: RegExp;
  /** The beginning of a request line that no other protocol has. */
  readonly cutRequest: RegExp;
  /** Whether a whole line that only matches `cutRequest` counts as a request too. */
  readonly mayLackVersion?: boolean;
  /** Captures the transaction id, where the start line has one. */
  readonly transaction?: RegExp;
  /** Whether a line of hyphens, and not only a blank line, ends the headers. */
  readonly hasEndLine?: boolean;
  readonly mayLackHeaders?: boolean;
  /** The transport that a message names in its own headers, for a capture that does not show it. */
  readonly statedTransport?: (headers: HeaderBlock) => Transport | undefined;
  /** The header patterns that find a message's Call-ID and CSeq. */
  readonly identifiers?: { readonly callId: RegExp; readonly cseq: RegExp };
}
