/** Real TLS between two node:tls endpoints that are joined in memory, recorded for the reader's tests. */
import { generateKeyPairSync, sign, type KeyObject } from "node:crypto";
import { once } from "node:events";
import { Duplex } from "node:stream";
import {
  connect,
  createServer,
  type ConnectionOptions,
  type SecureContextOptions,
  type Server,
  type TlsOptions,
  type TLSSocket,
} from "node:tls";
import type { Side } from "../../../src/network/traffic.js";

export interface Piece {
  readonly side: Side;
  readonly bytes: Buffer;
}

export interface TlsRecording {
  /** One record each. */
  readonly records: Piece[];
  readonly keyLog: string;
  readonly suite: string;
  readonly session: Buffer | undefined;
  readonly wasResumed: boolean;
}

export const SERVER_NAME = "msf.example.org";
/** The client sends each request, and the server then the response of the same place. */
export const REQUESTS = ["first request\n", `${"long request ".repeat(3000)}\n`, "last request\n"];
export const RESPONSES = ["first response\n", "second response\n", "last response\n"];
export const WHOLE = { client: REQUESTS.join(""), server: RESPONSES.join("") };
export const PSK = Buffer.alloc(32, 7);
export const IDENTITY = newIdentity();

function der(tag: number, ...parts: Buffer[]): Buffer {
  const body = Buffer.concat(parts);
  const length =
    body.length < 0x80
      ? [body.length]
      : body.length < 0x100
        ? [0x81, body.length]
        : [0x82, body.length >> 8, body.length & 0xff];
  return Buffer.concat([Buffer.of(tag, ...length), body]);
}

/** A new RSA key, and the least that passes for its certificate. */
export function newIdentity(): { privateKey: KeyObject; key: string; cert: string } {
  const { privateKey, publicKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
  const sha256WithRsa = Buffer.from("300d06092a864886f70d01010b0500", "hex");
  const name = der(
    0x30,
    der(0x31, der(0x30, Buffer.from("0603550403", "hex"), der(0x0c, Buffer.from(SERVER_NAME)))),
  );
  const validity = der(
    0x30,
    ...["200101000000Z", "491231000000Z"].map((time) => der(0x17, Buffer.from(time))),
  );
  const body = der(
    0x30,
    der(0x02, Buffer.of(1)),
    sha256WithRsa,
    name,
    validity,
    name,
    publicKey.export({ type: "spki", format: "der" }),
  );
  const certificate = der(
    0x30,
    body,
    sha256WithRsa,
    der(0x03, Buffer.of(0), sign("sha256", body, privateKey)),
  );
  return {
    privateKey,
    key: String(privateKey.export({ type: "pkcs8", format: "pem" })),
    cert: `-----BEGIN CERTIFICATE-----\n${certificate.toString("base64")}\n-----END CERTIFICATE-----\n`,
  };
}

/** It never listens. It answers each line, and remembers sessions by id. */
export function newServer(options: TlsOptions): Server {
  const sessions = new Map<string, Buffer>();
  return createServer(options, (socket) => {
    const responses = [...RESPONSES];
    socket.on("data", (bytes: Buffer) => bytes.includes("\n") && socket.write(responses.shift() ?? ""));
    socket.on("end", () => socket.end());
  })
    .on("newSession", (id, session, done) => {
      sessions.set(id.toString("hex"), session);
      done();
    })
    .on("resumeSession", (id, done) => done(null, sessions.get(id.toString("hex")) ?? null));
}

function joinedPair(records: Piece[]): Record<Side, Duplex> {
  const unsplit = { client: Buffer.alloc(0), server: Buffer.alloc(0) };
  const note = (side: Side, bytes: Buffer): void => {
    let rest = Buffer.concat([unsplit[side], bytes]);
    while (rest.length >= 5 && rest.length >= 5 + rest.readUInt16BE(3)) {
      records.push({ side, bytes: rest.subarray(0, 5 + rest.readUInt16BE(3)) });
      rest = rest.subarray(5 + rest.readUInt16BE(3));
    }
    unsplit[side] = rest;
  };
  const end = (side: Side, peer: Side): Duplex =>
    new Duplex({
      read() {},
      write(bytes: Buffer, _encoding, done) {
        note(side, bytes);
        const copy = Buffer.from(bytes);
        setImmediate(() => pair[peer].push(copy));
        done();
      },
      final(done) {
        setImmediate(() => pair[peer].push(null));
        done();
      },
    });
  const pair = { client: end("client", "server"), server: end("server", "client") };
  return pair;
}

/** One connection, to its close. `midway` runs after the first response. */
export async function converse(
  server: Server,
  options: ConnectionOptions,
  midway?: (client: TLSSocket) => Promise<void>,
): Promise<TlsRecording> {
  const records: Piece[] = [];
  const pair = joinedPair(records);
  server.emit("connection", pair.server);
  const client = connect({
    socket: pair.client,
    servername: SERVER_NAME,
    rejectUnauthorized: false,
    ...options,
  });
  let keyLog = "";
  let session: Buffer | undefined;
  client.on("keylog", (line) => (keyLog += line.toString()));
  client.on("session", (latest) => (session = latest));
  await once(client, "secureConnect");
  for (const request of REQUESTS) {
    client.write(request);
    await once(client, "data");
    if (request === REQUESTS[0]) await midway?.(client);
  }
  const facts = { suite: client.getCipher().standardName, wasResumed: client.isSessionReused() };
  client.end();
  await once(client, "close");
  return { records, keyLog, session, ...facts };
}

/** `cipher` is OpenSSL's name for a suite, which also settles the version. */
export function optionsFor(cipher: string, secureOptions = 0): SecureContextOptions {
  const isTls13 = cipher.startsWith("TLS_");
  return {
    ciphers: isTls13 ? cipher : `${cipher}:@SECLEVEL=0`,
    maxVersion: isTls13 ? "TLSv1.3" : "TLSv1.2",
    secureOptions,
  };
}

/** A connection to a new server, under one suite. */
export function talk(cipher: string, secureOptions = 0): Promise<TlsRecording> {
  const options = optionsFor(cipher, secureOptions);
  if (!cipher.includes("PSK")) return converse(newServer({ ...IDENTITY, ...options }), options);
  return converse(newServer({ ...IDENTITY, ...options, pskCallback: () => PSK }), {
    ...options,
    pskCallback: () => ({ psk: PSK, identity: "ue" }),
  });
}
