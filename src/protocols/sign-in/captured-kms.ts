/** What the KMS and the identity server told each client: the KMS's certificate, and the user's MCData ID. */
import { groupBy, unique } from "../../common/grouping.js";
import { childrenNamed, valueAt, walkFields, type ByteSource, type Field, type Span } from "../field.js";
import type { Message } from "../message.js";
import type { KmsMaterial } from "../protection/keyring.js";
import { splitSignIns } from "./sign-ins.js";

export interface KmsCertificate extends Omit<KmsMaterial, "masterSecret" | "receiverKeys"> {
  /** The frame that completes the response with the certificate. */
  readonly frame: number;
  /** Those that complete the responses with the certificate and the key set. */
  readonly frames: readonly number[];
}

const RESPONSE_TYPE = /\ncontent-type:[^\n]*(?:xml|json)/i;
/** A coded body can hold anything without showing it. */
const RESPONSE_SIGNS = /KmsResponse|access_token|\n(?:content|transfer)-encoding/i;
const LONGEST_RESPONSE_BYTES = 2 ** 18;
const USER_ID_FIELDS = /(?:KmsResponse\/UserUri|_token\/mcdata_id)$/;
/** Each that is tried on a message costs some milliseconds. */
const MOST_CERTIFICATES_TRIED = 4;

function mayStateSomething({ protocol, start, raw }: Message): boolean {
  if (protocol !== "http" || start !== "200" || raw.bytes.length > LONGEST_RESPONSE_BYTES) return false;
  const text = raw.bytes.toString("latin1");
  return RESPONSE_TYPE.test(text) && RESPONSE_SIGNS.test(text);
}

function integerAt(parent: Field, name: string): number | undefined {
  const text = valueAt(parent, name) ?? "";
  return /^\d{1,15}$/.test(text) ? Number(text) : undefined;
}

function octetsAt(parent: Field, name: string): Buffer | undefined {
  const text = valueAt(parent, name);
  return text ? Buffer.from(text, "hex") : undefined;
}

function messageBytesOf({ source }: Span): ByteSource {
  const [parent] = source.parents;
  return parent ? messageBytesOf(parent) : source;
}

export class CapturedKms {
  readonly userIds: readonly string[];
  private readonly certificates: KmsCertificate[] = [];
  /** Of each message of a client that was sent a certificate: those of the same sign-in. */
  private readonly bySource = new Map<ByteSource, { frame: number; own: readonly KmsCertificate[] }>();

  constructor(messages: readonly Message[], decode: (message: Message) => Field) {
    const responses = new Map(
      messages.filter(mayStateSomething).map((one) => [one, [...walkFields(decode(one))]]),
    );
    const userIdFields = [...responses.values()].flat().filter(({ path }) => USER_ID_FIELDS.test(path));
    this.userIds = unique(userIdFields.flatMap(({ field: { value } }) => value || []));

    const fieldsNamed = (name: string, signIn: readonly Message[]): { field: Field; frame: number }[] =>
      signIn.flatMap((message) =>
        (responses.get(message) ?? [])
          .flatMap(({ field }) => childrenNamed(field, name))
          .map((field) => ({ field, frame: message.last.frame })),
      );
    const clients = new Set([...responses.keys()].map(({ destination }) => destination.address));
    const clientOf = ({ source, destination }: Message): string =>
      clients.has(source.address) ? source.address : destination.address;
    for (const ofClient of groupBy(clients.size > 0 ? messages : [], clientOf).values()) {
      for (const signIn of splitSignIns(ofClient)) {
        const keySets = fieldsNamed("KmsKeySet", signIn);
        const own = fieldsNamed("KmsCertificate", signIn).map(({ field, frame }) => ({
          frame,
          frames: [frame, ...keySets.map((one) => one.frame)],
          uri: valueAt(field, "KmsUri"),
          publicKey: octetsAt(field, "PubEncKey"),
          publicAuthenticationKey: octetsAt(field, "PubAuthKey"),
          keyPeriodSeconds: integerAt(field, "UserKeyPeriod"),
          keyPeriodOffsetSeconds: integerAt(field, "UserKeyOffset"),
          keyPeriodNumbers: unique(keySets.flatMap((one) => integerAt(one.field, "KeyPeriodNo") ?? [])),
        }));
        const latest = own.slice(-MOST_CERTIFICATES_TRIED).reverse();
        this.certificates.push(...latest);
        for (const { raw, last } of signIn) this.bySource.set(raw, { frame: last.frame, own: latest });
      }
    }
  }

  /**
   * The certificates for a MIKEY-SAKKE message: those of its own sign-in, or else the nearest of others.
   * The key period is new in each sign-in, so another's certificate can prove a message right but never wrong.
   */
  certificatesFor(span: Span): { certificates: readonly KmsCertificate[]; isOwn: boolean } {
    const { frame = 0, own = [] } = this.bySource.get(messageBytesOf(span)) ?? {};
    if (own.length > 0) return { certificates: own, isOwn: true };
    const nearest = this.certificates.toSorted(
      (a, b) => Math.abs(a.frame - frame) - Math.abs(b.frame - frame),
    );
    return { certificates: nearest.slice(0, MOST_CERTIFICATES_TRIED), isOwn: false };
  }
}
