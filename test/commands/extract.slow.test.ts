import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import type { Report } from "../../src/result/report.js";
import { MESSAGE_FORMS } from "../capture-forms/message-forms.js";
import { pcapngFile, saveCapture, type TestFrame } from "../support/network/capture-files.js";
import { run } from "../support/program/command.js";
import { sample, SAMPLE_FLAGS } from "../support/judging/samples.js";
import { edit, Script } from "../support/judging/script.js";
import { scratchFolder } from "../support/typed-files.js";

const save = (frames: TestFrame[]) => saveCapture(pcapngFile(frames));
const verdictsOf = (json: string) =>
  (JSON.parse(json) as Report).runs.at(-1)?.steps.map(({ id, verdict }) => `${id} ${verdict}`);

async function extract(capture: string, ...flags: string[]) {
  const output = join(scratchFolder(), "out");
  const result = await run(["extract", capture, ...flags, "--output", output]);
  return { ...result, output, read: (name: string) => readFileSync(join(output, name), "latin1") };
}

/** Checks the extract as its receiver would, and returns all that its messages hold once they are opened. */
async function expectSameVerdicts(capture: string, inputs = SAMPLE_FLAGS, flags = ["--anonymise"]) {
  const extracted = await extract(capture, ...inputs, ...flags);
  expect([extracted.status, extracted.stderr]).toEqual([0, expect.not.stringContaining("not written")]);
  const again = await run(["check", "capture.pcapng", "--discover", "--format", "json"], {
    cwd: extracted.output,
  });
  expect(verdictsOf(again.stdout)).toEqual(
    verdictsOf((await run(["check", capture, ...inputs, "--format", "json"])).stdout),
  );
  const flows = await run(["flows", "capture.pcapng", "--discover", "--json"], { cwd: extracted.output });
  const files = readdirSync(extracted.output).map(extracted.read);
  return {
    ...extracted,
    report: JSON.parse(again.stdout) as Report,
    everything: [flows.stdout, ...files].join("\n"),
  };
}

describe("extract", () => {
  it("writes a run's own frames with its inputs and reports, and only the TLS secrets that it needs", async () => {
    const keyLog = saveCapture(`CLIENT_RANDOM ${"ab".repeat(32)} ${"cd".repeat(48)}\n`, "other.keylog");
    const { output, read, stdout } = await expectSameVerdicts(
      sample("6.2.13-fail.pcap"),
      [...SAMPLE_FLAGS, "--keylog", keyLog],
      [],
    );
    expect(readdirSync(output).sort().join(" ")).toBe(
      "README.txt capture.keylog capture.pcapng keys.yaml observations.yaml pixit.yaml report.html report.json report.txt",
    );
    expect(read("capture.keylog")).not.toContain("abab");
    expect(stdout).toContain(read("README.txt"));
    expect(stdout).toMatch(/Replaced +Nothing/);
  });

  it("asks which of several runs is meant, and takes that one", async () => {
    const [first, second] = await Promise.all(
      ["6.3.1-pass.pcap", "6.3.2-fail.pcap"].map((name) => Script.of(name)),
    );
    second.delay(second.lines[0], first.lines[0].time + 100 - second.lines[0].time);
    const capture = save([...first.frames(), ...second.frames()]);
    expect((await extract(capture, ...SAMPLE_FLAGS)).stderr).toMatch(
      /has 2 runs; choose with --run 1 \(6\.3\.1.* --run 2 \(6\.3\.2/,
    );
    const { report } = await expectSameVerdicts(capture, SAMPLE_FLAGS, ["--run", "2"]);
    expect(report.runs.map(({ test }) => test)).toEqual(["6.3.2"]);
  });

  it.each([
    [["--run", "0"], "--run: expected a whole number"],
    [["--hide", "Acme"], "--hide needs --anonymise"],
    [["--test", "6.1.11"], "there is no run to extract"],
  ])("refuses %j", async (flags, message) => {
    const { status, stderr, output } = await extract(sample("6.3.1-pass.pcap"), ...SAMPLE_FLAGS, ...flags);
    expect([status, stderr, existsSync(output)]).toEqual([2, expect.stringContaining(message), false]);
  });

  it("never writes into a folder that holds something", async () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, "pixit.yaml"), "mine");
    const { status, stderr } = await run(["extract", sample("6.3.1-pass.pcap"), "--output", folder]);
    expect([status, stderr, readdirSync(folder)]).toEqual([
      2,
      expect.stringContaining("is no empty folder"),
      ["pixit.yaml"],
    ]);
  });
});

describe("extract --anonymise", () => {
  const REAL =
    /example\.(?:org|net|com)|mcdata-(?:user|group)-[ab]|192\.0\.2\.\d|2001:db8:|000102030405060708090a0b0c0d0e0f/i;

  it.each(["6.3.1-fail.pcap", "6.1.12-pass-chunked.pcapng"])(
    "keeps the verdicts of %s, and nothing real",
    async (name) => {
      const { everything, stdout } = await expectSameVerdicts(sample(name));
      expect(everything).not.toMatch(REAL);
      expect(stdout).toMatch(/^Replaced +Identities: \d+ values[^]*^Kept /m);
    },
  );

  it.each([
    "6.2.13-fail.pcap",
    "6.1.1-pass.pcapng",
    "6.1.11-inconclusive.pcap",
    "5.1-fail.pcap",
    "lab-6.3.1-fail.pcap",
  ])("does the same for %s", { tags: ["slow"] }, async (name) => {
    const { everything } = await expectSameVerdicts(sample(name), /^(5|lab)/.test(name) ? [] : SAMPLE_FLAGS);
    expect(everything).not.toMatch(REAL);
  });

  it.each(["HTTP/2", "WebSocket", "SCTP", "HEP 3"])(
    "does the same for a run captured as %s",
    { tags: ["slow"] },
    async (form) => {
      const { everything } = await expectSameVerdicts(
        save(MESSAGE_FORMS[form](await Script.of("6.2.13-pass.pcap"))),
      );
      expect(everything).not.toMatch(REAL);
    },
  );

  it("replaces names, devices, cells and hidden text, also in base64 and gzip, and keeps a near miss near", async () => {
    const script = await Script.of("6.1.11-pass.pcap");
    const invite = script.line("SIP INVITE");
    const headers = [
      `P-Debug: ${Buffer.from("as mcdata-user-a@example.org").toString("base64")}; Nightjar; mcdata%2Duser%2Da`,
      'Referred-By: "Erika Muster" <tel:+4915112345678>;+sip.instance="<urn:gsma:imei:35209900-176148-0>"',
      "Cellular-Network-Info: 3GPP-NR;utran-cell-id-3gpp=26201000A1B2C3D",
      "Content-Encoding: gzip",
    ];
    edit(invite, "mcdata-group-a@", "mcdata-group-x@");
    const body = invite.text.slice(invite.text.indexOf("\r\n\r\n") + 4);
    edit(invite, body, gzipSync(Buffer.from(body, "latin1")).toString("latin1"));
    edit(invite, "\r\nCSeq", `\r\n${headers.join("\r\n")}\r\nCSeq`);
    const { everything, report } = await expectSameVerdicts(save(script.frames()), SAMPLE_FLAGS, [
      "--anonymise",
      "--hide",
      "nightjar",
    ]);
    expect(everything).not.toMatch(
      /Nightjar|Erika|4915112345678|176148|26201000A1B2C3D|bWNkYXRhLXVzZXIt|user%2Da/,
    );
    const [wrong] = report.runs[0].steps
      .flatMap(({ findings }) => findings)
      .filter(({ severity }) => severity === "fail");
    expect(wrong.actual).toMatch(/^sip:\w{6}-\w{5}-\w@/);
    expect(wrong.expected?.slice(0, 17)).toBe(wrong.actual?.slice(0, 17));
    expect(wrong.expected?.[17]).not.toBe(wrong.actual?.[17]);
  });

  it("gives the same bytes each time", async () => {
    const again = () => extract(sample("6.3.2-pass.pcap"), ...SAMPLE_FLAGS, "--anonymise");
    expect((await again()).read("capture.pcapng")).toBe((await again()).read("capture.pcapng"));
  });

  it("writes nothing where a replaced value can still be found", async () => {
    const script = await Script.of("6.3.1-pass.pcap");
    edit(script.lines[0], "\r\nCSeq", `\r\nP-Debug: ${Buffer.from("mcdata-user-a").toString("hex")}\r\nCSeq`);
    const { status, stderr, output } = await extract(save(script.frames()), ...SAMPLE_FLAGS, "--anonymise");
    expect([status, existsSync(output)]).toEqual([2, false]);
    expect(stderr).toContain('"mcdata-user-a" was replaced, but can still be found in hex');
  });

  it("writes nothing where a step's verdict would change", async () => {
    const { status, stderr, output } = await extract(
      sample("6.1.11-pass.pcap"),
      ...SAMPLE_FLAGS,
      "--anonymise",
      "--hide",
      "actpass",
    );
    expect([status, existsSync(output)]).toEqual([2, false]);
    expect(stderr).toContain("step 2 is pass in the capture, but fail in the extract");
  });
});
