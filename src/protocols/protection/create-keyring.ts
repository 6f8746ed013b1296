import { unique } from "../../common/grouping.js";
import { group } from "../build-field.js";
import { decodeMessage } from "../decode.js";
import type { Span } from "../field.js";
import type { Message } from "../message.js";
import { KeyRecovery } from "../mikey/key-recovery.js";
import { KmsSources } from "../mikey/kms-sources.js";
import { decodeIMessage } from "../mikey/mikey-fields.js";
import { InflationAllowance } from "../mime/inflation.js";
import { CapturedKms } from "../sign-in/captured-kms.js";
import { allMatches, derived, latin1Of } from "../spans.js";
import { loadCanonicaliser, type Canonicalise } from "./canonical-xml.js";
import { CapturedKeys, type MikeySearch, type ObservedMessage } from "./captured-keys.js";
import { KeyTable } from "./key-table.js";
import type { Keyring, McSecrets } from "./keyring.js";
import { checkKmsSignature } from "./kms-signature.js";
import { openProtectedPayload } from "./protected-payload.js";
import { openEncryptedUri, openXmlContent } from "./xml-encryption.js";
import { checkXmlSignatures } from "./xml-signatures.js";

/** A coded body can hold anything without showing it. */
const CODED_BODY = /\n(content-encoding|transfer-encoding|e)[ \t]*:/i;
/** The group keys of an xcap-diff document may themselves be encrypted. */
const MIKEY_SIGNS = /mikey|gktp|xcap-diff/i;
const HEX_I_MESSAGE = /\b011a[0-9a-f]+/gi;
const SIGNATURE_SIGNS = /SignedInfo|signed\+xml/i;
/** Anything longer is a file. */
const LONGEST_SEARCHED_BYTES = 4 * 2 ** 20;

/** Without secrets or a captured sign-in, it does no work until protected content is met. */
export async function createKeyring(
  secrets: McSecrets | undefined,
  messages: readonly Message[],
  hasLockedTls = false,
): Promise<Keyring> {
  const { keys: given = [], kms = [], usims = [], userId } = secrets ?? {};
  const searchForMikey: MikeySearch = (found) => {
    for (const message of messages) {
      if (shows(message, MIKEY_SIGNS, CODED_BODY)) findIMessages(message, keyring).forEach(found);
    }
  };
  const inflation = new InflationAllowance(messages);
  const keyless = keylessKeyring(inflation);
  const capturedKms = new CapturedKms(messages, (message) => decodeMessage(message, keyless));
  const userIds = unique([...(userId === undefined ? [] : [userId]), ...capturedKms.userIds]);
  const recovery = new KeyRecovery(new KmsSources(kms, capturedKms, hasLockedTls));
  const carried = new CapturedKeys(searchForMikey, recovery, userIds);
  const hasSignatures = messages.some((message) => holdsSignatures(message, keyless));
  const canonicalise = hasSignatures ? await loadCanonicaliser() : undefined;
  const keyring: Keyring = {
    ...keyringOf(new KeyTable(given, userIds, carried), recovery, inflation, canonicalise),
    usims,
    checkKmsSignature: (span) => checkKmsSignature(span, { given, userIds, canonicalise }),
    recoveredKeys: () => carried.recovered(),
  };
  return keyring;
}

function keylessKeyring(inflation: InflationAllowance): Keyring {
  const keys = new KeyTable([], [], { recover: () => [], advice: () => undefined });
  return keyringOf(keys, new KeyRecovery(new KmsSources([])), inflation);
}

function keyringOf(
  keys: KeyTable,
  recovery: KeyRecovery,
  inflation: InflationAllowance,
  canonicalise?: Canonicalise,
): Keyring {
  return {
    contents: { table: keys, recovery, canonicalise },
    usims: [],
    checkKmsSignature: () => [],
    recoveredKeys: () => [],
    inflation,
    openPayload: (span) => openProtectedPayload(span, "at its type octet", keys),
    openSecuredPayloads: (span) => openProtectedPayload(span, "after a length", keys),
    openXml: (cipherValue, keyName) => openXmlContent(cipherValue, keyName, keys),
    openUri: (uri) => openEncryptedUri(uri, keys),
    checkSignatures: (span, signedParts) => checkXmlSignatures({ span, signedParts, keys, canonicalise }),
    decodeMikey: (span) => decodeIMessage(span, recovery),
  };
}

/** Decodes a message with a keyring that notes every I_MESSAGE it is shown or decrypts. */
function findIMessages(message: Message, keyring: Keyring): ObservedMessage[] {
  const observedMessages: ObservedMessage[] = [];
  const whole = { source: message.raw, start: 0, end: message.raw.bytes.length };
  decodeMessage(message, {
    ...keyring,
    checkSignatures: () => [],
    decodeMikey: (span) => {
      observedMessages.push({ span, message, keyFrames: [] });
      return group("i-message", span, []);
    },
    openXml: (cipherValue, keyName) => {
      const unsealed = keyring.openXml(cipherValue, keyName);
      const {
        plaintext,
        protection: { keyFrames = [] },
      } = unsealed;
      const spans = plaintext ? allMatches(derived("decrypted", plaintext, [whole]), HEX_I_MESSAGE) : [];
      for (const span of spans) observedMessages.push({ span, message, keyFrames });
      return unsealed;
    },
  });
  return observedMessages;
}

function shows({ raw }: Message, ...signs: RegExp[]): boolean {
  const text = raw.bytes.length > LONGEST_SEARCHED_BYTES ? "" : raw.bytes.toString("latin1");
  return signs.some((sign) => sign.test(text));
}

function holdsSignatures(message: Message, keyless: Keyring): boolean {
  if (!shows(message, SIGNATURE_SIGNS, CODED_BODY)) return false;
  if (shows(message, SIGNATURE_SIGNS)) return true;
  let parts = 0;
  const checkSignatures = (): [] => {
    parts++;
    return [];
  };
  const checkKms = (span: Span): [] => (SIGNATURE_SIGNS.test(latin1Of(span)) ? checkSignatures() : []);
  decodeMessage(message, { ...keyless, checkSignatures, checkKmsSignature: checkKms });
  return parts > 0;
}
