/** Follows the handshakes of one connection: who is the client, what was agreed, and when keys change. */
import { otherSide, type Connection, type Side } from "../traffic.js";
import {
  Extension,
  HANDSHAKE_HEADER_BYTES,
  isRetryRequest,
  parseClientHello,
  parseServerHello,
  serverNameOf,
  TLS_1_3,
  versionName,
  type Hello,
  type ServerHello,
} from "./hello.js";
import { hashOf, MessageType, type Agreement, type KeySchedule, type Role } from "./key-schedule.js";
import type { TlsKeyStore } from "./key-store.js";
import { RecordOpener } from "./record-opener.js";
import { suiteName, suiteOf } from "./suites.js";
import { Tls12Schedule } from "./tls12-schedule.js";
import { Tls13Schedule } from "./tls13-schedule.js";
import { readableSuite, whyUnreadable } from "./unreadable.js";

/** A handshake has a dozen messages. What comes after them is no part of any hash. */
const LONGEST_TRANSCRIPT = 32;
/** Each link of a chain of resumptions inherits the frames of all before it. */
const MOST_INHERITED_FRAMES = 2000;

export class Negotiation {
  readonly openers: Readonly<Record<Side, RecordOpener>> = {
    client: new RecordOpener(),
    server: new RecordOpener(),
  };
  /** Whether any record has opened, which shows that the secrets are this connection's. */
  isProven = false;
  /** Whether the client has sent a TLS 1.3 protected record, after which the server's handshake is over. */
  hasClientFinished = false;
  private clientSide: Side = "client";
  private client: Hello | undefined;
  private server: ServerHello | undefined;
  private transcript: Buffer[] = [];
  private schedule: KeySchedule | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly store: TlsKeyStore,
  ) {
    this.describe();
  }

  get isTls13(): boolean {
    return this.server?.version === TLS_1_3;
  }

  get hasSchedule(): boolean {
    return this.schedule !== undefined;
  }

  roleOf(side: Side): Role {
    return side === this.clientSide ? "client" : "server";
  }

  offeredEarlyData(side: Side): boolean {
    return side === this.clientSide && this.client?.extensions.has(Extension.earlyData) === true;
  }

  /** A whole handshake message, which is ours to keep. */
  message(side: Side, message: Buffer): void {
    const type = message.readUInt8(0);
    const body = message.subarray(HANDSHAKE_HEADER_BYTES);
    if (type === MessageType.clientHello) this.clientHello(side, parseClientHello(body), message);
    else if (type === MessageType.serverHello) this.serverHello(side, parseServerHello(body), message);
    else if (type !== MessageType.helloRequest) {
      if (this.transcript.length < LONGEST_TRANSCRIPT) this.transcript.push(message);
      this.schedule?.message(this.roleOf(side), type, body);
    }
  }

  changeCipherSpec(side: Side): void {
    if (this.schedule) this.schedule.changeCipherSpec(this.roleOf(side));
    else this.openers[side].use([]);
  }

  addSetupFrames(frames: readonly number[]): void {
    const { setupFrames } = this.connection;
    for (const frame of frames) {
      const before = setupFrames.findLastIndex((known) => known <= frame);
      if (setupFrames[before] !== frame) setupFrames.splice(before + 1, 0, frame);
    }
  }

  whyUnreadable(side: Side): string {
    const { client, store, transcript } = this;
    return whyUnreadable({
      client,
      server: this.server && isRetryRequest(this.server) ? undefined : this.server,
      store,
      hadKeys: this.openers[side].hasApplicationKeys,
      sawKeyExchange: transcript.some((message) => message[0] === MessageType.clientKeyExchange),
    });
  }

  private clientHello(side: Side, hello: Hello | undefined, message: Buffer): void {
    if (!hello) return;
    if (this.server && isRetryRequest(this.server)) {
      this.transcript.push(message);
    } else if (this.client) {
      // A renegotiation. The old keys hold until each side's ChangeCipherSpec.
      this.transcript = [message];
      this.server = undefined;
    } else {
      // Two taps with different clocks can put the server's flight first.
      this.transcript.unshift(message);
    }
    this.client = hello;
    this.clientSide = side;
    this.agree();
  }

  private serverHello(side: Side, hello: ServerHello | undefined, message: Buffer): void {
    if (!hello) return;
    const suite = suiteOf(hello.suiteId);
    if (suite && isRetryRequest(hello)) {
      const digest = hashOf(suite, this.transcript);
      this.transcript = [Buffer.of(MessageType.messageHash, 0, 0, digest.length), digest];
    }
    if (this.transcript.length < LONGEST_TRANSCRIPT) this.transcript.push(message);
    this.server = hello;
    this.clientSide = otherSide(side);
    this.agree();
  }

  private agree(): void {
    this.describe();
    const { client, server, store, transcript, clientSide } = this;
    const suite = server && readableSuite(server);
    this.schedule = undefined;
    if (!client || !server || !suite || isRetryRequest(server)) return;
    const { setupFrames } = this.connection;
    const agreement: Agreement = {
      client,
      server,
      suite,
      store,
      transcript,
      openers: { client: this.openers[clientSide], server: this.openers[otherSide(clientSide)] },
      adopt: ({ frames = [] }) => {
        this.addSetupFrames(frames.slice(0, MOST_INHERITED_FRAMES));
      },
      remember: (handle, secret) => {
        const isKnown = store.recall(handle).some((session) => session.secret.equals(secret));
        if (!isKnown) store.remember(handle, { secret, frames: setupFrames });
      },
    };
    this.schedule = this.isTls13 ? new Tls13Schedule(agreement) : new Tls12Schedule(agreement);
  }

  private describe(): void {
    const { server } = this;
    const serverName = serverNameOf(this.client);
    this.connection.tls = {
      version: server ? versionName(server.version) : "TLS",
      suite: server ? suiteName(server.suiteId) : "unknown suite",
      ...(serverName !== undefined && { serverName }),
    };
  }
}
