/** Recovers the key that an I_MESSAGE carries, and checks its signature, with a test KMS's material. */
import type { KmsMaterial } from "../protection/keyring.js";
import { bytesOf, latin1Of } from "../spans.js";
import type { Point } from "./curve.js";
import { verifyEccsi } from "./eccsi.js";
import {
  findPayload,
  PayloadType,
  readPayload,
  SAKKE_TO_SELF,
  type IMessage,
  type Payload,
} from "./i-message.js";
import { identitiesOf, type Party } from "./identity.js";
import { SAKKE_CURVE } from "./sakke-parameters.js";
import { decapsulate, publicKeyOf, receiverKeyOf } from "./sakke.js";

export type Recovery =
  | { readonly key: Buffer; readonly how: string }
  /** `mend` completes "The key is not recovered: ". */
  | { readonly key?: undefined; readonly mend: string };

export type SignatureResult = "valid" | "invalid" | "not checked";

/** A key that content waits for has a ration of its own, which messages that are only shown cannot use up. */
export type Need = "content" | "display";

/** A pairing and its check take about a tenth of a second; a signature, a tenth of that. */
const RATIONS = { content: 256, display: 32, signatures: 256 };
const PARAMETER_SET = 1;
const ECCSI = 2;

interface Trial {
  readonly encapsulated: Buffer;
  readonly identities: readonly Buffer[];
  readonly receiverKey: () => Point | undefined;
  readonly kms: KmsMaterial;
  readonly how: string;
}

export class KeyRecovery {
  private readonly rations = { ...RATIONS };
  private readonly recoveries = new Map<string, Recovery>();
  private readonly signatures = new Map<string, SignatureResult>();
  private readonly publicKeys = new Map<KmsMaterial, Point | undefined>();

  constructor(private readonly materials: readonly KmsMaterial[]) {}

  recover(message: IMessage, need: Need): Recovery {
    if (!this.materials.some((kms) => kms.masterSecret ?? kms.receiverKeys.length > 0)) {
      return {
        mend: "the KMS's material in --keys (the receiver's secret key or the master secret) would recover it",
      };
    }
    const name = nameOf(message);
    const recovery = this.recoveries.get(name) ?? this.attempt(message, need);
    if (!recovery)
      return { mend: "the capture holds too many I_MESSAGEs to try them all; cut it to the test" };
    this.recoveries.set(name, recovery);
    return recovery;
  }

  checkSignature(message: IMessage): SignatureResult {
    const name = nameOf(message);
    const result = this.signatures.get(name) ?? this.verify(message);
    if (result !== "not checked") this.signatures.set(name, result);
    return result;
  }

  /** Undefined where the ration ran out. */
  private attempt(message: IMessage, need: Need): Recovery | undefined {
    const envelopes = envelopesOf(message);
    if (envelopes.length === 0) return { mend: "the message has no SAKKE payload of parameter set 1" };
    const trials = envelopes.flatMap(([party, payload]) =>
      this.materials.flatMap((kms) => trialsOf(message, party, payload, kms)),
    );
    if (trials.length === 0)
      return { mend: "the receiver's UID is not known; give the KMS's URI and key period in --keys" };
    for (const { encapsulated, identities, receiverKey, kms, how } of trials) {
      if (this.rations[need]-- <= 0) return undefined;
      const point = receiverKey();
      const key = point && decapsulate(encapsulated, identities, point, this.publicKey(kms));
      if (key) return { key, how };
    }
    return {
      mend: "the KMS material in --keys does not open it; it is another KMS's, receiver's or key period's",
    };
  }

  private publicKey(kms: KmsMaterial): Point | undefined {
    if (!this.publicKeys.has(kms)) {
      this.publicKeys.set(
        kms,
        kms.masterSecret ? publicKeyOf(kms.masterSecret) : SAKKE_CURVE.decode(kms.publicKey),
      );
    }
    return this.publicKeys.get(kms);
  }

  private verify(message: IMessage): SignatureResult {
    const payload = findPayload(message, PayloadType.signature, ECCSI);
    const signers = this.materials.flatMap((kms) => {
      const key = kms.publicAuthenticationKey;
      return key ? identitiesOf(message, "initiator", kms).map((identity) => ({ key, identity })) : [];
    });
    if (!payload || signers.length === 0 || this.rations.signatures-- <= 0) return "not checked";
    // Some senders are reported to leave the signature's own type and length out of what they sign.
    const texts = [payload.value.start, payload.extent.start].map((end) => bytesOf({ ...message.span, end }));
    const signature = bytesOf(payload.value);
    const isValid = texts.some((text) =>
      signers.some(({ key, identity }) => verifyEccsi(text, signature, identity, key)),
    );
    return isValid ? "valid" : "invalid";
  }
}

/** The same for every copy of a message. */
export function nameOf(message: IMessage): string {
  return latin1Of(message.span);
}

/** The SAKKE payloads, and whom each is for. */
function envelopesOf(message: IMessage): [Party, Payload][] {
  const extension = findPayload(message, PayloadType.extension, SAKKE_TO_SELF);
  const toSelf = extension && readPayload(PayloadType.sakke, extension.value);
  const envelopes: [Party, Payload | undefined][] = [
    ["responder", findPayload(message, PayloadType.sakke)],
    ["initiator", toSelf && toSelf.extent.end <= extension.value.end ? toSelf : undefined],
  ];
  return envelopes.filter((envelope): envelope is [Party, Payload] => envelope[1]?.kind === PARAMETER_SET);
}

function trialsOf(message: IMessage, party: Party, payload: Payload, kms: KmsMaterial): Trial[] {
  const identities = identitiesOf(message, party, kms);
  const shared = { encapsulated: bytesOf(payload.value), kms };
  const place = party === "initiator" ? ", from the SAKKE-to-self extension" : "";
  const { masterSecret, receiverKeys } = kms;
  const byMasterSecret = (secret: Buffer): Trial[] =>
    identities.map((identity) => ({
      ...shared,
      identities: [identity],
      receiverKey: () => receiverKeyOf(secret, identity),
      how: `the KMS's master secret${place}`,
    }));
  const byReceiverKeys = (identities.length > 0 ? receiverKeys : []).map((key) => ({
    ...shared,
    identities,
    receiverKey: () => SAKKE_CURVE.decode(key),
    how: `a receiver's secret key${place}`,
  }));
  return [...(masterSecret ? byMasterSecret(masterSecret) : []), ...byReceiverKeys];
}
