import { generateKeyPairSync } from "node:crypto";
import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  mistyped,
  refusal,
  SAVINGS,
  SEEDED,
  typedFile,
  withoutFolder,
} from "../../test/support/typed-files.js";
import { readKeys } from "./keys.js";

const HEX = "c0c1c2c3c4c5c6c7c8c9cacbcccdcecf";
const KEY = Buffer.from(HEX, "hex");
const ANY_PART = /c[\da-f]:?c[\da-f]/i;
const FILE = `keys:
  - {name: CSK, id: 01234e10, key: "${HEX}"}
esp:
  - spi: 0x0000a001
    encryption: aes-cbc
    key: ${HEX}
    integrity: hmac-sha1-96
tls:
  - {psk: ${HEX}, identity: phone}
usim: {K: ${HEX}, OPc: ${HEX}}
`;

function read(text: string | Buffer) {
  const { content, warnings } = readKeys(typedFile("k", text));
  return { ...content, warnings: warnings.map(withoutFolder) };
}

const esp = (fields: string) => read(`esp: [{CK: ${HEX}, ${fields}}]`).esp[0];

test.each(Object.entries(SAVINGS))("reads a file in %s", (_, save) => {
  expect(read(save(FILE))).toEqual({
    keys: [{ name: "CSK", id: "01234e10", key: KEY }],
    esp: [{ spi: 0xa001, encryption: "aes-cbc", key: KEY, integrity: "hmac-sha1-96" }],
    tls: { rsaKeys: [], psks: [{ identity: "phone", key: KEY }] },
    kms: [],
    usims: [{ k: KEY, opc: KEY }],
    warnings: [],
  });
});

test.each([
  `0X${HEX.toUpperCase()}`,
  HEX.replace(/..(?!$)/g, "$&:"),
  HEX.replace(/.{8}/g, "$& "),
  HEX.replace(/../g, "0x$&, "),
  `“${HEX}”`,
  `'${HEX}'O`,
  `"'${HEX}'O"`,
])("reads the hex %s", (hex) => {
  expect(read(`Keys:\n  NAME: gmk\n  Key_ID: 0xA1B2C3D\n  KEY: ${hex}`).keys).toEqual([
    { name: "GMK", id: "0a1b2c3d", key: KEY },
  ]);
});

test("TTCN-3 octet strings are read between braces", () => {
  expect(esp("spi: '00001001'O")?.spi).toBe(0x1001);
});

test.each([
  ["spi: 40961", { spi: 0xa001 }],
  ["spi: a001", { spi: 0xa001 }],
  ['spi: "*"', { spi: undefined }],
  ["ealg: des-ede3-cbc, alg: hmac-md5-96", { encryption: "3des-cbc", integrity: "hmac-md5-96" }],
  ["encryption: null, integrity: hmac-sha-1-96", { encryption: "null", integrity: "hmac-sha1-96" }],
  ['encryption: "TripleDES-CBC [RFC2451]", integrity: NULL', { encryption: "3des-cbc", integrity: "none" }],
  ['integrity: "HMAC-SHA-256-128 [RFC4868]"', { integrity: "hmac-sha256-128" }],
  ['integrity: "ANY 96 bit authentication [no checking]"', { integrity: undefined }],
])("reads ESP's %s", (fields, expected) => expect(esp(fields)).toMatchObject({ key: KEY, ...expected }));

test("an AES-GCM key has its salt, and NULL needs no key", () => {
  const { esp } = read(`esp: [{encryption: aes-gcm, key: ${HEX}01020304}, {encryption: "null"}]`);
  expect(esp.map(({ key }) => key.length)).toEqual([20, 0]);
});

test("an IK follows its CK, and AES-GCM cannot do with the CK alone", () => {
  const ik = "11".repeat(16);
  expect(esp(`ik: ${ik}, ealg: aes-gcm`)?.key.toString("hex")).toBe(HEX + ik);
  expect(refusal(() => esp("ealg: aes-gcm"))).toMatch(/^k:1: key for aes-gcm needs .* salt .* ik/);
});

test("reads a KMS", () => {
  const [point, small] = [`04${HEX.repeat(16)}`, `04${HEX.repeat(4)}`];
  const text = `kms:\n  - master-secret: ${HEX}\n    PublicKey: ${point}\n    KPAK: ${small}
    receiver-keys: [${point}]\n    uri: kms.example.org\n    key-period: 2592000\n    key_period_offset: 0`;
  expect(read(text).kms).toEqual([
    {
      masterSecret: KEY,
      publicKey: Buffer.from(point, "hex"),
      publicAuthenticationKey: Buffer.from(small, "hex"),
      receiverKeys: [Buffer.from(point, "hex")],
      uri: "kms.example.org",
      keyPeriodSeconds: 2_592_000,
      keyPeriodOffsetSeconds: 0,
    },
  ]);
});

describe("an RSA key", () => {
  const { privateKey } = generateKeyPairSync("rsa", { modulusLength: 1024 });
  const pem = privateKey.export({ type: "pkcs1", format: "pem" }).toString();
  const locked = privateKey.export({
    type: "pkcs8",
    format: "pem",
    cipher: "aes-128-cbc",
    passphrase: "0123",
  });
  const entry = (text: string | Buffer, style = "|"): string =>
    `tls:\n  - rsa-key: ${style}\n${text.toString().replace(/^(?=.)/gm, "      ")}`;

  test("is read from the text, folded or not, or from a file beside the keys file", () => {
    const path = typedFile("k", "tls: [{rsa-key: server.pem}]");
    writeFileSync(join(dirname(path), "server.pem"), pem);
    const texts = [entry(pem), entry(pem, ""), `${entry(locked)}    passphrase: 0123`];
    const found = [readKeys(path).content, ...texts.map(read)].flatMap(({ tls }) => tls.rsaKeys);
    expect(found.map((key) => key.equals(privateKey))).toEqual([true, true, true, true]);
  });

  test("is refused with the cause", () => {
    const curve = generateKeyPairSync("ec", { namedCurve: "P-256" }).privateKey;
    const texts = [
      entry(locked),
      `${entry(locked)}    passphrase: wrong`,
      entry(curve.export({ type: "pkcs8", format: "pem" })),
      entry(pem.replace(/\n.*\n/, "\n")),
    ];
    expect(texts.map((text) => refusal(() => read(text)))).toEqual([
      "k:2: passphrase is missing",
      expect.stringContaining("passphrase does not open the key"),
      expect.stringContaining("is not an RSA key"),
      "k:2: rsa-key holds no private key in PEM form",
    ]);
  });
});

test.each([
  ["", "k: the file holds no key"],
  [FILE.replace("integrity", "integrety"), "k:7: unknown field (the nearest is integrity)"],
  [FILE.replace("0x0000a001", "12345678"), "k:4: spi is read as decimal; if it is hex, write 0x before it"],
])("warns about %j", (text, warning) => expect(read(text).warnings).toEqual([warning]));

test.each([
  [FILE.replace(HEX, HEX.slice(1)), /^k:2: key has 31 hex digits, but needs 32 or 64$/],
  [FILE.replace(HEX, `${HEX.slice(1)}O`), /^k:2: key must be hex/],
  [FILE.replace("01234e10", "1234567"), /^k:2: id must be 8 hex digits/],
  [FILE.replace("01234e10", HEX), /^k:2: id must be 8 hex digits/],
  [FILE.replace("CSK", HEX), /^k:2: name must be a short label/],
  [FILE.replace("key: ", "key:"), /^k:2: key is missing; k:2: unknown field/],
  [FILE.replace("0x0000a001", "00001001"), /^k:4: spi could be hex or decimal/],
  [FILE.replace("0x0000a001", "4294967296"), /^k:4: spi must be a 32-bit number/],
  [FILE.replace("aes-cbc", HEX), /^k:5: encryption must be null, aes-cbc, aes-gcm or 3des-cbc$/],
  [FILE.replace("integrity", "ck"), /^k:7: key is given twice/],
  [
    FILE.replace("esp:", `  - {name: CSK, id: 01234e10, key: ${HEX}${HEX}}\nesp:`),
    /^k:3: id has another key at k:2/,
  ],
  [`tls: [{rsa-key: ${HEX}}]`, /^k:1: rsa-key must be PEM text, .*no such file/],
  [`tls: [{rsa-key: ${HEX.repeat(20)}}]`, /^k:1: rsa-key must be PEM text/],
  [`kms: [{receiver-keys: [05${HEX.repeat(16)}]}]`, /starts with the octet 04/],
  [`kms: [{master-secret: ${HEX}, key-period: 0}]`, /key-period must be a whole number/],
  ["kms: [{uri: kms.example.org}]", /master-secret, .* is missing/],
  [`${HEX}: CSK`, /^k:1: keys, esp, tls, kms or usim is missing/],
  [`usim: {k: ${HEX}, op: ${HEX}, opc: ${HEX}}`, /^k:1: opc follows from op and k/],
  [`usim: {opc: ${HEX}}`, /^k:1: k is missing/],
  [`keys: [${HEX}]`, /^k:1: expected "name: value" pairs/],
])("refuses %j without repeating a key", (text, message) => {
  expect(refusal(() => read(text))).toMatch(message);
  expect(refusal(() => read(text))).not.toMatch(ANY_PART);
});

test("no slip puts a part of a key into a message", () => {
  fc.assert(
    fc.property(mistyped(FILE), (text) => {
      expect(refusal(() => read(text)) ?? read(text).warnings.join()).not.toMatch(ANY_PART);
    }),
    { ...SEEDED, numRuns: 400 },
  );
});
