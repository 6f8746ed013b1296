/** What the framer of a stream asks of each protocol. */
import type { Side } from "../../network/traffic.js";
import type { Problem } from "../field.js";
import type { Message } from "../message.js";
import type { StartLine } from "./start-line.js";
import type { TextSyntax } from "./text-syntax.js";

/** Why no more bytes will be added to a message. */
export type Ending = "gap" | "close" | "capture-end" | "limit";

export type Cut =
  | {
      readonly kind: "whole";
      readonly length: number;
      readonly problems: readonly Problem[];
      /** It is the close of the connection that completes the message. */
      readonly byClose?: boolean;
    }
  /** The sender gave the message up after `length` bytes and went on to another. */
  | { readonly kind: "abandoned"; readonly length: number; readonly detail: string }
  /** `excess` completes "The message has …". */
  | { readonly kind: "limit"; readonly length: number; readonly excess: string };

/** Links an HTTP response to a request, which may be listed later than the response. */
export interface Exchange {
  request?: Message;
}

/** Finds the end of one message. */
export interface MessageDelimiter {
  /** Called as the bytes grow; they always begin with the start line. Undefined: not ended yet. */
  cut(bytes: Buffer, ending?: Ending): Cut | undefined;
  /** The whole message's length, once its headers have declared one within the limit. */
  readonly declaredLength?: number;
  readonly exchange?: Exchange;
}

/** One direction of a connection, in one protocol. */
export interface Dialect {
  open(line: StartLine): MessageDelimiter;
  /** Whole messages may have gone unseen. `atBoundary`: the loss began between two messages. */
  lostTrack?(atBoundary: boolean): void;
  /** True once the rest of the stream is in another protocol. */
  hasLeft?(): boolean;
}

/** What a connection turns into after an upgrade or a CONNECT. */
export type Sequel = "tunnel" | "http2" | "websocket" | "other";

/** What the two directions of one connection share. */
export interface StreamSession {
  dialect(side: Side): Dialect;
  /** Set once the rest of the connection is in another protocol. */
  readonly sequel?: Sequel;
}

export interface StreamFraming {
  readonly syntax: TextSyntax;
  /** `hasSeenAll`: both directions are read from their first byte. */
  readonly open: (hasSeenAll: boolean) => StreamSession;
}

export const NO_PROBLEMS: readonly Problem[] = Object.freeze([]);

export function whole(length: number, problems: readonly Problem[]): Cut {
  return { kind: "whole", length, problems };
}

/** Whether the stream has no more bytes to give, as against our having stopped at a limit. */
export function isFinal(ending: Ending | undefined): boolean {
  return ending !== undefined && ending !== "limit";
}
