/** The KMS material that may open a message: what the user gave, then what the capture's certificates prove. */
import { memo } from "../../common/memo.js";
import type { KmsMaterial } from "../protection/keyring.js";
import type { CapturedKms, KmsCertificate } from "../sign-in/captured-kms.js";
import { TEST_KMS_MASTER_SECRET } from "../sign-in/test-secrets.js";
import type { IMessage } from "./i-message.js";
import { SAKKE_CURVE } from "./sakke-parameters.js";
import { publicKeyOf } from "./sakke.js";

export interface KmsSource {
  readonly kms: KmsMaterial;
  readonly certificate?: KmsCertificate;
  /** Whether a message that does not verify under it is at fault. */
  readonly isAuthoritative: boolean;
}

const publicKeyBytes = memo((masterSecret: Buffer) => {
  const point = publicKeyOf(masterSecret);
  return point ? SAKKE_CURVE.encode(point) : Buffer.alloc(0);
});

export function canDecrypt({ masterSecret, receiverKeys }: KmsMaterial): boolean {
  return masterSecret !== undefined || receiverKeys.length > 0;
}

export class KmsSources {
  /** A certificate, with those secrets that belong to its public key. */
  private readonly materialOf = memo((certificate: KmsCertificate): KmsMaterial => {
    const { publicKey = Buffer.alloc(1) } = certificate;
    const secrets = [...this.given.flatMap(({ masterSecret }) => masterSecret ?? []), TEST_KMS_MASTER_SECRET];
    return {
      ...certificate,
      masterSecret: secrets.find((secret) => publicKeyBytes(secret).equals(publicKey)),
      receiverKeys: this.given.flatMap((kms) =>
        kms.publicKey?.equals(publicKey) === false ? [] : kms.receiverKeys,
      ),
    };
  });

  constructor(
    private readonly given: readonly KmsMaterial[],
    private readonly captured?: CapturedKms,
    /** Whether the capture has TLS that could not be read, in which the KMS may have answered. */
    private readonly hasLockedTls = false,
  ) {}

  of(message: IMessage): KmsSource[] {
    const { certificates = [], isOwn = false } = this.captured?.certificatesFor(message.span) ?? {};
    return [
      ...this.given.map((kms) => ({ kms, isAuthoritative: true })),
      ...certificates.map((certificate) => ({
        kms: this.materialOf(certificate),
        certificate,
        isAuthoritative: isOwn,
      })),
    ];
  }

  /** What would recover a key that these sources did not. It completes "The key is not recovered: ". */
  lacking(sources: readonly KmsSource[], wasTried: boolean): string {
    const own = sources.find(({ certificate, isAuthoritative }) => certificate && isAuthoritative);
    const certificate = `the KMS's certificate in frame ${own?.certificate?.frame ?? 0}`;
    if (own?.kms.masterSecret) return `its SAKKE data does not open under ${certificate}`;
    if (own) return `${certificate} is not the test KMS's; give that KMS's master secret in --keys`;
    if (this.given.some(canDecrypt)) {
      return wasTried
        ? "the KMS material in --keys does not open it; it is another KMS's, receiver's or key period's"
        : "the receiver's UID is not known; give the KMS's URI and key period in --keys";
    }
    return this.hasLockedTls
      ? "the KMS's certificate was not read, and may lie in the encrypted TLS; give its key log with --keylog"
      : "the KMS's certificate of that sign-in is not in the capture; capture from switching on, or give the KMS's material in --keys";
  }
}
