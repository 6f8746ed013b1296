import type { Message } from "../message.js";
import { loadCanonicaliser } from "./canonical-xml.js";
import { KeyTable } from "./key-table.js";
import type { Keyring, McSecrets } from "./keyring.js";
import { openProtectedPayload } from "./protected-payload.js";
import { openEncryptedUri, openXmlContent } from "./xml-encryption.js";
import { checkXmlSignatures } from "./xml-signatures.js";

export async function createKeyring(
  secrets: McSecrets | undefined,
  messages: readonly Message[],
): Promise<Keyring> {
  const keys = new KeyTable(secrets, { recover: () => [], advice: () => undefined });
  const needsXml = secrets !== undefined && messages.some(({ raw }) => raw.bytes.includes("SignedInfo"));
  const canonicalise = needsXml ? await loadCanonicaliser() : undefined;
  return {
    openPayload: (span) => openProtectedPayload(span, "present", keys),
    openSecuredPayloads: (span) => openProtectedPayload(span, "optional", keys),
    openXml: (cipherValue, keyName) => openXmlContent(cipherValue, keyName, keys),
    openUri: (uri) => openEncryptedUri(uri, keys),
    checkSignatures: (span, signedParts) => checkXmlSignatures({ span, signedParts, keys, canonicalise }),
    decodeMikey: (span) => ({
      name: "i-message",
      kind: "group",
      span,
      children: [],
      hidden: "MIKEY is not decoded",
    }),
  };
}
