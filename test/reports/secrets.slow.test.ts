/** No key, TLS secret or bearer token may reach any output, whether or not the keys are the right ones. */
import { readFileSync } from "node:fs";
import { beforeAll, describe, expect, it } from "vitest";
import { parse } from "yaml";
import { derivePayloadKey, deriveXmlKey } from "../../src/protocols/protection/derivation.js";
import { FORMATS } from "../../src/report/formats.js";
import { pcapFile, saveCapture } from "../support/network/capture-files.js";
import { run } from "../support/program/command.js";
import { HAS_POPPLER, pagesOf, streamsOf } from "../support/program/reports.js";
import { sample, SAMPLE_CAPTURES, SAMPLE_INPUTS } from "../support/judging/samples.js";
import { edit, Script } from "../support/judging/script.js";

const ENCRYPTED = SAMPLE_CAPTURES.filter((name) => /^6\.(2\.13|3\.)/.test(name));
const ONE_OF_EACH = ENCRYPTED.filter((name) => name.includes("-pass"));
const USER_ID = parse(readFileSync(SAMPLE_INPUTS.pixit, "utf8")).px_MCData_ID_User_A;

interface SecretFiles {
  readonly keys: string;
  readonly keylog: string;
}

const RIGHT: SecretFiles = {
  keys: readFileSync(SAMPLE_INPUTS.keys, "utf8"),
  keylog: readFileSync(SAMPLE_INPUTS.keylog, "utf8"),
};
const reversed = (hex: string) => [...hex].reverse().join("");
const WRONG: SecretFiles = {
  keys: RIGHT.keys.replace(/[0-9a-f]{32}/g, reversed),
  keylog: RIGHT.keylog.replace(/\w+$/gm, reversed),
};

function secretsOf(files: SecretFiles): Buffer[] {
  const keys = parse(files.keys).keys.flatMap(({ id, key: hex }: { id: string; key: string }) => {
    const key = Buffer.from(hex, "hex");
    const xmlKeys = (["encryption", "integrity"] as const).map((use) => deriveXmlKey(use, key, id, USER_ID));
    return [key, derivePayloadKey(key, id), ...xmlKeys];
  });
  return [...keys, ...files.keylog.match(/\w+$/gm)!.map((hex) => Buffer.from(hex, "hex"))];
}

/** Twelve octets at either end, so that a shortened secret is found too; base64 at each alignment. */
function spellingsOf(secret: Buffer): string[] {
  const pieces = [0, 1, 2, secret.length - 12].map((start) => secret.subarray(start, start + 12));
  const encodings = ["hex", "base64", "base64url", "latin1"] as const;
  return pieces.flatMap((piece) => encodings.map((encoding) => piece.toString(encoding)));
}

/** Line breaks, separators between octets and letter case do not hide a secret. */
function leaksIn(output: string, secrets: readonly Buffer[]): string[] {
  const plain = (text: string) => text.replace(/[\s:]/g, "").toLowerCase();
  const text = plain(output);
  return secrets.flatMap(spellingsOf).filter((spelling) => text.includes(plain(spelling)));
}

function flagsFor({ keys, keylog }: SecretFiles): string[] {
  return [
    "--keys",
    saveCapture(Buffer.from(keys), "keys.yaml"),
    "--keylog",
    saveCapture(Buffer.from(keylog), "tls.keylog"),
  ];
}

/** Both streams of a command that must have run. */
async function outputOf(args: string[]): Promise<string> {
  const { status, stdout, stderr } = await run(args);
  expect(status, stderr).not.toBe(2);
  expect(stdout).not.toBe("");
  return stdout + stderr;
}

/** A PDF draws glyph numbers, so its pages are read as text where Poppler is at hand. */
async function pdfOutputOf(args: string[]): Promise<string> {
  const path = saveCapture(Buffer.alloc(0), "report.pdf");
  const { stderr } = await run([...args, "--output", path]);
  const pdf = readFileSync(path);
  const content = [pdf, ...streamsOf(pdf)].map((bytes) => bytes.toString("latin1")).join("");
  expect(content).toContain("mcverdict-report/1");
  return stderr + content + (HAS_POPPLER ? pagesOf(pdf).join("") : "");
}

let tokens: Buffer[];
beforeAll(async () => {
  const scripts = await Promise.all(ENCRYPTED.map((name) => Script.of(name)));
  const traffic = scripts.flatMap(({ lines }) => lines.map(({ text }) => text)).join("\n");
  tokens = [...traffic.matchAll(/(?:Bearer +|"\w+_token" *: *")([\w.~+/=-]{16,})/gi)].map(([, token]) =>
    Buffer.from(token),
  );
});

describe("the search for secrets", () => {
  it("has the uploads' tokens, and finds a secret however it is written", () => {
    expect(tokens.length).toBeGreaterThan(0);
    const [key] = secretsOf(RIGHT);
    const shifted = Buffer.concat([Buffer.of(0xff), key]).toString("base64");
    for (const text of [
      key.toString("hex").toUpperCase().replace(/../g, "$&:"),
      shifted,
      String(tokens[0]),
    ]) {
      expect(leaksIn(`before ${text} after`, [key, ...tokens])).not.toEqual([]);
    }
  });
});

describe.each([
  ["the right keys", RIGHT],
  ["wrong keys", WRONG],
])("with %s, no secret appears", (_, files) => {
  const leaks = (output: string) => leaksIn(output, [...secretsOf(RIGHT), ...secretsOf(files), ...tokens]);
  const PIXIT = ["--pixit", SAMPLE_INPUTS.pixit];

  for (const format of Object.keys(FORMATS))
    it(`in check --format ${format}`, { tags: format === "pdf" ? "slow" : [] }, async () => {
      // A PDF is slow to lay out, and is drawn from the same document as the HTML.
      const captures = format === "pdf" ? ONE_OF_EACH : ENCRYPTED;
      const args = ["check", ...captures.map(sample), ...PIXIT, ...flagsFor(files), "--format", format];
      expect(leaks(format === "pdf" ? await pdfOutputOf(args) : await outputOf(args))).toEqual([]);
    });

  it.each(ONE_OF_EACH)("in flows or pixit of %s", async (name) => {
    const flows = ["flows", sample(name), ...PIXIT, ...flagsFor(files)];
    const json = await outputOf([...flows, "--json"]);
    const { messages } = JSON.parse(json.slice(0, json.lastIndexOf("}") + 1));
    // The first SIP MESSAGE holds MC protection, and HTTP holds the tokens.
    const telling = messages.filter(
      ({ protocol }: { protocol: string }, index: number) =>
        protocol === "http" ||
        index === messages.findIndex(({ start }: { start: string }) => start === "MESSAGE"),
    );
    const outputs = [
      json,
      await outputOf(flows),
      await outputOf(["pixit", sample(name), ...flagsFor(files)]),
    ];
    for (const { frame } of telling) outputs.push(await outputOf([...flows, "--frame", String(frame)]));
    expect(outputs.flatMap(leaks)).toEqual([]);
  });
});

describe("a credential that a UE puts in a header or a URI", () => {
  async function withCredentials(): Promise<string> {
    const script = await Script.of("6.1.11-pass.pcap");
    const invite = script.line("SIP INVITE");
    edit(invite, /@/, ":hush1hush@");
    edit(invite, /^Contact: *<sip:(?:[^@>]*@)?/im, "Contact: <sip:user:hush2hush@");
    edit(invite, /^Max-Forwards:/im, "X-Access-Token: hush3hush\r\nCookie: id=hush4hush\r\nMax-Forwards:");
    return saveCapture(pcapFile(script.frames()));
  }

  it.each(["check --format text", "check --format json", "check --format junit", "check --format html", "audit --format html", "flows --json", "pixit"])(
    "is not in the output of %s",
    async (command) => {
      const output = await outputOf([...command.split(" "), await withCredentials()]);
      expect(output.match(/hush\dhush/g)).toBeNull();
      if (/check.*html|flows/.test(command)) expect(output).toContain("X-Access-Token");
    },
  );

  it.skipIf(!HAS_POPPLER)("is not in a PDF's annex", { tags: "slow" }, async () => {
    const output = (await pdfOutputOf(["check", await withCredentials(), "--annex"])).replaceAll("\n", "");
    expect([output.includes("X-Access-Token"), output.match(/hush\dhush/g)]).toEqual([true, null]);
  });
});
