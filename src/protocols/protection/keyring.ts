/** What the body decoders need of MC protection (TS 33.180). */
import type { Field, Protection, Span } from "../field.js";
import type { Usim } from "../sign-in/aka.js";
import type { InflationAllowance } from "../mime/inflation.js";
import type { KeyRecovery } from "../mikey/key-recovery.js";
import type { Canonicalise } from "./canonical-xml.js";
import type { KeyTable } from "./key-table.js";

export interface McKey {
  /** CSK, GMK, PCK and so on. */
  readonly name: string;
  /** Eight lower-case hex digits. A key without one is tried wherever its purpose fits. */
  readonly id?: string;
  readonly key: Buffer;
}

/** Material of a test KMS, for recovering keys from MIKEY-SAKKE messages. */
export interface KmsMaterial {
  /** The SAKKE master secret z, from which any receiver's secret key follows. */
  readonly masterSecret?: Buffer;
  /** The SAKKE public key Z, as 04, x, y. */
  readonly publicKey?: Buffer;
  /** The ECCSI public key KPAK, for checking signatures. */
  readonly publicAuthenticationKey?: Buffer;
  /** Receivers' secret keys (RSK), as 04, x, y. */
  readonly receiverKeys: readonly Buffer[];
  /** These make a UID of a URI, where a message names its receiver in clear. */
  readonly uri?: string;
  readonly keyPeriodSeconds?: number;
  readonly keyPeriodOffsetSeconds?: number;
  /** The periods that the KMS issued keys for. Without them, a message's own time gives its period. */
  readonly keyPeriodNumbers?: readonly number[];
}

export interface McSecrets {
  readonly keys: readonly McKey[];
  readonly kms: readonly KmsMaterial[];
  /** USIMs other than the test suite's. */
  readonly usims?: readonly Usim[];
  /** The MCData ID that XML keys are derived with. Those that a captured sign-in states are tried after it. */
  readonly userId?: string;
}

export interface Unsealed {
  readonly protection: Protection;
  /** Present exactly when the state is `opened`. */
  readonly plaintext?: Buffer;
}

export interface UnsealedPayload extends Unsealed {
  /** The clear header of the Protected Payload, as a group named `protected-payload`. */
  readonly header: Field;
}

/** A key that a MIKEY-SAKKE message of the capture gave up. */
export interface RecoveredKey {
  /** Such as "CSK 2a3b4c5d". */
  readonly label: string;
  /** Of that message. */
  readonly frame: number;
  readonly how: string;
  /** Whether it took no secret but a published one. */
  readonly isPublic: boolean;
}

/** What lies behind a keyring, for those who protect content again. */
export interface KeyringContents {
  readonly table: KeyTable;
  readonly recovery: KeyRecovery;
  readonly canonicalise: Canonicalise | undefined;
}

export interface Keyring {
  readonly contents: KeyringContents;
  readonly usims: readonly Usim[];
  /** The keys that were recovered for some content so far. */
  recoveredKeys(): RecoveredKey[];
  /** It travels with the keys, which are all that the decoders of one recording share besides. */
  readonly inflation: InflationAllowance;
  /** Opens a Protected Payload that begins at its type octet. Undefined where no layout fits. */
  openPayload(span: Span): UnsealedPayload | undefined;
  /** Opens the value of a "Security parameters and Payload" IE. Undefined where no layout fits. */
  openSecuredPayloads(span: Span): UnsealedPayload | undefined;
  /** Opens XML Encryption content, given the text of CipherValue and KeyName. */
  openXml(cipherValue: string, keyName: string | undefined): Unsealed;
  /** Undefined where the URI is not in the encrypted form. */
  openUri(uri: string): Unsealed | undefined;
  /** The children of a signatures part: one `signature` each, with `protection`. Keys are bare Content-IDs. */
  checkSignatures(span: Span, signedParts: ReadonlyMap<string, Buffer>): Field[];
  /** What a signed KMS message adds to its part: `namespace` and `signature`. Nothing for other XML. */
  checkKmsSignature(span: Span): Field[];
  /** An I_MESSAGE in binary, base64 or hex, as a group named `i-message`. */
  decodeMikey(span: Span): Field;
}
