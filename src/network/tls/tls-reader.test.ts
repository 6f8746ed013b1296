import { constants, createCipheriv, createHmac } from "node:crypto";
import { describe, expect, it } from "vitest";
import { Replay, resegment, storeOf, GAP, type Segment } from "../../../test/support/network/tls-replay.js";
import {
  converse,
  IDENTITY,
  newIdentity,
  newServer,
  optionsFor,
  PSK,
  SERVER_NAME,
  talk,
  WHOLE,
  type Piece,
} from "../../../test/support/network/tls-sessions.js";
import type { TlsKeyStore } from "./key-store.js";
import { looksLikeTls } from "./tls-reader.js";

const PSKS = [{ identity: "other", key: Buffer.alloc(32, 8) }, { key: PSK }];
const NO_EXTENDED_MASTER_SECRET = 1;

function expectWhole(replay: Replay): void {
  expect(replay.text).toEqual(WHOLE);
  expect(replay.losses).toEqual([]);
}

describe("TLS from a key log", () => {
  it.each([
    ["ECDHE-RSA-AES128-GCM-SHA256", 0],
    ["ECDHE-RSA-AES256-GCM-SHA384", 0],
    ["ECDHE-RSA-CHACHA20-POLY1305", 0],
    ["ECDHE-RSA-AES128-SHA", 0],
    ["ECDHE-RSA-AES256-SHA384", 0],
    ["ECDHE-RSA-AES128-SHA256", constants.SSL_OP_NO_ENCRYPT_THEN_MAC],
    ["AES256-SHA", constants.SSL_OP_NO_ENCRYPT_THEN_MAC],
    ["AES128-CCM", 0],
    ["AES256-CCM8", 0],
    ["ECDHE-PSK-CHACHA20-POLY1305", 0],
    ["TLS_AES_128_GCM_SHA256", 0],
    ["TLS_AES_256_GCM_SHA384", 0],
    ["TLS_CHACHA20_POLY1305_SHA256", 0],
    ["TLS_AES_128_CCM_SHA256", 0],
  ])("reads %s (options %i), however it is cut", async (cipher, secureOptions) => {
    const { records, keyLog, suite } = await talk(cipher, secureOptions);
    for (const size of [1, 7, 1400, 100_000]) {
      const replay = new Replay(resegment(records, size), storeOf(keyLog));
      expectWhole(replay);
      const version = cipher.startsWith("TLS_") ? "TLS 1.3" : "TLS 1.2";
      expect(replay.connection.tls).toEqual({ version, suite, serverName: SERVER_NAME });
    }
  });

  it("reads an RSA key exchange from its RSA line alone", async () => {
    const { records, keyLog } = await talk("AES128-GCM-SHA256");
    expectWhole(new Replay(records, storeOf(keyLog.replace(/^CLIENT_RANDOM.*$/m, ""))));
  });

  it("reads TLS 1.3 without the handshake secrets", async () => {
    const { records, keyLog } = await talk("TLS_AES_128_GCM_SHA256");
    const replay = new Replay(records, storeOf(keyLog.replace(/^.*HANDSHAKE.*$/gm, "")));
    expectWhole(replay);
    expect(replay.connection.setupFrames).toEqual(
      new Replay(records, storeOf(keyLog)).connection.setupFrames,
    );
  });

  it("follows a HelloRetryRequest", async () => {
    const { records, keyLog } = await converse(newServer({ ...IDENTITY, ecdhCurve: "P-256" }), {
      ecdhCurve: "X25519:P-256",
    });
    expect(records.filter(({ bytes }) => bytes[0] === 22 && bytes[5] === 1)).toHaveLength(2);
    expectWhole(new Replay(records, storeOf(keyLog)));
  });

  it("learns the TLS client from the hellos", async () => {
    const { records, keyLog } = await talk("ECDHE-RSA-AES128-GCM-SHA256");
    const swapped = records.map(({ side, bytes }): Piece => ({
      side: side === "client" ? "server" : "client",
      bytes,
    }));
    expect(new Replay(swapped, storeOf(keyLog)).text).toEqual({ client: WHOLE.server, server: WHOLE.client });
  });

  it.each(["AES128-SHA", "TLS_AES_128_GCM_SHA256"])(
    "bears a server's flight before the ClientHello in %s",
    async (cipher) => {
      const { records, keyLog } = await talk(cipher);
      const flightEnd = records.findIndex(({ side }, index) => index > 0 && side === "client");
      const reordered = [...records.slice(1, flightEnd), ...records.slice(0, 1), ...records.slice(flightEnd)];
      expectWhole(new Replay(reordered, storeOf(keyLog)));
    },
  );

  it("gives each record its frames, and the connection those of its handshake", async () => {
    const { records, keyLog } = await talk("ECDHE-RSA-AES128-GCM-SHA256");
    const first = records.findIndex(({ bytes }) => bytes[0] === 23);
    const segments = records.flatMap((record, index) => (index === first ? resegment([record], 16) : record));
    const replay = new Replay(segments, storeOf(keyLog));
    expect(replay.connection.setupFrames).toEqual(Array.from({ length: first }, (_, index) => index + 1));
    expect(replay.origins[0]).toMatchObject({
      frames: [first + 1, first + 2, first + 3],
      first: { frame: first + 1 },
      last: { frame: first + 3 },
    });
    expect(replay.ends).toEqual([
      ["client", segments.length - 1],
      ["server", segments.length],
    ]);
  });

  it("is done when its reader is", async () => {
    const { records, keyLog } = await talk("TLS_AES_128_GCM_SHA256");
    const replay = new Replay(records, storeOf(keyLog));
    expect(replay.reader.done).toBe(false);
    replay.done = true;
    expect(replay.reader.done).toBe(true);
  });
});

describe("TLS 1.3 key updates and padding", () => {
  function expand(secret: Buffer, label: string, length: number): Buffer {
    const info = `\0${String.fromCharCode(length, label.length + 6)}tls13 ${label}\0\x01`;
    return createHmac("sha256", secret).update(info).digest().subarray(0, length);
  }

  function seal(secret: Buffer, sequence: number, type: number, content: string): Segment {
    const padded = Buffer.concat([Buffer.from(content), Buffer.of(type), Buffer.alloc(40)]);
    const header = Buffer.of(23, 3, 3, 0, padded.length + 16);
    const nonce = expand(secret, "iv", 12).map((byte, index) => (index === 11 ? byte ^ sequence : byte));
    const cipher = createCipheriv("aes-128-gcm", expand(secret, "key", 16), nonce).setAAD(header);
    return {
      side: "client",
      bytes: Buffer.concat([header, cipher.update(padded), cipher.final(), cipher.getAuthTag()]),
    };
  }

  it.each([
    [undefined, "before after"],
    ["length known", `before ${GAP}after`],
  ] as const)("follows a KeyUpdate (lost: %s)", async (lost, expected) => {
    const { records, keyLog } = await talk("TLS_AES_128_GCM_SHA256");
    const secret = Buffer.from(/CLIENT_TRAFFIC_SECRET_0 \w+ (\w+)/.exec(keyLog)?.[1] ?? "", "hex");
    const handshake = records.slice(
      0,
      records.findIndex(({ side, bytes }) => side === "client" && bytes[0] === 23) + 1,
    );
    const update = { ...seal(secret, 1, 22, "\x18\0\0\x01\0"), lost };
    const replay = new Replay(
      [
        ...handshake,
        seal(secret, 0, 23, "before "),
        update,
        seal(expand(secret, "traffic upd", 32), 0, 23, "after"),
      ],
      storeOf(keyLog),
    );
    expect(replay.text.client).toBe(expected);
    expect(replay.connection.setupFrames.includes(handshake.length + 2)).toBe(lost === undefined);
  });
});

describe("TLS from the server's RSA key or a PSK", () => {
  const rsaKeys = [newIdentity().privateKey, IDENTITY.privateKey];
  const store = (): TlsKeyStore => storeOf("", { rsaKeys, psks: PSKS });

  it.each([
    "AES128-SHA",
    "AES256-GCM-SHA384",
    "PSK-AES128-GCM-SHA256",
    "PSK-AES256-CBC-SHA384",
    "RSA-PSK-AES128-CBC-SHA",
  ])("reads %s, with and without the extended master secret", async (cipher) => {
    for (const secureOptions of [0, NO_EXTENDED_MASTER_SECRET])
      expectWhole(new Replay((await talk(cipher, secureOptions)).records, store()));
  });

  it.each([
    ["id", constants.SSL_OP_NO_TICKET],
    ["ticket", 0],
  ])("reads a session that is resumed by %s", async (_how, secureOptions) => {
    const options = optionsFor("AES128-GCM-SHA256", secureOptions);
    const server = newServer({ ...IDENTITY, ...options });
    const first = await converse(server, options);
    const second = await converse(server, { ...options, session: first.session });
    expect(second.wasResumed).toBe(true);
    const shared = store();
    const earlier = new Replay(first.records, shared);
    const later = new Replay(second.records, shared, 101);
    expectWhole(later);
    expect(later.connection.setupFrames.filter((frame) => frame < 101)).toEqual(
      earlier.connection.setupFrames,
    );
    expect(new Replay(second.records, store()).losses[0]?.detail).toContain(
      "the handshake that made its session was not captured",
    );
  });

  it("follows a renegotiation", async () => {
    const options = optionsFor("AES128-SHA");
    const { records } = await converse(
      newServer({ ...IDENTITY, ...options }),
      options,
      (client) =>
        new Promise((resolve) => client.renegotiate({ rejectUnauthorized: false }, () => resolve())),
    );
    expect(records.filter(({ bytes }) => bytes[0] === 20)).toHaveLength(4);
    expectWhole(new Replay(records, store()));
  });

  it("reads TLS 1.3 under a PSK without Diffie-Hellman, and its resumption", async () => {
    // OpenSSL does without a key share only where the two have no group in common.
    const options = optionsFor("TLS_AES_128_GCM_SHA256", constants.SSL_OP_ALLOW_NO_DHE_KEX);
    const server = newServer({
      ...options,
      ecdhCurve: "P-256",
      pskCallback: (_socket, name) => (name === "ue" ? PSK : null),
    });
    const first = await converse(server, {
      ...options,
      ecdhCurve: "X25519",
      pskCallback: () => ({ psk: PSK, identity: "ue" }),
    });
    const second = await converse(server, { ...options, ecdhCurve: "X25519", session: first.session });
    const shared = store();
    expectWhole(new Replay(first.records, shared));
    const later = new Replay(second.records, shared, 101);
    expectWhole(later);
    expect(later.connection.setupFrames).toContain(1);
  });
});

describe("NULL suites", () => {
  it.each(["NULL-SHA", "NULL-SHA256", "ECDHE-RSA-NULL-SHA", "PSK-NULL-SHA384"])(
    "reads %s without a secret",
    async (cipher) => {
      for (const secureOptions of [0, constants.SSL_OP_NO_ENCRYPT_THEN_MAC]) {
        expectWhole(new Replay(resegment((await talk(cipher, secureOptions)).records, 1400), storeOf("")));
      }
    },
  );

  it("is not hindered by a wrong secret, and checks the MAC with the right one", async () => {
    const { records, keyLog } = await talk("NULL-SHA");
    expectWhole(new Replay(records, storeOf(keyLog.replace(/ \w{96}$/gm, ` ${"0".repeat(96)}`))));
    const altered = records.map(({ side, bytes }) => ({
      side,
      bytes: Buffer.from(bytes.toString("latin1").replace("second", "SECOND"), "latin1"),
    }));
    expect(new Replay(altered, storeOf(keyLog)).text.server).toBe(`first response\n${GAP}last response\n`);
  });
});

describe("looksLikeTls", () => {
  it.each([
    ["1603010200", true],
    ["1703034011", true],
    ["1503030002", true],
    ["170303ffff", false],
    ["1803030010", false],
    ["1703050010", false],
    ["494e564954", false],
  ])("says of %s: %s", (bytes, expected) => {
    expect(looksLikeTls(Buffer.from(bytes, "hex"))).toBe(expected);
  });
});
