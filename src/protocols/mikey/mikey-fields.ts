/** The field tree of an I_MESSAGE. It shows what is on the wire, and never the key. */
import { bytesField, computed, group, leaf, withProblems } from "../build-field.js";
import type { Field, Protection, Span } from "../field.js";
import { describeKey, keyNameOf } from "../protection/key-id.js";
import { bytesOf, slice } from "../spans.js";
import {
  isoTimeOfNtp,
  ntpSecondsOf,
  parseIMessage,
  PayloadType,
  Role,
  SAKKE_TO_SELF,
  type IMessage,
  type Payload,
} from "./i-message.js";
import { isText } from "./identity.js";
import type { KeyRecovery, SignatureResult } from "./key-recovery.js";

const ROLE_NAMES: Readonly<Record<number, string>> = {
  [Role.initiator]: "initiator",
  [Role.responder]: "responder",
  [Role.initiatorKms]: "initiator-kms",
  [Role.responderKms]: "responder-kms",
  [Role.initiatorUid]: "initiator-uid",
  [Role.responderUid]: "responder-uid",
};
const EXTENSION_NAMES: Readonly<Record<number, string>> = {
  [SAKKE_TO_SELF]: "sakke-to-self",
  7: "key-parameters",
};
const OPAQUE_NAMES: Readonly<Record<number, string>> = {
  [PayloadType.random]: "rand",
  [PayloadType.policy]: "security-policy",
  [PayloadType.sakke]: "sakke",
};

export function decodeIMessage(text: Span, recovery: KeyRecovery): Field {
  const message = parseIMessage(text);
  const { span, keyId, payloads, fault } = message;
  const root = withProblems(group("i-message", span, []), fault ? [fault] : []);
  if (keyId === undefined) return root;
  const signature = recovery.checkSignature(message);
  const payloadFields = payloads.map((payload) => ({
    ...payloadField(payload, signature),
    extent: payload.extent,
  }));
  return {
    ...root,
    children: [...headerFields(message, keyId), ...payloadFields],
    protection: protectionOf(message, keyId, recovery, signature),
  };
}

function headerFields({ span, groupKeyId }: IMessage, keyId: string): Field[] {
  return [
    {
      ...leaf("purpose", "enum", slice(span, 4, 5), keyNameOf(keyId)),
      code: Number.parseInt(keyId.charAt(0), 16),
    },
    leaf("key-id", "token", slice(span, 4, 8), keyId),
    ...(groupKeyId === undefined ? [] : [computed("gmk-id", "token", groupKeyId)]),
  ];
}

function payloadField(payload: Payload, signature: SignatureResult): Field {
  const { type, kind, value } = payload;
  switch (type) {
    case PayloadType.timestamp: {
      const seconds = ntpSecondsOf(payload);
      return seconds === undefined
        ? bytesField("counter", value)
        : leaf("timestamp", "time", value, isoTimeOfNtp(seconds));
    }
    case PayloadType.identity:
    case PayloadType.roleIdentity: {
      const name = (type === PayloadType.roleIdentity ? ROLE_NAMES[kind] : undefined) ?? "identity";
      return isText(bytesOf(value)) ? leaf(name, "text", value) : bytesField(name, value);
    }
    case PayloadType.extension:
      return bytesField(EXTENSION_NAMES[kind] ?? "extension", value);
    case PayloadType.signature:
      return leaf("eccsi-signature", "token", value, signature);
    default:
      return bytesField(OPAQUE_NAMES[type] ?? "payload", value);
  }
}

function protectionOf(
  message: IMessage,
  keyId: string,
  recovery: KeyRecovery,
  signature: SignatureResult,
): Protection {
  const result = recovery.recover(message, "display");
  const key = describeKey(keyId);
  const outcome = result.key
    ? `${key} was recovered with ${result.how}`
    : `${key} is not recovered: ${result.mend}`;
  const detail = signature === "not checked" ? outcome : `${outcome}. The ECCSI signature is ${signature}`;
  return { state: result.key ? "opened" : "no-key", keyName: keyNameOf(keyId), keyId, detail };
}
