/** The keys of TLS 1.2 (RFC 5246 6.3 and 8.1, RFC 4279, RFC 5077, RFC 7627). */
import { constants, createHmac, privateDecrypt, type KeyObject } from "node:crypto";
import { Cursor, Extension, TLS_1_2 } from "./hello.js";
import { hashOf, MessageType, psksFor, type Agreement, type KeySchedule, type Role } from "./key-schedule.js";
import type { SessionSecret } from "./key-store.js";
import { tls12Cipher, unverifiedNullCipher, type RecordCipher } from "./record-ciphers.js";
import type { TrafficKeys } from "./record-opener.js";
import type { Suite } from "./suites.js";

const SECRET_BYTES = 48;
const RSA_LINE_ID_BYTES = 8;
const IV_BYTES = { gcm: 4, ccm: 4, chacha20: 12, cbc: 0, null: 0 };
/** Finished is record 0. */
const AFTER_FINISHED = { phase: "application", firstData: 1 } as const;

export class Tls12Schedule implements KeySchedule {
  private exchanged: SessionSecret[] = [];
  private master: Buffer | undefined;
  private ticket: Buffer | undefined;

  constructor(private readonly agreement: Agreement) {}

  message(role: Role, type: number, body: Buffer): void {
    if (role === "client" && type === MessageType.clientKeyExchange) {
      this.exchanged = this.premasterSecrets(body).map((premaster) => ({
        secret: this.masterFrom(premaster),
      }));
    } else if (role === "server" && type === MessageType.newSessionTicket) {
      this.ticket = new Cursor(body.subarray(4)).vector(2);
      this.rememberSession();
    }
  }

  changeCipherSpec(role: Role): void {
    const { suite, server, openers } = this.agreement;
    const choices: TrafficKeys[] = (server.version === TLS_1_2 ? this.masterSecrets() : []).map((master) => ({
      ...AFTER_FINISHED,
      cipher: this.cipherFor(role, master.secret),
      onProof: () => {
        this.master = master.secret;
        this.agreement.adopt(master);
        this.rememberSession();
      },
    }));
    if (suite.mode === "null") choices.push({ ...AFTER_FINISHED, cipher: unverifiedNullCipher(suite) });
    openers[role].use(choices);
  }

  private masterSecrets(): SessionSecret[] {
    const { store, client } = this.agreement;
    return [
      ...store.logged("CLIENT_RANDOM", client.random).map((secret) => ({ secret })),
      ...this.exchanged,
      ...store.recall(client.extensions.get(Extension.sessionTicket)),
      ...store.recall(client.sessionId),
    ];
  }

  private rememberSession(): void {
    if (!this.master) return;
    this.agreement.remember(this.agreement.server.sessionId, this.master);
    this.agreement.remember(this.ticket, this.master);
  }

  private premasterSecrets(keyExchange: Buffer): Buffer[] {
    const { store, suite } = this.agreement;
    const cursor = new Cursor(keyExchange);
    if (suite.keyExchange === "RSA") return this.rsaSecrets(cursor.vector(2));
    const psks = psksFor(store, cursor.vector(2));
    if (suite.keyExchange === "PSK") return psks.map((psk) => pskPremaster(Buffer.alloc(psk.length), psk));
    if (suite.keyExchange !== "RSA_PSK") return [];
    return this.rsaSecrets(cursor.vector(2)).flatMap((other) => psks.map((psk) => pskPremaster(other, psk)));
  }

  private rsaSecrets(encrypted: Buffer): Buffer[] {
    const { store } = this.agreement;
    const logged = store.logged("RSA", encrypted.subarray(0, RSA_LINE_ID_BYTES));
    return [...logged, ...store.rsaKeys.flatMap((key) => decryptPremaster(key, encrypted) ?? [])];
  }

  private masterFrom(premaster: Buffer): Buffer {
    const { suite, client, server, transcript } = this.agreement;
    return server.extensions.has(Extension.extendedMasterSecret)
      ? prf(suite, premaster, "extended master secret", [hashOf(suite, transcript)], SECRET_BYTES)
      : prf(suite, premaster, "master secret", [client.random, server.random], SECRET_BYTES);
  }

  private cipherFor(role: Role, master: Buffer): RecordCipher {
    const { suite, client, server } = this.agreement;
    const ivBytes = IV_BYTES[suite.mode];
    const macBytes = ivBytes === 0 ? suite.tagBytes : 0;
    const length = 2 * (macBytes + suite.keyBytes + ivBytes);
    const block = new Cursor(prf(suite, master, "key expansion", [server.random, client.random], length));
    const own = (bytes: number): Buffer => ({ client: block.take(bytes), server: block.take(bytes) })[role];
    const keys = { macKey: own(macBytes), key: own(suite.keyBytes), iv: own(ivBytes) };
    return tls12Cipher(suite, keys, server.extensions.has(Extension.encryptThenMac));
  }
}

export function prf(
  suite: Pick<Suite, "hash">,
  secret: Buffer,
  label: string,
  seeds: readonly Buffer[],
  length: number,
): Buffer {
  const seed = Buffer.concat([Buffer.from(label), ...seeds]);
  let chain = seed;
  let output = Buffer.alloc(0);
  while (output.length < length) {
    chain = createHmac(suite.hash, secret).update(chain).digest();
    output = Buffer.concat([output, createHmac(suite.hash, secret).update(chain).update(seed).digest()]);
  }
  return output.subarray(0, length);
}

function pskPremaster(other: Buffer, psk: Buffer): Buffer {
  return Buffer.concat(
    [other, psk].flatMap((part) => [Buffer.of(part.length >> 8, part.length & 0xff), part]),
  );
}

/** Node refuses to take off PKCS #1 v1.5 padding, for fear of a timing oracle that a file cannot be. */
function decryptPremaster(key: KeyObject, encrypted: Buffer): Buffer | undefined {
  try {
    const padded = privateDecrypt({ key, padding: constants.RSA_NO_PADDING }, encrypted);
    const isPadded =
      padded.readUInt16BE(0) === 2 && padded.indexOf(0, 2) === padded.length - SECRET_BYTES - 1;
    return isPadded ? padded.subarray(-SECRET_BYTES) : undefined;
  } catch {
    // The ciphertext does not fit this key's modulus.
    return undefined;
  }
}
