/** Recovers the key that an I_MESSAGE carries, and checks its signature, with a test KMS's material. */
import type { KmsMaterial } from "../protection/keyring.js";
import { TEST_KMS_MASTER_SECRET } from "../sign-in/test-secrets.js";
import { bytesOf, latin1Of } from "../spans.js";
import { verifyEccsi } from "./eccsi.js";
import {
  findPayload,
  PayloadType,
  readPayload,
  SAKKE_TO_SELF,
  type IMessage,
  type Payload,
} from "./i-message.js";
import { identitiesOf, type MikeyRole } from "./identity.js";
import type { KmsSource, KmsSources } from "./kms-sources.js";
import { SAKKE_CURVE } from "./sakke-parameters.js";
import { decapsulate, decapsulateAsKms } from "./sakke.js";

export interface Recovered {
  readonly key: Buffer;
  /** Completes "The key was recovered with ". */
  readonly how: string;
  /** Those that complete the KMS's responses which it took. */
  readonly kmsFrames: readonly number[];
  /** Whether it took no secret but a published one. */
  readonly isPublic: boolean;
  /** Whether only the sender's copy for itself opened, and not the one for the receiver. */
  readonly isFromSelf: boolean;
}

export interface NotRecovered {
  readonly key?: undefined;
  /** Completes "The key is not recovered: ". */
  readonly mend: string;
  /** Set where the KMS itself could not have opened it. */
  readonly isFaulty?: boolean;
}

export type Recovery = Recovered | NotRecovered;

export type SignatureResult = "valid" | "valid without its header" | "invalid" | "not checked";

/** A key that content waits for has a ration of its own, which messages that are only shown cannot use up. */
export type Need = "content" | "display";

/** A trial takes some hundredths of a second, so hostile input could otherwise ask for hours. */
const RATIONS = { content: 256, display: 32, signatures: 256 };
/** Each sign-in adds this many trials for its own messages. */
const RATION_OF_A_CERTIFICATE = 32;
const PARAMETER_SET = 1;
const ECCSI = 2;

interface Trial extends Omit<Recovered, "key"> {
  readonly source: KmsSource;
  readonly open: () => Buffer | undefined;
}

export class KeyRecovery {
  private readonly rations = { ...RATIONS };
  private readonly spentByCertificate = new Map<KmsMaterial, number>();
  private readonly recoveries = new Map<string, Recovery>();
  private readonly signatures = new Map<string, SignatureResult>();

  constructor(readonly sources: KmsSources) {}

  recover(message: IMessage, need: Need): Recovery {
    const name = this.nameInSignIn(message);
    const recovery = this.recoveries.get(name) ?? this.attempt(message, need);
    if (!recovery)
      return { mend: "the capture holds too many I_MESSAGEs to try them all; cut it to the test" };
    this.recoveries.set(name, recovery);
    return recovery;
  }

  checkSignature(message: IMessage): SignatureResult {
    const name = this.nameInSignIn(message);
    const result = this.signatures.get(name) ?? this.verify(message);
    this.signatures.set(name, result);
    return result;
  }

  /** A message that is sent again in a later sign-in is held against that sign-in's key period. */
  private nameInSignIn(message: IMessage): string {
    return `${this.sources.of(message).at(-1)?.certificate?.frame ?? 0} ${nameOf(message)}`;
  }

  private mayTry({ kms, certificate }: KmsSource, ration: keyof typeof RATIONS): boolean {
    const spent = this.spentByCertificate.get(kms) ?? 0;
    this.spentByCertificate.set(kms, spent + 1);
    return (certificate !== undefined && spent < RATION_OF_A_CERTIFICATE) || this.rations[ration]-- > 0;
  }

  /** Undefined where the ration ran out. */
  private attempt(message: IMessage, need: Need): Recovery | undefined {
    const envelopes = envelopesOf(message);
    if (envelopes.length === 0) return { mend: "the message has no SAKKE payload of parameter set 1" };
    const sources = this.sources.of(message);
    const trials = envelopes.flatMap(([party, payload]) =>
      sources.flatMap((source) => trialsOf(message, party, payload, source)),
    );
    for (const { source, open, ...outcome } of trials) {
      if (!this.mayTry(source, need)) return undefined;
      const key = open();
      if (key) return { key, ...outcome };
    }
    return {
      mend: this.sources.lacking(sources, trials.length > 0),
      isFaulty: trials.some(
        ({ source }) => source.certificate && source.isAuthoritative && source.kms.masterSecret,
      ),
    };
  }

  private verify(message: IMessage): SignatureResult {
    const payload = findPayload(message, PayloadType.signature, ECCSI);
    if (!payload) return "not checked";
    const signers = this.sources.of(message).flatMap((source) => {
      const key = source.kms.publicAuthenticationKey;
      const identities = key ? identitiesOf(message, "initiator", source.kms) : [];
      return key && identities.length > 0 ? { source, key, identities } : [];
    });
    if (!signers.every(({ source }) => this.mayTry(source, "signatures"))) return "not checked";
    const coversUpTo = (end: number): boolean =>
      signers.some(({ key, identities }) =>
        identities.some((one) =>
          verifyEccsi(bytesOf({ ...message.span, end }), bytesOf(payload.value), one, key),
        ),
      );
    if (coversUpTo(payload.value.start)) return "valid";
    // Some senders are reported to leave the signature's own type and length out of what they sign.
    if (coversUpTo(payload.extent.start)) return "valid without its header";
    return signers.some(({ source }) => source.isAuthoritative) ? "invalid" : "not checked";
  }
}

/** The same for every copy of a message. */
export function nameOf(message: IMessage): string {
  return latin1Of(message.span);
}

/** The SAKKE payloads, and whom each is for. */
export function envelopesOf(message: IMessage): [MikeyRole, Payload][] {
  const extension = findPayload(message, PayloadType.extension, SAKKE_TO_SELF);
  const toSelf = extension && readPayload(PayloadType.sakke, extension.value);
  const envelopes: [MikeyRole, Payload | undefined][] = [
    ["responder", findPayload(message, PayloadType.sakke)],
    ["initiator", toSelf && toSelf.extent.end <= extension.value.end ? toSelf : undefined],
  ];
  return envelopes.filter(
    (envelope): envelope is [MikeyRole, Payload] => envelope[1]?.kind === PARAMETER_SET,
  );
}

function trialsOf(message: IMessage, party: MikeyRole, payload: Payload, source: KmsSource): Trial[] {
  const { kms, certificate } = source;
  const identities = identitiesOf(message, party, kms);
  if (identities.length === 0) return [];
  const encapsulated = bytesOf(payload.value);
  const isFromSelf = party === "initiator";
  const trial = (secret: string, open: Trial["open"], isPublic = false): Trial => ({
    source,
    open,
    how: [
      secret,
      certificate ? ` and its certificate in frame ${certificate.frame}` : "",
      isFromSelf ? ", from the SAKKE-to-self extension" : "",
    ].join(""),
    kmsFrames: certificate?.frames ?? [],
    isPublic,
    isFromSelf,
  });
  const byMasterSecret = (secret: Buffer): Trial => {
    const isPublic = secret === TEST_KMS_MASTER_SECRET;
    const name = isPublic ? "the test KMS's published secret" : "the KMS's master secret";
    return trial(name, () => decapsulateAsKms(encapsulated, identities, secret), isPublic);
  };
  const byReceiverKeys = kms.receiverKeys.map((key) =>
    trial("a receiver's secret key from the KMS", () => {
      const point = SAKKE_CURVE.decode(key);
      return point && decapsulate(encapsulated, identities, point, SAKKE_CURVE.decode(kms.publicKey));
    }),
  );
  return [...(kms.masterSecret ? [byMasterSecret(kms.masterSecret)] : []), ...byReceiverKeys];
}
