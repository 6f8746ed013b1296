/**
 * Makes a MIKEY-SAKKE message again, with a throw-away key and under the throw-away KMS. SAKKE data that did not
 * open, and a signature that did not verify, become noise.
 */
import type { Span } from "../../protocols/field.js";
import { toInteger } from "../../protocols/mikey/curve.js";
import { encapsulate, signEccsi } from "../../protocols/mikey/encode-i-message.js";
import {
  findPayload,
  type IMessage,
  parseIMessage,
  type Payload,
  PayloadType,
  SAKKE_TO_SELF,
} from "../../protocols/mikey/i-message.js";
import { identitiesOf, isText, type MikeyRole } from "../../protocols/mikey/identity.js";
import { envelopesOf } from "../../protocols/mikey/key-recovery.js";
import { bytesOf, derived, slice } from "../../protocols/spans.js";
import type { EditedBytes } from "../anonymise/edited-bytes.js";
import type { ThrowAwayKeys } from "./throw-away-keys.js";

const RANDOM_BYTES = 31;
/** The common header, which says whether the rest can be read. */
const HEADER_BYTES = 10;
const IDENTITIES: readonly number[] = [PayloadType.identity, PayloadType.roleIdentity];

/** Its URIs have been replaced as text. A UID is a hash of one, and gets the stand-in that its hex has in the KMS's answers. */
function replaceOpaque(
  { type, kind, value }: Payload,
  edited: EditedBytes,
  { replacer }: ThrowAwayKeys,
): void {
  const bytes = bytesOf(value);
  if (IDENTITIES.includes(type) && !isText(bytes))
    edited.at(value).write(replacer.pseudonyms.words(bytes.toString("hex")), "hex");
  else if (type === PayloadType.signature || (type === PayloadType.extension && kind !== SAKKE_TO_SELF))
    edited.at(value).set(replacer.pseudonyms.noise(bytes));
}

function identityOf(
  old: IMessage,
  fresh: IMessage,
  party: MikeyRole,
  keys: ThrowAwayKeys,
): Buffer | undefined {
  const identities = keys.real.recovery.sources.of(old).flatMap(({ kms }) => {
    const uri = kms.uri === undefined ? undefined : keys.replacer.value(kms.uri);
    return identitiesOf(fresh, party, { ...kms, uri }).slice(0, 1);
  });
  return identities[0];
}

/** `span` holds the message in binary. */
export function sendMikeyAgain(span: Span, edited: EditedBytes, keys: ThrowAwayKeys): void {
  const { recovery } = keys.real;
  const { pseudonyms } = keys.replacer;
  const old = parseIMessage(span);
  if (old.span !== span) return;
  for (const payload of old.payloads) replaceOpaque(payload, edited, keys);
  // What could not be split into payloads may hold an identity. Its first octets are what made it unreadable.
  const rest = slice({ ...span, start: old.payloads.at(-1)?.extent.end ?? span.start }, HEADER_BYTES);
  edited.at(rest).set(pseudonyms.noise(bytesOf(rest)));
  const fresh = parseIMessage(derived("changed", edited.at(span), []));

  const outcome = recovery.recover(old, "content");
  keys.needsMasterSecret ||= outcome.key !== undefined || outcome.isFaulty === true;
  for (const [party, { value }] of envelopesOf(old)) {
    const identity = identityOf(old, fresh, party, keys);
    const opens = outcome.key && identity && !(outcome.isFromSelf && party === "responder");
    const data = opens ? encapsulate(keys.inPlaceOf(outcome.key), identity, keys.masterSecret) : undefined;
    edited.at(value).set(data?.length === bytesOf(value).length ? data : pseudonyms.noise(bytesOf(value)));
  }

  const signature = findPayload(old, PayloadType.signature);
  const result = recovery.checkSignature(old);
  const signer = identityOf(old, fresh, "initiator", keys);
  if (!signature || !signer || !result.startsWith("valid")) return;
  const signed = edited.at({
    ...span,
    end: result === "valid" ? signature.value.start : signature.extent.start,
  });
  const random = (name: string): bigint =>
    toInteger(pseudonyms.noise(name + signed.toString("hex"), RANDOM_BYTES));
  edited
    .at(signature.value)
    .set(signEccsi(signed, signer, keys.secretAuthenticationKey, random("v"), random("j")));
}
