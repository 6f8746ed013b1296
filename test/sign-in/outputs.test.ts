/** Every command opens a sign-in alike, and none shows its secrets. */
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { run } from "../support/program/command.js";
import { buildBeside, filesOf, writeCampaign } from "../support/program/dossiers.js";
import { sample } from "../support/judging/samples.js";
import { damage, MESSAGES as M } from "./edits.js";
import { BY_PUBLISH, rememberMikeyResults } from "./sign-in-sample.js";

rememberMikeyResults();

const LAB = sample("lab-6.3.1-pass.pcap");
const ALL_TEXT = BY_PUBLISH.messages.map(({ text }) => text).join("\n");
const tailOf = (pattern: RegExp) => pattern.exec(ALL_TEXT)![0].slice(-16);
const csk = BY_PUBLISH.cskOf(BY_PUBLISH.messages.find(({ text }) => M.publish.test(text))!.text)!.key;

const SECRETS = {
  password: "psw",
  code: tailOf(/(?<=code=)\w+(?=&state)/),
  verifier: tailOf(/(?<=code_verifier=)\w+/),
  "access token": tailOf(/(?<="access_token":")[^"]+/),
  "ID token": tailOf(/(?<="id_token":")[^"]+/),
  "Digest response": tailOf(/(?<=response=")\w+/),
  CK: "df0e6e323b36c46c",
  GMK: "ea645a09017fd99c",
  CSK: csk.toString("hex"),
};

function secretsIn(text: string): string[] {
  // A dump of octets has spaces between them.
  const searched = text + text.replace(/\s/g, "");
  return Object.entries(SECRETS).flatMap(([name, secret]) =>
    new RegExp(`${secret}(?<!psw(?![@%]))`).test(searched) ? [name] : [],
  );
}

describe("a sign-in's secrets", () => {
  // A finding shows its message's bytes, so each message with a secret gets a fault.
  const { path, options } = BY_PUBLISH.write({
    edits: [
      damage(M.secondRegister, "nc=00000001", "nc=00000002"),
      damage(M.credentials, "&password", "&pin=1&password"),
      damage(M.redirection, "state=", "state=x"),
      damage(M.tokenRequest, "code_verifier=", "code_verifier=x"),
      damage(M.kmsInit, "Bearer eyJ", "Bearer eyK"),
      damage(M.publish, "-Params>", "-Params> "),
    ],
  });

  it("would be found", () => {
    expect(secretsIn(ALL_TEXT)).toHaveLength(6);
  });

  it.each([
    ["check", "--timelines"],
    ["check", "--format", "json"],
    ["check", "--format", "html"],
    ["check", "--format", "junit"],
    ["audit", "--format", "json"],
    ["audit", "--format", "html"],
    ["flows"],
    ["flows", "--json"],
    ["pixit"],
  ])("stay out of %s %s %s", async (command, ...flags) => {
    const { status, stdout, stderr } = await run([command, path, "--keylog", options.keylog!, ...flags]);
    expect(status, stderr).not.toBe(2);
    expect(secretsIn(stdout + stderr)).toEqual([]);
  });
});

describe("a lab's capture with no input file", () => {
  it("folds its passing sign-in to a line for each step", async () => {
    const [text, html] = [await run(["check", LAB]), await run(["check", LAB, "--format", "html"])];
    expect(text.stdout).toMatch(/SIP registration, 4 messages +pass\n.*Login, 8 messages +1 +pass\n/);
    expect(html.stdout).toContain("Login, 8 messages");
  });

  it.each(["flows", "audit"])("is opened by %s, which says how", async (command) => {
    const { stdout } = await run([command, LAB]);
    expect(stdout).toMatch(/test USIM[^]*GMK 00000040/);
    expect(stdout).not.toMatch(/malformed|client [1-9]\d*,/);
  });

  it("goes into a dossier that verifies, and that says who can read it", { tags: ["slow"] }, async () => {
    const campaign = writeCampaign({ captures: ["lab.pcap"], inputs: {} }, { "lab.pcap": readFileSync(LAB) });
    const { root: output } = await buildBeside(campaign);
    const texts = Object.entries(filesOf(output)).flatMap(([name, bytes]) =>
      /\.(pcap|pcapng|pdf)$/.test(name) ? [] : String(bytes),
    );
    expect(texts.join()).toMatch(/anyone who holds/i);
    expect(secretsIn(texts.join())).toEqual([]);
    expect(await run(["verify", output])).toMatchObject({ status: 0 });
  });
});
