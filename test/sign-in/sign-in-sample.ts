/**
 * Rewrites a recorded sign-in into a new capture, and judges that.
 *
 * A change is made to a message's text with its protection taken off: `{{…}}` stands for encrypted content,
 * and `[[…]]` for a MIKEY message in hex without its signature. The message is then protected again under
 * its own CSK, so that only the one change is wrong.
 */
import { createDecipheriv } from "node:crypto";
import { mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, vi } from "vitest";
import { seededBytes } from "../../src/common/seeded-bytes.js";
import { record } from "../../src/flows/record.js";
import { check } from "../../src/index.js";
import { writeCapture, type SentMessage } from "../../src/network/write/write-capture.js";
import * as eccsi from "../../src/protocols/mikey/eccsi.js";
import { findPayload, parseIMessage, PayloadType } from "../../src/protocols/mikey/i-message.js";
import { uidOf, uriOf, type Party } from "../../src/protocols/mikey/identity.js";
import * as sakke from "../../src/protocols/mikey/sakke.js";
import { deriveXmlKey } from "../../src/protocols/protection/derivation.js";
import { answerChallenge } from "../../src/protocols/sign-in/aka.js";
import { TEST_KMS_MASTER_SECRET } from "../../src/protocols/sign-in/test-secrets.js";
import { bytesOf } from "../../src/protocols/spans.js";
import type { Report } from "../../src/result/report.js";
import { spanOf } from "../support/protocols/keyrings.js";
import { sample } from "../support/judging/samples.js";
import { cipherValue, encryptUri, signEccsi, signParts, type TestKey } from "../support/protocols/sealing.js";
import { EspSender, type EspAgreement } from "./esp-sender.js";

export const USER = "sip:mcdata-user-A-id@mcptt-op.gov";
export const NONCE = "o94MbTY+MMNkpAePG/jVd24yOzbEbIAAo98ObjI7tsQ=";

export interface Sent extends Omit<SentMessage, "bytes" | "esp"> {
  readonly text: string;
  readonly isInEsp: boolean;
}

export type Edit = (messages: Sent[], sample: SignInSample) => Sent[];

export interface Variation {
  readonly edits?: readonly Edit[];
  readonly esp?: Partial<EspAgreement>;
  /** The text of these files. */
  readonly pixit?: string;
  readonly keys?: string;
  readonly withoutKeyLog?: boolean;
  readonly test?: string;
}

const MIKEY = /(?<=application\/mikey\r\n\r\n)[\w+/=]+/;
const SIGNATURES = /<signatures [^]*<\/signatures>/;
const SIGNATURE_BYTES = 129;

function decrypt(key: Buffer, iv: Buffer, sealed: Buffer): string {
  const decipher = createDecipheriv("aes-128-gcm", key, iv).setAuthTag(sealed.subarray(-16));
  return decipher.update(sealed.subarray(0, -16)).toString() + decipher.final().toString();
}

function remembering<Result>(compute: (...args: never[]) => Result): typeof compute {
  const results = new Map<string, Result>();
  return (...args) => {
    const name = JSON.stringify(args);
    if (!results.has(name)) results.set(name, compute(...args));
    return results.get(name)!;
  };
}

const [decapsulate, verify] = [remembering(sakke.decapsulateAsKms), remembering(eccsi.verifyEccsi)];

/** Most variations leave the MIKEY messages as they are, and their arithmetic would take most of the time. */
export function rememberMikeyResults(): void {
  beforeAll(() => {
    vi.spyOn(sakke, "decapsulateAsKms").mockImplementation(decapsulate);
    vi.spyOn(eccsi, "verifyEccsi").mockImplementation(verify);
  });
  afterAll(() => {
    vi.restoreAllMocks();
  });
}

export class SignInSample {
  private readonly csks = new Map<string, TestKey>();

  private constructor(readonly messages: readonly Sent[]) {}

  static async read(path: string): Promise<SignInSample> {
    const { messages } = await record([path], { digest: false });
    return new SignInSample(
      messages.map(({ source, destination, connection, transport, esp, raw, last }) => ({
        ...{ source, destination, connection, time: last.time, text: raw.bytes.toString("latin1") },
        ...{ isTls: transport === "TLS", isInEsp: esp !== undefined },
      })),
    );
  }

  /** Returns the capture, and the options that name its input files. */
  write({ edits = [], esp, pixit, keys, withoutKeyLog, test }: Variation = {}) {
    const random = seededBytes("sign-in");
    const { ck, ik } = answerChallenge(NONCE, [])!;
    const spiOf = ({ port }: { port: number }) => port;
    const sender = new EspSender({ ealg: "aes-cbc", alg: "hmac-sha-1-96", ck, ik, spiOf, ...esp }, random);
    const messages = edits
      .reduce((edited, edit) => edit(edited, this), [...this.messages])
      .map((one) => ({
        ...one,
        bytes: Buffer.from(one.text, "latin1"),
        esp: one.isInEsp ? sender : undefined,
      }));
    const { pcapng, keyLog } = writeCapture(messages, random);
    const folder = mkdtempSync(join(tmpdir(), "sign-in-"));
    const saved = (name: string, content?: string | Buffer) => {
      if (content) writeFileSync(join(folder, name), content);
      return content ? join(folder, name) : undefined;
    };
    const keylog = saved("tls.keylog", withoutKeyLog ? undefined : keyLog);
    const options = { pixit: saved("pixit.yaml", pixit), keys: saved("keys.yaml", keys), keylog, test };
    return { path: saved("capture.pcapng", pcapng)!, options };
  }

  judge(variation: Variation = {}): Promise<Report> {
    const { path, options } = this.write(variation);
    return check(path, options);
  }

  /** Applies `change` to the text with its protection taken off. */
  underProtection(text: string, change: (opened: string) => string): string {
    const csk = this.cskOf(text);
    return csk ? this.protect(change(this.open(text, csk)), csk) : change(text);
  }

  cskOf(text: string): TestKey | undefined {
    const name = SIGNATURES.exec(text)?.[0].match(/<KeyName>(.*?)</)?.[1];
    if (name === undefined) return undefined;
    const id = Buffer.from(name, "base64").toString("hex");
    if (!this.csks.has(id)) {
      const carriers = this.messages.map((one) => Buffer.from(MIKEY.exec(one.text)?.[0] ?? "", "base64"));
      const mikey = carriers.find((one) => one.toString("hex", 4, 8) === id)!;
      const data = bytesOf(findPayload(parseIMessage(spanOf(mikey)), PayloadType.sakke)!.value);
      const key = sakke.decapsulateAsKms(data, [this.uid(mikey, "responder")], TEST_KMS_MASTER_SECRET)!;
      this.csks.set(id, { name: "CSK", id, key });
    }
    return this.csks.get(id);
  }

  open(text: string, { key, id }: TestKey): string {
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

  protect(text: string, csk: TestKey): string {
    const encrypted = text
      .replace(/(?<=<KeyName>)[^<]+/g, Buffer.from(csk.id, "hex").toString("base64"))
      .replace(/(?<=uri=")\{\{(.*?)\}\}/g, (_, uri) => encryptUri(uri, csk, USER))
      .replace(/\{\{([^]*?)\}\}/g, (_, content) => cipherValue(content, csk, USER))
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

  private uid(mikey: Buffer, party: Party): Buffer {
    const all = this.messages.map(({ text }) => text).join("");
    const [seconds, offsetSeconds, number] = ["UserKeyPeriod", "UserKeyOffset", "KeyPeriodNo"].map((name) =>
      Number(new RegExp(`<${name}>(\\d+)`).exec(all)?.[1]),
    );
    const uri = uriOf(parseIMessage(spanOf(mikey)), party) ?? USER;
    return uidOf(uri, "kms.mcptt-op.gov", { seconds, offsetSeconds, number });
  }
}

/** Authorisation by PUBLISH, the login by GET, one subscription to the group, and then test case 6.3.1. */
export const BY_PUBLISH = await SignInSample.read(sample("lab-6.3.1-pass.pcap"));
/** Authorisation by REGISTER, the login by POST, a subscription each to the group's document and key, and 6.3.2. */
export const BY_REGISTER = await SignInSample.read(sample("lab-6.3.2-pass.pcap"));
