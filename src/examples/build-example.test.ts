import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { run } from "../../test/support/program/command.js";
import { findProgram } from "../../test/support/program/reports.js";
import { scratchFolder } from "../../test/support/typed-files.js";
import { check } from "../index.js";
import { loadRules } from "../rules/load.js";

const { tests } = await loadRules();
/** With the test cases of the other quick tests here, they have every protocol and every form of protection. */
const QUICK = ["6.1.1", "6.1.11", "6.2.8", "6.2.9"];

async function written(...args: string[]): Promise<string> {
  const folder = scratchFolder();
  expect(await run(["rules", "example", ...args, "--output", folder])).toMatchObject({
    status: 0,
    stderr: "",
  });
  return folder;
}

async function expectCleanPass(folder: string, test: string, rules?: string) {
  // A lab's own test case may fit the same traffic as a shipped one, so it is named.
  const report = await check(folder, { discover: true, rules, test: rules && test });
  const findings = report.runs.flatMap(({ steps }) => steps.flatMap((step) => step.findings));
  expect(findings.filter(({ severity }) => severity !== "note").map(({ message }) => message)).toEqual([]);
  expect(report).toMatchObject({ warnings: [], runs: [{ test, verdict: "pass" }] });
  return report.runs[0];
}

function fileWith(name: string, text: string): string {
  const path = join(scratchFolder(), name);
  writeFileSync(path, text);
  return path;
}

describe.each(tests.map((test) => [test.id, test] as const))("the example of %s", (id, test) => {
  it(
    "is recognised, and passes without a warning",
    { tags: QUICK.includes(id) ? [] : ["slow"] },
    async () => {
      await expectCleanPass(await written(id), id);
    },
  );

  it("passes on every other branch too", { tags: ["slow"] }, async () => {
    const taken = new Set<string>();
    // A step that is only there to catch a fault has no conforming message.
    const steps = test.steps.filter((step) => step.kind === "message" && !step.table?.endsWith("-excess"));
    for (const { key, id: label } of steps) {
      if (taken.has(label)) continue;
      const judged = await expectCleanPass(await written(id, key), id);
      for (const step of judged.steps) if (step.verdict === "pass") taken.add(step.id);
      expect(taken).toContain(label);
    }
  });
});

it.skipIf(!findProgram("tshark"))(
  "Wireshark reads every example without a complaint",
  { tags: ["slow"] },
  async () => {
    const captures: Buffer[] = [];
    for (const { id } of tests) captures.push(readFileSync(join(await written(id), `${id}-example.pcapng`)));
    for (const [index, capture] of captures.entries()) {
      const fields = ["frame.comment", "frame.protocols", "_ws.malformed"].flatMap((name) => ["-e", name]);
      const path = join(scratchFolder(), "example.pcapng");
      writeFileSync(path, capture);
      const lines = execFileSync("tshark", ["-r", path, "-T", "fields", ...fields], {
        encoding: "utf8",
        stdio: "pipe",
      }).split("\n");
      const steps = lines.filter((line) => line.startsWith("Step"));
      const isRead = (line: string) =>
        line.includes(`:${/: (\w+)/.exec(line)![1].replace("MONP", "udp").toLowerCase()}`);
      expect(steps.length).toBeGreaterThan(0);
      expect(
        lines.filter((line) => /malformed/i.test(line) || (steps.includes(line) && !isRead(line))),
        tests[index].id,
      ).toEqual([]);
    }
  },
);

describe("rules example", () => {
  it("prints a step's message, and says what its octets mean", async () => {
    const { stdout } = await run(["rules", "example", "6.1.11", "7A1"]);
    expect(stdout).toMatch(
      /^Step 7a1: MSRP SEND from the UE.*\n\nMSRP \w+ SEND\n[^]*\n {2}81 +disposition-request: DELIVERY\n/,
    );
    expect(stdout).not.toContain("Step 7a2");
  });

  it("prints the very octets with --raw", async () => {
    const { stdout } = await run(["rules", "example", "6.1.11", "4", "--raw"]);
    expect(stdout).toMatch(/^ACK sip:\S+ SIP\/2.0\r\n[^]*\r\nContent-Length: 0\r\n\r\n$/);
  });

  it("uses the lab's values, also to derive the keys", async () => {
    const pixit = fileWith(
      "pixit.yaml",
      "px_MCData_ID_User_A: anna@lab.test\npx_MCData_Group_A_ID: sip:crew@lab.test\npx_MCData_PublicServiceId: server-A@lab.test\n",
    );
    const { stdout } = await run(["rules", "example", "6.3.1", "2-2B", "--pixit", pixit]);
    expect(stdout).toContain("MESSAGE sip:server-A@lab.test SIP/2.0");
    expect(stdout).toContain("mcdata-request-uri: sip:crew@lab.test (CSK)");
    await expectCleanPass(await written("6.3.1", "--pixit", pixit), "6.3.1");
  });

  it("follows the lab's timers and counters", async () => {
    const pixit = fileWith("pixit.yaml", "px_MCData_CFS1: 3\ntimers: {TFS1: 900 ms}\n");
    const { steps } = await expectCleanPass(await written("7.1.1", "--pixit", pixit), "7.1.1");
    expect(
      steps
        .filter(({ id, verdict }) => id === "TP2-repeat" && verdict === "pass")
        .flatMap(({ frames }) => frames),
    ).toHaveLength(2);
  });

  it("writes the same bytes each time", async () => {
    const [first, second] = [await written("6.2.13"), await written("6.2.13")].map((folder) =>
      readdirSync(folder).map((name) => readFileSync(join(folder, name), "hex")),
    );
    expect(first).toEqual(second);
  });

  it.each([
    [["6.1.11", "99"], '6.1.11 has no step "99"; the steps with messages are 2, 3'],
    [["6.1.11", "10"], "step 10 of 6.1.11 sends no message"],
    [["6.1.11", "--raw"], "name a STEP"],
  ])("refuses %j", async (args, message) => {
    expect(await run(["rules", "example", ...args])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
  });
});

describe("a lab's own rule file", () => {
  const rulesWith = (rows: string) =>
    fileWith(
      "9.1.yaml",
      `format: mcverdict-rules/1
document: Our lab
test: "9.1"
title: A location report
purposes: {1: The UE reports}
parameters: {px_Lab_Desk: {text: The desk, kind: uri}}
recognise: {signs: [{name: a report, if: {"step 1:header/Subject": present}}]}
steps:
  - {id: 1, from: UE, message: SIP MESSAGE, table: report, tp: 1}
  - {id: 2, from: SS, message: SIP 2xx, answers: 1}
tables:
  report:
    name: A report
    rows:
      transport: UDP
      header/P-Access-Network-Info: present
      header/P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcdata.sds
      header/Accept-Contact[+g.3gpp.mcdata.sds]: {rows: {require: present, explicit: present}}
      header/Accept-Contact[+g.3gpp.icsi-ref=urn:urn-7:3gpp-service.ims.icsi.mcdata.sds]:
        rows: {require: present, explicit: present}
      body/mcdata-info/mcdata-Params/request-type: group-sds
      body/mcdata-info/mcdata-Params/mcdata-client-id: present
      body/mcdata-info/mcdata-Params/mcdata-request-uri: sip:desks@example.org
      request-uri: px_Lab_Desk
      header/Subject: {matches: "report-[0-9]{3}"}
      header/Max-Forwards: {at-most: 20}
      body/payload/payload: {count: 2}
      body/signalling/application-id: {one-of: [7, 8]}
      ${rows}
`,
    );

  it("gets an example that passes", async () => {
    const rules = rulesWith("body/signalling/application-id[1]: {none-of: [7]}");
    await expectCleanPass(await written("9.1", "--rules", rules), "9.1", rules);
  });

  it("is told which rows leave no message", async () => {
    const { status, stderr } = await run([
      "rules",
      "example",
      "9.1",
      "--rules",
      rulesWith("body/signalling: absent"),
    ]);
    expect([status, stderr]).toEqual([
      2,
      expect.stringMatching(/contradict each other: .*9\.1\.yaml:\d+: step 1 wants body\/signalling/),
    ]);
  });
});
