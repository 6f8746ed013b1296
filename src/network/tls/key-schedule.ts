/** What the handshake of either version needs from its connection, and gives back. */
import { createHash } from "node:crypto";
import type { Hello, ServerHello } from "./hello.js";
import type { SessionSecret, TlsKeyStore } from "./key-store.js";
import type { RecordOpener } from "./record-opener.js";
import type { Suite } from "./suites.js";

/** The part that an end plays in TLS, which need not be its part in TCP. */
export type Role = "client" | "server";

export const MessageType = {
  helloRequest: 0,
  clientHello: 1,
  serverHello: 2,
  newSessionTicket: 4,
  clientKeyExchange: 16,
  finished: 20,
  keyUpdate: 24,
  messageHash: 254,
} as const;

export interface Agreement {
  readonly client: Hello;
  readonly server: ServerHello;
  readonly suite: Suite;
  readonly store: TlsKeyStore;
  readonly openers: Readonly<Record<Role, RecordOpener>>;
  /** The handshake messages so far, with their headers. */
  readonly transcript: readonly Buffer[];
  /** Notes that the connection depends on the frames that a secret was learnt from. */
  adopt(secret: SessionSecret): void;
  /** Keeps a secret for the connection that resumes this one. */
  remember(handle: Buffer | undefined, secret: Buffer): void;
}

/** Gives the openers their keys as the handshake goes on. */
export interface KeySchedule {
  /** A message after the hellos. It is already in the transcript. */
  message(role: Role, type: number, body: Buffer): void;
  changeCipherSpec(role: Role): void;
}

export function hashOf(suite: Suite, messages: readonly Buffer[]): Buffer {
  return messages.reduce((hash, message) => hash.update(message), createHash(suite.hash)).digest();
}

/** The PSKs to try: those of this identity first. A wrong name is no reason to leave one out. */
export function psksFor(store: TlsKeyStore, identity: Buffer): Buffer[] {
  const name = identity.toString();
  const rank = (psk: { readonly identity?: string }): number => (psk.identity === name ? 0 : 1);
  return store.psks.toSorted((one, other) => rank(one) - rank(other)).map(({ key }) => key);
}
