/** A made-up protocol is added as the manual says: one file, and one entry in the list. Nothing else is changed. */
import { readFileSync, rmSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { build, type Plugin } from "esbuild";
import { afterAll, beforeAll, expect, it } from "vitest";
import { packagePath } from "../../src/common/package-root.js";
import type { check as Check } from "../../src/index.js";
import { framesOf, pcapFile, saveCapture } from "../support/network/capture-files.js";
import { ip, IP_PROTOCOL, SS, udp, UE } from "../support/network/packets.js";
import { ruleFolder } from "../support/judging/rule-files.js";

const PROTOCOL = `
import { leaf } from "./build-field.js";
import { DatagramMessage } from "./framing/framed-message.js";
import { slice } from "./spans.js";

const BEEP = {
  label: "BEEP",
  starts: /^TONE$/,
  role: "peer-to-peer",
  datagram: {
    highestFirstOctet: 0x42,
    mayHold: (buffer, start) => buffer.toString("latin1", start, start + 5) === "BEEP ",
    frame: (datagram) =>
      new DatagramMessage({ protocol: "beep", start: "TONE", isRequest: true }, datagram.bytes, datagram),
  },
  decode: (span) => ({ children: [{ ...leaf("body", "text", span), children: [leaf("part", "text", slice(span, 5))] }] }),
};
`;

const RULES = `
document: Lab plan
test: B1
title: The UE echoes a tone
purposes: {1: It echoes the tone}
traffic:
  mcdata: [{name: tone, protocol: beep}]
recognise:
  signs: [{name: a tone, if: {step 1:body: present}}]
steps:
  - {id: 1, from: SS, message: BEEP TONE}
  - {id: 2, from: UE, message: BEEP TONE, tp: 1, table: B1-1}
tables:
  B1-1: {name: The echo, rows: {body/part: {same-as: step 1}}}
`;

const withProtocol: Plugin = {
  name: "with-protocol",
  setup: ({ onLoad }) =>
    onLoad({ filter: /protocols[\\/]protocols\.ts$/ }, ({ path }) => ({
      contents: PROTOCOL + readFileSync(path, "utf8").replace("PROTOCOLS = {", "$& beep: BEEP,"),
      loader: "ts",
    })),
};

const BUNDLE = packagePath("dist", "with-protocol.js");
let check: typeof Check;

beforeAll(async () => {
  await build({
    entryPoints: [packagePath("src", "index.ts")],
    outfile: BUNDLE,
    bundle: true,
    platform: "node",
    format: "esm",
    packages: "external",
    plugins: [withProtocol],
  });
  ({ check } = await import(pathToFileURL(BUNDLE).href));
});
afterAll(() => rmSync(BUNDLE, { force: true }));

it.each([
  ["440", "pass"],
  ["880", "fail"],
])("judges an echo of %s Hz by a rule file: %s", async (echo, verdict) => {
  const tone = (source: string, destination: string, pitch: string) =>
    ip(IP_PROTOCOL.udp, udp(`BEEP ${pitch}`, 7000, 7000), { source, destination });
  const capture = saveCapture(pcapFile(framesOf([tone(SS, UE, "440"), tone(UE, SS, echo)])));
  const { runs, captures } = await check(capture, { rules: ruleFolder(RULES), ue: UE });
  expect(runs.map((run) => [run.test, run.verdict])).toEqual([["B1", verdict]]);
  expect(captures[0].messages).toMatchObject({ beep: 2 });
});
