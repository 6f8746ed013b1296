/** The field tree of an I_MESSAGE. It shows what is on the wire, and never the key. */
import { bytesField, computed, group, leaf, withProblems, amended } from "../build-field.js";
import type { Field, Protection, Span } from "../field.js";
import { describeKey, keyNameOf } from "../protection/key-id.js";
import { bytesOf, octetAt, sizeOf, slice } from "../spans.js";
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
import type { KeyRecovery, Recovery, SignatureResult } from "./key-recovery.js";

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
const TIMESTAMP_TYPES = ["NTP-UTC", "NTP", "COUNTER", "NTP-UTC-32"];
const IDENTITY_TYPES = ["NAI", "URI", "byte string"];
const SIGNATURE_TYPES = ["RSA/PKCS#1/1.5", "RSA/PSS", "ECCSI"];

interface Checks {
  readonly signature: SignatureResult;
  readonly recovery: Recovery;
}

export function decodeIMessage(text: Span, keys: KeyRecovery): Field {
  const message = parseIMessage(text);
  const { span, keyId, payloads, fault } = message;
  const root = withProblems(group("i-message", span, []), fault ? [fault] : []);
  if (keyId === undefined) return root;
  const checks = { signature: keys.checkSignature(message), recovery: keys.recover(message, "display") };
  const payloadFields = payloads.map((payload) =>
    amended(payloadField(payload, checks), {
      extent: payload.extent,
      children: payloadParts(payload, checks),
    }),
  );
  return amended(root, {
    children: [...headerFields(message, keyId), ...payloadFields],
    protection: protectionOf(keyId, checks),
  });
}

/** `names` make an enumeration of the number. */
function octetField(
  name: string,
  span: Span,
  at: number,
  names?: readonly string[],
  shift = 0,
  mask = 0xff,
): Field {
  const code = ((octetAt(span, at) ?? 0) >> shift) & mask;
  const octet = slice(span, at, at + 1);
  if (!names) return leaf(name, "number", octet, String(code));
  return amended(leaf(name, "enum", octet, names[code] ?? `reserved (${code})`), { code });
}

function headerFields({ span, groupKeyId, encoding }: IMessage, keyId: string): Field[] {
  return [
    computed("encoding", "token", encoding),
    octetField("v-flag", span, 3, undefined, 7),
    octetField("prf", span, 3, undefined, 0, 0x7f),
    amended(leaf("purpose", "enum", slice(span, 4, 5), keyNameOf(keyId)), {
      code: Number.parseInt(keyId.charAt(0), 16),
    }),
    leaf("key-id", "token", slice(span, 4, 8), keyId),
    octetField("crypto-sessions", span, 8),
    octetField("map-type", span, 9),
    ...(groupKeyId === undefined ? [] : [computed("gmk-id", "token", groupKeyId)]),
  ];
}

function payloadField(payload: Payload, { signature }: Checks): Field {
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
      return isText(bytesOf(value)) ? leaf(name, "uri", value) : bytesField(name, value);
    }
    case PayloadType.extension:
      return bytesField(EXTENSION_NAMES[kind] ?? "extension", value);
    case PayloadType.signature:
      return leaf("eccsi-signature", "token", value, signature);
    default:
      return bytesField(OPAQUE_NAMES[type] ?? "payload", value);
  }
}

/** Whether the receiver gets the key out of the SAKKE payload. */
function keyResult(recovery: Recovery): string {
  if (recovery.key) return recovery.isFromSelf ? "not checked" : "recovered";
  return recovery.isFaulty ? "not recoverable" : "not checked";
}

function payloadParts({ type, extent, value }: Payload, { recovery }: Checks): Field[] {
  switch (type) {
    case PayloadType.timestamp:
      return [octetField("type", extent, 1, TIMESTAMP_TYPES)];
    case PayloadType.random:
      return [computed("size", "number", sizeOf(value))];
    case PayloadType.roleIdentity:
      return [octetField("type", extent, 2, IDENTITY_TYPES)];
    case PayloadType.sakke:
      return [
        octetField("parameter-set", extent, 1),
        octetField("id-scheme", extent, 2),
        computed("key", "token", keyResult(recovery)),
      ];
    case PayloadType.signature:
      return [octetField("type", extent, 0, SIGNATURE_TYPES, 4)];
    default:
      return [];
  }
}

function protectionOf(keyId: string, { recovery, signature }: Checks): Protection {
  const key = describeKey(keyId);
  const outcome = recovery.key
    ? `${key} was recovered with ${recovery.how}`
    : `${key} is not recovered: ${recovery.mend}`;
  const detail = signature === "not checked" ? outcome : `${outcome}. The ECCSI signature is ${signature}`;
  const protection = { keyName: keyNameOf(keyId), keyId, detail };
  return recovery.key
    ? { ...protection, state: "opened", keyFrames: recovery.kmsFrames }
    : { ...protection, state: "no-key" };
}
