import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { saveCapture } from "../../test/support/network/capture-files.js";
import { hex } from "../../test/support/protocols/decoding.js";
import { itForEachSample } from "../../test/support/judging/each-sample.js";
import { PASSING_SAMPLES, sample, SAMPLE_INPUTS } from "../../test/support/judging/samples.js";
import { seededBytes } from "../common/seeded-bytes.js";
import { record } from "../flows/record.js";
import { writeCapture } from "../network/write/write-capture.js";
import { readSecrets, readSetup } from "../pipeline/setup.js";
import { decodeMessage } from "./decode.js";
import { encodeMessage } from "./encode.js";
import { EncodingError, type FieldValues, type Sender } from "./fields/field-values.js";
import { walkFields, type Field } from "./field.js";
import { encodeMcdata } from "./mcdata/encode-mcdata.js";
import { sealUri } from "./protection/seal.js";

const { secrets, settings } = await readSetup(SAMPLE_INPUTS);

/** What differs by right: sizes, IVs, the order of parameters, and what follows from them. A secret is decoded to its digest. */
const MAY_DIFFER =
  /size$|Content-Length|Byte-Range|protected-payload\/|^data$|signature\/|secured-payload$|key-id$|^body\/json|Authorization/;

function valuesOf(tree: Field): string[] {
  return [...walkFields(tree)]
    .filter(({ path, field }) => !MAY_DIFFER.test(path) && !field.secret)
    .map(
      ({ path, field }) =>
        `${path} = ${field.value} ${field.protection?.state ?? ""} ${field.problems?.length ?? ""}`,
    )
    .sort();
}

function fields(values: Record<string, string | FieldValues[]>): FieldValues[] {
  return Object.entries(values).map(([name, value]) =>
    typeof value === "string" ? { name, value, children: [] } : { name, children: value },
  );
}

describe("a sample's messages", () => {
  itForEachSample(
    PASSING_SAMPLES,
    "decode alike after they are encoded again and written to a capture: %s",
    async (name) => {
      const { messages, keyring } = await record([sample(name)], secrets);
      const sender: Sender = {
        time: 0,
        userId: settings.keyUserId!,
        key: (keyName) => secrets.mc!.keys.find((key) => key.name === keyName) as never,
        randomBytes: seededBytes(name),
      };
      const whole = messages.filter(({ raw }) => !/^Transfer-Encoding/im.test(raw.bytes.toString("latin1")));
      const trees = whole.map((message) => decodeMessage(message, keyring));
      const sent = whole.map((message, index) => ({
        ...message,
        time: index,
        isTls: message.transport === "TLS",
        bytes: encodeMessage(message.protocol, trees[index], sender),
      }));
      const { pcapng, keyLog } = writeCapture(sent, sender.randomBytes);
      const keylog = saveCapture(Buffer.from(keyLog || readFileSync(SAMPLE_INPUTS.keylog)), "tls.keylog");
      const again = await record([saveCapture(pcapng)], {
        ...secrets,
        tls: (await readSecrets({ keylog })).content.tls,
      });
      expect(again.losses).toEqual([]);
      expect(again.messages.map((message) => valuesOf(decodeMessage(message, keyring)))).toEqual(
        trees.map(valuesOf),
      );
    },
  );
});

describe("the encoders", () => {
  const sender = (iv: string): Sender => ({
    time: 1_700_000_000,
    userId: "sip:alice@example.org",
    key: (name) => ({ name, id: "20000001", key: hex("000102030405060708090a0b0c0d0e0f") }),
    randomBytes: () => hex(iv),
  });
  const message = (values: Parameters<typeof fields>[0]) => ({
    name: "signalling",
    children: fields(values),
  });
  const SDS = {
    "message-type": "SDS SIGNALLING PAYLOAD",
    "date-and-time": "2023-11-14T22:13:20Z",
    "conversation-id": "11111111-1111-1111-1111-111111111111",
    "message-id": "22222222-2222-2222-2222-222222222222",
  };

  it("write an SDS SIGNALLING PAYLOAD as TS 24.282 15.1.2 lays it out", () => {
    const octets = encodeMcdata(
      message({ "disposition-request": "DELIVERY", ...SDS, "application-id": "7" }),
      sender(""),
    );
    expect(octets).toEqual(hex(`01 006553f100 ${"11".repeat(16)} ${"22".repeat(16)} 2207 81`));
  });

  it("encrypt a URI to a value that was calculated apart", () => {
    expect(sealUri("sip:bob@example.org", "CSK", sender("c0c1c2c3c4c5c6c7c8c9cacb"))).toBe(
      "sip:2KDFPCxMZjqRT9bX1ZINRv28P1vv6+Uyl83BPdXaBhx5dA4=;iv=wMHCw8TFxsfIycrL;key-id=IAAAAQ==;alg=128-aes-gcm@mc1-encryption.3gppnetwork.org",
    );
  });

  it.each([
    [{ "message-type": "SDS SIGNALLING PAYLOAD" }, "needs its date-and-time"],
    [{ ...SDS, "disposition-request": "SOON" }, '"SOON" is none of DELIVERY, READ'],
    [{ ...SDS, "application-id": "256" }, "256 does not fit in 8 bits"],
    [{ ...SDS, "message-id": "2" }, '"2" is no UUID'],
  ])("refuse what has no coding: %#", (values, cause) => {
    const encode = () => encodeMcdata(message(values), sender(""));
    expect(encode).toThrow(EncodingError);
    expect(encode).toThrow(cause);
  });
});
