/** The keys file. No message repeats any of its text; see secret-entry.ts. */
import { parseDurationMs } from "../common/duration.js";
import { readTextFile } from "../common/text-file.js";
import { parseYaml } from "../common/yaml-file.js";
import type { KmsMaterial, McKey } from "../protocols/protection/keyring.js";
import type { Usim } from "../protocols/sign-in/aka.js";
import { espKeyOf } from "./esp-keys.js";
import { hexDigits } from "./hex.js";
import type { Keys, Read } from "./inputs.js";
import { octetsOf, SecretEntry, type Located } from "./secret-entry.js";
import { tlsKeysOf } from "./tls-keys.js";
import { firstWarnings, mayBeSecret, slip, speller, LIMIT_BYTES } from "./typed-text.js";

const SECTIONS = { keys: [], esp: ["ipsec"], tls: [], kms: [], usim: ["usims", "isim", "sim"] };
const USIM_FIELDS = { k: ["ki", "key", "px_AuthK"], op: [], opc: [] };
const MC_KEY_FIELDS = { name: [], id: ["key-id"], key: [] };
const KMS_FIELDS = {
  "master-secret": [],
  "public-key": ["PubEncKey"],
  "public-authentication-key": ["KPAK", "PubAuthKey"],
  "receiver-keys": ["receiver-key", "RSK"],
  uri: ["KmsUri"],
  "key-period": ["UserKeyPeriod"],
  "key-period-offset": ["UserKeyOffset"],
};

const MC_KEY_LENGTHS = [16, 32];
const USIM_KEY_LENGTHS = [16];
const KEY_ID_DIGITS = 8;
/** RFC 6509's parameter set 1 has a field of 128 octets; ECCSI uses P-256. A point is 04, x, y. */
const SAKKE_SECRET_LENGTHS = { most: 128 };
const SAKKE_POINT_OCTETS = 257;
const ECCSI_POINT_OCTETS = 65;

type KmsField = keyof typeof KMS_FIELDS;

/** The section of a keys file that a name stands for. */
export const keysSection = speller(SECTIONS);

function keyIdOf(entry: SecretEntry<keyof typeof MC_KEY_FIELDS>): string | undefined {
  const text = entry.text("id");
  if (text === undefined) return undefined;
  // Without 0x, a short id may be decimal or cut short.
  const digits = hexDigits(text)?.padStart(/^0x\w+$/i.test(text) ? KEY_ID_DIGITS : 0, "0");
  if (digits?.length === KEY_ID_DIGITS) return digits;
  throw entry.slip("id", `must be ${KEY_ID_DIGITS} hex digits, with any leading zeros`);
}

function mcKeysOf(entries: readonly Located[]): McKey[] {
  const byId = new Map<string | undefined, { key: Buffer; place: string }>();
  return entries.map((located) => {
    const entry = new SecretEntry(located, MC_KEY_FIELDS);
    const name = entry.text("name") ?? entry.lacks("name");
    // Reports show the name.
    if (!/^\p{L}[\p{L}\d ()._-]{0,31}$/u.test(name) || mayBeSecret(name)) {
      throw entry.slip("name", "must be a short label such as CSK or GMK");
    }
    const id = keyIdOf(entry);
    const key = entry.octets("key", MC_KEY_LENGTHS) ?? entry.lacks("key");
    const earlier = byId.get(id);
    if (earlier && !earlier.key.equals(key)) throw entry.slip("id", `has another key at ${earlier.place}`);
    if (id !== undefined) byId.set(id, { key, place: entry.placeOf() });
    return { name: name.toUpperCase(), id, key };
  });
}

function pointOf(located: Located, field: KmsField, length: number): Buffer {
  const point = octetsOf(located, field, [length]);
  if (point[0] === 4) return point;
  throw slip(located.file.placeOf(located.keys), `${field} must be a point that starts with the octet 04`);
}

function secondsOf(entry: SecretEntry<KmsField>, field: KmsField, least: number): number | undefined {
  const text = entry.text(field);
  if (text === undefined) return undefined;
  const seconds = /^\d+$/.test(text) ? Number(text) : (parseDurationMs(text) ?? NaN) / 1000;
  if (Number.isSafeInteger(seconds) && seconds >= least) return seconds;
  throw entry.slip(field, `must be a whole number of seconds, ${least} or more`);
}

function kmsOf(located: Located): KmsMaterial {
  const entry = new SecretEntry(located, KMS_FIELDS);
  const points = (field: KmsField, length: number): Buffer[] =>
    entry.list(field).map((member) => pointOf(member, field, length));
  const point = (field: KmsField, length: number): Buffer | undefined =>
    entry.text(field) === undefined ? undefined : points(field, length)[0];
  const kms = {
    masterSecret: entry.octets("master-secret", SAKKE_SECRET_LENGTHS),
    publicKey: point("public-key", SAKKE_POINT_OCTETS),
    publicAuthenticationKey: point("public-authentication-key", ECCSI_POINT_OCTETS),
    receiverKeys: points("receiver-keys", SAKKE_POINT_OCTETS),
    uri: entry.text("uri"),
    keyPeriodSeconds: secondsOf(entry, "key-period", 1),
    keyPeriodOffsetSeconds: secondsOf(entry, "key-period-offset", 0),
  };
  if (kms.masterSecret ?? kms.publicAuthenticationKey ?? kms.receiverKeys[0]) return kms;
  return entry.lacks("master-secret", "receiver-keys", "public-authentication-key");
}

function usimOf(located: Located): Usim {
  const entry = new SecretEntry(located, USIM_FIELDS);
  const [op, opc] = [entry.octets("op", USIM_KEY_LENGTHS), entry.octets("opc", USIM_KEY_LENGTHS)];
  if (op && opc) throw entry.slip("opc", "follows from op and k; give only one of op and opc");
  return { k: entry.octets("k", USIM_KEY_LENGTHS) ?? entry.lacks("k"), op, opc };
}

export function readKeys(path: string): Read<Keys> {
  // TTCN-3's '…'O is not YAML, and the same digits after 0x are.
  const text = readTextFile(path, LIMIT_BYTES).replace(/(?<!\w)'([\da-f ]+)'[OH]\b/gi, "0x$1");
  const file = parseYaml(text, path);
  const warnings: string[] = [];
  const sections = new SecretEntry({ file, keys: [], value: file.data || {}, warnings }, SECTIONS);
  const content = {
    keys: mcKeysOf(sections.list("keys")),
    esp: sections.list("esp").map(espKeyOf),
    tls: tlsKeysOf(sections.list("tls")),
    kms: sections.list("kms").map(kmsOf),
    usims: sections.list("usim").map(usimOf),
  };
  const { keys, esp, tls, kms, usims } = content;
  if ([keys, esp, tls.rsaKeys, tls.psks, kms, usims].every((list) => list.length === 0)) {
    if (warnings.length > 0) sections.lacks("keys", "esp", "tls", "kms", "usim");
    warnings.push(`${path}: the file holds no key`);
  }
  return { content, warnings: firstWarnings([...new Set(warnings)], path) };
}
