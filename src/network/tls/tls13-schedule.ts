/** The keys of TLS 1.3 (RFC 8446 7): from a key log, or from a PSK that was used without Diffie-Hellman. */
import { createHmac } from "node:crypto";
import { chosenPskIdentity, Cursor, Extension } from "./hello.js";
import { hashOf, MessageType, psksFor, type Agreement, type KeySchedule, type Role } from "./key-schedule.js";
import type { SessionSecret } from "./key-store.js";
import { tls13Cipher } from "./record-ciphers.js";
import type { TrafficKeys } from "./record-opener.js";
import type { Suite } from "./suites.js";

const ROLES = ["client", "server"] as const;
const IV_BYTES = 12;
const EMPTY = Buffer.alloc(0);

export class Tls13Schedule implements KeySchedule {
  /** These two are known only where a PSK opened the handshake. */
  private master: Buffer | undefined;
  private resumptionMaster: Buffer | undefined;

  constructor(private readonly agreement: Agreement) {
    const { store, client, suite, openers } = agreement;
    for (const role of ROLES) {
      const logged = (label: string, phase: TrafficKeys["phase"]): TrafficKeys[] =>
        store
          .logged(`${role.toUpperCase()}_${label}`, client.random)
          .map((secret) => trafficKeys(suite, secret, phase));
      openers[role].use([
        ...logged("HANDSHAKE_TRAFFIC_SECRET", "handshake"),
        ...this.psks().map((psk) => this.handshakeKeys(role, psk)),
        ...logged("TRAFFIC_SECRET_0", "application"),
      ]);
    }
  }

  message(role: Role, type: number, body: Buffer): void {
    const { openers, suite } = this.agreement;
    if (type === MessageType.keyUpdate) openers[role].updateKeys();
    if (type === MessageType.finished) this.finish(role);
    if (type === MessageType.newSessionTicket && this.resumptionMaster) {
      // The ticket's lifetime and age come first.
      const cursor = new Cursor(body.subarray(8));
      const psk = expandLabel(suite, this.resumptionMaster, "resumption", cursor.vector(1));
      this.agreement.remember(cursor.vector(2), psk);
    }
  }

  changeCipherSpec(): void {
    // In TLS 1.3 it is sent only to soothe middleboxes.
  }

  private finish(sender: Role): void {
    const { openers, suite, transcript } = this.agreement;
    openers[sender].finishHandshake();
    if (!this.master) return;
    if (sender === "client") {
      this.resumptionMaster = deriveSecret(suite, this.master, "res master", transcript);
      return;
    }
    for (const role of ROLES) {
      const secret = deriveSecret(suite, this.master, `${role.charAt(0)} ap traffic`, transcript);
      openers[role].expect([trafficKeys(suite, secret, "application")]);
    }
  }

  private psks(): SessionSecret[] {
    const { store, client, server } = this.agreement;
    const identity = chosenPskIdentity(client, server);
    if (!identity || server.extensions.has(Extension.keyShare)) return [];
    return [...store.recall(identity), ...psksFor(store, identity).map((secret) => ({ secret }))];
  }

  private handshakeKeys(role: Role, psk: SessionSecret): TrafficKeys {
    const { suite, transcript } = this.agreement;
    const handshakeSecret = nextStage(suite, createHmac(suite.hash, EMPTY).update(psk.secret).digest());
    const secret = deriveSecret(suite, handshakeSecret, `${role.charAt(0)} hs traffic`, transcript);
    const onProof = (): void => {
      this.master = nextStage(suite, handshakeSecret);
      this.agreement.adopt(psk);
    };
    return { ...trafficKeys(suite, secret, "handshake"), onProof };
  }
}

function trafficKeys(suite: Suite, secret: Buffer, phase: TrafficKeys["phase"]): TrafficKeys {
  const key = expandLabel(suite, secret, "key", EMPTY, suite.keyBytes);
  const cipher = tls13Cipher(suite, key, expandLabel(suite, secret, "iv", EMPTY, IV_BYTES));
  if (phase === "handshake") return { cipher, phase, firstData: 0 };
  const updated = (): TrafficKeys =>
    trafficKeys(suite, expandLabel(suite, secret, "traffic upd", EMPTY), phase);
  return { cipher, phase, firstData: 0, updated };
}

/** HKDF-Extract of zeros, salted by the stage before. */
function nextStage(suite: Suite, secret: Buffer): Buffer {
  const salt = deriveSecret(suite, secret, "derived", []);
  return createHmac(suite.hash, salt).update(Buffer.alloc(salt.length)).digest();
}

function deriveSecret(suite: Suite, secret: Buffer, label: string, messages: readonly Buffer[]): Buffer {
  return expandLabel(suite, secret, label, hashOf(suite, messages));
}

/** Nothing here is longer than the hash, so HKDF-Expand is a single block. */
function expandLabel(
  suite: Suite,
  secret: Buffer,
  label: string,
  context: Buffer,
  length = suite.hash === "sha384" ? 48 : 32,
): Buffer {
  const name = Buffer.from(`tls13 ${label}`);
  const info = [Buffer.of(0, length, name.length), name, Buffer.of(context.length), context, Buffer.of(1)];
  return createHmac(suite.hash, secret).update(Buffer.concat(info)).digest().subarray(0, length);
}
