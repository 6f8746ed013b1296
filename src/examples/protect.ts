/** Rows describe protection by what a decoder would see. This turns that into the encoders' orders, with made-up keys. */
import { seededBytes } from "../common/seeded-bytes.js";
import type { Sender } from "../protocols/fields/field-values.js";
import { encodeIMessage, type IssuingKms } from "../protocols/mikey/encode-i-message.js";
import { XML_PARTS } from "../protocols/mime/encode-body.js";
import { keyNameOf } from "../protocols/protection/key-id.js";
import type { McKey } from "../protocols/protection/keyring.js";
import { derived } from "../protocols/spans.js";
import { madeUpHex, SIP_IDENTITIES } from "./bench.js";
import { draftAt, ensureAt, fill, textAt, walkDraft, type Draft } from "./draft.js";
import type { Scene } from "./outlines/outline.js";

export const EXAMPLE_KMS: IssuingKms = {
  uri: "kms.example.org",
  keyPeriodSeconds: 2_592_000,
  masterSecret: seededBytes("SAKKE")(20),
  secretAuthenticationKey: seededBytes("ECCSI")(20),
};

/** The SDP leads (TS 24.282 6.4), and the signatures come after what they sign. */
const FIRST_PARTS = ["sdp", "mcdata-info", "mcptt-info", "resource-lists", "mikey", "signalling", "payload"];

/** The keys that an example has used so far. */
export class ExampleKeys {
  private readonly byId = new Map<string, Required<McKey>>();

  constructor(readonly userId: string) {}

  get all(): Required<McKey>[] {
    return [...this.byId.values()];
  }

  senderOf({ self, seed }: Scene): Sender {
    // A PCK serves one message. The other keys serve the whole example.
    const key = (name: string): Required<McKey> => this.keyFor(name, name === "PCK" ? seed : "");
    return { time: self.time, userId: this.userId, key, randomBytes: seededBytes(seed) };
  }

  /** The first hex digit of a key's id says what kind of key it is. */
  private keyFor(name: string, seed: string): Required<McKey> {
    const rest = madeUpHex(4, name, seed).slice(1);
    const ids = Array.from({ length: 16 }, (_, tag) => tag.toString(16) + rest);
    const id = ids.find((one) => keyNameOf(one) === name) ?? `f${rest}`;
    const key = { name, id, key: seededBytes(id)(16) };
    this.byId.set(id, key);
    return key;
  }
}

/** Undefined where no row wants the field protected. */
function keyNameFor(field: Draft): string | undefined {
  const header = draftAt(field, "encrypted-data") ?? draftAt(field, "protected-payload");
  const isSecuredPayload = field.name === "secured-payload";
  if (!header && !isSecuredPayload && !field.protection && textAt(field, "form") !== "protected")
    return undefined;
  const ofData = field.path.join("/") === "body/payload" ? "GMK" : "CSK";
  return textAt(header, "key-kind") ?? (isSecuredPayload ? "PCK" : ofData);
}

function addIMessage(field: Draft, sender: Sender, kms: IssuingKms): void {
  fill(field, { purpose: "PCK", initiator: sender.userId, responder: SIP_IDENTITIES.SS });
  field.span = derived("I_MESSAGE", encodeIMessage(field, sender, kms), []);
}

function rankOf({ name }: Draft): number {
  if (name === "signatures") return FIRST_PARTS.length + 1;
  return FIRST_PARTS.includes(name) ? FIRST_PARTS.indexOf(name) : FIRST_PARTS.length;
}

export function protectDraft(draft: Draft, sender: Sender, kms = EXAMPLE_KMS): void {
  const body = draftAt(draft, "body");
  if (!body) return;
  for (const field of walkDraft(body)) {
    const keyName = keyNameFor(field);
    if (keyName !== undefined) field.protection = { state: "opened", keyName, detail: "" };
    if (field.name === "mikey") fill(field, { "i-message/encoding": "base64" });
    if (field.name === "i-message") addIMessage(field, sender, kms);
  }
  if (body.children.some((part) => draftAt(part, "signed"))) ensureAt(body, "signatures");
  if (draftAt(body, "signatures"))
    for (const part of body.children.filter((one) => one.name in XML_PARTS || draftAt(one, "signed")))
      fill(part, { "header/Content-ID": `<${part.name}@example.org>` });
  body.children.sort((a, b) => rankOf(a) - rankOf(b));
}
