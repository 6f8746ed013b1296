/**
 * Both ends of a TLS 1.2 connection with AES-128-GCM. It resumes a session (RFC 5246 7.3), so that the handshake
 * needs no certificate, and the key log is all that a reader needs.
 */
import { createCipheriv, createHash } from "node:crypto";
import { prf } from "../tls/tls12-schedule.js";
import type { Side } from "../traffic.js";
import { words } from "./packets.js";

const VERSION = words(0x0303);
/** TLS_ECDHE_RSA_WITH_AES_128_GCM_SHA256. */
const SUITE = words(0xc02f);
const RECORDS = { changeCipherSpec: 20, handshake: 22, data: 23 };
const HANDSHAKES = { clientHello: 1, serverHello: 2, finished: 20 };

function record(type: number, content: Buffer): Buffer {
  return Buffer.concat([Buffer.of(type), VERSION, words(content.length), content]);
}

function handshakeMessage(type: number, ...fields: Buffer[]): Buffer {
  const body = Buffer.concat(fields);
  return Buffer.concat([Buffer.of(type, 0), words(body.length), body]);
}

/** The only extension, with the length of the list (RFC 6066 3). */
function serverNameExtension(serverName: string | undefined): Buffer[] {
  if (serverName === undefined) return [];
  const name = Buffer.from(serverName);
  return [
    words(name.length + 9, 0, name.length + 5, name.length + 3),
    Buffer.of(0),
    words(name.length),
    name,
  ];
}

export class TlsSession {
  private readonly masterSecret: Buffer;
  private readonly randoms: Record<Side, Buffer>;
  private readonly sessionId: Buffer;
  private readonly keyBlock: Buffer;
  private readonly sent: Record<Side, bigint> = { client: 0n, server: 0n };

  constructor(
    randomBytes: (count: number) => Buffer,
    private readonly serverName?: string,
  ) {
    this.masterSecret = randomBytes(48);
    this.randoms = { client: randomBytes(32), server: randomBytes(32) };
    this.sessionId = Buffer.concat([Buffer.of(32), randomBytes(32)]);
    this.keyBlock = this.derive("key expansion", [this.randoms.server, this.randoms.client], 40);
  }

  /** In the NSS format. */
  get keyLogLine(): string {
    return `CLIENT_RANDOM ${this.randoms.client.toString("hex")} ${this.masterSecret.toString("hex")}\n`;
  }

  /** What each side sends before any data, in order. */
  handshake(): [Side, Buffer][] {
    const { randoms, sessionId } = this;
    const offer = [words(SUITE.length), SUITE, Buffer.of(1, 0), ...serverNameExtension(this.serverName)];
    const clientHello = handshakeMessage(
      HANDSHAKES.clientHello,
      VERSION,
      randoms.client,
      sessionId,
      ...offer,
    );
    const serverHello = handshakeMessage(
      HANDSHAKES.serverHello,
      VERSION,
      randoms.server,
      sessionId,
      SUITE,
      Buffer.of(0),
    );
    const transcript = createHash("sha256").update(clientHello).update(serverHello);
    const finish = (side: Side): Buffer => {
      const proof = this.derive(`${side} finished`, [transcript.copy().digest()], 12);
      const finished = handshakeMessage(HANDSHAKES.finished, proof);
      transcript.update(finished);
      return Buffer.concat([
        record(RECORDS.changeCipherSpec, Buffer.of(1)),
        this.seal(side, finished, RECORDS.handshake),
      ]);
    };
    return [
      ["client", record(RECORDS.handshake, clientHello)],
      ["server", Buffer.concat([record(RECORDS.handshake, serverHello), finish("server")])],
      ["client", finish("client")],
    ];
  }

  /** One record, for at most 16 KiB (RFC 5288 3). */
  seal(side: Side, plaintext: Buffer, type = RECORDS.data): Buffer {
    const sequence = Buffer.alloc(8);
    sequence.writeBigUInt64BE(this.sent[side]++);
    const [keyAt, saltAt] = side === "client" ? [0, 32] : [16, 36];
    const nonce = Buffer.concat([this.keyBlock.subarray(saltAt, saltAt + 4), sequence]);
    const cipher = createCipheriv("aes-128-gcm", this.keyBlock.subarray(keyAt, keyAt + 16), nonce);
    cipher.setAAD(Buffer.concat([sequence, Buffer.of(type), VERSION, words(plaintext.length)]));
    return record(
      type,
      Buffer.concat([sequence, cipher.update(plaintext), cipher.final(), cipher.getAuthTag()]),
    );
  }

  private derive(label: string, seeds: readonly Buffer[], length: number): Buffer {
    return prf({ hash: "sha256" }, this.masterSecret, label, seeds, length);
  }
}
