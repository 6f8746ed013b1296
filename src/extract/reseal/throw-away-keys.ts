/** The keys and the KMS that stand in for the real ones. Key ids stay, since rows compare them. */
import { authenticationKeyOf } from "../../protocols/mikey/encode-i-message.js";
import { canDecrypt } from "../../protocols/mikey/kms-sources.js";
import { SAKKE_CURVE } from "../../protocols/mikey/sakke-parameters.js";
import { publicKeyOf } from "../../protocols/mikey/sakke.js";
import type { Candidate } from "../../protocols/protection/key-table.js";
import type { Keyring, KeyringContents, McKey, McSecrets } from "../../protocols/protection/keyring.js";
import type { Replacer } from "../anonymise/replacer.js";

const KMS_SECRET_BYTES = 24;

export class ThrowAwayKeys {
  readonly real: KeyringContents;
  readonly masterSecret: Buffer;
  readonly secretAuthenticationKey: Buffer;
  /** Set once a MIKEY message was opened, or found faulty, with a KMS's secret. */
  needsMasterSecret = false;
  /** Each that was met. None may be found in the extract. */
  readonly realKeys: Buffer[] = [];
  private readonly used = new Map<string, McKey>();

  constructor(
    keyring: Keyring,
    readonly replacer: Replacer,
  ) {
    this.real = keyring.contents;
    this.masterSecret = replacer.pseudonyms.noise("SAKKE master secret", KMS_SECRET_BYTES);
    this.secretAuthenticationKey = replacer.pseudonyms.noise("ECCSI secret", KMS_SECRET_BYTES);
  }

  get publicKey(): Buffer {
    const point = publicKeyOf(this.masterSecret);
    return point ? SAKKE_CURVE.encode(point) : Buffer.alloc(0);
  }

  get publicAuthenticationKey(): Buffer {
    return authenticationKeyOf(this);
  }

  /** For an element of a KMS's certificate. One that is no key stays as it is. */
  publicKeyLike(element: "PubEncKey" | "PubAuthKey", original: string): string {
    const hex = (element === "PubEncKey" ? this.publicKey : this.publicAuthenticationKey).toString("hex");
    if (hex.length !== original.length) return original;
    return /[A-F]/.test(original) ? hex.toUpperCase() : hex;
  }

  inPlaceOf(key: Buffer): Buffer {
    this.realKeys.push(key);
    return this.replacer.pseudonyms.noise(key);
  }

  /** The same, for a key that opened content under an id. */
  forContent({ held, keyId }: Candidate): Buffer {
    const key = this.inPlaceOf(held.key);
    // A key that a MIKEY message gave up is recovered from that message again.
    if (!held.recovered) this.used.set(keyId, { name: held.name, id: keyId, key });
    return key;
  }

  /** The content of a keys file. A given key that opens nothing has a stand-in that opens nothing. */
  file(given: McSecrets | undefined): { keys: object[]; kms: object[] } {
    const others = (given?.keys ?? []).filter(({ id }) => id === undefined || !this.used.has(id));
    const keys = [...this.used.values(), ...others.map((one) => ({ ...one, key: this.inPlaceOf(one.key) }))];
    const masterSecret = this.masterSecret.toString("hex");
    const kms = (given?.kms ?? []).map((one) => ({
      "master-secret": canDecrypt(one) && this.needsMasterSecret ? masterSecret : undefined,
      "public-authentication-key":
        one.publicAuthenticationKey && this.publicAuthenticationKey.toString("hex"),
      uri: one.uri === undefined ? undefined : this.replacer.value(one.uri),
      "key-period": one.keyPeriodSeconds,
      "key-period-offset": one.keyPeriodOffsetSeconds,
    }));
    const useful = kms.filter(
      (one) => (one["master-secret"] ?? one["public-authentication-key"]) !== undefined,
    );
    const lacksSecret = this.needsMasterSecret && useful.every((one) => one["master-secret"] === undefined);
    return {
      keys: keys.map(({ name, id, key }) => ({ name, id, key: key.toString("hex") })),
      kms: [...useful, ...(lacksSecret ? [{ "master-secret": masterSecret }] : [])],
    };
  }
}
