/**
 * Changes one thing in a recorded sign-in, and judges the result.
 *
 * A change is made to a message's text with its protection taken off: `{{…}}` stands for encrypted content,
 * and `[[…]]` for a MIKEY message in hex without its signature. The message is then protected again under
 * its own CSK, so that only the one change is wrong.
 */
import { createDecipheriv } from "node:crypto";
import { record } from "../../src/flows/record.js";
import type { Recording } from "../../src/flows/recording.js";
import { judgeCapture } from "../../src/judge/judge-capture.js";
import { NO_PIXIT, Settings } from "../../src/judge/settings.js";
import type { Message } from "../../src/protocols/message.js";
import { findPayload, parseIMessage, PayloadType } from "../../src/protocols/mikey/i-message.js";
import { uidOf, uriOf, type Party } from "../../src/protocols/mikey/identity.js";
import { decapsulateAsKms } from "../../src/protocols/mikey/sakke.js";
import { createKeyring } from "../../src/protocols/protection/create-keyring.js";
import { deriveXmlKey } from "../../src/protocols/protection/derivation.js";
import type { McSecrets } from "../../src/protocols/protection/keyring.js";
import { TEST_KMS_MASTER_SECRET } from "../../src/protocols/sign-in/test-secrets.js";
import { bytesOf } from "../../src/protocols/spans.js";
import type { Run } from "../../src/result/report.js";
import { loadRules } from "../../src/rules/load.js";
import { spanOf } from "./keyrings.js";
import { sample } from "./samples.js";
import { cipherValue, encryptUri, signEccsi, signParts, type TestKey } from "./sealing.js";

/** Authorisation by PUBLISH, the login by GET, and one subscription to the group. */
export const BY_PUBLISH = sample("lab-6.3.1-pass.pcap");
/** Authorisation by REGISTER, the login by POST, and a subscription each to the group's document and key. */
export const BY_REGISTER = sample("lab-6.3.2-pass.pcap");
export const USER = "sip:mcdata-user-A-id@mcptt-op.gov";

export interface Change {
  /** Picks the first message whose text it matches. */
  readonly in: RegExp;
  readonly from: RegExp | string;
  readonly to: string;
  /** Changes the bytes as they were sent, and mends nothing but Content-Length. */
  readonly isRaw?: boolean;
}

export interface Variation {
  readonly changes?: readonly Change[];
  readonly pixit?: Readonly<Record<string, string>>;
  readonly secrets?: Partial<McSecrets>;
}

const MIKEY = /(?<=application\/mikey\r\n\r\n)[\w+/=]+/;
const SIGNATURES = /<signatures .*<\/signatures>/;
const SIGNATURE_BYTES = 129;

const textOf = ({ raw }: Message): string => raw.bytes.toString("latin1");

function decrypt(key: Buffer, iv: Buffer, sealed: Buffer): string {
  const decipher = createDecipheriv("aes-128-gcm", key, iv).setAuthTag(sealed.subarray(-16));
  return decipher.update(sealed.subarray(0, -16)).toString() + decipher.final().toString();
}

export class SignInSample {
  private readonly csks = new Map<string, TestKey>();

  private constructor(readonly recording: Recording) {}

  static async read(path: string): Promise<SignInSample> {
    return new SignInSample(await record([path], { digest: false }));
  }

  async judge({ changes = [], pixit = {}, secrets }: Variation = {}): Promise<readonly Run[]> {
    const texts = new Map<Message, string>();
    for (const change of changes) {
      const message = this.recording.messages.find((one) => change.in.test(textOf(one)));
      if (!message) throw new Error(`No message matches ${change.in}`);
      texts.set(message, this.changed(texts.get(message) ?? textOf(message), change));
    }
    const messages = withTexts(this.recording.messages, texts);
    // The old keyring has recovered the keys already, which serves unless they or their KMS have changed.
    const needsKeyring =
      secrets || [...texts].some(([old, text]) => MIKEY.exec(text)?.[0] !== MIKEY.exec(textOf(old))?.[0]);
    const keyring = needsKeyring
      ? await createKeyring({ keys: [], kms: [], ...secrets }, messages)
      : this.recording.keyring;
    const settings = new Settings(await loadRules({}), {
      ...NO_PIXIT,
      values: new Map(Object.entries(pixit)),
    });
    return judgeCapture({ ...this.recording, messages, keyring }, settings).runs;
  }

  private changed(text: string, { from, to, isRaw }: Change): string {
    const csk = isRaw ? undefined : this.cskOf(text);
    const before = csk ? this.open(text, csk) : text;
    const after = before.replace(from, to);
    if (after === before) throw new Error(`Nothing matches ${from}`);
    const sealed = csk ? this.protect(after, csk) : after;
    const bodyLength = sealed.length - sealed.indexOf("\r\n\r\n") - 4;
    return sealed.replace(/(?<=\nContent-Length: )\d+/, String(bodyLength));
  }

  private uid(mikey: Buffer, party: Party): Buffer {
    const all = this.recording.messages.map(textOf).join("");
    const [seconds, offsetSeconds, number] = ["UserKeyPeriod", "UserKeyOffset", "KeyPeriodNo"].map((name) =>
      Number(new RegExp(`<${name}>(\\d+)`).exec(all)?.[1]),
    );
    const uri = uriOf(parseIMessage(spanOf(mikey)), party) ?? USER;
    return uidOf(uri, "kms.mcptt-op.gov", { seconds, offsetSeconds, number });
  }

  private cskOf(text: string): TestKey | undefined {
    const name = SIGNATURES.exec(text)?.[0].match(/<KeyName>(.*?)</)?.[1];
    if (name === undefined) return undefined;
    const id = Buffer.from(name, "base64").toString("hex");
    const carriers = this.recording.messages.map((one) =>
      Buffer.from(MIKEY.exec(textOf(one))?.[0] ?? "", "base64"),
    );
    const mikey = carriers.find((one) => one.toString("hex", 4, 8) === id)!;
    if (!this.csks.has(id)) {
      const sakke = bytesOf(findPayload(parseIMessage(spanOf(mikey)), PayloadType.sakke)!.value);
      const key = decapsulateAsKms(sakke, [this.uid(mikey, "responder")], TEST_KMS_MASTER_SECRET)!;
      this.csks.set(id, { name: "CSK", id, key });
    }
    return this.csks.get(id);
  }

  private open(text: string, { key, id }: TestKey): string {
    const xmlKey = deriveXmlKey("encryption", key, id, USER);
    const opened = (iv: Buffer, sealed: Buffer): string => `{{${decrypt(xmlKey, iv, sealed)}}}`;
    const bytes = (base64: string): Buffer => Buffer.from(base64, "base64");
    return text
      .replace(/(?<=<CipherValue>)[^<]+/g, (value) =>
        opened(bytes(value).subarray(0, 12), bytes(value).subarray(12)),
      )
      .replace(/(?<=uri=")sip:([^;"]+);iv=([^;]+)[^"]+/g, (_, sealed, iv) => opened(bytes(iv), bytes(sealed)))
      .replace(
        MIKEY,
        (value) => `[[${bytes(value).subarray(0, -SIGNATURE_BYTES).toString("hex")}|${value}]]`,
      );
  }

  private protect(text: string, csk: TestKey): string {
    const encrypted = text
      .replace(/(?<=uri=")\{\{(.*?)\}\}/g, (_, uri) => encryptUri(uri, csk, USER))
      .replace(/\{\{(.*?)\}\}/g, (_, content) => cipherValue(content, csk, USER))
      .replace(/\[\[(\w*)\|(.*?)\]\]/, (_, hex, sent) => {
        const signed = Buffer.from(hex, "hex");
        if (Buffer.from(sent, "base64").subarray(0, -SIGNATURE_BYTES).equals(signed)) return sent;
        return Buffer.concat([signed, signEccsi(signed, this.uid(signed, "initiator"))]).toString("base64");
      });
    const parts = [...encrypted.matchAll(/Content-ID: <(.*?)>\r\n\r\n([^]*?)\r\n--/g)].map(([, id, body]) => [
      id,
      body,
    ]);
    return encrypted.replace(SIGNATURES, () => signParts(Object.fromEntries(parts), csk, USER));
  }
}

function withTexts(messages: readonly Message[], texts: ReadonlyMap<Message, string>): Message[] {
  const copies = new Map<Message | undefined, Message>();
  for (const message of messages) {
    const text = texts.get(message);
    const { callId, cseq, esp, problems, answers } = message;
    const raw = text === undefined ? message.raw : { ...message.raw, bytes: Buffer.from(text, "latin1") };
    copies.set(message, { ...message, callId, cseq, esp, problems, raw, answers: copies.get(answers) });
  }
  return [...copies.values()];
}
