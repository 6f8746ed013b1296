/** Keys and PIXIT values from the capture itself. */
import { writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { check } from "../../src/index.js";
import { answerChallenge } from "../../src/protocols/sign-in/aka.js";
import { digestResponse } from "../../src/protocols/sign-in/digest.js";
import type { Report } from "../../src/result/report.js";
import { run } from "../support/program/command.js";
import { sample } from "../support/judging/samples.js";
import { beginAt, damage, endBefore, everywhere, findingsOf, MESSAGES as M, outcomeOf } from "./edits.js";
import { BY_PUBLISH, BY_REGISTER, NONCE, rememberMikeyResults, USER, type Edit } from "./sign-in-sample.js";

rememberMikeyResults();

const hex = (text: string) => Buffer.from(text, "hex");
const BOTH_PASS = "5.1 pass; 6.3.1 pass";
/** Test set 1 of TS 35.208. */
const MILENAGE = {
  k: "465b5ce8b199b49faa5f0a2ee238a6bc",
  op: "cdc202d5123e20f62b6d676ac72cb318",
  opc: "cd63cb71954a9f4e48a5994e37a02baf",
  nonce: hex("23553cbe9637a89d218ae64dae47bf35" + "55f328b43577b9b94a9ffac354dfafb3").toString("base64"),
  res: hex("a54211d5e3ba50bf"),
  ck: hex("b40ba9a3c58b2a05bbf0d987b21bf8cb"),
  ik: hex("f769bcd751044604127672711c6d3441"),
};

function openingsIn({ captures }: Report): string {
  return captures.flatMap(({ openings = [] }) => openings.map(({ detail }) => detail)).join("\n");
}

/** The registration of another USIM. */
function challengedWith(nonce: string, res: Buffer): Edit {
  return (messages) =>
    messages.map((one) => {
      const text = one.text.replace(NONCE, nonce);
      if (!M.secondRegister.test(text)) return { ...one, text };
      const pairs = Array.from(text.matchAll(/(\w+)="?([^",\r]*)/g), ([, name, value]) => [name, value]);
      const response = digestResponse(res, Object.fromEntries(pairs), "REGISTER");
      return { ...one, text: text.replace(/(?<=response=")\w+/, response) };
    });
}

describe("the USIM", () => {
  it("answers by the test algorithm", () => {
    expect(answerChallenge(NONCE, [])).toMatchObject({
      res: hex("a3df0e6e323b36c46cad0d8417f5db78"),
      ck: hex("df0e6e323b36c46cad0d8417f5db78a3"),
      ik: hex("0e6e323b36c46cad0d8417f5db78a3df"),
    });
  });

  it.each(["op", "opc"] as const)("answers by Milenage with its %s", (name) => {
    const { k, nonce, res, ck, ik } = MILENAGE;
    expect(answerChallenge(nonce, [{ k: hex(k), [name]: hex(MILENAGE[name]) }])).toMatchObject({
      res,
      ck,
      ik,
    });
    expect(answerChallenge(nonce, [{ k: hex(k) }])).toBeUndefined();
  });
});

describe("IPsec", () => {
  it.each([
    ["des-ede3-cbc", "hmac-md5-96", /3des-cbc, opened with the test USIM/],
    ["aes-cbc", "hmac-md5-96", /aes-cbc, opened with the test USIM/],
    ["null", "hmac-sha-1-96", /NULL encryption, read without a key/],
    ["null", "hmac-md5-96", /NULL encryption, read without a key/],
  ] as const)("opens with %s and %s", async (ealg, alg, how) => {
    const agreed = everywhere(
      /(?<=Security-(?:Server|Verify): .*);ealg=[\w-]+/g,
      ealg === "null" ? "" : `;ealg=${ealg}`,
    );
    const preferred = alg === "hmac-md5-96" ? [everywhere(/q=0\.9(.*)q=0\.7/, "q=0.7$1q=0.9")] : [];
    const report = await BY_PUBLISH.judge({ edits: [agreed, ...preferred], esp: { ealg, alg } });
    expect([outcomeOf(report), findingsOf(report)]).toEqual([BOTH_PASS, ""]);
    expect(openingsIn(report)).toMatch(how);
  });

  const { k, opc, nonce, res, ck, ik } = MILENAGE;
  const otherCard = { edits: [challengedWith(nonce, res)], esp: { ck, ik } };

  it("opens with another card's K and OPc", async () => {
    const report = await BY_PUBLISH.judge({ ...otherCard, keys: `usim: [{k: ${k}, opc: ${opc}}]` });
    expect([outcomeOf(report), findingsOf(report)]).toEqual([BOTH_PASS, ""]);
    expect(openingsIn(report)).toContain("the keys file's USIM");
  });

  it("asks for that card's K where it is not given", async () => {
    const report = await BY_PUBLISH.judge(otherCard);
    expect(outcomeOf(report)).toBe("5.1 inconclusive");
    expect(findingsOf(report)).toMatch(/USIM that is not known; give that card's K/);
  });

  it("takes a given key first", async () => {
    const report = await BY_PUBLISH.judge({ keys: "esp: [{ck: df0e6e323b36c46cad0d8417f5db78a3}]" });
    expect(openingsIn(report)).toContain("opened with a key of the keys file");
  });
});

describe("MC keys stay shut, and the report names what is missing,", () => {
  it("where the certificate is not the test KMS's", async () => {
    const report = await BY_PUBLISH.judge({
      edits: [damage(M.certificate, "<PubEncKey>0447", "<PubEncKey>0448")],
    });
    expect(outcomeOf(report)).toMatch(/^5.1 inconclusive; 6.\d.\d inconclusive$/);
    expect(findingsOf(report)).toContain("is not the test KMS's; give that KMS's master secret");
  });

  it("where TLS hides the certificate", async () => {
    const report = await BY_PUBLISH.judge({ withoutKeyLog: true });
    expect(outcomeOf(report)).toMatch(/^6.\d.\d inconclusive$/);
    expect(findingsOf(report)).toContain("give its key log with --keylog");
  });
});

describe("several sign-ins", () => {
  const switchedOnAgain: Edit = (first) => {
    const shift = first.at(-1)!.time + 5 - BY_REGISTER.messages[0].time;
    // The UE of the second recording keeps the date of its own, which the SS's messages confirm.
    return [...first, ...BY_REGISTER.messages.map((one) => ({ ...one, time: one.time + shift }))];
  };

  it("each keep their own tokens, key period and CSKs", async () => {
    expect(outcomeOf(await BY_PUBLISH.judge({ edits: [switchedOnAgain] }))).toBe(
      `${BOTH_PASS}; 5.1 pass; 6.3.2 pass`,
    );
  });

  it("are two runs where the first breaks off", async () => {
    const report = await BY_PUBLISH.judge({ edits: [endBefore(M.subscribeCms), switchedOnAgain] });
    expect(outcomeOf(report)).toBe("5.1 inconclusive; 5.1 pass; 6.3.2 pass");
  });

  it("open a test in the next file with --merge", async () => {
    const overUdp: Edit = (all) =>
      all.map((one) => ({ ...one, connection: undefined, text: one.text.replace("/TCP", "/UDP") }));
    const signIn = BY_PUBLISH.write({ edits: [endBefore(M.status)] });
    const test = BY_PUBLISH.write({ edits: [beginAt(M.status), overUdp] });
    expect(outcomeOf(await check([signIn.path, test.path], { ...signIn.options, merge: true }))).toBe(
      BOTH_PASS,
    );
    expect(outcomeOf(await check(test.path))).toBe("");
  });
});

describe("the PIXIT", () => {
  it("is traced to the SS's frames", async () => {
    const [{ signInValues }] = (await check(sample("lab-6.3.1-pass.pcap"))).captures;
    expect(signInValues).toEqual(
      expect.arrayContaining([
        expect.objectContaining({ name: "px_MCData_ID_User_A", value: USER, from: "SS", frame: 60 }),
        expect.objectContaining({ name: "px_MCData_Group_A_ID", from: "SS", frame: 116 }),
      ]),
    );
  });

  it("warns where the file disagrees, and does not fail the UE for following the SS", async () => {
    const report = await BY_PUBLISH.judge({ pixit: "px_MCData_Group_A_ID: sip:other@mcptt-op.gov" });
    expect(report.warnings.join()).toMatch(/px_MCData_Group_A_ID.*frame/);
    expect(outcomeOf(report)).toBe("5.1 inconclusive; 6.3.1 inconclusive");
  });

  it.each([
    [
      "px_MCX_User_A_password: psw@MCPTT&7\npx_MCX_User_A_username: MCPTT#U01\npc_MCData_SDS: true",
      "5.1 pass",
    ],
    ["px_MCX_User_A_password: another", "5.1 fail 3-12"],
    ["px_MCX_SIP_PrivateUserId_A: other@ims.example.org", "5.1 fail 1"],
    ["pc_MCData_FD: true", "5.1 fail 1"],
  ])("settles what only the lab knows: %j", async (pixit, outcome) => {
    const report = await BY_PUBLISH.judge({ pixit });
    expect(outcomeOf(report)).toBe(`${outcome}; 6.3.1 pass`);
    expect(JSON.stringify(report)).not.toMatch(/psw@MCPTT|another"/);
  });

  it("is drafted from the same sources, and the draft serves once it is confirmed", async () => {
    const { stdout } = await run(["pixit", sample("lab-6.3.1-pass.pcap")]);
    expect(stdout).toContain(`px_MCData_ID_User_A: "${USER}" # frame 60, mcdata_id from the SS`);
    expect(stdout).toContain('px_MCX_SIP_PublicUserId_A_1: "sip:public-a@ims.example.org"');
    const { path, options } = BY_PUBLISH.write({ pixit: stdout });
    writeFileSync(options.pixit!, stdout.replace("draft: true", ""));
    const report = await check(path, options);
    expect([outcomeOf(report), report.warnings]).toEqual([BOTH_PASS, []]);
  });
});
